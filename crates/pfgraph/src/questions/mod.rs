//! What a fit says of rows that it has not seen: predictions, densities and draws, and what more of them would find.
//!
//! Each variable keeps the steps from its value to its deviation, all of which rise. So a median and the ends of an
//! interval map back, and the steps' slopes are the Jacobian. Ranks are a broken line with knots 1.5 n^(−¼) apart in
//! score, and logarithmic tails. An ordinal level is an interval, and EM gives the covariates' effects on its latent
//! value.
//!
//! In each of 20 to 100 draws a cell is normal given the rest of its row, with any hidden causes as further missing
//! cells. The prediction is the normal with that mixture's mean and variance, widened for the error of the means.
//! Other ordinal cells enter by expectation propagation (Minka, 2001), which also gives their probability for the
//! score. A nominal level's probability is its share times the density of the rest under it.
//!
//! With weights for heavy tails the conditional is that of the t, whose scale has the weighted variances. The score
//! is always Gaussian, under the estimate of Ω, and takes nominal variables as independent of each other.

mod drawing;
mod gaussian;
mod law;
mod levels;
mod new_rows;
mod outlook;
mod planning;
mod prediction;
mod scoring;
mod tails;
mod true_graph;

pub use outlook::{Outlook, Yield};
pub use planning::Planning;
pub use prediction::{Imputation, Predictions};
pub use scoring::Scores;
#[cfg(feature = "bridge")]
pub(crate) use scoring::distances;
pub use true_graph::TrueGraph;
pub(crate) use {
    drawing::sample,
    planning::plan,
    prediction::{impute, predict},
    scoring::score,
};
