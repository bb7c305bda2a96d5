//! What a way of observing cells must provide.

use std::{fmt::Debug, ops::Range, panic::RefUnwindSafe};

use pfgraph_priors::Generator;

use crate::Result;

/// Two numbers say what was observed of a cell. Its layer gives them their meaning.
pub(crate) type Marks = [f64; 2];

/// This lists the row and the marks of each cell of a column that is neither exact nor missing.
pub(crate) type Seen = Vec<(usize, Marks)>;

/// A layer stands between the cells of a column and what was observed of them.
pub(crate) trait Layer: Debug + Sync + RefUnwindSafe {
    /// Gives the marks of a cell of which nothing was observed.
    fn missing(&self) -> Marks;

    /// Says which of the marks are points on the cell's own scale, and so move with it when it is standardised.
    fn points(&self) -> Range<usize>;

    /// Fills `steps` with a change to each cell that keeps its conditional distribution.
    fn step(&self, batch: &CellBatch, steps: &mut [f64], rng: &mut Generator) -> Result<()>;

    /// Says whether what was observed of the column is its Gaussian values themselves.
    fn is_gaussian(&self) -> bool {
        false
    }
}

/// These are up to [`BATCH`](super::BATCH) cells of one column. But for what was observed of them, they are
/// independent and Gaussian, with means `now` − `pull`/`root`² and precision `root`².
pub(crate) struct CellBatch<'a> {
    pub now: &'a [f64],
    pub pull: &'a [f64],
    pub root: f64,
    /// These are the first mark of each cell, and the second.
    pub marks: [&'a [f32]; 2],
    /// One unit of a cell is this much on the scale that it had before it was standardised.
    pub unit: f64,
}
