//! What came of an analysis, from the sampler or a baseline alike.

mod annotation;
pub(crate) mod causes;
pub(crate) mod diagnostics;
pub(crate) mod explain;
mod fitted;
mod page;
pub(crate) mod point;
pub(crate) mod record;
pub(crate) mod sampled;
mod selection;

pub use annotation::Annotation;
pub use fitted::Results;
pub(crate) use fitted::Stored;
pub use selection::Selection;
