//! True precision matrices, and data drawn from them.

use faer::{Mat, Par};
use pfgraph_linalg::{Cholesky, eigenvalues};
use pfgraph_model::{Symmetric, priors::Generator};
use rand::{RngExt, SeedableRng, seq::index};
use rand_distr::StandardNormal;

use crate::{Error, wishart};

/// A family of true precision matrices. Implement it to study your own.
pub trait Scenario: Send + Sync {
    /// A name for tables and files. It also seeds the data.
    fn name(&self) -> &str;

    /// A positive definite Ω.
    fn precision(&self, variables: usize, rng: &mut Generator) -> Symmetric;

    /// A pair is a true edge if its |ρ| exceeds this.
    fn edge_threshold(&self) -> f64 {
        0.0
    }
}

/// The built-in scenarios. "Shifted" means that (|smallest eigenvalue| + 0.2)·I is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standard {
    /// Toeplitz(1, 0.5, 0.25, 0, …).
    Ar2,
    /// 0.3 on the three nearest off-diagonals, shifted.
    Banded,
    /// Each pair with probability 2/d, of size 0.4 to 1 and random sign, shifted.
    Rsm,
    /// As `Rsm`, but only |ρ| > 0.1 counts as an edge, as in the paper.
    RsmStrong,
    /// Groups of ten, the first joined to the other nine by 0.3, shifted.
    Hub,
    /// I + ΛΛᵀ with d/5 columns, each with five entries of size 0.7 to 1.5 and random sign.
    Factor,
    /// The identity.
    Empty,
    /// Each pair with probability 4/d, and G-Wishart values, many of them too weak to find.
    Random,
    /// Blocks of 12, each pair within one with probability 0.3, and G-Wishart values.
    Cluster,
    /// Each new variable joins two earlier ones in proportion to degree + 1, with G-Wishart values.
    ScaleFree,
}

impl Standard {
    /// Every built-in scenario.
    pub const ALL: &[Self] = &[
        Self::Ar2,
        Self::Banded,
        Self::Rsm,
        Self::RsmStrong,
        Self::Hub,
        Self::Factor,
        Self::Empty,
        Self::Random,
        Self::Cluster,
        Self::ScaleFree,
    ];
}

impl std::str::FromStr for Standard {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|scenario| scenario.name() == name).ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.iter().map(Scenario::name).collect();
            Error::Design(format!("there is no scenario {name:?}; choose from {}", known.join(", ")))
        })
    }
}

impl Scenario for Standard {
    fn name(&self) -> &str {
        match self {
            Self::Ar2 => "ar2",
            Self::Banded => "banded",
            Self::Rsm => "rsm",
            Self::RsmStrong => "rsm-strong",
            Self::Hub => "hub",
            Self::Factor => "factor",
            Self::Empty => "empty",
            Self::Random => "random",
            Self::Cluster => "cluster",
            Self::ScaleFree => "scale-free",
        }
    }

    fn precision(&self, variables: usize, rng: &mut Generator) -> Symmetric {
        let signed = |low: f64, high: f64, rng: &mut Generator| {
            rng.random_range(low..high) * if rng.random() { 1.0 } else { -1.0 }
        };
        match self {
            Self::Ar2 => {
                Symmetric::from_fn(variables, |i, j| [1.0, 0.5, 0.25].get(j - i).copied().unwrap_or(0.0))
            }
            Self::Banded => shifted(variables, |i, j| if j - i <= 3 { 0.3 } else { 0.0 }),
            Self::Rsm | Self::RsmStrong => shifted(variables, |_, _| {
                if rng.random::<f64>() * (variables as f64) < 2.0 { signed(0.4, 1.0, rng) } else { 0.0 }
            }),
            Self::Hub => shifted(variables, |i, j| if i == j / 10 * 10 { 0.3 } else { 0.0 }),
            Self::Factor => {
                let mut precision = Mat::<f64>::identity(variables, variables);
                for _ in 0..variables / 5 {
                    let column: Vec<_> = index::sample(rng, variables, 5)
                        .into_iter()
                        .map(|i| (i, signed(0.7, 1.5, rng)))
                        .collect();
                    column
                        .iter()
                        .for_each(|&(i, x)| column.iter().for_each(|&(j, y)| precision[(i, j)] += x * y));
                }
                Symmetric::from_fn(variables, |i, j| precision[(i, j)])
            }
            Self::Empty => Symmetric::from_fn(variables, |i, j| f64::from(i == j)),
            Self::Random => {
                wishart::precision(&wishart::independent(variables, |_, _| 4.0 / variables as f64, rng), rng)
            }
            Self::Cluster => {
                let chance = |i: usize, j: usize| if i / 12 == j / 12 { 0.3 } else { 0.0 };
                wishart::precision(&wishart::independent(variables, chance, rng), rng)
            }
            Self::ScaleFree => wishart::precision(&wishart::preferential(variables, rng), rng),
        }
    }

    fn edge_threshold(&self) -> f64 {
        if *self == Self::RsmStrong { 0.1 } else { 0.0 }
    }
}

