//! The generalised inverse Gaussian distribution.

use std::f64::consts::LN_2;

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::Exp1;

use crate::ParameterError;

/// A log density this far below the mode adds nothing to an `f64` sum.
const NEGLIGIBLE: f64 = -45.0;

/// giG(p, k, l): density proportional to x^(p−1) exp(−(kx + l/x)/2).
///
/// log X has a concave log density, so it is drawn by rejection from a flat centre with two
/// exponential tails (Devroye 2014, *Statistics and Computing* 24). Everything is computed on the
/// log scale. Tested for orders up to 1e6 of either sign, and k and l from 1e-100 to 1e6.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gig {
    shape: Shape,
    /// log X = `ln_mode` + `sign` · (a draw from `shape`).
    ln_mode: f64,
    sign: f64,
    left: Tail,
    right: Tail,
}

/// ψ(x) = −α(cosh x − 1) − p(eˣ − x − 1): the log density of log X about its mode, for p ≥ 0.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Shape {
    order: f64,
    ln_alpha: f64,
}

/// The envelope is flat to `start` from the mode, and then decays with mean `length`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Tail {
    start: f64,
    length: f64,
}

impl Shape {
    fn at(&self, x: f64) -> f64 {
        let linear = if self.order > 0.0 { self.order * (x.exp_m1() - x) } else { 0.0 };
        -(self.ln_alpha + x.abs() - LN_2).exp() * (-x.abs()).exp_m1().powi(2) - linear
    }

    /// The tail that is tangent to ψ at `x`.
    fn tangent(&self, x: f64) -> Tail {
        let linear = if self.order > 0.0 { self.order * x.exp_m1().abs() } else { 0.0 };
        let slope = linear - (self.ln_alpha + x.abs() - LN_2).exp() * (-2.0 * x.abs()).exp_m1();
        Tail { start: x.abs() + self.at(x) / slope, length: 1.0 / slope }
    }

    /// Tails that touch ψ where it has fallen by about 1.
    fn envelope(&self) -> (Tail, Tail) {
        let (alpha, order) = (self.ln_alpha.exp(), self.order);
        let right = match -self.at(1.0) {
            fall if fall > 2.0 => (2.0 / (alpha + order)).sqrt(),
            fall if fall < 0.5 => 2.0 * LN_2 - (alpha + 2.0 * order).ln().max(self.ln_alpha),
            _ => 1.0,
        };
        let left = match -self.at(-1.0) {
            fall if fall > 2.0 => (4.0 / (alpha * 1f64.cosh() + order)).sqrt(),
            fall if fall < 0.5 => {
                (1.0 / order).min((1.0 + alpha + (1.0 + 2.0 * alpha).sqrt()).ln() - self.ln_alpha)
            }
            _ => 1.0,
        };
        (self.tangent(-left), self.tangent(right))
    }
}

impl Gig {
    /// `order` is p, `rate` is k and `inverse_rate` is l.
    ///
    /// # Errors
    /// If a rate is not positive, or a parameter exceeds 1e150 in size.
    pub fn new(order: f64, rate: f64, inverse_rate: f64) -> Result<Self, ParameterError> {
        let bounded =
            |name, x: f64| ParameterError::require(x.abs() <= 1e150, name, "at most 1e150 in size", x);
        let positive = |name, x| bounded(name, ParameterError::positive(name, x)?);
        let ln_rate = positive("the giG rate", rate)?.ln();
        let ln_inverse_rate = positive("the giG inverse rate", inverse_rate)?.ln();
        let sign = bounded("the giG order", order)?.signum();
        let ln_omega = 0.5 * (ln_rate + ln_inverse_rate);
        let ln_sum = (ln_omega.exp().hypot(order) + order.abs()).ln();
        let shape = Shape { order: order.abs(), ln_alpha: 2.0 * ln_omega - ln_sum };
        let (left, right) = shape.envelope();
        let ln_mode = 0.5 * (ln_inverse_rate - ln_rate) + sign * (ln_sum - ln_omega);
        Ok(Self { shape, ln_mode, sign, left, right })
    }

    /// Draws log X, which stays finite where X would not.
    pub fn sample_ln<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let flat = self.left.start + self.right.start;
        loop {
            let position = rng.random::<f64>() * (flat + self.left.length + self.right.length);
            let (x, fall) = if position < flat {
                (position - self.left.start, 0.0)
            } else {
                let fall: f64 = rng.sample(Exp1);
                if position < flat + self.right.length {
                    (self.right.start + self.right.length * fall, fall)
                } else {
                    (-self.left.start - self.left.length * fall, fall)
                }
            };
            if self.shape.at(x) + fall >= -rng.sample::<f64, _>(Exp1) {
                return self.ln_mode + self.sign * x;
            }
        }
    }

    /// The log density at `x`. Each call integrates the normalising constant numerically.
    pub fn ln_pdf(&self, x: f64) -> f64 {
        if x <= 0.0 {
            return f64::NEG_INFINITY;
        }
        self.shape.at(self.sign * (x.ln() - self.ln_mode)) - self.ln_area() - x.ln()
    }

    /// log ∫ exp ψ. The trapezoid rule converges geometrically on so smooth an integrand.
    fn ln_area(&self) -> f64 {
        let step = 0.1 * (self.right.start + self.right.length).min(1.0);
        let side = |step: f64| -> f64 {
            (1..)
                .map(|i| self.shape.at(f64::from(i) * step))
                .take_while(|&psi| psi > NEGLIGIBLE)
                .map(f64::exp)
                .sum()
        };
        (step * (1.0 + side(step) + side(-step))).ln()
    }
}

impl Distribution<f64> for Gig {
    /// Draws X, held within the positive finite numbers.
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.sample_ln(rng).exp().clamp(f64::MIN_POSITIVE, f64::MAX)
    }
}
