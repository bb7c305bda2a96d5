//! One stored draw of Ω.

use std::ops::Range;

use faer::{Accum, Mat, MatMut, MatRef, Par, linalg::matmul::matmul};
use serde::{Deserialize, Serialize};

use super::links::{DrawLinks, are_row_starts};
use crate::State;

/// One matrix product covers so many rows of a dense draw.
pub(super) const TILE: usize = 32;

/// Products of smaller values than this would be subnormal in single precision, and very slow.
const SMALLEST: f64 = 1e-18;

/// A draw holds Ω as its diagonal, L = diag(Ω)^(−½) Λ, and its links scaled likewise, so that ρ_ik = −L_i ·
/// L_k − link. Single precision is far finer than the Monte Carlo error.
///
/// The fields and their order are the stored format of a fit. Changing them needs a new version.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Draw {
    pub sweep: usize,
    pub ln_likelihood: f64,
    pub diagonal: Vec<f32>,
    factors: u32,
    /// This says where each row's values start, and their columns. Both are empty if L is dense.
    row_starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f32>,
    /// These are stored after all the draws.
    #[serde(skip)]
    pub(super) links: DrawLinks,
}

/// This is work space for [`Draw::visit`].
#[derive(Default)]
pub(super) struct Scratch {
    sums: Vec<f32>,
    touched: Vec<usize>,
    /// This has each column's latest entry, and for each entry its row and the one before it in its column.
    latest: Vec<u32>,
    trail: Vec<(u32, u32)>,
}

const NONE: u32 = u32::MAX;

impl Draw {
    /// Of a sparse Λ, only the columns that join variables are kept.
    pub fn new(state: &State, sweep: usize, ln_likelihood: f64) -> Self {
        let loadings = &state.loadings;
        let sparse = loadings.as_dense().is_none();
        let links = state.links.as_ref().map(|links| DrawLinks::new(&links.partners, &state.diagonal));
        let mut draw = Self { sweep, ln_likelihood, links: links.unwrap_or_default(), ..Self::default() };
        let sizes = state.column_sizes();
        let entries = sizes.iter().filter(|&&size| size > 1).sum();
        draw.values.reserve_exact(entries);
        draw.diagonal.reserve_exact(loadings.variables());
        if sparse {
            draw.columns.reserve_exact(entries);
            draw.row_starts.reserve_exact(loadings.variables() + 1);
        }
        let mut number = |size: &usize| {
            draw.factors += u32::from(*size > 1);
            if *size > 1 { draw.factors - 1 } else { NONE }
        };
        let numbers: Vec<u32> = sizes.iter().map(&mut number).collect();
        let mut row = Vec::new();
        draw.row_starts.extend(sparse.then_some(0));
        for j in 0..loadings.variables() {
            let (omega, unit) = match &state.links {
                Some(links) => (state.diagonal.get(j), links.units[j]),
                None => (state.diagonal.get(j) + loadings.row(j).map(|(_, x)| x * x).sum::<f64>(), 1.0),
            };
            let scale = 1.0 / omega.sqrt();
            let single = |x: f64| if x.abs() < SMALLEST { 0.0 } else { x as f32 };
            let numbered = loadings.row(j).map(|(h, x)| (numbers[h], single(x * scale)));
            row.clear();
            row.extend(numbered.filter(|entry| entry.0 != NONE));
            if sparse {
                row.sort_unstable_by_key(|entry| entry.0);
                draw.columns.extend(row.iter().map(|entry| entry.0));
                draw.row_starts.push(draw.columns.len() as u32);
            }
            draw.values.extend(row.iter().map(|entry| entry.1));
            draw.diagonal.push((omega * unit * unit) as f32);
        }
        draw
    }

    /// Makes a draw without factors. Its `links` are (i, k, −ρ_ik) with k < i, in order.
    pub fn of_links(
        sweep: usize,
        ln_likelihood: f64,
        diagonal: Vec<f32>,
        links: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let links = DrawLinks::from_entries(diagonal.len(), links);
        Self { sweep, ln_likelihood, diagonal, links, ..Self::default() }
    }

    /// Gives a sparse draw's first `variables`, with these `links` in the place of theirs.
    pub(super) fn of_first(
        &self,
        variables: usize,
        links: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let entries = self.row_starts[variables] as usize;
        Self {
            factors: self.factors,
            row_starts: self.row_starts[..=variables].to_vec(),
            columns: self.columns[..entries].to_vec(),
            values: self.values[..entries].to_vec(),
            ..Self::of_links(self.sweep, self.ln_likelihood, self.diagonal[..variables].to_vec(), links)
        }
    }

    /// Says whether the model has no Λ. Where it has, a dense L has columns and a sparse one has rows.
    pub fn has_only_links(&self) -> bool {
        self.factors == 0 && !self.is_sparse()
    }

    /// Gives L, if it is dense.
    pub(super) fn dense_factors(&self) -> Option<Mat<f64>> {
        let factors = self.factors as usize;
        let value = |j, h| f64::from(self.values[self.span(j).start + h]);
        (factors > 0 && !self.is_sparse()).then(|| Mat::from_fn(self.diagonal.len(), factors, value))
    }

