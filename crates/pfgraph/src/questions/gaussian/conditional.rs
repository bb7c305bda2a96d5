//! Each cell of a row, given the others.
//!
//! A cell that lies in an interval acts on the others through a *site*: a Gaussian factor that has about the same effect.
//! Expectation propagation (Minka, 2001) finds the sites. A row without such cells has none, and then all this is exact.

use std::f64::consts::TAU;

use faer::Mat;
use pfgraph_distributions::TruncatedNormal;
use pfgraph_linalg::dot;

use super::precision::Precision;

/// A cell's value lies between these two.
pub type Cell = [f64; 2];

pub const MISSING: Cell = [f64::NEG_INFINITY, f64::INFINITY];

/// The sites move this share of the way in each round, until no mean moves by this share of its standard deviation.
const STEP: f64 = 0.85;
const SETTLED: f64 = 2e-3;
const MOST_ROUNDS: usize = 40;

/// What is unknown leaves a cell at least this share of its precision, and an interval at least this share of its variance.
const LEAST_SHARE: f64 = 1e-7;

pub fn is_known([lower, upper]: Cell) -> bool {
    lower == upper
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Normal {
    pub mean: f64,
    pub variance: f64,
}

/// This is the factor exp(`pull` · x − `precision` · x²/2). A row has one for each cell, or none at all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub precision: f64,
    pub pull: f64,
}

fn site(sites: &[Site], j: usize) -> Site {
    sites.get(j).copied().unwrap_or_default()
}

impl Normal {
    /// Gives the logarithm of the probability of a `cell`, and the moments within it.
    fn within(self, cell: Cell) -> (f64, Self) {
        let deviation = self.variance.sqrt();
        let [lower, upper] = cell.map(|end| (end - self.mean) / deviation);
        let (ln_mass, mean, variance) =
            TruncatedNormal::new(lower, upper).map_or((f64::NAN, 0.0, 1.0), |law| law.moments());
        (
            ln_mass,
            Self {
                mean: self.mean + deviation * mean,
                variance: self.variance * variance.clamp(LEAST_SHARE, 1.0),
            },
        )
    }
}

/// This is what follows from which cells are unknown, and from the precisions of the sites. Rows that agree in those share it.
pub struct Split<'a> {
    precision: &'a Precision,
    unknown: Vec<usize>,
    places: Vec<usize>,
    /// This is the covariance of the unknown cells, and the logarithm of its inverse's determinant.
    covariance: Mat<f64>,
    ln_determinant: f64,
}

impl<'a> Split<'a> {
    pub fn new(precision: &'a Precision, cells: &[Cell], sites: &[Site]) -> Option<Self> {
        let unknown = Vec::from_iter((0..cells.len()).filter(|&j| !is_known(cells[j])));
        let (factor, _) = precision.factor(&unknown, &|j| site(sites, j).precision)?;
        let ln_determinant = 2.0 * (0..unknown.len()).map(|at| factor.lower()[(at, at)].ln()).sum::<f64>();
        Some(Self {
            precision,
            places: precision.places(&unknown),
            unknown,
            covariance: factor.inverse(),
            ln_determinant,
        })
    }

    /// Gives the row, with each unknown cell at its mean.
    pub fn fill(&self, cells: &[Cell], sites: &[Site]) -> Vec<f64> {
        let mut filled = Vec::from_iter(cells.iter().map(|&cell| if is_known(cell) { cell[0] } else { 0.0 }));
        let pulls = Vec::from_iter(
            self.unknown.iter().map(|&j| site(sites, j).pull - self.precision.pull(j, &filled)),
        );
        for (place, &j) in self.unknown.iter().enumerate() {
            filled[j] = dot(self.covariance.col_as_slice(place), &pulls);
        }
        filled
    }

    /// Gives the covariance of two unknown cells.
    pub fn covariance(&self, i: usize, k: usize) -> f64 {
        self.covariance[(self.places[i], self.places[k])]
    }

    /// Gives a cell's variance, given what is known of all the others.
    pub fn variance(&self, j: usize, sites: &[Site]) -> f64 {
        if self.places[j] != usize::MAX {
            let whole = self.covariance(j, j).recip();
            return (whole - site(sites, j).precision).max(LEAST_SHARE * whole).recip();
        }
        let omega = self.precision.diagonal[j];
        let near = self.precision.neighbours[j].iter().map(|&(k, entry)| (self.places[k], entry));
        let near = Vec::from_iter(near.filter(|own| own.0 != usize::MAX));
        let through = |&(a, one): &(usize, f64)| {
            let column = self.covariance.col_as_slice(a);
            one * near.iter().map(|&(b, other)| column[b] * other).sum::<f64>()
        };
        (omega - near.iter().map(through).sum::<f64>()).max(LEAST_SHARE * omega).recip()
    }

    /// Gives a cell's distribution, given what is known of all the others, from that `variance` and the `filled` row.
    pub fn given_others(&self, j: usize, variance: f64, filled: &[f64], sites: &[Site]) -> Normal {
        let mean = match self.places[j] {
            usize::MAX => filled[j] - variance * self.precision.pull(j, filled),
            _ => variance * (filled[j] / self.covariance(j, j) - site(sites, j).pull),
        };
        Normal { mean, variance }
    }

    /// Gives the squared Mahalanobis distance of the cells that a row has. Of those in intervals it takes the expectation.
    pub fn distance(&self, cells: &[Cell], filled: &[f64], sites: &[Site]) -> f64 {
        let spread = |&j: &usize| 1.0 - site(sites, j).precision * self.covariance(j, j);
        let intervals = self.unknown.iter().filter(|&&j| cells[j] != MISSING);
        dot(filled, &self.precision.times(filled)) + intervals.map(spread).sum::<f64>()
    }

