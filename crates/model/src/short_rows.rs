//! A small matrix whose rows are whole vectors, and the two loops that the regression lives in.
//!
//! The rows are a few dozen numbers long, where a general loop spends most of its time getting
//! started and finishing. These take stretches of a fixed length, which stay in registers.

use std::ops::Range;

use crate::linalg::{Aligned, add_scaled};

/// Stretches start and end at multiples of this.
pub(crate) const GRAIN: usize = 8;

/// Calls `$work` with `$first` at the start of each stretch of `$range`, and `$N` as its length.
macro_rules! in_stretches {
    ($range:expr, |$first:ident, $N:ident| $work:expr) => {{
        let Range { start: mut $first, end } = $range;
        in_stretches!(@ $first, end, $N, $work, 64 32 16 8);
    }};
    (@ $first:ident, $end:ident, $N:ident, $work:expr, $($length:literal)*) => {$(
        while $first + $length <= $end {
            const $N: usize = $length;
            $work;
            $first += $length;
        }
    )*};
}

pub(crate) struct Rows {
    values: Aligned,
    /// An odd number of cache lines, so that a column spreads over the whole cache.
    stride: usize,
}

impl Rows {
    pub fn zeros(height: usize, width: usize) -> Self {
        let stride = GRAIN * (width.div_ceil(GRAIN) | 1);
        Self { values: Aligned::zeros(height * stride), stride }
    }

    /// Becomes larger, with zeros in the new places.
    pub fn grow(&mut self, height: usize, width: usize) {
        let mut larger = Self::zeros(height, width);
        for (i, row) in self.values.chunks(self.stride).enumerate() {
            larger.row_mut(i)[..row.len()].copy_from_slice(row);
        }
        *self = larger;
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.values[i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.values[i * self.stride..][..self.stride]
    }

    /// Row `earlier` must not come after row `later`.
    pub fn swap(&mut self, earlier: usize, later: usize) {
        if earlier < later {
            let (head, tail) = self.values.split_at_mut(later * self.stride);
            head[earlier * self.stride..][..self.stride].swap_with_slice(&mut tail[..self.stride]);
        }
    }

    #[inline(always)]
    fn sum<const N: usize>(&self, weights: &[f64], first: usize) -> [f64; N] {
        let mut sums = [0.0; N];
        for (row, &weight) in self.values.chunks_exact(self.stride).zip(weights) {
            add_scaled(&mut sums, weight, &row[first..][..N]);
        }
        sums
    }

    /// Sets these `columns` of `out` to Σ_t `weights[t]` · row t.
    #[inline(always)]
    pub fn combine(&self, weights: &[f64], columns: Range<usize>, out: &mut [f64]) {
        in_stretches!(columns, |first, N| out[first..][..N].copy_from_slice(&self.sum::<N>(weights, first)));
    }

    /// Gives three such sums over one stretch, in a single pass over the rows.
    #[inline(always)]
    pub fn combine_three<const N: usize>(
        &self,
        [one, two, three]: [&[f64]; 3],
        first: usize,
    ) -> [[f64; N]; 3] {
        let [mut ones, mut twos, mut threes] = [[0.0; N]; 3];
        for (((row, &one), &two), &three) in
            self.values.chunks_exact(self.stride).zip(one).zip(two).zip(three)
        {
            let stretch = &row[first..][..N];
            add_scaled(&mut ones, one, stretch);
            add_scaled(&mut twos, two, stretch);
            add_scaled(&mut threes, three, stretch);
        }
        [ones, twos, threes]
    }

    /// Adds `scale` · ssᵀ to the first `height` rows. `s` ends in zeros, at a multiple of [`GRAIN`].
    #[inline(always)]
    pub fn add_square(&mut self, scale: f64, s: &[f64], height: usize) {
        in_stretches!(0..s.len(), |first, N| {
            let stretch: [f64; N] = std::array::from_fn(|c| scale * s[first + c]);
            for (row, &weight) in self.values.chunks_exact_mut(self.stride).zip(&s[..height]) {
                add_scaled(&mut row[first..][..N], weight, &stretch);
            }
        });
    }
}
