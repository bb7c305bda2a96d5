//! The columns that are worth a proposal.

use super::regression::RowRegression;
use crate::linalg::vectorised;

/// A column is *promising* for a row if its squared z-score exceeds this. The odds of any other are
/// at most the prior's times exp(`PROMISING`/2), so they can be visited at random and seldom.
pub(super) const PROMISING: f64 = 5.0;

pub(super) struct Promising {
    pub columns: Vec<usize>,
    /// This is work space for the running sum of their odds.
    pub weights: Vec<f64>,
    /// This is a byte per column, and zeros to fill a word.
    flags: Vec<u8>,
}

impl Promising {
    pub fn new(factors: usize) -> Self {
        Self { columns: Vec::new(), weights: Vec::new(), flags: vec![0; factors + 8] }
    }

    /// Lists the columns from `first` on that are promising or in use.
    pub fn find(&mut self, regression: &RowRegression, first: usize, square: f64) {
        self.columns.clear();
        let flags = &mut self.flags[first..];
        let columns = regression.leverage[first..]
            .iter()
            .zip(&regression.fitted[first..])
            .zip(regression.observed[first..].iter().zip(&regression.values[first..]));
        vectorised!(|| {
            for (flag, ((leverage, fitted), (observed, x))) in flags.iter_mut().zip(columns) {
                let score = observed + square * fitted;
                *flag = u8::from((score * score > PROMISING * square * leverage.abs()) | (*x != 0.0));
            }
        });
        for (word, bytes) in flags.as_chunks::<8>().0.iter().enumerate() {
            let mut bits = u64::from_le_bytes(*bytes);
            while bits != 0 {
                self.columns.push(first + 8 * word + bits.trailing_zeros() as usize / 8);
                bits &= bits - 1;
            }
        }
    }
}
