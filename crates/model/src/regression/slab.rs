//! The prior of a coefficient that is not zero, and the evidence for it.
//!
//! A candidate's likelihood, with the other terms integrated out, is exp(hθ − ½gθ²). Under a slab
//! N(m, v) its Bayes factor is exp(½h²/g − ½(h/g − m)²/(v + 1/g)) / √(1 + vg). A mixture's is that
//! of its wide component, times a sum of ratios to it. Those ratios are bounded, so single precision
//! gives them to six digits however much data there is, and a vector holds twice as many.

use pfgraph_priors::Generator;
use rand::RngExt;

use crate::{
    linalg::vectorised,
    random::{LANES, exp, larger, normal},
};

/// The narrow components have these means, with either sign.
const SIZES: [f32; 5] = [0.1, 0.17, 0.28, 0.47, 0.8];

/// This is a narrow component's standard deviation, over the size of its mean.
const WIDTH: f32 = 1.0 / 3.0;

/// This is the variance of the last component, whose mean is zero.
const WIDE_VARIANCE: f64 = 1.5;

/// The components are the positive ones, the negative ones, and the wide one.
pub(crate) const COMPONENTS: usize = 2 * SIZES.len() + 1;

const WIDE: usize = COMPONENTS - 1;

/// This has each component's mean and variance, filled up with copies of the wide one.
const MOMENTS: ([f32; LANES], [f32; LANES]) = {
    let mut means = [0.0; LANES];
    let mut variances = [WIDE_VARIANCE as f32; LANES];
    let mut k = 0;
    while k < WIDE {
        let size = SIZES[k % SIZES.len()];
        means[k] = if k < SIZES.len() { size } else { -size };
        variances[k] = size * size * WIDTH * WIDTH;
        k += 1;
    }
    (means, variances)
};

/// Below this g the data say nothing of a coefficient, and h/g is rounding error.
pub(super) const LEAST_INFORMATION: f64 = 1e-9;

/// This is one slab.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gaussian {
    pub mean: f64,
    pub variance: f64,
}

impl Gaussian {
    /// Draws a coefficient from it.
    pub fn draw(self, rng: &mut Generator) -> f64 {
        self.mean + self.variance.sqrt() * normal(rng)
    }

    /// Gives the number of the component that is the `k`th one's mirror image. The wide one is its own.
    pub fn opposite(k: usize) -> usize {
        if k == WIDE { k } else { (k + SIZES.len()) % WIDE }
    }

    /// Gives the `k`th component of every [`Mixture`] that has this `scale`.
    pub fn component(k: usize, scale: f64) -> Self {
        Self { mean: scale * f64::from(MOMENTS.0[k]), variance: scale * scale * f64::from(MOMENTS.1[k]) }
    }
}

/// These are weights on a fixed grid of Gaussians, which suits coefficients that are mostly between −1 and 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mixture {
    weights: [f32; LANES],
    /// This multiplies every component's mean and standard deviation.
    scale: f64,
}

impl Mixture {
    /// Scales positive `weights` to sum to 1.
    pub fn new(weights: [f64; COMPONENTS]) -> Self {
        let total: f64 = weights.iter().sum();
        let share = |k| weights.get(k).map_or(0.0, |weight: &f64| (weight / total).max(1e-20) as f32);
        Self { weights: std::array::from_fn(share), scale: 1.0 }
    }

