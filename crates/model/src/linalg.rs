//! Thin wrappers over faer, and the vector loops that the kernels share.
//!
//! Every faer call is sequential. Threads divide work into pieces whose shapes do not depend on the
//! number of threads, so that neither does the rounding.

use faer::{
    Accum, Col, Mat, MatMut, MatRef, Par,
    linalg::matmul::{matmul, triangular, triangular::BlockStructure},
    traits::RealField,
};
use pfgraph_parallel as parallel;

use crate::{Error, Result};

const FULL: BlockStructure = BlockStructure::Rectangular;
const LOWER: BlockStructure = BlockStructure::TriangularLower;

/// faer's x86 kernels leave the upper halves of the vector registers in use. Until they are cleared,
/// Intel processors stall at every switch between plain and vector code, such as a call to `exp`.
#[inline]
fn clear_registers() {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        simd.avx._mm256_zeroupper();
    }
}

/// Asks for the cache line that holds `value`, without waiting for it.
#[inline(always)]
pub(crate) fn prefetch<T>(value: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::core_arch::x86::Sse::try_new() {
        simd._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(value.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// This is a slice that starts on a cache line, as faer's storage does.
pub(crate) struct Aligned(Col<f64>);

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        Self(Col::zeros(length))
    }
}

impl std::ops::Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        self.0.try_as_col_major().expect("an owned column is contiguous").as_slice()
    }
}

impl std::ops::DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        self.0.try_as_col_major_mut().expect("an owned column is contiguous").as_slice_mut()
    }
}

/// Sets `out` to `left` · `right`.
pub(crate) fn multiply<T: RealField>(out: MatMut<T>, left: MatRef<T>, right: MatRef<T>) {
    matmul(out, Accum::Replace, left, right, T::one_impl(), Par::Seq);
    clear_registers();
}

/// Adds `scale` · `left` · `right` to `out`.
pub(crate) fn accumulate(out: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>, scale: f64) {
    matmul(out, Accum::Add, left, right, scale, Par::Seq);
    clear_registers();
}

/// Works as [`accumulate`] does, on the lower triangle of a square `out` only.
pub(crate) fn accumulate_lower(out: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>, scale: f64) {
    triangular::matmul(out, LOWER, Accum::Add, left, FULL, right, FULL, scale, Par::Seq);
    clear_registers();
}

/// Takes out of each column of a `table` what lies along an orthonormal `basis`.
pub(crate) fn regress_out(basis: &Mat<f64>, table: &mut Mat<f64>) {
    let coefficients = product(basis.transpose(), table.as_ref());
    accumulate(table.as_mut(), basis.as_ref(), coefficients.as_ref(), -1.0);
}

/// Sets `out` to the symmetric matrix with this `lower` triangle, times `right`.
pub(crate) fn multiply_symmetric(mut out: MatMut<f64>, lower: MatRef<f64>, right: MatRef<f64>) {
    let above = BlockStructure::StrictTriangularUpper;
    triangular::matmul(out.as_mut(), FULL, Accum::Replace, lower, LOWER, right, FULL, 1.0, Par::Seq);
    triangular::matmul(out, FULL, Accum::Add, lower.transpose(), above, right, FULL, 1.0, Par::Seq);
    clear_registers();
}

pub(crate) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let out = pfgraph_linalg::product(left, right);
    clear_registers();
    out
}

/// Gives XᵀX.
pub(crate) fn gram(x: MatRef<f64>) -> Mat<f64> {
    let mut out = Mat::zeros(x.ncols(), x.ncols());
    accumulate_lower(out.as_mut(), x.transpose(), x, 1.0);
    mirror(&mut out);
    out
}

/// Copies the lower triangle over the upper.
pub(crate) fn mirror(matrix: &mut Mat<f64>) {
    for j in 0..matrix.ncols() {
        for i in 0..j {
            matrix[(i, j)] = matrix[(j, i)];
        }
    }
}

/// Replaces the lower triangle by its Cholesky factor, and returns the log determinant.
pub(crate) fn cholesky(matrix: MatMut<f64>) -> Result<f64> {
    pfgraph_linalg::cholesky_in_place(matrix).filter(|value| value.is_finite()).ok_or(Error::Numerical)
}

/// Gives the inverse of a lower triangle, with zeros above.
pub(crate) fn invert_lower(lower: MatRef<f64>) -> Mat<f64> {
    let mut inverse = Mat::zeros(lower.nrows(), lower.nrows());
    faer::linalg::triangular_inverse::invert_lower_triangular(inverse.as_mut(), lower, Par::Seq);
    inverse
}

/// Replaces the lower triangle of a positive definite matrix by that of its inverse, and returns
/// the log determinant it had.
pub(crate) fn invert(mut matrix: MatMut<f64>) -> Result<f64> {
    let ln_determinant = cholesky(matrix.as_mut())?;
    let inverse = invert_lower(matrix.as_ref());
    let root = inverse.as_ref();
    let upper = BlockStructure::TriangularUpper;
    triangular::matmul(matrix, LOWER, Accum::Replace, root.transpose(), upper, root, LOWER, 1.0, Par::Seq);
    Ok(ln_determinant)
}

/// Runs `work` compiled for the widest vector instructions that this processor has. Only code that
/// is inlined into it benefits. The arithmetic and its order are the same at every width.
///
/// pulp could do this, but its feature for AVX-512 would also change how faer rounds, and with that
/// the result of every seed.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx2+fma",
    "x86_64+avx2+fma"
))]
pub(crate) fn at_widest<R, W: FnOnce() -> R>(work: W) -> R {
    work()
}

/// Inlines a closure into [`at_widest`], and runs it.
macro_rules! vectorised {
    (|| $work:expr) => {
        $crate::linalg::at_widest(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use vectorised;

/// Calls `work` on each piece, on the current pool if `threaded`.
pub(crate) fn for_each<T: Send>(pieces: &mut [T], threaded: bool, work: impl Fn(&mut T) + Sync + Send) {
    if threaded { parallel::for_each(pieces, work) } else { pieces.iter_mut().for_each(work) }
}

/// Adds `scale` · `source` to `target`.
#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    for (t, s) in target.iter_mut().zip(source) {
        *t += scale * s;
    }
}

/// Gives a dot product of equally long slices, in eight lanes so that it vectorises.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    pfgraph_linalg::dot_in_lanes::<8>(a, b)
}
