//! The finished chains of a run, or some of them, in a form that can be stored and joined.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{
    Acceptance, Causes, Indicators, Moves, Outcome, Posterior, Result, beliefs::Beliefs, draws::Sums, ensure,
};

/// This is what a [`Sampler`](crate::Sampler) left. The shares of a run's chains, [joined](Self::join), are
/// that run to the last bit. In serde it is meant for the release that wrote it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Share {
    pub(crate) chains: Range<usize>,
    pub(crate) outcome: Outcome,
    pub(crate) hidden: usize,
    /// Each chain has its own. They are empty unless the table is latent, or a diary.
    pub(crate) sums: Vec<Vec<Sums>>,
    pub(crate) moves: Moves,
    /// This is as it was drawn, before it is restated for the latent table's variances.
    pub(crate) posterior: Posterior,
    /// These are the posterior's, which it does not store itself.
    pub(crate) beliefs: Beliefs,
    /// With these, the posterior is over the columns of nominal variables.
    pub(crate) indicators: Option<Indicators>,
}

impl Share {
    /// Adds the chains that come next. They must be of the same data and settings.
    ///
    /// # Errors
    /// It fails if they do not come next, or plainly belong to another run.
    pub fn join(mut self, next: Self) -> Result<Self> {
        let follows =
            (self.chains.end, self.outcome, self.hidden) == (next.chains.start, next.outcome, next.hidden);
        let (end, start) = (self.chains.end, next.chains.start.saturating_add(1));
        let joined = follows && self.beliefs == next.beliefs && self.posterior.append(next.posterior);
        let earlier = format!("those up to {end} of the same run");
        ensure!(joined, Stored, "the chains from {start} on do not go on from {earlier}");
        self.chains.end = next.chains.end;
        self.sums.extend(next.sums);
        self.moves.absorb(next.moves);
        Ok(self)
    }

    /// Says how often each kind of move was accepted.
    pub fn acceptance(&self) -> Vec<Acceptance> {
        self.moves.acceptance()
    }

    /// Gives the hidden causes, if the table has any.
    pub fn causes(&self) -> Option<Causes> {
        let causes = Sums::means(self.sums.iter().flatten(), self.hidden)?.1?;
        Some(self.indicators.iter().fold(causes, Causes::over_variables))
    }

    /// Gives the mean of each person's lags, if it is of the lags between a diary's variables. Each person has what the first
    /// variable predicts, then the second, and so on.
    #[doc(hidden)]
    pub fn person_lags(&self) -> Option<Vec<f32>> {
        Sums::mean_lags(self.sums.iter().flatten())
    }

    /// Gives the draws, and how the run went.
    pub fn into_posterior(mut self) -> (Posterior, Outcome) {
        if let Some((variances, _)) = Sums::means(self.sums.iter().flatten(), self.hidden) {
            self.posterior.standardise(&variances);
        }
        self.posterior.beliefs = self.beliefs;
        (self.indicators.iter().fold(self.posterior, Posterior::into_variables), self.outcome)
    }
}