    /// Gives the mixture of coefficients that are `scale` times as large as the grid's.
    pub fn scaled(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    pub(super) fn component(&self, k: usize) -> Gaussian {
        Gaussian::component(k, self.scale)
    }

    pub(super) fn wide_variance(&self) -> f64 {
        self.component(WIDE).variance
    }

    /// Gives the v for which 1/√(1 + vg) is at least the mean of that over the components, whatever g. It is concave in
    /// 1/√v.
    pub fn bounding_variance(&self) -> f32 {
        let root = (0..COMPONENTS).map(|k| self.weights[k] / MOMENTS.1[k].sqrt()).sum::<f32>();
        (root / self.scale as f32).powi(-2)
    }

    #[cfg(test)]
    pub fn weights(&self) -> &[f32] {
        &self.weights[..COMPONENTS]
    }

    /// Draws a coefficient's component, given an `estimate` of it whose variance is `noise`.
    pub fn draw_component(&self, estimate: f64, noise: f64, rng: &mut Generator) -> usize {
        let mut sums = self.weights_given(estimate, noise);
        (1..COMPONENTS).for_each(|k| sums[k] += sums[k - 1]);
        // A count has no branch for the processor to guess.
        let limit = rng.random::<f32>() * sums[WIDE];
        WIDE - sums[..WIDE].iter().filter(|&&sum| sum > limit).count()
    }

    /// Gives each component's weight times its density at such an estimate, in the grid's units. They are divided by the wide
    /// one's exponential, and by 1/√(2π).
    #[inline(always)]
    fn weights_given(&self, estimate: f64, noise: f64) -> [f32; LANES] {
        let estimate = (estimate / self.scale) as f32;
        let noise = (noise / (self.scale * self.scale)) as f32;
        vectorised!(|| {
            let wide = 0.5 * estimate * estimate / (WIDE_VARIANCE as f32 + noise);
            let mut weights = self.weights;
            for k in 0..LANES {
                let gap = estimate - MOMENTS.0[k];
                let precision = 1.0 / (MOMENTS.1[k] + noise);
                weights[k] *= precision.sqrt() * exp(wide - 0.5 * gap * gap * precision);
            }
            weights
        })
    }

    /// Works as [`draw_component`](Self::draw_component) does, given the likelihood's g and h.
    pub(super) fn draw_component_given(&self, g: f64, h: f64, rng: &mut Generator) -> usize {
        let g = g.max(LEAST_INFORMATION);
        self.draw_component(h / g, 1.0 / g, rng)
    }

    /// Gives the logarithm of its Bayes factor for one coefficient, from the likelihood's g and h.
    pub fn ln_bayes_factor(&self, g: f64, h: f64) -> f64 {
        let g = g.max(LEAST_INFORMATION);
        let sum = f64::from(self.weights_given(h / g, 1.0 / g).iter().sum::<f32>());
        0.5 * h * h / (g + 1.0 / self.wide_variance()) + (sum / (self.scale * g.sqrt())).ln()
    }

    /// Gives the logarithm of its density at a `value`, but for the constant of a Gaussian.
    pub fn ln_density(&self, value: f64) -> f64 {
        let sum = f64::from(self.weights_given(value, 0.0).iter().sum::<f32>());
        (sum / self.scale).ln() - 0.5 * value * value / self.wide_variance()
    }

    /// Draws that coefficient.
    pub fn draw_given(&self, g: f64, h: f64, rng: &mut Generator) -> f64 {
        let Gaussian { mean, variance } = self.component(self.draw_component_given(g, h, rng));
        let spread = 1.0 / (g + 1.0 / variance);
        Gaussian { mean: (h + mean / variance) * spread, variance: spread }.draw(rng)
    }
}

/// These are the posterior odds of a block of candidates: `factors` · exp(`exponents`).
#[derive(Clone, Copy, Default)]
pub(super) struct Odds {
    pub exponents: [f64; LANES],
    factors: [f32; LANES],
}

impl Odds {
    /// Gives the odds under slabs N(0, `variances`), from the likelihoods' g and h.
    #[inline(always)]
    pub fn gaussian([g, h, ln_odds, variances]: [&[f64; LANES]; 4]) -> Self {
        let mut odds = Self::default();
        for c in 0..LANES {
            let shrinkage = 1.0 / (1.0 + variances[c] * larger(g[c], 0.0));
            odds.exponents[c] = ln_odds[c] + 0.5 * h[c] * h[c] * variances[c] * shrinkage;
            odds.factors[c] = (shrinkage as f32).sqrt();
        }
        odds
    }

