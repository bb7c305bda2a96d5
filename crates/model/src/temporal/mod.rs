//! The model of many persons at many times, which has three graphs.
//!
//! Person i's row at time t is μ_i + the effects of the covariates and of a trend + x_it, where
//!
//! ```text
//! x_it = B_i·x_i,t−1 + e_it,    e_it ~ N(0, (w_i·Ω)⁻¹),    μ_i ~ N(μ, M⁻¹),    B_i = B + D_i.
//! ```
//!
//! B is the temporal graph, Ω the contemporaneous one, and M the one between persons. A row that follows no other
//! has x ~ N(0, (w_i·F)⁻¹). `docs/method.md` has the priors.
//!
//! A sweep draws each row of B with the D_i integrated out, as one regression, and then each person's row. One
//! eigendecomposition for each person serves all d rows. Each τ is drawn twice, given the D_i and given D_i/τ, which
//! is the interweaving of Yu and Meng (2011). Then come F, the means and effects, the cells that are missing or
//! ordinal given the rows before and after, and the w_i. Last, Ω and M get three sweeps each, on the innovations and
//! on the means.
//!
//! A pilot run of 30 sweeps, which depends on the data alone, gives the start and the units. It also measures how
//! much the products of its residuals vary from person to person, or between stretches of ten rows if persons are
//! few. If that is more than Gaussian rows allow, the rows count as fewer, for Ω and for B separately. `rows =
//! independent` turns off that and the w_i.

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
