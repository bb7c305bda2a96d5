//! The evidence for an edge, from the regressions at its two ends.
//!
//! Each end gives a z. The root of the product of the regressions takes the mean of their squares. That is right if
//! both ends see the same thing, but where either variable has strong neighbours they do not, and it wastes power.
//! Let a be a variable's standard deviation given the other end's neighbours, over that given its own; and b the same
//! for the other variable. An edge then moves the two z in the ratio a : b, and without one their correlation is
//! 1/ab. So the best pooled z has the weights a − 1/a and b − 1/b.
//!
//! The pooled z trusts both regressions to have their true neighbours, which takes rows. With few, it gives false edges
//! and loses cliques. So its square has only a share of the evidence, which grows with n.

use crate::random::larger;

/// The pooled z has half the share at this n.
const HALF_TRUSTED: f32 = 450.0;

/// This is added to each weight, so that ends which see the same thing count alike.
const LEAST_WEIGHT: f32 = 0.05;

/// This is what one end's regression says of a pair, given its k other neighbours.
#[derive(Clone, Copy)]
pub(super) struct Signal {
    /// This is n − k − 1.
    pub freedom: usize,
    pub covariance: f64,
    /// These are the variances of the end's own variable, and of the other.
    pub variances: [f64; 2],
}

impl Signal {
    /// Gives ±√(−(n − k − 1)·log(1 − r²)), for their partial correlation r. It is about standard normal if there is no
    /// edge.
    #[inline(always)]
    pub fn z(&self) -> f32 {
        let left = larger(1.0 - self.covariance.powi(2) / (self.variances[0] * self.variances[1]), 1e-9);
        (-(self.freedom as f32) * (left as f32).ln()).sqrt().copysign(self.covariance as f32)
    }

    /// Gives a little more than z², without a logarithm.
    #[inline(always)]
    fn bound(&self) -> f32 {
        let square = self.covariance.powi(2);
        let whole = self.variances[0] * self.variances[1];
        self.freedom as f32 * square as f32 / larger((whole - square) as f32, 0.0)
    }
}

/// Gives the share of the pooled z, for this n.
pub(super) fn trust(count: usize) -> f32 {
    1.0 / (1.0 + (HALF_TRUSTED / count as f32).powi(2))
}

/// Gives the z of the edge, whose square is twice its log-likelihood ratio.
#[inline(always)]
pub(super) fn joined_z([one, other]: &[Signal; 2], trust: f32) -> f32 {
    let ratio =
        |one: &Signal, other: &Signal| larger((one.variances[1] / other.variances[0]) as f32, 1.0).sqrt();
    let a = ratio(one, other);
    let b = ratio(other, one);
    let z = [one.z(), other.z()];
    let correlation = 1.0 / (a * b);
    let (u, v) = (a - correlation * b + LEAST_WEIGHT, b - correlation * a + LEAST_WEIGHT);
    let pooled = (u * z[0] + v * z[1]).powi(2) / (u * u + v * v + 2.0 * correlation * u * v);
    (trust * pooled + (1.0 - trust) * 0.5 * (z[0] * z[0] + z[1] * z[1])).sqrt().copysign(z[0] + z[1])
}

/// Gives no less than the square of the [`joined_z`], and far quicker.
#[inline(always)]
pub(super) fn most_square([one, other]: &[Signal; 2], trust: f32) -> f32 {
    0.5 * (1.0 + trust) * (one.bound() + other.bound())
}
