//! Every person's regression on the rows before, turned to the axes along which it is diagonal.
//!
//! Let X_i hold the rows that person i's rows follow, E_i the residuals, and w_i·X_iᵀX_i = V_i·diag(λ_i)·V_iᵀ. The persons
//! are stacked, so that a step for all of them is a pass over long vectors. Axis h of person i is row hP + i of P persons.

use faer::Mat;
use pfgraph_linalg::eigen;

use crate::{
    Error, Result,
    linalg::{multiply, product},
    temporal::{
        Diary, Unknowns,
        state::{earlier_rows, matrix, matrix_mut},
    },
};

pub(in crate::temporal) struct Rotated {
    pub(super) persons: usize,
    /// This has each λ.
    pub(super) sizes: Vec<f64>,
    /// This has each V_iᵀ, so that column j is variable j along the axes.
    pub(super) axes: Mat<f64>,
    /// This has each V_iᵀB_iᵀ, so that column k is what predicts variable k.
    pub(super) lags: Mat<f64>,
    /// This has each w_i·V_iᵀX_iᵀE_i.
    pub(super) scores: Mat<f64>,
}

impl Rotated {
    /// The `deviations` are x.
    pub fn new(diary: &Diary, unknowns: &Unknowns, deviations: &[f64]) -> Result<Self> {
        let variables = diary.variables();
        let persons = diary.persons();
        let stack = || Mat::zeros(persons * variables, variables);
        let sizes = vec![0.0; persons * variables];
        let mut rotated = Self { persons, sizes, axes: stack(), lags: stack(), scores: stack() };
        let mut earlier = Vec::new();
        for (person, rows) in diary.layout.persons.iter().enumerate() {
            earlier_rows(diary, person, deviations, &mut earlier);
            let earlier = matrix(&earlier, variables);
            let later = matrix(&deviations[rows.start * variables..rows.end * variables], variables);
            let (sizes, axes) =
                eigen(product(earlier, earlier.transpose()).as_ref()).ok_or(Error::Numerical)?;
            let lags = product(axes.transpose(), matrix(unknowns.lags_of(person), variables).transpose());
            let products = product(axes.transpose(), product(earlier, later.transpose()).as_ref());
            let weight = unknowns.weights[person] / diary.lag_inflation;
            for (h, size) in sizes.into_iter().map(|size| size.max(0.0)).enumerate() {
                let row = h * persons + person;
                rotated.sizes[row] = weight * size;
                for j in 0..variables {
                    rotated.axes[(row, j)] = axes[(j, h)];
                    rotated.lags[(row, j)] = lags[(h, j)];
                    rotated.scores[(row, j)] = weight * (products[(h, j)] - size * lags[(h, j)]);
                }
            }
        }
        Ok(rotated)
    }

    /// Adds `scale` times a `change` to what predicts one `variable`.
    #[inline(always)]
    pub(super) fn change(&mut self, variable: usize, scale: f64, change: &[f64]) {
        let lags = self.lags.col_as_slice_mut(variable).iter_mut();
        let scores = self.scores.col_as_slice_mut(variable).iter_mut().zip(&self.sizes);
        for ((lag, (score, size)), change) in lags.zip(scores).zip(change) {
            *lag += scale * change;
            *score -= scale * change * size;
        }
    }

    /// Turns the lags back, and writes each B_i column by column.
    pub fn write_lags(&self, out: &mut [f64]) {
        let variables = self.axes.ncols();
        let mut blocks = [(); 2].map(|()| Mat::zeros(variables, variables));
        for (person, own) in out.chunks_mut(variables * variables).enumerate() {
            for (block, stack) in blocks.iter_mut().zip([&self.lags, &self.axes]) {
                for j in 0..variables {
                    let entries = stack.col_as_slice(j)[person..].iter().step_by(self.persons);
                    block.col_as_slice_mut(j).iter_mut().zip(entries).for_each(|(own, entry)| *own = *entry);
                }
            }
            multiply(matrix_mut(own, variables), blocks[0].transpose(), blocks[1].as_ref());
        }
    }
}

/// Sets each person's number in `out` to the product of their parts of two stacked vectors.
#[inline(always)]
pub(super) fn dot_by_person(out: &mut [f64], left: &[f64], right: &[f64]) {
    out.fill(0.0);
    for (left, right) in left.chunks(out.len()).zip(right.chunks(out.len())) {
        out.iter_mut().zip(left).zip(right).for_each(|((sum, x), y)| *sum += x * y);
    }
}

/// Adds to `out` each person's part of a stacked `vector`, times that person's one of the `scales`.
#[inline(always)]
pub(super) fn add_by_person(out: &mut [f64], scales: &[f64], vector: &[f64]) {
    for (out, vector) in out.chunks_mut(scales.len()).zip(vector.chunks(scales.len())) {
        out.iter_mut().zip(vector).zip(scales).for_each(|((sum, x), scale)| *sum += scale * x);
    }
}
