//! What was observed: the sample, the [layers] through which its cells were seen, and one chain's completion of it.

pub(crate) mod cells;
mod common;
mod completion;
mod drawn;
mod latent;
pub(crate) mod layers;
mod operator;
mod sample;
mod standardise;
mod statistic;

pub(crate) use self::{
    completion::{Completion, Unknowns},
    latent::most_hidden,
    operator::Operator,
    sample::MOST_COUNTED,
    standardise::orthonormal_basis,
    statistic::Statistic,
};
pub use self::{
    latent::Latent,
    sample::{Data, Observations},
};
