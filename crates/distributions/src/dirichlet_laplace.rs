//! The Dirichlet–Laplace distribution.

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::{Exp1, StandardNormal};

use crate::{
    Gig, LogGamma, ParameterError,
    inverse_gaussian::{noise, with_unit_mean},
};

/// Sizes are held above this, so that a variance and its reciprocal stay representable.
const SMALLEST: f64 = 1e-100;

/// One coordinate of DL(a, b) (Bhattacharya, Pati, Pillai and Dunson 2015, with a free rate b).
///
/// A DL vector is θ ~ N(0, ψφ²τ²) with ψ ~ Exp(½), φ ~ Dir(a, …, a) and τ ~ Ga(da, b). The
/// products T = τφ are independent Ga(a, b), so the coordinates are independent: draw a vector
/// with `sample_iter`, and recover τ = ΣT and φ = T/τ from the [`LocalScale`]s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DirichletLaplace {
    weight: f64,
    rate: f64,
    ln_scale: LogGamma,
}

/// The latent scales of one Dirichlet–Laplace coordinate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LocalScale {
    /// T, the Laplace scale. Held above 1e-100.
    pub laplace: f64,
    /// ψT², the Gaussian variance.
    pub variance: f64,
}

impl DirichletLaplace {
    /// `weight` is a and `rate` is b.
    ///
    /// # Errors
    /// Unless both lie between 1e-100 and 1e100.
    pub fn new(weight: f64, rate: f64) -> Result<Self, ParameterError> {
        for (name, x) in [("the Dirichlet-Laplace weight a", weight), ("the Dirichlet-Laplace rate b", rate)]
        {
            ParameterError::require((SMALLEST..=1e100).contains(&x), name, "between 1e-100 and 1e100", x)?;
        }
        Ok(Self { weight, rate, ln_scale: LogGamma::new(weight, rate)? })
    }

    /// Draws the latent scales from their prior.
    pub fn sample_scale<R: Rng + ?Sized>(&self, rng: &mut R) -> LocalScale {
        let laplace = self.ln_scale.sample(rng).exp().max(SMALLEST);
        LocalScale { laplace, variance: 2.0 * rng.sample::<f64, _>(Exp1) * laplace * laplace }
    }

    /// Draws the latent scales given each coordinate, and passes them to `take` in order: T with ψ
    /// integrated out, and then ψ given T. The other order does not leave the posterior invariant.
    pub fn sample_scales_given<R: Rng + ?Sized>(
        &self,
        values: &[f64],
        rng: &mut R,
        mut take: impl FnMut(LocalScale),
    ) {
        // Stage by stage over a batch, so that the square roots and divisions are vectorised.
        const BATCH: usize = 64;
        let [mut sizes, mut normals, mut uniforms, mut laplace, mut variance] = [[1.0; BATCH]; 5];
        let (inverse_rate, processor) = (1.0 / self.rate, pulp::Arch::new());
        for values in values.chunks(BATCH) {
            let count = values.len();
            sizes.iter_mut().zip(values).for_each(|(size, &value)| *size = bounded(value));
            if self.weight == 0.5 {
                // The giG is then an inverse Gaussian.
                (0..count).for_each(|i| [normals[i], uniforms[i]] = noise(rng));
                processor.dispatch(
                    #[inline(always)]
                    || {
                        for i in 0..BATCH {
                            let mean = (sizes[i] * inverse_rate).sqrt();
                            laplace[i] =
                                mean * with_unit_mean(0.5 * inverse_rate / mean, [normals[i], uniforms[i]]);
                        }
                    },
                );
            } else {
                (0..count).for_each(|i| laplace[i] = self.scale_given(sizes[i]).sample(rng));
            }
            (0..count).for_each(|i| [normals[i], uniforms[i]] = noise(rng));
            processor.dispatch(
                #[inline(always)]
                || {
                    for i in 0..BATCH {
                        laplace[i] = laplace[i].max(SMALLEST);
                        // 1/ψ is T/|θ| times a unit-mean draw.
                        let draw = with_unit_mean(laplace[i] / sizes[i], [normals[i], uniforms[i]]);
                        variance[i] = laplace[i] * sizes[i] / draw;
                    }
                },
            );
            (0..count).for_each(|i| take(LocalScale { laplace: laplace[i], variance: variance[i] }));
        }
    }

    /// The log density of the coordinate, with the scales integrated out. Sizes below 1e-100 count
    /// as 1e-100, which caps the pole at zero.
    pub fn ln_pdf(&self, value: f64) -> f64 {
        // p(θ) = p(θ | T) p(T) / p(T | θ) at any T.
        let size = bounded(value);
        let scale = (size / self.rate).sqrt();
        let joint = -(2.0 * scale).ln() - size / scale + self.ln_scale.ln_pdf(scale.ln()) - scale.ln();
        joint - self.scale_given(size).ln_pdf(scale)
    }

    fn scale_given(&self, size: f64) -> Gig {
        Gig::new(self.weight - 1.0, 2.0 * self.rate, 2.0 * size).expect("all three are bounded")
    }
}

#[inline]
fn bounded(value: f64) -> f64 {
    if value.abs() > SMALLEST { value.abs().min(1e100) } else { SMALLEST }
}

impl Distribution<f64> for DirichletLaplace {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.sample_scale(rng).variance.sqrt() * rng.sample::<f64, _>(StandardNormal)
    }
}