pub(crate) fn dense(matrix: &Symmetric) -> Mat<f64> {
    Mat::from_fn(matrix.variables(), matrix.variables(), |i, j| matrix.get(i, j))
}

fn shifted(variables: usize, mut off_diagonal: impl FnMut(usize, usize) -> f64) -> Symmetric {
    let matrix = Symmetric::from_fn(variables, |i, j| if i == j { 0.0 } else { off_diagonal(i, j) });
    let eigenvalues = eigenvalues(dense(&matrix).as_ref()).expect("the entries are finite");
    let shift = eigenvalues.first().map_or(0.0, |least| least.abs()) + 0.2;
    Symmetric::from_fn(variables, |i, j| if i == j { shift } else { matrix.get(i, j) })
}

/// Draws so many rows, one after another, whose precision matrix has this Cholesky `factor`.
fn gaussian_rows(factor: &Cholesky, samples: usize, rng: &mut Generator) -> Vec<f64> {
    let variables = factor.lower().nrows();
    let mut values: Vec<f64> = rng.sample_iter(StandardNormal).take(variables * samples).collect();
    let columns = faer::MatMut::from_column_major_slice_mut(&mut values, variables, samples);
    faer::linalg::triangular_solve::solve_upper_triangular_in_place(
        factor.lower().transpose(),
        columns,
        Par::Seq,
    );
    values
}

/// A truth and a table drawn from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dataset {
    /// The true Ω.
    pub precision: Symmetric,
    /// The true partial correlations.
    pub partial_correlations: Symmetric,
    /// The true edges, as positions among the pairs of a [`Symmetric`].
    pub edges: Vec<usize>,
    /// The observations, one after another.
    pub values: Vec<f64>,
    /// Each row's survey weight, if its [kind](crate::Kind) has any.
    pub weights: Option<Vec<f64>>,
    /// Each row's unit, counted from 0, if its kind declares any.
    pub units: Option<Vec<u32>>,
}

impl Dataset {
    /// Draws Ω from the scenario, and `samples` rows from N(0, Ω⁻¹).
    ///
    /// # Errors
    /// If the size is out of range, or the scenario gives no positive definite matrix of that size.
    pub fn simulate(
        scenario: &dyn Scenario,
        variables: usize,
        samples: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        if variables < 2 || samples == 0 {
            return Err(Error::Design(format!(
                "at least 2 variables and 1 sample are needed, not {variables} and {samples}"
            )));
        }
        if variables.checked_mul(variables.max(samples)).is_none_or(|cells| cells > isize::MAX as usize / 8) {
            return Err(Error::Design(format!(
                "{variables} variables and {samples} samples are more than any memory holds"
            )));
        }
        let mut rng = Generator::seed_from_u64(seed);
        let precision = scenario.precision(variables, &mut rng);
        let invalid = || {
            Error::Design(format!(
                "scenario {} gave no positive definite matrix of size {variables}",
                scenario.name()
            ))
        };
        let factor = Cholesky::new(dense(&precision))
            .filter(|_| precision.variables() == variables)
            .ok_or_else(invalid)?;
        let values = gaussian_rows(&factor, samples, &mut rng);
        let partial_correlations = Symmetric::from_fn(variables, |i, j| {
            if i == j {
                1.0
            } else {
                0.0 - precision.get(i, j) / (precision.get(i, i) * precision.get(j, j)).sqrt()
            }
        });
        let sizes = partial_correlations.pairs().iter().enumerate();
        let edges = sizes
            .filter(|(_, rho)| rho.abs() > scenario.edge_threshold())
            .map(|(position, _)| position)
            .collect();
        Ok(Self { precision, partial_correlations, edges, values, weights: None, units: None })
    }

    /// The number of variables, d.
    pub fn variables(&self) -> usize {
        self.precision.variables()
    }

    /// Draws so many further rows.
    pub(crate) fn more_rows(&self, count: usize, rng: &mut Generator) -> Vec<f64> {
        let factor = Cholesky::new(dense(&self.precision)).expect("rows have been drawn from it before");
        gaussian_rows(&factor, count, rng)
    }

    /// Divides each variable by its true standard deviation.
    pub(crate) fn standardise(&mut self) {
        let Some(covariance) = Cholesky::new(dense(&self.precision)).map(|factor| factor.inverse()) else {
            return;
        };
        let (variables, deviation) = (self.variables(), |j: usize| covariance[(j, j)].sqrt());
        self.values.iter_mut().enumerate().for_each(|(at, x)| *x /= deviation(at % variables));
        self.precision =
            Symmetric::from_fn(variables, |i, j| self.precision.get(i, j) * deviation(i) * deviation(j));
    }

    /// Replaces each cell by NaN with probability `share`, independently.
    pub fn hide(&mut self, share: f64, seed: u64) {
        let mut rng = Generator::seed_from_u64(!seed);
        self.values.iter_mut().filter(|_| rng.random::<f64>() < share).for_each(|value| *value = f64::NAN);
    }
}
