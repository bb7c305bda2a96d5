//! Products with S = YᵀY, through S or through Y.

use faer::{Mat, MatRef};

use crate::linalg::{accumulate, gram, product};

/// These are the data in whichever form is cheaper to multiply by. S is used only while it is at most twice
/// the size of Y, so time and memory grow linearly in d.
#[derive(Clone, Copy)]
pub(crate) enum Statistic<'a> {
    /// These are the rows, Y, which is n × d.
    Rows(&'a Mat<f64>),
    /// This is the scatter matrix, S.
    Scatter(&'a Mat<f64>),
}

impl<'a> Statistic<'a> {
    /// Gives a variable's sum of squares, S_jj.
    pub fn square(self, j: usize) -> f64 {
        match self {
            Self::Rows(rows) => rows.col(j).squared_norm_l2(),
            Self::Scatter(scatter) => scatter[(j, j)],
        }
    }

    /// Gives ΛᵀS.
    pub fn times(self, transposed: MatRef<f64>) -> Mat<f64> {
        match self {
            Self::Rows(rows) => product(product(transposed, rows.transpose()).as_ref(), rows.as_ref()),
            Self::Scatter(scatter) => product(transposed, scatter.as_ref()),
        }
    }

    /// Gives tr ΛᵀSΛ.
    pub fn quadratic(self, transposed: MatRef<f64>) -> f64 {
        match self {
            Self::Rows(rows) => product(rows.as_ref(), transposed.transpose()).squared_norm_l2(),
            Self::Scatter(_) => {
                let times = self.times(transposed);
                let inner = |j: usize| product(times.col(j).transpose().as_mat(), transposed.col(j).as_mat());
                (0..times.ncols()).map(|j| inner(j)[(0, 0)]).sum()
            }
        }
    }

    /// Begins a scan over the rows of Λ, a block at a time.
    pub fn scan(self, transposed: MatRef<f64>) -> BlockScan<'a> {
        let scores = match self {
            Self::Rows(rows) => product(rows.as_ref(), transposed.transpose()),
            Self::Scatter(_) => Mat::new(),
        };
        BlockScan { statistic: self, scores }
    }
}

pub(crate) struct BlockScan<'a> {
    statistic: Statistic<'a>,
    /// This is YΛ, kept current when Y stands in for S.
    scores: Mat<f64>,
}

impl BlockScan<'_> {
    /// Gives the block's columns of ΛᵀS, and its own square of S.
    pub fn block(&self, transposed: MatRef<f64>, first: usize, width: usize) -> (Mat<f64>, Mat<f64>) {
        match self.statistic {
            Statistic::Rows(rows) => {
                let block = rows.subcols(first, width);
                (product(self.scores.transpose(), block), gram(block))
            }
            Statistic::Scatter(scatter) => {
                let block = scatter.subcols(first, width);
                (product(transposed, block), block.subrows(first, width).to_owned())
            }
        }
    }

    /// Takes note of the `changes` to the block's columns of Λᵀ.
    pub fn absorb(&mut self, first: usize, changes: MatRef<f64>) {
        if let Statistic::Rows(rows) = self.statistic {
            accumulate(self.scores.as_mut(), rows.subcols(first, changes.ncols()), changes.transpose(), 1.0);
        }
    }
}
