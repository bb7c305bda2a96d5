//! What the preparation of a table learned from it, so that other rows can be put on the same scales and taken back.
//!
//! The fields and their order, in every type here that serde writes, are the stored format of a fit. Changing them needs a
//! new version.

mod covariate;
mod levels;
mod preparation;
mod ranks;
mod rows;
mod scale;
mod step;
mod words;

pub(crate) use self::{
    covariate::{Covariate, Entry, of_depths},
    levels::Levels,
    preparation::{Depth, FrozenVariable, Intake, Skip, Trend, examples},
    ranks::Ranks,
    rows::text,
    step::{Lags, Regression, Step},
    words::{Word, Words},
};
pub use self::{
    preparation::Frozen,
    rows::{Deviations, NewRows},
};
