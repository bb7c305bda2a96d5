//! Σ = Ω⁻¹, with its rank-one changes held back and applied in blocks.

mod restriction;

use faer::{MatMut, MatRef};

pub(crate) use self::restriction::Restriction;
use crate::{
    Result,
    linalg::{
        Aligned, accumulate, accumulate_lower, add_scaled, dot, for_each, invert, multiply_symmetric,
        vectorised,
    },
};

/// So many sweeps pass between fresh inversions of Ω, which keep rounding from building up.
pub(crate) const REFRESH: usize = 64;

/// One thread brings so many columns of Σ up to date at a time.
const PANEL: usize = 256;

/// A [`Block`] pays if its variables occur more often than this on average, which takes more vectors
/// than this.
const REPEATS: usize = 8;

/// This holds Σ = `base` + Σ_k `weights[k]` u_k u_kᵀ, where the u_k are the columns of `held`.
pub(crate) struct Covariance {
    size: usize,
    /// This is the distance between columns: an odd number of cache lines, so that a row spreads over the
    /// whole cache.
    stride: usize,
    /// Only its lower triangle is kept, unless it `is_mirrored`.
    base: Aligned,
    is_mirrored: bool,
    held: Aligned,
    weights: Vec<f64>,
    capacity: usize,
    scaled: Aligned,
    coefficients: Vec<f64>,
    block: Block,
    ahead: Ahead,
    threaded: bool,
}

/// These are columns of Σ that were worked out together, so that they shared one pass over what is held back.
#[derive(Default)]
struct Ahead {
    variables: Vec<usize>,
    columns: Vec<f64>,
    /// So many changes were held back then.
    rank: usize,
}

/// This is a dense copy of `base` over a few variables.
#[derive(Default)]
struct Block {
    variables: Vec<usize>,
    /// This has each variable's place among `variables`. Those of the others are stale.
    places: Vec<usize>,
    entries: Vec<f64>,
    image: Vec<f64>,
}

impl Block {
    /// Lists the distinct `variables`, and returns whether they repeat enough for a copy to pay. They
    /// do when Λ fills up, as it can with many rows of strongly correlated data.
    fn list(&mut self, variables: impl Iterator<Item = usize>) -> bool {
        self.variables.clear();
        let mut count = 0;
        for i in variables {
            if self.variables.get(self.places[i]) != Some(&i) {
                self.places[i] = self.variables.len();
                self.variables.push(i);
            }
            count += 1;
        }
        count > REPEATS * self.variables.len()
    }

    /// Sets `image` to the copy times a sparse x.
    fn multiply(&mut self, x: &[(usize, f64)]) {
        let size = self.variables.len();
        self.image.clear();
        self.image.resize(size, 0.0);
        for &(i, value) in x {
            add_scaled(&mut self.image, value, &self.entries[self.places[i] * size..][..size]);
        }
    }
}

impl Covariance {
    pub fn new(size: usize, threaded: bool) -> Self {
        let stride = 8 * (size.div_ceil(8) | 1);
        // Holding more makes the block update faster and every read slower.
        let capacity = (size.isqrt() * 3 / 2).next_multiple_of(8);
        let [base, held, scaled] = [size, capacity, capacity].map(|columns| Aligned::zeros(stride * columns));
        Self {
            size,
            stride,
            base,
            is_mirrored: false,
            held,
            weights: Vec::new(),
            capacity,
            scaled,
            coefficients: Vec::new(),
            block: Block { places: vec![0; size], ..Block::default() },
            ahead: Ahead::default(),
            threaded,
        }
    }

    /// Inverts afresh the Ω whose lower triangle `fill` adds to zeros, and returns its log determinant.
    pub fn recompute(&mut self, fill: impl FnOnce(MatMut<f64>)) -> Result<f64> {
        self.weights.clear();
        self.ahead.variables.clear();
        self.base.fill(0.0);
        self.is_mirrored = false;
        let mut precision = MatMut::from_column_major_slice_mut(&mut self.base, self.stride, self.size)
            .subrows_mut(0, self.size);
        fill(precision.as_mut());
        invert(precision)
    }

    /// Adds `weight` · `vector` `vector`ᵀ to Σ.
    pub fn add(&mut self, weight: f64, vector: &[f64]) {
        self.held[self.weights.len() * self.stride..][..self.size].copy_from_slice(vector);
        self.weights.push(weight);
        if self.weights.len() == self.capacity {
            self.flush();
        }
    }

    /// Adds a `change` to Σ_ii, which is all that changes for a variable without an edge.
    pub fn add_to_variance(&mut self, i: usize, change: f64) {
        self.base[i * self.stride + i] += change;
        self.ahead.variables.clear();
    }

