//! How a change to one row's x is felt, in that row and in the next.

use faer::Mat;

use super::{
    Diary, Unknowns,
    state::{matrix, matrix_mut},
};
use crate::linalg::multiply;

/// These are the blocks of the precision of a person's x, but for the person's weight. Each goes column by column.
pub(super) struct Coupling {
    variables: usize,
    /// These are F, and then Ω, so that whether a row follows another chooses its own.
    precisions: [Vec<f64>; 2],
    /// This has each person's ΩB_i.
    onward: Vec<f64>,
    /// This has each person's B_iᵀΩB_i.
    returned: Vec<f64>,
}

impl Coupling {
    pub fn new(diary: &Diary, unknowns: &Unknowns, first: &Mat<f64>, omega: &Mat<f64>) -> Self {
        let variables = diary.variables();
        let size = variables * variables;
        let mut onward = vec![0.0; unknowns.lags.len()];
        multiply(matrix_mut(&mut onward, variables), omega.as_ref(), matrix(&unknowns.lags, variables));
        let mut returned = vec![0.0; unknowns.lags.len()];
        for (person, (out, onward)) in returned.chunks_mut(size).zip(onward.chunks(size)).enumerate() {
            let lags = matrix(unknowns.lags_of(person), variables);
            multiply(matrix_mut(out, variables), lags.transpose(), matrix(onward, variables));
        }
        let listed = |own: &Mat<f64>| own.col_iter().flat_map(|column| column.iter().copied()).collect();
        Self { variables, precisions: [first, omega].map(listed), onward, returned }
    }

    /// Gives the precision of the residual of a row that `follows` another, or of one that does not.
    #[inline(always)]
    pub fn precision(&self, follows: bool) -> &[f64] {
        &self.precisions[usize::from(follows)]
    }

    #[inline(always)]
    pub fn onward(&self, person: usize) -> &[f64] {
        &self.onward[person * self.variables.pow(2)..][..self.variables.pow(2)]
    }

    #[inline(always)]
    pub fn returned(&self, person: usize) -> &[f64] {
        &self.returned[person * self.variables.pow(2)..][..self.variables.pow(2)]
    }
}
