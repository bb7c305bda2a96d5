//! What came of an analysis: any number of networks, from the sampler or a baseline alike.

pub(crate) mod account;
pub(crate) mod causes;
mod centrality;
pub(crate) mod comparison;
pub mod dense;
pub(crate) mod diagnostics;
pub(crate) mod diary;
pub(crate) mod evidence;
mod explain;
pub(crate) mod known;
mod level_effect;
mod methods;
mod network;
mod node;
pub(crate) mod nominal;
mod page;
pub(crate) mod phrases;
pub(crate) mod point;
mod prior;
pub(crate) mod record;
pub(crate) mod rows;
pub(crate) mod sampled;
pub(crate) mod sheet;
pub(crate) mod sheets;
mod two_of_many;
mod whole;
mod worth;

pub use comparison::{Difference, Equality, GroupDifference};
pub use diary::{Flow, Lag};
pub use known::Source;
pub use level_effect::LevelEffect;
pub(crate) use network::{Fitted, Network};
pub use node::{Measure, Node};
pub(crate) use record::{Kind, Record, Role};
pub use rows::Row;
pub(crate) use whole::{Findings, Together};