    /// Applies what has been held back.
    pub fn flush(&mut self) {
        self.ahead.variables.clear();
        let size = self.size;
        let stride = self.stride;
        let rank = self.weights.len();
        let changes =
            self.scaled.chunks_mut(stride).zip(self.held.chunks(stride)).zip(self.weights.drain(..));
        for ((scaled, held), weight) in changes {
            vectorised!(|| scaled.iter_mut().zip(held).for_each(|(s, u)| *s = weight * u));
        }
        let [held, scaled] = [&self.held, &self.scaled]
            .map(|m| MatRef::from_column_major_slice(&m[..stride * rank], stride, rank));
        let mut panels: Vec<_> = self.base.chunks_mut(PANEL * stride).enumerate().collect();
        for_each(&mut panels, self.threaded && size > PANEL, |(panel, columns)| {
            let (first, width) = (*panel * PANEL, columns.len() / stride);
            let target =
                MatMut::from_column_major_slice_mut(columns, stride, width).subrows_mut(first, size - first);
            let (corner, below) = target.split_at_row_mut(width);
            let right = scaled.subrows(first, width).transpose();
            accumulate_lower(corner, held.subrows(first, width), right, 1.0);
            accumulate(below, held.subrows(first + width, size - first - width), right, 1.0);
        });
        if self.is_mirrored {
            self.mirror();
        }
    }

    /// Says that about so many columns will be read between two changes. If that is many, it pays to keep both triangles.
    pub fn expect_reads(&mut self, columns: usize) {
        let was_mirrored = std::mem::replace(&mut self.is_mirrored, 2 * columns * self.capacity > self.size);
        if self.is_mirrored && !was_mirrored {
            self.mirror();
        }
    }

    /// Copies the lower triangle of `base` over the upper, a cache line of each column at a time.
    fn mirror(&mut self) {
        const LINE: usize = 8;
        let stride = self.stride;
        for first in (0..self.size).step_by(LINE) {
            let (earlier, rest) = self.base.split_at_mut(first * stride);
            let width = LINE.min(self.size - first);
            for (top, columns) in (0..).step_by(LINE).zip(earlier.chunks_exact(LINE * stride)) {
                let square: [&[f64]; LINE] = std::array::from_fn(|k| &columns[k * stride + first..][..LINE]);
                for i in 0..width {
                    rest[i * stride + top..][..LINE].copy_from_slice(&square.map(|line| line[i]));
                }
            }
            for (i, k) in (0..width).flat_map(|i| (0..i).map(move |k| (i, k))) {
                rest[i * stride + first + k] = rest[k * stride + first + i];
            }
        }
    }

    /// Gives the first row that `base` has of column `i`.
    #[inline(always)]
    fn top(&self, i: usize) -> usize {
        if self.is_mirrored { 0 } else { i }
    }

    /// Sets `out` to Σ `right`. Nothing may be held back.
    pub fn multiply(&self, right: MatRef<f64>, out: MatMut<f64>) {
        let lower = MatRef::from_column_major_slice(&self.base, self.stride, self.size).subrows(0, self.size);
        multiply_symmetric(out, lower, right);
    }

    #[inline]
    fn base_entry(&self, i: usize, k: usize) -> f64 {
        self.base[i.min(k) * self.stride + i.max(k)]
    }

    pub fn entry(&self, i: usize, k: usize) -> f64 {
        let held = self.held.chunks(self.stride).zip(&self.weights).map(|(u, weight)| weight * u[i] * u[k]);
        self.base_entry(i, k) + held.sum::<f64>()
    }

    /// Appends u_kᵀx for each held u_k.
    #[inline(always)]
    fn project(held: &[f64], stride: usize, rank: usize, x: &[(usize, f64)], out: &mut Vec<f64>) {
        let product = |u: &[f64]| x.iter().map(|&(i, value)| value * u[i]).sum::<f64>();
        out.extend(held.chunks(stride).take(rank).map(product));
    }

