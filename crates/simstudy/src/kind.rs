//! Tables that are not Gaussian rows, made from ones that are.

use pfgraph_data::{Recipe, Table, Transform};
use pfgraph_model::priors::Generator;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, StandardNormal};

use crate::{Dataset, Error};

/// What is made of Gaussian rows, once their columns are standardised. Parses from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Five levels, cut at 0.2, 0.8, 1.3 and 1.9, or for half of the columns at minus those.
    Likert,
    /// One cut, uniform on ±1.
    Binary,
    /// The exponential, but 0 below a cut that is uniform on −0.5 to 1.
    Zeros,
    /// Multinomial counts of lognormal(9, 0.7) depth, from the softmax with column means N(0, 1.5²).
    Reads,
    /// Two hidden causes are added, with loadings N(0, 0.8²).
    Hidden,
    /// Each row has 0.6 of the row before it added.
    Serial,
    /// Each row is divided by √(χ²₄/4).
    HeavyTails,
    /// One row in fifty is independent noise at three times the spread.
    Outliers,
    /// The rows are as for `Serial`, but no method is told to prewhiten them.
    Lagged,
    /// The rows pass through a Gaussian filter with a width of 1.2 rows.
    Smooth,
    /// The rows are shuffled threes with a correlation of 0.8.
    Replicates,
    /// The rows are drawn with replacement.
    Resampled,
    /// The rows are shuffled fifteens with a correlation of 0.3, which are declared as units and so centred.
    Units,
    /// Those fifteens are declared as sampling units, and so not centred.
    SamplingUnits,
    /// Those fifteens are not declared.
    UndeclaredUnits,
    /// The rows have survey weights that are lognormal(0, 0.7), and unrelated to the values.
    Weights,
    /// Rows with an extreme sum of five variables are up to eight times as likely to be sampled, and weights undo that.
    InformativeWeights,
    /// The rows are as for `Units`, and are cut as for `Likert`.
    LikertUnits,
    /// The rows are as for `InformativeWeights`, and are cut as for `Likert`.
    LikertWeights,
    /// The rows are as for `Resampled`, and are cut as for `Likert`.
    LikertResampled,
    /// The rows are as for `Smooth`, and every method is told to prewhiten them.
    SmoothPrewhitened,
}

impl std::str::FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.iter().map(|kind| kind.name()).collect();
            Error::Design(format!("there is no kind {name:?}; choose from {}", known.join(", ")))
        })
    }
}

