//! What a fit says of rows that it has not seen: predictions, densities and draws, and what more of them would find.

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
