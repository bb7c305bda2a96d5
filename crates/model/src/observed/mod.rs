//! What was observed: the sample, the [layers] through which its cells were seen, and one chain's completion of it.
//!
//! `docs/method.md` has the model of the latent table.
//!
//! A column's cells are independent given the others, so they are drawn with vector instructions, in single precision
//! and right to five digits. An interval beyond four standard deviations goes to a rejection sampler.
//!
//! Some of these choices need a reason:
//!
//! - **Counts have their sampling noise.** Taken as the intervals log(x ± ½), small counts only partly stand
//!   between their neighbours, and on the `nasdaq` truth 13% of the edges were false. Whole numbers are counts,
//!   unless they are percentages. So are shares, if each row is whole numbers over a total and was written with
//!   enough digits to show it.
//! - **A binary variable has no scale.** Its latent variance counts as observed at 1, with an error of 6/√n in its
//!   logarithm, and a Metropolis–Hastings step accepts or refuses its whole column. Its ω_jj has rate ½, because
//!   two items that nearly always agree bound their residual variances only from above.
//! - **Ordinal values discount the links.** Each link multiplies the joint prior by h, the mean share of a latent
//!   variance that lies between a variable's levels: 2/π for items cut in half. A link then pays the Occam factor
//!   that exact values would ask. A discount of h² cost much power and time on the `bfi` truth.
//! - **The units come from a pilot**: eight rounds of forward selection, the mode and three latent steps, from
//!   principal components. Its seed is fixed, so every seed has the same posterior.
//!
//! The causes are reported as posterior means. Each draw is first scaled so that its scores have unit variance, and
//! rotated to match the others, and the mean to its principal axes.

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