    /// Gives the logarithm of the density of the known cells, times the probability of the intervals. That of the precision's
    /// determinant is given.
    pub fn ln_density(&self, cells: &[Cell], filled: &[f64], sites: &[Site], ln_determinant: f64) -> f64 {
        let of_interval = |&j: &usize| {
            let Site { precision, pull } = site(sites, j);
            let others = self.given_others(j, self.variance(j, sites), filled, sites);
            let at_mean = |x: f64| pull * x - 0.5 * precision * x * x;
            // The site is scaled so that the other cells expect as much of it as of the interval.
            let ln_expected = at_mean(filled[j])
                - 0.5 * (filled[j] - others.mean).powi(2) / others.variance
                - 0.5 * (precision * others.variance).ln_1p();
            at_mean(filled[j]) + others.within(cells[j]).0 - ln_expected
        };
        let intervals: f64 = self.unknown.iter().filter(|&&j| cells[j] != MISSING).map(of_interval).sum();
        let known = (cells.len() - self.unknown.len()) as f64;
        0.5 * (ln_determinant
            - self.ln_determinant
            - known * TAU.ln()
            - dot(filled, &self.precision.times(filled)))
            + intervals
    }
}

/// Gives the sites of a row.
pub fn settle(precision: &Precision, cells: &[Cell]) -> Vec<Site> {
    let intervals = Vec::from_iter((0..cells.len()).filter(|&j| !is_known(cells[j]) && cells[j] != MISSING));
    if intervals.is_empty() {
        return Vec::new();
    }
    let mut sites = vec![Site::default(); cells.len()];
    for round in 0..MOST_ROUNDS {
        let Some(split) = Split::new(precision, cells, &sites) else { break };
        let filled = split.fill(cells, &sites);
        let step = if round == 0 { 1.0 } else { STEP };
        let mut is_settled = round > 0;
        for &j in &intervals {
            let others = split.given_others(j, split.variance(j, &sites), &filled, &sites);
            let (_, within) = others.within(cells[j]);
            is_settled &= (within.mean - filled[j]).abs() < SETTLED * others.variance.sqrt();
            let Site { precision, pull } = &mut sites[j];
            *precision += step * (within.variance.recip() - others.variance.recip() - *precision);
            *pull += step * (within.mean / within.variance - others.mean / others.variance - *pull);
        }
        if is_settled {
            break;
        }
    }
    sites
}

#[cfg(test)]
mod tests {
    use pfgraph_model::priors::Generator;
    use rand::{RngExt, SeedableRng};
    use rand_distr::StandardNormal;

    use super::*;

    /// Each of three variables has unit variance, and half of it is a common cause's.
    fn equicorrelated() -> Precision {
        Precision::of_diagonal(vec![2.0; 3]).with_causes(&[vec![0.5f64.sqrt(); 3]])
    }

    fn solve(cells: [Cell; 3]) -> ([Normal; 3], f64) {
        let precision = equicorrelated();
        let cells = [&cells[..], &[MISSING]].concat();
        let sites = settle(&precision, &cells);
        let split = Split::new(&precision, &cells, &sites).unwrap();
        let filled = split.fill(&cells, &sites);
        let normals = [0, 1, 2].map(|j| split.given_others(j, split.variance(j, &sites), &filled, &sites));
        (normals, split.ln_density(&cells, &filled, &sites, precision.ln_determinant().unwrap()))
    }

    #[test]
    fn known_and_missing_cells_have_the_textbook_conditionals_and_density() {
        let (normals, ln_density) = solve([[1.0; 2], [2.0; 2], MISSING]);
        for (found, (mean, variance)) in normals.iter().zip([(1.0, 0.75), (0.5, 0.75), (1.0, 2.0 / 3.0)]) {
            assert!((found.mean - mean).abs() + (found.variance - variance).abs() < 1e-12, "{found:?}");
        }
        assert!((ln_density + TAU.ln() + 0.5 * 0.75f64.ln() + 2.0).abs() < 1e-12);
        assert!((equicorrelated().covariances(0)[2] - 0.5).abs() < 1e-9);
    }

    #[test]
    fn intervals_agree_with_the_orthant_probability_and_with_rejection_sampling() {
        let positive = [0.0, f64::INFINITY];
        assert!((solve([positive; 3]).1.exp() - 0.25).abs() < 2e-3);
        let mut rng = Generator::seed_from_u64(1);
        let mut draw = || {
            let [common, own @ ..]: [f64; 4] = std::array::from_fn(|_| rng.sample(StandardNormal));
            own.map(|own| (common + own) * 0.5f64.sqrt())
        };
        let is_inside = |row: &[f64; 3]| row[0] > 1.0 && (-0.5..0.2).contains(&row[1]);
        let kept = Vec::from_iter((0..1_000_000).map(|_| draw()).filter(is_inside).map(|row| row[2]));
        let mean = kept.iter().sum::<f64>() / kept.len() as f64;
        let variance = kept.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / kept.len() as f64;
        let (normals, ln_density) = solve([[1.0, f64::INFINITY], [-0.5, 0.2], MISSING]);
        assert!((normals[2].mean - mean).abs() < 0.015 && (normals[2].variance - variance).abs() < 0.02);
        assert!((ln_density - (kept.len() as f64 / 1e6).ln()).abs() < 0.02);
    }
}