fn normals(count: usize, deviation: f64, rng: &mut Generator) -> Vec<f64> {
    (0..count).map(|_| deviation * rng.sample::<f64, _>(StandardNormal)).collect()
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Likert,
        Self::Binary,
        Self::Zeros,
        Self::Reads,
        Self::Hidden,
        Self::Serial,
        Self::HeavyTails,
        Self::Outliers,
        Self::Lagged,
        Self::Smooth,
        Self::Replicates,
        Self::Resampled,
        Self::Units,
        Self::SamplingUnits,
        Self::UndeclaredUnits,
        Self::Weights,
        Self::InformativeWeights,
        Self::LikertUnits,
        Self::LikertWeights,
        Self::LikertResampled,
        Self::SmoothPrewhitened,
    ];

    /// A name for tables and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Likert => "likert",
            Self::Binary => "binary",
            Self::Zeros => "zeros",
            Self::Reads => "reads",
            Self::Hidden => "hidden",
            Self::Serial => "serial",
            Self::HeavyTails => "heavy-tails",
            Self::Outliers => "outliers",
            Self::Lagged => "lagged",
            Self::Smooth => "smooth",
            Self::Replicates => "replicates",
            Self::Resampled => "resampled",
            Self::Units => "units",
            Self::SamplingUnits => "sampling-units",
            Self::UndeclaredUnits => "undeclared-units",
            Self::Weights => "weights",
            Self::InformativeWeights => "informative-weights",
            Self::LikertUnits => "likert-units",
            Self::LikertWeights => "likert-weights",
            Self::LikertResampled => "likert-resampled",
            Self::SmoothPrewhitened => "smooth-prewhitened",
        }
    }

    /// Replaces the values, which must be complete, and restates Ω for the standardised rows. The graph stays.
    pub fn apply(self, dataset: &mut Dataset, seed: u64) {
        dataset.standardise();
        let rng = &mut Generator::seed_from_u64(seed.rotate_left(17) ^ self as u64);
        self.change_rows(dataset, rng);
        self.change_cells(dataset.variables(), &mut dataset.values, rng);
    }

    /// Says whether every variable of such a table is known only by its order.
    pub(crate) fn is_ordinal(self) -> bool {
        use Kind::*;
        matches!(self, Likert | Binary | Zeros | LikertUnits | LikertWeights | LikertResampled)
    }

    /// Says whether every method is to prewhiten such a table.
    pub(crate) fn is_prewhitened(self) -> bool {
        matches!(self, Self::Serial | Self::SmoothPrewhitened)
    }

    fn change_rows(self, dataset: &mut Dataset, rng: &mut Generator) {
        match self {
            Self::HeavyTails => dataset.with_heavy_tails(rng),
            Self::Outliers => dataset.with_outliers(rng),
            Self::Smooth | Self::SmoothPrewhitened => dataset.smoothed(),
            Self::Replicates => dataset.in_families(3, 0.8, rng),
            Self::Resampled | Self::LikertResampled => dataset.resampled(rng),
            Self::Units | Self::SamplingUnits | Self::UndeclaredUnits | Self::LikertUnits => {
                dataset.in_units(rng)
            }
            Self::Weights => dataset.with_unrelated_weights(rng),
            Self::InformativeWeights | Self::LikertWeights => dataset.sampled_by_values(rng),
            _ => {}
        }
        dataset.units.take_if(|_| matches!(self, Self::Replicates | Self::UndeclaredUnits));
    }

    fn change_cells(self, variables: usize, values: &mut [f64], rng: &mut Generator) {
        let mut by_column = |low: f64, high: f64, value: fn(f64, f64) -> f64| {
            for j in 0..variables {
                let drawn = rng.random_range(low..high);
                values.iter_mut().skip(j).step_by(variables).for_each(|x| *x = value(*x, drawn));
            }
        };
        match self {
            Self::Likert | Self::LikertUnits | Self::LikertWeights | Self::LikertResampled => {
                by_column(-1.0, 1.0, |x, sign| {
                    1.0 + [0.2, 0.8, 1.3, 1.9].iter().filter(|&&cut| x > f64::copysign(cut, sign)).count()
                        as f64
                })
            }
            Self::Binary => by_column(-1.0, 1.0, |x, cut| f64::from(x > cut)),
            Self::Zeros => by_column(-0.5, 1.0, |x, cut| if x < cut { 0.0 } else { x.exp() }),
            Self::Reads => {
                let means = normals(variables, 1.5, rng);
                values.chunks_mut(variables).for_each(|row| sequence(row, &means, rng));
            }
            Self::Hidden => {
                let loadings = normals(2 * variables, 0.8, rng);
                for row in values.chunks_mut(variables) {
                    for (score, loadings) in normals(2, 1.0, rng).into_iter().zip(loadings.chunks(variables))
                    {
                        row.iter_mut().zip(loadings).for_each(|(x, loading)| *x += score * loading);
                    }
                }
            }
            Self::Serial | Self::Lagged => {
                (variables..values.len()).for_each(|at| values[at] += 0.6 * values[at - variables])
            }
            _ => {}
        }
    }

    /// A table of this kind as a method for Gaussian rows would be given it: prewhitened if it is serial, as normal
    /// scores if its cells are not Gaussian, and otherwise as it is.
    ///
    /// # Errors
    /// If the values are not whole rows, or a column is constant or a combination of others.
    pub fn for_gaussian_methods(self, values: &[f64], variables: usize) -> Result<Vec<f64>, Error> {
        match self {
            _ if self.is_prewhitened() => transformed(values, variables, Transform::Prewhiten),
            _ if self.is_ordinal() || matches!(self, Self::Reads | Self::Hidden) => {
                transformed(values, variables, Transform::RankNormal)
            }
            _ => Ok(values.to_vec()),
        }
    }
}

/// Replaces a row by multinomial counts, one binomial at a time.
fn sequence(row: &mut [f64], means: &[f64], rng: &mut Generator) {
    let mut reads = (9.0 + normals(1, 0.7, rng)[0]).exp().round() as u64;
    row.iter_mut().zip(means).for_each(|(x, mean)| *x = (*x + mean).exp());
    let mut rest: f64 = row.iter().sum();
    for x in row {
        let count = Binomial::new(reads, (*x / rest).abs()).map_or(reads, |law| rng.sample(law));
        (reads, rest, *x) = (reads - count, rest - *x, count as f64);
    }
}

pub(crate) fn transformed(values: &[f64], variables: usize, transform: Transform) -> Result<Vec<f64>, Error> {
    let mut recipe = Recipe::default();
    recipe.transforms = vec![transform];
    let table = Table::from_rows((1..=variables).map(|j| format!("V{j}")), values);
    match table.and_then(|table| table.prepare(&recipe)) {
        Ok(prepared) if prepared.names.len() == variables => Ok(prepared.values),
        Ok(prepared) => Err(Error::Design(prepared.warnings.join(" "))),
        Err(error) => Err(Error::Design(error.to_string())),
    }
}