    /// Turns the odds under the wide component into those under a mixture, for each candidate whose
    /// number is that of one of the `mixtures`. There are at least two, and all have one scale.
    #[inline(always)]
    pub fn mix(&mut self, likelihoods: [&[f64; LANES]; 2], numbers: &[u32; LANES], mixtures: &[Mixture]) {
        let count = mixtures.len() as u32;
        let scale = mixtures[0].scale;
        // Most blocks have only the first two, and to choose between those is far quicker than to look each up.
        let mixed = if count > 2 && numbers.iter().any(|number| (2..count).contains(number)) {
            let look_up =
                |c: usize, k: usize| mixtures.get(numbers[c] as usize).map_or(0.0, |own| own.weights[k]);
            self.mixed_factors(likelihoods, scale, |k| std::array::from_fn(|c| look_up(c, k)))
        } else {
            self.mixed_factors(
                likelihoods,
                scale,
                #[inline(always)]
                |k| {
                    let [first, second] = [mixtures[0].weights[k], mixtures[1].weights[k]];
                    let mut weights = [0.0; LANES];
                    for c in 0..LANES {
                        weights[c] = if numbers[c] == 0 { first } else { second };
                    }
                    weights
                },
            )
        };
        for c in 0..LANES {
            self.factors[c] = if numbers[c] < count { mixed[c] } else { self.factors[c] };
        }
    }

    /// Gives the factors under mixtures of this `scale`, from each candidate's `weights` for a component.
    #[inline(always)]
    fn mixed_factors(
        &self,
        [g, h]: [&[f64; LANES]; 2],
        scale: f64,
        weights: impl Fn(usize) -> [f32; LANES],
    ) -> [f32; LANES] {
        let mut information = [0.0; LANES];
        let mut estimates = [0.0; LANES];
        let mut wide = [0.0; LANES];
        let mut sums = weights(WIDE);
        for c in 0..LANES {
            information[c] = (scale * scale * larger(g[c], LEAST_INFORMATION)) as f32;
            estimates[c] = (scale * h[c]) as f32 / information[c];
            wide[c] = 0.5 * estimates[c] * estimates[c] * information[c] * self.factors[c] * self.factors[c];
            sums[c] *= self.factors[c];
        }
        for k in 0..SIZES.len() {
            let (positive, negative) = (weights(k), weights(k + SIZES.len()));
            for c in 0..LANES {
                let occam = 1.0 / (1.0 + MOMENTS.1[k] * information[c]).sqrt();
                let curvature = 0.5 * information[c] * occam * occam;
                let (below, above) = (estimates[c] - SIZES[k], estimates[c] + SIZES[k]);
                sums[c] += occam
                    * (positive[c] * exp(wide[c] - curvature * below * below)
                        + negative[c] * exp(wide[c] - curvature * above * above));
            }
        }
        sums
    }

    /// Gives the odds over exp(`shift`). Beyond e^±60 only their being huge or tiny is kept.
    #[inline(always)]
    pub fn relative_to(&self, shift: f64) -> [f32; LANES] {
        let mut odds = self.factors;
        for c in 0..LANES {
            odds[c] *= exp((self.exponents[c] - shift) as f32);
        }
        odds
    }
}

#[test]
fn a_mixture_has_the_bayes_factor_that_its_density_gives() {
    let mixture = Mixture::new(std::array::from_fn(|k| 1.0 + k as f64)).scaled(0.5);
    let step = 1e-3;
    for (g, h) in [(0.0, 0.0), (3.0, -1.0), (400.0, 90.0), (5000.0, 20.0)] {
        let term = |at: i32| {
            let value = step * f64::from(at);
            (mixture.ln_density(value) + value * (h - 0.5 * g * value)).exp()
        };
        let integral = (-5000..5000).map(term).sum::<f64>() * step / std::f64::consts::TAU.sqrt();
        approx::assert_abs_diff_eq!(mixture.ln_bayes_factor(g, h), integral.ln(), epsilon = 1e-4);
    }
}