    pub fn bytes(&self) -> usize {
        4 * (self.diagonal.len() + self.row_starts.len() + self.columns.len() + self.values.len())
            + self.links.bytes()
    }

    pub fn is_sparse(&self) -> bool {
        !self.row_starts.is_empty()
    }

    /// Says whether every index is in range and every number finite.
    pub fn is_valid(&self, variables: usize) -> bool {
        let shape = if self.is_sparse() {
            are_row_starts(&self.row_starts, variables, self.values.len())
                && self.columns.len() == self.values.len()
                && self.factors as usize <= self.values.len()
                && self.columns.iter().all(|&h| h < self.factors)
        } else {
            self.values.len() == variables * self.factors as usize
        };
        shape
            && self.links.is_valid(variables)
            && self.diagonal.len() == variables
            && self.diagonal.iter().chain(&self.values).all(|x| x.is_finite())
    }

    fn span(&self, row: usize) -> Range<usize> {
        if self.is_sparse() {
            self.row_starts[row] as usize..self.row_starts[row + 1] as usize
        } else {
            row * self.factors as usize..(row + 1) * self.factors as usize
        }
    }

    pub fn partial_correlation(&self, i: usize, k: usize) -> f32 {
        let row = self.links.row(i.max(k));
        let link = row.binary_search_by_key(&(i.min(k) as u32), |entry| entry.0);
        self.through_factors(i, k) - link.map_or(0.0, |at| row[at].1)
    }

    /// Gives each k < i that has a link to i, with ρ_ik.
    pub(super) fn linked(&self, i: usize) -> impl Iterator<Item = (usize, f32)> {
        let links = self.links.row(i).iter();
        links.map(move |&(k, link)| (k as usize, self.through_factors(i, k as usize) - link))
    }

    /// Gives −L_i · L_k.
    fn through_factors(&self, i: usize, k: usize) -> f32 {
        let (left, right) = (self.span(i), self.span(k));
        let mut total = 0.0;
        if self.is_sparse() {
            for a in left {
                if let Some(b) = self.columns[right.clone()].iter().position(|&h| h == self.columns[a]) {
                    total -= self.values[a] * self.values[right.start + b];
                }
            }
        } else {
            let [(xs, x_rest), (ys, y_rest)] = [left, right].map(|span| self.values[span].as_chunks::<4>());
            let add = |sums: [f32; 4], (x, y): (&[f32; 4], &[f32; 4])| {
                std::array::from_fn(|k| sums[k] + x[k] * y[k])
            };
            let lanes = xs.iter().zip(ys).fold([0.0; 4], add);
            total -= lanes.iter().sum::<f32>() + x_rest.iter().zip(y_rest).map(|(x, y)| x * y).sum::<f32>();
        }
        total
    }

    /// For each i in `rows`, calls `visit(i, k, run)` with runs ρ_ik, ρ_i(k+1), … that cover every
    /// non-zero ρ_ik with k < i once.
    #[inline(always)]
    pub(super) fn visit(
        &self,
        rows: Range<usize>,
        scratch: &mut Scratch,
        mut visit: impl FnMut(usize, usize, &[f32]),
    ) {
        let Scratch { sums, touched, latest, trail } = scratch;
        if self.has_only_links() {
            for i in rows {
                self.links.row(i).iter().for_each(|&(k, link)| visit(i, k as usize, &[-link]));
            }
            return;
        }
        if !self.is_sparse() {
            let transposed =
                MatRef::from_column_major_slice(&self.values, self.factors as usize, self.diagonal.len());
            for first in rows.clone().step_by(TILE) {
                let end = rows.end.min(first + TILE);
                sums.resize(end * (end - first), 0.0);
                let tile = MatMut::from_column_major_slice_mut(sums, end, end - first);
                let (left, right) = (transposed.subcols(0, end), transposed.subcols(first, end - first));
                matmul(tile, Accum::Replace, left.transpose(), right, -1.0, Par::Seq);
                for (i, column) in (first..end).zip(sums.chunks_mut(end)) {
                    self.links.row(i).iter().for_each(|&(k, link)| column[k as usize] -= link);
                    visit(i, 0, &column[..i]);
                }
            }
            return sums.clear();
        }
        sums.resize(self.diagonal.len(), 0.0);
        latest.clear();
        latest.resize(self.factors as usize, NONE);
        trail.clear();
        for i in 0..rows.end {
            for at in self.span(i) {
                let mut earlier = std::mem::replace(&mut latest[self.columns[at] as usize], at as u32);
                trail.push((i as u32, earlier));
                while i >= rows.start && earlier != NONE {
                    let (k, next) = trail[earlier as usize];
                    sums[k as usize] -= self.values[at] * self.values[earlier as usize];
                    touched.push(k as usize);
                    earlier = next;
                }
            }
            for &(k, link) in if i >= rows.start { self.links.row(i) } else { &[] } {
                sums[k as usize] -= link;
                touched.push(k as usize);
            }
            for k in touched.drain(..) {
                let rho = std::mem::take(&mut sums[k]);
                if rho != 0.0 {
                    visit(i, k, &[rho]);
                }
            }
        }
    }
}
