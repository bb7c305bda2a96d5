//! Cells that are missing, in a column whose other cells are exact.

use std::ops::Range;

use pfgraph_priors::Generator;

use super::{CellBatch, Layer, Marks, intervals::Intervals};
use crate::Result;

/// Each cell is drawn as if it were known to lie in an interval without ends.
#[derive(Debug)]
pub(crate) struct Missing;

impl Layer for Missing {
    fn missing(&self) -> Marks {
        Intervals.missing()
    }

    fn points(&self) -> Range<usize> {
        0..0
    }

    fn step(&self, batch: &CellBatch, steps: &mut [f64], rng: &mut Generator) -> Result<()> {
        Intervals.step(batch, steps, rng)
    }

    fn is_gaussian(&self) -> bool {
        true
    }
}
