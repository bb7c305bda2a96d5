//! The Pólya urn of a Dirichlet process, and its concentration.

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::Beta;

use crate::{LogGamma, ParameterError, ln_gamma};

/// The partition that a Dirichlet process induces on a number of items (Blackwell and MacQueen
/// 1973). A draw labels each item, with clusters numbered from 0 in order of appearance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Urn {
    concentration: f64,
    items: usize,
}

impl Urn {
    /// The urn for this many items.
    ///
    /// # Errors
    /// Unless the concentration is positive and finite.
    pub fn new(concentration: f64, items: usize) -> Result<Self, ParameterError> {
        Ok(Self { concentration: ParameterError::positive("the concentration", concentration)?, items })
    }

    /// The log probability of one partition with these cluster sizes; −∞ unless they are positive
    /// and add up to the number of items.
    pub fn ln_pmf(&self, sizes: &[usize]) -> f64 {
        if sizes.contains(&0)
            || sizes.iter().try_fold(0, |total: usize, &size| total.checked_add(size)) != Some(self.items)
        {
            return f64::NEG_INFINITY;
        }
        let clusters: f64 = sizes.iter().map(|&size| self.concentration.ln() + ln_gamma(size as f64)).sum();
        clusters - (0..self.items).map(|i| (self.concentration + i as f64).ln()).sum::<f64>()
    }
}

impl Distribution<Vec<usize>> for Urn {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let mut labels: Vec<usize> = Vec::with_capacity(self.items);
        let mut clusters = 0;
        for seen in 0..self.items {
            let position = rng.random::<f64>() * (seen as f64 + self.concentration);
            let label = labels.get(position as usize).copied().unwrap_or(clusters);
            clusters = clusters.max(label + 1);
            labels.push(label);
        }
        labels
    }
}

/// A gamma prior on the concentration of a Dirichlet process. Draws are held within 1e±300.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Concentration {
    shape: f64,
    rate: f64,
}

impl Concentration {
    /// Ga(`shape`, `rate`).
    ///
    /// # Errors
    /// Unless both parameters are positive and finite.
    pub fn new(shape: f64, rate: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            shape: ParameterError::positive("the concentration's shape", shape)?,
            rate: ParameterError::positive("the concentration's rate", rate)?,
        })
    }

    /// One Gibbs step from the urn's concentration, given that its items fell into `clusters`
    /// clusters (Escobar and West 1995). Without a cluster, it draws from the prior.
    pub fn update<R: Rng + ?Sized>(&self, urn: Urn, clusters: usize, rng: &mut R) -> f64 {
        let items = urn.items as f64;
        let (Ok(auxiliary), 1..) = (Beta::new(urn.concentration + 1.0, items), clusters) else {
            return self.sample(rng);
        };
        let rate = self.rate - auxiliary.sample(rng).max(f64::MIN_POSITIVE).ln();
        let shape = self.shape + (clusters - 1) as f64;
        let larger = rng.random::<f64>() * (shape + items * rate) < shape;
        Self { shape: shape + f64::from(larger), rate }.sample(rng)
    }
}

impl Distribution<f64> for Concentration {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let ln_gamma = LogGamma::new(self.shape, self.rate).expect("both were checked");
        ln_gamma.sample(rng).exp().clamp(1e-300, 1e300)
    }
}
