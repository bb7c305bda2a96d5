//! Sequential products and factorisations. A symmetric matrix is read from its lower triangle.

use faer::{
    Accum, Mat, MatMut, MatRef, Par,
    diag::Diag,
    dyn_stack::{MemBuffer, MemStack},
    linalg::{
        cholesky::llt,
        evd::{self, ComputeEigenvectors},
        matmul::matmul,
    },
};

/// `left` · `right`.
///
/// # Panics
/// If their shapes do not fit.
pub fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    matmul(out.as_mut(), Accum::Replace, left, right, 1.0, Par::Seq);
    out
}

/// Replaces the lower triangle by its Cholesky factor, and returns the log determinant. It is `None`
/// unless the matrix is square and positive definite.
pub fn cholesky_in_place(mut matrix: MatMut<f64>) -> Option<f64> {
    let size = Some(matrix.nrows()).filter(|&rows| rows == matrix.ncols())?;
    let scratch = llt::factor::cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default());
    let mut buffer = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut buffer);
    llt::factor::cholesky_in_place(matrix.as_mut(), Default::default(), Par::Seq, stack, Default::default())
        .ok()?;
    Some(2.0 * (0..size).map(|i| matrix[(i, i)].ln()).sum::<f64>())
}

/// A positive definite matrix as LLᵀ.
#[derive(Clone, Debug)]
pub struct Cholesky(Mat<f64>);

impl Cholesky {
    /// `None` unless the matrix is square and positive definite.
    pub fn new(mut matrix: Mat<f64>) -> Option<Self> {
        cholesky_in_place(matrix.as_mut())?;
        (0..matrix.ncols()).for_each(|j| matrix.col_as_slice_mut(j)[..j].fill(0.0));
        Some(Self(matrix))
    }

    /// L, with zeros above its diagonal.
    pub fn lower(&self) -> MatRef<'_, f64> {
        self.0.as_ref()
    }

    /// The inverse of the matrix, times `right`.
    ///
    /// # Panics
    /// If `right` has another number of rows.
    pub fn solve(&self, mut right: Mat<f64>) -> Mat<f64> {
        let scratch = llt::solve::solve_in_place_scratch::<f64>(self.0.nrows(), right.ncols(), Par::Seq);
        let mut buffer = MemBuffer::new(scratch);
        llt::solve::solve_in_place(self.lower(), right.as_mut(), Par::Seq, MemStack::new(&mut buffer));
        right
    }

    /// The inverse of the matrix, in both triangles.
    pub fn inverse(&self) -> Mat<f64> {
        let size = self.0.nrows();
        let mut out = Mat::zeros(size, size);
        let mut buffer = MemBuffer::new(llt::inverse::inverse_scratch::<f64>(size, Par::Seq));
        llt::inverse::inverse(out.as_mut(), self.lower(), Par::Seq, MemStack::new(&mut buffer));
        (0..size).for_each(|j| (0..j).for_each(|i| out[(i, j)] = out[(j, i)]));
        out
    }
}

/// The eigenvalues of a symmetric matrix, smallest first, and its eigenvectors as columns. It is
/// `None` if the matrix is not square, or the search does not converge.
pub fn eigen(matrix: MatRef<f64>) -> Option<(Vec<f64>, Mat<f64>)> {
    let mut vectors = Mat::zeros(matrix.nrows(), matrix.nrows());
    Some((decompose(matrix, Some(vectors.as_mut()))?, vectors))
}

/// As [`eigen`], without the vectors.
pub fn eigenvalues(matrix: MatRef<f64>) -> Option<Vec<f64>> {
    decompose(matrix, None)
}

fn decompose(matrix: MatRef<f64>, vectors: Option<MatMut<f64>>) -> Option<Vec<f64>> {
    let size = Some(matrix.nrows()).filter(|&rows| rows == matrix.ncols())?;
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let scratch = evd::self_adjoint_evd_scratch::<f64>(size, wanted, Par::Seq, Default::default());
    let (mut values, mut buffer) = (Diag::<f64>::zeros(size), MemBuffer::new(scratch));
    let stack = MemStack::new(&mut buffer);
    evd::self_adjoint_evd(matrix, values.as_mut(), vectors, Par::Seq, stack, Default::default()).ok()?;
    Some(values.column_vector().iter().copied().collect())
}

#[test]
fn the_factorisations_give_back_the_matrix_without_global_parallelism() {
    // From here on, any call that asks faer for its global setting panics.
    faer::disable_global_parallelism();
    let matrix = Mat::from_fn(70, 70, |i, j| 0.8f64.powi(i.abs_diff(j) as i32));
    let factor = Cholesky::new(matrix.clone()).unwrap();
    let identity = Mat::<f64>::identity(70, 70);
    assert!((product(factor.lower(), factor.lower().transpose()) - &matrix).norm_max() < 1e-12);
    assert!((product(factor.inverse().as_ref(), matrix.as_ref()) - &identity).norm_max() < 1e-12);
    assert!((factor.solve(matrix.clone()) - &identity).norm_max() < 1e-12);
    let (values, vectors) = eigen(matrix.as_ref()).unwrap();
    let scaled = Mat::from_fn(70, 70, |i, k| vectors[(i, k)] * values[k]);
    assert!((product(scaled.as_ref(), vectors.transpose()) - &matrix).norm_max() < 1e-12);
    let ln_determinant: f64 = eigenvalues(matrix.as_ref()).unwrap().iter().map(|value| value.ln()).sum();
    assert!((ln_determinant - 69.0 * 0.36f64.ln()).abs() < 1e-9);
    assert!(Cholesky::new(matrix - identity).is_none() && eigen(Mat::zeros(2, 3).as_ref()).is_none());
}
