//! What the models of Ω share: the order of the updates in a sweep, and the parts that their kernels are built from.

mod covariance;
mod loadings;
mod single;

pub(crate) use self::{
    covariance::{Covariance, REFRESH, Restriction},
    loadings::SparseLoadings,
    single::{Chain, OneSample, Transition, check_prior, restore_prior, update},
};