    /// Fills `out`, row after row, with xᵀΣy for every pair of the sparse `vectors`.
    pub fn gram<'a>(
        &mut self,
        vectors: impl ExactSizeIterator<Item = &'a [(usize, f64)]> + Clone,
        out: &mut Vec<f64>,
    ) {
        let count = vectors.len();
        let rank = self.weights.len();
        out.resize(count * count, 0.0);
        self.coefficients.clear();
        let overlapping = count > REPEATS && self.block.list(vectors.clone().flatten().map(|&(i, _)| i));
        if overlapping {
            let mut entries = std::mem::take(&mut self.block.entries);
            let listed = &self.block.variables;
            entries.clear();
            listed.iter().for_each(|&i| entries.extend(listed.iter().map(|&k| self.base_entry(i, k))));
            self.block.entries = entries;
        }
        for (a, x) in vectors.clone().enumerate() {
            if overlapping {
                self.block.multiply(x);
            }
            Self::project(&self.held, self.stride, rank, x, &mut self.coefficients);
            for (k, weight) in self.weights.iter().enumerate() {
                self.scaled[k] = weight * self.coefficients[a * rank + k];
            }
            for (b, y) in vectors.clone().enumerate().take(a + 1) {
                let mut total = dot(&self.scaled[..rank], &self.coefficients[b * rank..][..rank]);
                if overlapping {
                    let Block { image, places, .. } = &self.block;
                    total += y.iter().map(|&(k, other)| other * image[places[k]]).sum::<f64>();
                } else {
                    for &(i, value) in x {
                        total +=
                            value * y.iter().map(|&(k, other)| other * self.base_entry(i, k)).sum::<f64>();
                    }
                }
                (out[a * count + b], out[b * count + a]) = (total, total);
            }
        }
    }

    /// Adds the start of row `i` of `base`. Each number is a cache miss, so the loop is kept short to
    /// have many of them in flight.
    #[inline(never)]
    fn add_row(&self, i: usize, value: f64, out: &mut [f64]) {
        for (o, column) in out.iter_mut().zip(self.base.chunks_exact(self.stride)) {
            *o += value * column[i];
        }
    }

    /// Works as [`add_row`](Self::add_row) does, in place of what `out` holds.
    #[inline(never)]
    fn copy_row(&self, i: usize, out: &mut [f64]) {
        out.iter_mut().zip(self.base.chunks_exact(self.stride)).for_each(|(out, column)| *out = column[i]);
    }

    /// Works out the columns of these variables, which [`add_product`](Self::add_product) will soon be asked for one at
    /// a time.
    pub fn look_ahead(&mut self, variables: impl Iterator<Item = usize>) {
        let size = self.size;
        let stride = self.stride;
        let rank = self.weights.len();
        let mut ahead = std::mem::take(&mut self.ahead);
        ahead.variables.clear();
        ahead.variables.extend(variables);
        let count = ahead.variables.len();
        ahead.columns.resize(ahead.columns.len().max(count * stride), 0.0);
        self.coefficients.clear();
        for (&i, column) in ahead.variables.iter().zip(ahead.columns.chunks_mut(stride)) {
            let top = self.top(i);
            self.copy_row(i, &mut column[..top]);
            column[top..size].copy_from_slice(&self.base[i * stride..][top..size]);
            self.coefficients
                .extend(self.held.chunks(stride).zip(&self.weights).map(|(u, weight)| weight * u[i]));
        }
        let columns =
            MatMut::from_column_major_slice_mut(&mut ahead.columns[..count * stride], stride, count);
        let held = MatRef::from_column_major_slice(&self.held[..rank * stride], stride, rank);
        accumulate(columns, held, MatRef::from_column_major_slice(&self.coefficients, rank, count), 1.0);
        self.ahead = Ahead { rank, ..ahead };
    }

    /// Adds Σx to `out`, for a sparse x.
    pub fn add_product(&mut self, x: &[(usize, f64)], out: &mut [f64]) {
        let (size, stride) = (self.size, self.stride);
        let known =
            if let [(i, _)] = x { self.ahead.variables.iter().position(|other| other == i) } else { None };
        let first = known.map_or(0, |_| self.ahead.rank);
        let held = &self.held[first * stride..];
        let weights = &self.weights[first..];
        self.coefficients.clear();
        Self::project(held, stride, weights.len(), x, &mut self.coefficients);
        self.coefficients.iter_mut().zip(weights).for_each(|(c, weight)| *c *= weight);
        x.iter()
            .filter(|_| known.is_none())
            .for_each(|&(i, value)| self.add_row(i, value, &mut out[..self.top(i)]));
        vectorised!(|| {
            for &(i, value) in x {
                match known {
                    Some(at) => add_scaled(out, value, &self.ahead.columns[at * stride..][..size]),
                    None => add_scaled(
                        &mut out[self.top(i)..],
                        value,
                        &self.base[i * stride..][self.top(i)..size],
                    ),
                }
            }
            let (fours, rest) = self.coefficients.as_chunks::<4>();
            for (c, held) in fours.iter().zip(held.chunks(4 * stride)) {
                let u: [&[f64]; 4] = std::array::from_fn(|k| &held[k * stride..][..size]);
                for (i, o) in out[..size].iter_mut().enumerate() {
                    *o += (c[0] * u[0][i] + c[1] * u[1][i]) + (c[2] * u[2][i] + c[3] * u[3][i]);
                }
            }
            for (&c, held) in rest.iter().zip(held.chunks(stride).skip(4 * fours.len())) {
                add_scaled(out, c, held);
            }
        });
    }
}

#[test]
fn the_gram_matrix_is_right_whether_or_not_the_vectors_overlap() {
    let mut covariance = Covariance::new(7, false);
    for term in 0..11 {
        covariance.add(1.0 + f64::from(term), &[0, 1, 2, 3, 4, 5, 6].map(|i| f64::from(i * term + 1).sin()));
    }
    for (count, length) in [(3, 1), (16, 4), (5, 3), (20, 3)] {
        let vector = |a: usize| (0..length).map(|k| ((a + 2 * k) % 7, (a + k) as f64 - 2.5)).collect();
        let (vectors, mut gram): (Vec<Vec<_>>, _) = ((0..count).map(vector).collect(), Vec::new());
        covariance.gram(vectors.iter().map(Vec::as_slice), &mut gram);
        for (at, found) in gram.into_iter().enumerate() {
            let mut image = [0.0; 7];
            covariance.add_product(&vectors[at / count], &mut image);
            let expected: f64 = vectors[at % count].iter().map(|&(i, y)| y * image[i]).sum();
            approx::assert_relative_eq!(found, expected, epsilon = 1e-9);
        }
    }
}
