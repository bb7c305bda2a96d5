//! The model of many persons at many times, which has three graphs.
//!
//! Person i's row at time t is μ_i + the effects of the covariates and of a trend + x_it, where
//!
//! ```text
//! x_it = B_i·x_i,t−1 + e_it,    e_it ~ N(0, (w_i·Ω)⁻¹),    μ_i ~ N(μ, M⁻¹),    B_i = B + D_i.
//! ```
//!
//! B is the temporal graph, Ω the contemporaneous one, and M the one between persons. A row that follows no other
//! has x ~ N(0, (w_i·F)⁻¹). `docs/method.md` has the priors and the steps.

mod cells;
mod chain;
mod coupling;
mod diary;
mod effects;
mod inflation;
mod lag_prior;
mod lags;
mod layout;
mod model;
mod noise;
mod pilot;
mod state;

pub(crate) use self::{
    chain::DiaryChain,
    diary::{Diary, Unseen},
    lag_prior::LagPrior,
    layout::Layout,
    model::Temporal,
    noise::{draw_precision, draw_volatility},
    state::{BETWEEN_RATE, DiaryState, Unknowns},
};
pub use self::{
    diary::Entries,
    layout::{FEWEST_PERSONS, LONGEST_GAP},
    pilot::DiarySample,
};
