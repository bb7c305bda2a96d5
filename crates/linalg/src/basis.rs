//! Orthonormal bases, by Gram–Schmidt.

/// A covariate with less than this share of its length outside the earlier ones depends on them.
const DEPENDENT: f64 = 1e-10;

/// When less than this share of a squared length is left, one pass has not made it orthogonal.
const CANCELLED: f64 = 1e-4;

/// The dot product of equally long slices.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let lanes = a_chunks
        .iter()
        .zip(b_chunks)
        .fold([0.0; 4], |sums, (x, y)| [0, 1, 2, 3].map(|k| sums[k] + x[k] * y[k]));
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

/// The largest size among the values, or the least positive number.
pub fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN_POSITIVE, |size, x| size.max(x.abs()))
}

/// The values with length 1, or all zero. Missing ones count as zero.
pub fn unit(values: &[f64]) -> Vec<f64> {
    let size = magnitude(values);
    let scaled: Vec<f64> = values.iter().map(|x| if x.is_nan() { 0.0 } else { x / size }).collect();
    let length = dot(&scaled, &scaled).sqrt().max(f64::MIN_POSITIVE);
    scaled.into_iter().map(|x| x / length).collect()
}

/// Orthonormal columns.
#[derive(Clone, Debug, Default)]
pub struct Basis(Vec<Vec<f64>>);

impl Basis {
    /// Spans the constant and the covariates, on some of their rows. A covariate that is a
    /// combination of earlier ones adds nothing.
    ///
    /// # Panics
    /// If a covariate lacks one of the rows.
    pub fn spanning(covariates: &[Vec<f64>], rows: &[usize]) -> Self {
        let mut basis = Self::default();
        basis.extend(&vec![1.0; rows.len()], DEPENDENT);
        for covariate in covariates {
            basis.extend(&rows.iter().map(|&row| covariate[row]).collect::<Vec<_>>(), DEPENDENT);
        }
        basis
    }

    /// The columns.
    pub fn directions(&self) -> &[Vec<f64>] {
        &self.0
    }

    /// Their number.
    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// Takes the basis out of `column`, and returns how much there was of each direction.
    pub fn remove_from(&self, column: &mut [f64]) -> Vec<f64> {
        let remove = |direction: &Vec<f64>| {
            let overlap = dot(direction, column);
            column.iter_mut().zip(direction).for_each(|(x, y)| *x -= overlap * y);
            overlap
        };
        self.0.iter().map(remove).collect()
    }

    /// Adds the column's own direction, unless less than `tolerance` of its length is new. Returns
    /// whether it did.
    pub fn extend(&mut self, column: &[f64], tolerance: f64) -> bool {
        let mut column = unit(column);
        self.remove_from(&mut column);
        if dot(&column, &column) < CANCELLED {
            self.remove_from(&mut column); // Much cancelled, so rounding has left some behind.
        }
        let is_new = dot(&column, &column) > tolerance * tolerance;
        self.0.extend(is_new.then(|| unit(&column)));
        is_new
    }
}

#[test]
fn nearly_parallel_covariates_give_an_orthonormal_basis_and_dependent_ones_nothing() {
    let column = |f: fn(f64) -> f64| (0..50).map(|t| f(f64::from(t))).collect::<Vec<_>>();
    let covariates =
        [column(|t| 1e6 + t), column(|t| 3.0 - 2.0 * t), column(|t| 1e200 * (t + 1e-3 * t.sin()))];
    let basis = Basis::spanning(&covariates, &(0..50).collect::<Vec<_>>());
    assert_eq!(basis.rank(), 3);
    for (i, k) in (0..3).flat_map(|i| (0..3).map(move |k| (i, k))) {
        assert!((dot(&basis.0[i], &basis.0[k]) - f64::from(i == k)).abs() < 1e-12);
    }
}
