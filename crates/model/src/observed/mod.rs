//! What was observed: the sample, the [layers] through which its cells were seen, and one chain's completion of it.

pub(crate) mod cells;
mod common;
mod completion;
mod description;
mod design;
mod drawn;
mod latent;
pub(crate) mod layers;
mod operator;
mod regressors;
mod sample;
mod standardise;
mod statistic;
mod weighting;

pub(crate) use self::{
    completion::{Completion, Unknowns},
    latent::{Kinds, most_hidden},
    operator::Operator,
    regressors::{Regressors, orthonormal_basis},
    sample::VARIABLES_PER_CAUSE,
    statistic::Statistic,
    weighting::Weighting,
};
pub use self::{
    description::Observations,
    design::{Correction, Design},
    latent::Latent,
    sample::Data,
};
