//! The cells of a table's sparse columns.

use pfgraph_formats::{Sparse, Watch};

use crate::Error;

const STEP: &str = "Choosing among the sparse columns";

/// This stands for a row or a column that is not wanted.
const LEFT_OUT: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct SparseCells {
    pub matrix: Sparse,
    /// The user declared these numbers missing.
    pub missing: Vec<f64>,
}

impl SparseCells {
    /// Gives the value of the cells that are not stored.
    pub fn unstored(&self) -> f64 {
        self.unless_missing(0.0)
    }

    fn unless_missing(&self, value: f64) -> f64 {
        if self.missing.contains(&value) { f64::NAN } else { value }
    }

    /// Calls `visit` for each stored cell of the matrix's `columns`, in its rows with these `places` from 1. It is given
    /// the cell's position in each of the two lists, and its value.
    pub fn visit(
        &self,
        columns: &[usize],
        places: &[u32],
        watch: &Watch,
        mut visit: impl FnMut(usize, usize, f64),
    ) -> Result<(), Error> {
        let mut column_at = vec![LEFT_OUT; self.matrix.columns()];
        columns.iter().zip(0..).for_each(|(&column, at)| column_at[column] = at);
        let mut row_at = vec![LEFT_OUT; self.matrix.rows()];
        places.iter().zip(0..).for_each(|(&place, at)| row_at[place as usize - 1] = at);
        let visit = |row: usize, column: usize, value: f64| {
            if row_at[row] != LEFT_OUT {
                visit(column_at[column] as usize, row_at[row] as usize, self.unless_missing(value));
            }
        };
        Ok(self
            .matrix
            .visit(|column| column_at[column] != LEFT_OUT, visit, &|share| watch.report(STEP, Some(share)))?)
    }

    /// Writes those columns out, on those rows.
    pub fn dense(&self, columns: &[usize], places: &[u32], watch: &Watch) -> Result<Vec<Vec<f64>>, Error> {
        let mut dense: Vec<Vec<f64>> = columns.iter().map(|_| vec![self.unstored(); places.len()]).collect();
        self.visit(columns, places, watch, |column, row, value| dense[column][row] = value)?;
        Ok(dense)
    }
}
