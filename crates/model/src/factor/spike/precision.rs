//! What the kernel keeps of Ω.

use pfgraph_priors::Diagonal;

use crate::{
    Result,
    chain::{Covariance, SparseLoadings},
};

/// This is Λ, and what is derived from Ω.
pub(super) struct SpikePrecision {
    pub table: SparseLoadings,
    pub covariance: Covariance,
    pub ln_determinant: f64,
}

impl SpikePrecision {
    pub fn refresh(&mut self, diagonal: &Diagonal) -> Result<()> {
        let table = &self.table;
        self.ln_determinant = self.covariance.recompute(|mut precision| {
            for j in 0..precision.nrows() {
                precision[(j, j)] = diagonal.get(j);
                for (h, x) in table.row(j) {
                    table.column(h).filter(|&(i, _)| i >= j).for_each(|(i, y)| precision[(i, j)] += x * y);
                }
            }
        })?;
        Ok(())
    }
}
