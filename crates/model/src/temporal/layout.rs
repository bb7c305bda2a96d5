//! Which rows of a diary belong to whom and follow which, and what is regressed out of them.

use std::ops::Range;

use faer::Mat;
use pfgraph_linalg::Basis;

use crate::{linalg::dot, observed::orthonormal_basis};

/// Up to so many skipped times in a row are drawn. Beyond a longer gap the series starts again, since little is
/// carried that far.
pub const LONGEST_GAP: usize = 3;

/// A graph between persons needs so many of them, and one more for each covariate that describes persons.
pub const FEWEST_PERSONS: usize = 10;

/// A covariate with less than this share of its length left has nothing of its own.
const ROUNDING: f64 = 1e-9;

/// The rows are in order of person and time, with a row for each skipped time that is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// Each person has these rows.
    pub persons: Vec<Range<usize>>,
    /// Each row says whether it comes straight after the one before. One more `false` stands after the last.
    pub follows: Vec<bool>,
    /// Each row has this place among those that were given, unless it is a skipped time.
    pub sources: Vec<Option<usize>>,
    /// These vary within persons. Each has mean 0 in every person and a mean square of 1, and they are orthogonal.
    pub covariates: Vec<Vec<f64>>,
    /// Each person has a slope of their own on this, which is scaled likewise.
    pub clock: Option<Vec<f64>>,
    /// This spans the constant and the covariates that describe persons. There is none without a graph between persons.
    pub between: Option<Mat<f64>>,
}

/// One variable has these least-squares effects.
pub(super) struct RoughFit {
    pub means: Vec<f64>,
    pub slopes: Vec<f64>,
    pub coefficients: Vec<f64>,
    /// This is the standard deviation of what they leave.
    pub deviation: f64,
}

impl Layout {
    /// Lays out rows that are sorted by their `persons`, and then by their `times`.
    pub fn new(persons: &[u32], times: &[i64]) -> Self {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut follows = Vec::new();
        let mut sources = Vec::new();
        for row in 0..persons.len() {
            let is_known = row > 0 && persons[row] == persons[row - 1];
            let skipped = is_known
                .then(|| times[row].abs_diff(times[row - 1]).saturating_sub(1))
                .filter(|&skipped| skipped <= LONGEST_GAP as u64);
            let start = ranges.pop_if(|_| is_known).map_or(sources.len(), |own| own.start);
            sources.extend((0..skipped.unwrap_or(0)).map(|_| None).chain([Some(row)]));
            follows.resize(sources.len(), skipped.is_some());
            ranges.push(start..sources.len());
        }
        follows.push(false);
        Self { persons: ranges, follows, sources, covariates: Vec::new(), clock: None, between: None }
    }

    /// Adds regressors that have a number for each row that was given. A covariate that is constant within every person
    /// adjusts the graph between them, and any other acts within persons.
    pub fn with_regressors(mut self, covariates: &[Vec<f64>], clock: Option<&[f64]>) -> Self {
        let scaled = |column: &[f64]| {
            let unit = pfgraph_linalg::unit(column);
            Vec::from_iter(unit.iter().map(|x| x * (self.rows() as f64).sqrt()))
        };
        let mut within = Basis::thorough();
        let mut descriptions = Vec::new();
        for covariate in covariates {
            let value = |row: usize| self.sources[row].map(|source| covariate[source]);
            let firsts = Vec::from_iter(self.persons.iter().filter_map(|rows| value(rows.start)));
            let is_constant = |(rows, first): (&Range<usize>, &f64)| {
                rows.clone().filter_map(value).all(|own| own == *first)
            };
            if self.persons.iter().zip(&firsts).all(is_constant) {
                descriptions.push(firsts);
            } else {
                within.extend(&self.centred(covariate), ROUNDING);
            }
        }
        let basis = orthonormal_basis(&vec![1.0; self.persons.len()], &descriptions);
        let covariates = within.directions().iter().map(|direction| scaled(direction)).collect();
        let clock = clock.map(|clock| scaled(&self.centred(clock)));
        self.between = (self.persons.len() + 1 >= FEWEST_PERSONS + basis.ncols()).then_some(basis);
        Self { covariates, clock, ..self }
    }

    /// Gives a column less each person's mean, with zeros at the skipped times.
    fn centred(&self, given: &[f64]) -> Vec<f64> {
        let mut column = self.spread_out(|source| given[source]);
        for rows in &self.persons {
            remove_slope(&mut column[rows.clone()], |_| 1.0);
        }
        column.into_iter().map(|x| if x.is_nan() { 0.0 } else { x }).collect()
    }

    /// Gives a column with the `value` of each row that was given, and NaN at the skipped times.
    pub(super) fn spread_out(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.sources.iter().map(|source| source.map_or(f64::NAN, &value)).collect()
    }

    pub fn rows(&self) -> usize {
        self.sources.len()
    }

    /// Gives the number of rows that follow another.
    pub fn pairs(&self) -> usize {
        self.follows.iter().filter(|&&follows| follows).count()
    }

    /// Takes the means, the trends and the covariates out of a `column`, in which NaN is missing.
    pub(super) fn fit_roughly(&self, column: &mut [f64]) -> RoughFit {
        let mut fitted = self.covariates.len();
        let mut means = Vec::new();
        let mut slopes = Vec::new();
        for rows in &self.persons {
            let own = &mut column[rows.clone()];
            let seen = own.iter().filter(|x| !x.is_nan()).count();
            fitted += seen.min(1 + usize::from(self.clock.is_some()));
            means.push(remove_slope(own, |_| 1.0));
            slopes.extend(self.clock.as_ref().map(|clock| remove_slope(own, |at| clock[rows.start + at])));
        }
        let coefficients = self.covariates.iter().map(|own| remove_slope(column, |row| own[row])).collect();
        let seen = Vec::from_iter(column.iter().copied().filter(|x| !x.is_nan()));
        let deviation = (dot(&seen, &seen) / seen.len().saturating_sub(fitted).max(1) as f64).sqrt();
        RoughFit { means, slopes, coefficients, deviation }
    }
}

/// Takes a multiple of a `regressor` out of the values that are not NaN, by least squares, and gives it.
fn remove_slope(values: &mut [f64], regressor: impl Fn(usize) -> f64) -> f64 {
    let seen = || (0..values.len()).filter(|&at| !values[at].is_nan());
    let squares: f64 = seen().map(|at| regressor(at).powi(2)).sum();
    let products: f64 = seen().map(|at| regressor(at) * values[at]).sum();
    let slope = if squares > 0.0 { products / squares } else { 0.0 };
    values.iter_mut().enumerate().for_each(|(at, value)| *value -= slope * regressor(at));
    slope
}

#[test]
fn short_gaps_are_filled_and_long_ones_start_the_series_again() {
    let layout = Layout::new(&[0, 0, 0, 0, 1, 1], &[1, 2, 4, 9, 10, 14]);
    assert_eq!(layout.persons, [0..5, 5..10]);
    let sources = [Some(0), Some(1), None, Some(2), Some(3), Some(4), None, None, None, Some(5)];
    assert_eq!(layout.sources, sources);
    assert_eq!(layout.follows, [false, true, true, true, false, false, true, true, true, true, false]);
}
