//! The trait that every prior on the loadings implements.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::{Generator, Loadings, ParameterError};

/// A prior on the loadings Λ, together with its latent state.
///
/// Given that state, the loadings are independent: each is Gaussian with mean zero and
/// [`variance`](Self::variance), or, if the prior [`has_spike`](Self::has_spike), is that with the
/// given [`odds`](Self::odds) and otherwise zero. Each chain clones the prior and calls
/// [`reset`](Self::reset) before anything else. Five methods and `#[derive(Clone)]` make a prior;
/// the rest have defaults. The sampler puts one without a spike behind a [gate](crate::Gated), unless told not to.
///
/// # Panics
/// A method may panic if it is given a loading, or a matrix, outside the size of the last `reset`.
/// [`check_size`](Self::check_size) gives that as an error first.
pub trait ShrinkagePrior: ClonePrior + Send + Sync {
    /// A short name for messages and tables.
    fn name(&self) -> &str;

    /// Puts the state at a sensible start for a `variables` × `factors` matrix.
    fn reset(&mut self, variables: usize, factors: usize);

    /// The variance of a loading that is not zero. It must be positive and finite.
    fn variance(&self, variable: usize, factor: usize) -> f64;

    /// Moves the state by a step that leaves its conditional distribution given Λ invariant. Λ is
    /// sparse if the prior has a spike, and dense otherwise.
    fn update(&mut self, loadings: &Loadings, rng: &mut Generator);

    /// Replaces the state by a draw from its own prior. The calibration test needs this.
    fn draw_state(&mut self, rng: &mut Generator);

    /// Whether the state serves a `variables` × `factors` matrix.
    ///
    /// # Errors
    /// If the last [`reset`](Self::reset) was for another size. By default any size serves.
    fn check_size(&self, _variables: usize, _factors: usize) -> Result<(), ParameterError> {
        Ok(())
    }

    /// Whether loadings can be exactly zero. This chooses the kernel, and must not change.
    fn has_spike(&self) -> bool {
        false
    }

    /// The odds that a loading is not zero: positive, and finite if the prior has a spike.
    fn odds(&self, _variable: usize, _factor: usize) -> f64 {
        f64::INFINITY
    }

    /// An upper bound on the odds in one row. Override it if you have one without the scan.
    fn largest_odds(&self, variable: usize, factors: usize) -> f64 {
        (0..factors).map(|factor| self.odds(variable, factor)).fold(0.0, f64::max)
    }

    /// Stands in for [`update`](Self::update) in the first sweeps of burn-in, when Λ is still far
    /// from the posterior. It need not be exact.
    fn warm_up(&mut self, loadings: &Loadings, rng: &mut Generator) {
        self.update(loadings, rng);
    }

    /// The number of columns of Λ when the user gives none.
    fn default_factors(&self, variables: usize) -> usize {
        if self.has_spike() { variables.saturating_mul(3) } else { variables.min(200) }
    }

    /// Named parts of the state for the calibration test to watch; the same names on every call.
    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// The whole state, for a checkpoint. With `None`, a run cannot be resumed.
    fn save(&self) -> Option<Vec<f64>> {
        None
    }

    /// After [`reset`](Self::reset), takes up a [`save`](Self::save)d state. Returns whether it fitted.
    fn restore(&mut self, _saved: &[f64]) -> bool {
        false
    }

    /// Draws Λ given the current state, at the size given to [`reset`](Self::reset).
    fn draw_loadings(&self, variables: usize, factors: usize, rng: &mut Generator) -> Loadings {
        let spike = self.has_spike();
        Loadings::from_fn(variables, factors, spike, |variable, factor| {
            if spike && rng.random::<f64>() * (1.0 + self.odds(variable, factor)) < 1.0 {
                return 0.0;
            }
            self.variance(variable, factor).sqrt() * rng.sample::<f64, _>(StandardNormal)
        })
    }
}

/// Lets a boxed prior be cloned. Every [`ShrinkagePrior`] that is `Clone` has it.
pub trait ClonePrior {
    /// A boxed copy.
    fn clone_prior(&self) -> Box<dyn ShrinkagePrior>;
}

impl<P: ShrinkagePrior + Clone + 'static> ClonePrior for P {
    fn clone_prior(&self) -> Box<dyn ShrinkagePrior> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn ShrinkagePrior> {
    fn clone(&self) -> Self {
        self.as_ref().clone_prior()
    }
}

impl std::fmt::Debug for dyn ShrinkagePrior {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
