//! What came of an analysis, from the sampler or a baseline alike.

mod annotation;
pub(crate) mod causes;
mod centrality;
pub(crate) mod comparison;
pub(crate) mod diagnostics;
pub(crate) mod evidence;
mod explain;
mod fitted;
mod methods;
mod node;
mod page;
pub(crate) mod phrases;
pub(crate) mod point;
pub(crate) mod record;
pub(crate) mod sampled;
mod selection;
pub(crate) mod sheet;
pub(crate) mod sheets;

pub use annotation::Annotation;
pub use comparison::{Comparison, Difference};
pub use fitted::Results;
pub(crate) use fitted::Stored;
pub use node::{Measure, Node};
pub use selection::Selection;
