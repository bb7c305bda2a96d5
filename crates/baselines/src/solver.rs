//! The weighted graphical lasso, by block coordinate ascent on its dual (Friedman, Hastie and
//! Tibshirani 2008), after splitting it into connected blocks (Witten, Friedman and Simon 2011).

use faer::Mat;
use pfgraph_linalg::cholesky_in_place;
use rayon::prelude::*;

use crate::{
    Cancelled, Error,
    lasso::{Lasso, Sparse},
    precision::Precision,
};

const MOST_PASSES: usize = 500;

/// Minimises tr SΩ − log det Ω + Σ_{i≠j} penalty(i, j) |ω_ij| + ridge · tr Ω, and remembers the
/// solution as the start for the next call.
#[derive(Clone)]
pub(crate) struct Solver {
    /// W = Ω⁻¹.
    dual: Mat<f64>,
    /// Each variable's regression on the others.
    coefficients: Vec<Sparse>,
}

/// One connected block, in its own numbering.
struct Block {
    members: Vec<usize>,
    dual: Mat<f64>,
    coefficients: Vec<Sparse>,
    converged: bool,
}

impl Solver {
    pub fn new(variables: usize) -> Self {
        Self { dual: Mat::identity(variables, variables), coefficients: vec![Sparse::new(); variables] }
    }

    /// Stops when a whole pass, with every lasso solved, moves no entry of W by more than `tolerance`.
    pub fn solve(
        &mut self,
        correlation: &Mat<f64>,
        penalty: impl Fn(usize, usize) -> f64 + Sync,
        ridge: f64,
        tolerance: f64,
        cancelled: Cancelled,
    ) -> Result<Precision, Error> {
        let variables = correlation.nrows();
        let solve_block = |members: Vec<usize>| {
            let size = members.len();
            let target = Mat::from_fn(size, size, |a, b| {
                correlation[(members[a], members[b])] + if a == b { ridge } else { 0.0 }
            });
            let penalties =
                Mat::from_fn(size, size, |a, b| if a == b { 0.0 } else { penalty(members[a], members[b]) });
            let mut block = self.warm_start(members, &target, &penalties);
            block.ascend(&target, &penalties, tolerance, cancelled);
            block
        };
        let blocks: Vec<Block> = components(correlation, &penalty).into_par_iter().map(solve_block).collect();
        if cancelled() {
            return Err(Error::Cancelled);
        }
        self.dual.fill(0.0);
        let mut diagonal = vec![0.0; variables];
        for Block { members, dual, coefficients, .. } in &blocks {
            for (b, &j) in members.iter().enumerate() {
                members.iter().enumerate().for_each(|(a, &i)| self.dual[(i, j)] = dual[(a, b)]);
                self.coefficients[j] =
                    coefficients[b].iter().map(|&(a, value)| (members[a], value)).collect();
                diagonal[j] = 1.0
                    / (dual[(b, b)]
                        - coefficients[b].iter().map(|&(a, value)| value * dual[(a, b)]).sum::<f64>());
            }
        }
        let converged =
            blocks.iter().all(|block| block.converged) && diagonal.iter().all(|&x| x > 0.0 && x.is_finite());
        let directed = self
            .coefficients
            .iter()
            .enumerate()
            .flat_map(|(j, beta)| beta.iter().map(move |&(i, value)| (i, j, value)));
        Ok(Precision::symmetrised(
            diagonal.clone(),
            directed.map(|(i, j, value)| (i, j, -value * diagonal[j])),
            1,
            converged,
        ))
    }

    /// The ascent needs a W that is positive definite and within the penalties of S. The last one,
    /// clipped, usually is. A mixture of it with S always is, even when S is singular.
    fn warm_start(&self, members: Vec<usize>, target: &Mat<f64>, penalties: &Mat<f64>) -> Block {
        let size = members.len();
        let gaps = Mat::from_fn(size, size, |a, b| {
            if a == b { 0.0 } else { self.dual[(members[a], members[b])] - target[(a, b)] }
        });
        let mut dual = Mat::from_fn(size, size, |a, b| {
            target[(a, b)] + gaps[(a, b)].clamp(-penalties[(a, b)], penalties[(a, b)])
        });
        if size > 2 && cholesky_in_place(dual.clone().as_mut()).is_none() {
            let room = |b: usize| {
                penalties
                    .col_as_slice(b)
                    .iter()
                    .zip(gaps.col_as_slice(b))
                    .map(|(penalty, gap)| penalty / gap.abs())
            };
            dual = target + &gaps * faer::Scale((0..size).flat_map(room).fold(1.0, f64::min));
        }
        let local = |j: &usize| {
            self.coefficients[*j]
                .iter()
                .filter_map(|&(i, value)| Some((members.binary_search(&i).ok()?, value)))
                .collect()
        };
        let coefficients = members.iter().map(local).collect();
        Block { members, dual, coefficients, converged: false }
    }
}

impl Block {
    fn ascend(&mut self, target: &Mat<f64>, penalties: &Mat<f64>, tolerance: f64, cancelled: Cancelled) {
        let (size, mut lasso) = (self.members.len(), Lasso::default());
        let least_penalty = (0..size)
            .flat_map(|b| &penalties.col_as_slice(b)[..b])
            .fold(1.0f64, |least, &penalty| least.min(penalty));
        // Early lassos are solved roughly, though well inside the penalties, which keep W definite.
        let finest = (0.3 * tolerance).min(0.01 * least_penalty);
        let mut precision = (0.01 * least_penalty).max(finest);
        for _ in 0..MOST_PASSES {
            let (mut largest, mut solved) = (0.0f64, true);
            for j in 0..size {
                if cancelled() {
                    return;
                }
                solved &= lasso.solve(
                    &self.dual,
                    target.col_as_slice(j),
                    j,
                    penalties.col_as_slice(j),
                    &mut self.coefficients[j],
                    precision,
                );
                lasso.fitted[j] = target[(j, j)];
                for (entry, new) in self.dual.col_as_slice_mut(j).iter_mut().zip(&lasso.fitted) {
                    largest = largest.max((new - *entry).abs());
                    *entry = *new;
                }
                self.dual.row_mut(j).iter_mut().zip(&lasso.fitted).for_each(|(entry, new)| *entry = *new);
            }
            if !solved || (largest <= tolerance && precision <= finest) {
                self.converged = solved;
                return;
            }
            precision = precision.min(0.03 * largest).max(finest);
        }
    }
}

/// The connected components, each in order, of the graph where |S_ij| exceeds its penalty.
fn components(correlation: &Mat<f64>, penalty: &impl Fn(usize, usize) -> f64) -> Vec<Vec<usize>> {
    let mut unseen: Vec<usize> = (0..correlation.nrows()).collect();
    let mut components = Vec::new();
    while let Some(seed) = unseen.pop() {
        let (mut members, mut next) = (vec![seed], 0);
        while let Some(&j) = members.get(next) {
            members.extend(unseen.extract_if(.., |&mut i| correlation[(i, j)].abs() > penalty(i, j)));
            next += 1;
        }
        members.sort_unstable();
        components.push(members);
    }
    components
}
