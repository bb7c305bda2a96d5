//! Orthonormal bases, by Gram–Schmidt.

/// A covariate with less than this share of its length outside the earlier ones depends on them.
const DEPENDENT: f64 = 1e-10;

/// When less than this share of a squared length is left, one pass has not made it orthogonal.
const CANCELLED: f64 = 1e-4;

/// The dot product of equally long slices, summed in `LANES` parts so that it vectorises.
#[inline(always)]
pub fn dot_in_lanes<const LANES: usize>(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut lanes = [0.0; LANES];
    for (x, y) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            lanes[lane] += x[lane] * y[lane];
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

/// The dot product of equally long slices.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    dot_in_lanes::<4>(a, b)
}

/// The largest size among the values, or the least positive number. NaN is passed over.
pub fn magnitude(values: &[f64]) -> f64 {
    // Unlike `max`, this comparison vectorises.
    let larger = |size: f64, x: &f64| if x.abs() > size { x.abs() } else { size };
    let (chunks, rest) = values.as_chunks::<8>();
    let mut lanes = [f64::MIN_POSITIVE; 8];
    for chunk in chunks {
        (0..8).for_each(|lane| lanes[lane] = larger(lanes[lane], &chunk[lane]));
    }
    lanes.iter().chain(rest).fold(0.0, larger)
}

/// The values with length 1, or all zero. Missing ones count as zero.
pub fn unit(values: &[f64]) -> Vec<f64> {
    let size = magnitude(values);
    let scaled: Vec<f64> = values.iter().map(|x| if x.is_nan() { 0.0 } else { x / size }).collect();
    let length = dot(&scaled, &scaled).sqrt().max(f64::MIN_POSITIVE);
    scaled.into_iter().map(|x| x / length).collect()
}

/// Orthonormal columns.
///
/// There are two ways to round, which agree to the last few bits. A chain amplifies those, so a caller
/// that changed its way would change the graph of every seed.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    directions: Vec<Vec<f64>>,
    thorough: bool,
}

impl Basis {
    /// An empty basis that always takes a second pass over a new column, and sums in more lanes. The
    /// default one takes it only if much has cancelled.
    pub fn thorough() -> Self {
        Self { directions: Vec::new(), thorough: true }
    }

    /// Adds the constant and the covariates, on some of their rows. A covariate that is a
    /// combination of earlier ones adds nothing.
    ///
    /// # Panics
    /// If a covariate lacks one of the rows.
    pub fn spanning(mut self, covariates: &[Vec<f64>], rows: &[usize]) -> Self {
        self.extend(&vec![1.0; rows.len()], DEPENDENT);
        for covariate in covariates {
            self.extend(&rows.iter().map(|&row| covariate[row]).collect::<Vec<_>>(), DEPENDENT);
        }
        self
    }

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        if self.thorough { dot_in_lanes::<8>(a, b) } else { dot(a, b) }
    }

    /// The columns.
    pub fn directions(&self) -> &[Vec<f64>] {
        &self.directions
    }

    /// Their number.
    pub fn rank(&self) -> usize {
        self.directions.len()
    }

    /// Takes the basis out of `column`, and returns how much there was of each direction.
    pub fn remove_from(&self, column: &mut [f64]) -> Vec<f64> {
        let remove = |direction: &Vec<f64>| {
            let overlap = self.dot(direction, column);
            column.iter_mut().zip(direction).for_each(|(x, y)| *x -= overlap * y);
            overlap
        };
        self.directions.iter().map(remove).collect()
    }

    /// Adds the column's own direction, unless less than `tolerance` of its length is new. Returns
    /// whether it did.
    pub fn extend(&mut self, column: &[f64], tolerance: f64) -> bool {
        let divided = |column: &[f64], by: f64| column.iter().map(|x| x / by).collect::<Vec<_>>();
        let mut column = if self.thorough { divided(column, magnitude(column)) } else { unit(column) };
        let before = if self.thorough { self.dot(&column, &column) } else { 1.0 };
        self.remove_from(&mut column);
        if self.thorough || self.dot(&column, &column) < CANCELLED {
            self.remove_from(&mut column);
        }
        let square = self.dot(&column, &column);
        let is_new = square > tolerance * tolerance * before;
        if is_new {
            self.directions.push(if self.thorough { divided(&column, square.sqrt()) } else { unit(&column) });
        }
        is_new
    }
}

#[test]
fn nearly_parallel_covariates_give_an_orthonormal_basis_and_dependent_ones_nothing() {
    let column = |f: fn(f64) -> f64| (0..50).map(|t| f(f64::from(t))).collect::<Vec<_>>();
    let covariates =
        [column(|t| 1e6 + t), column(|t| 3.0 - 2.0 * t), column(|t| 1e200 * (t + 1e-3 * t.sin()))];
    for empty in [Basis::default(), Basis::thorough()] {
        let basis = empty.spanning(&covariates, &(0..50).collect::<Vec<_>>());
        assert_eq!(basis.rank(), 3);
        for (i, k) in (0..3).flat_map(|i| (0..3).map(move |k| (i, k))) {
            assert!((dot(&basis.directions[i], &basis.directions[k]) - f64::from(i == k)).abs() < 1e-12);
        }
    }
}
