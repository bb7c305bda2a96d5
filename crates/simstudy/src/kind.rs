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
    pub const ALL: &[Self] =
        &[Self::Likert, Self::Binary, Self::Zeros, Self::Reads, Self::Hidden, Self::Serial];

    /// A name for tables and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Likert => "likert",
            Self::Binary => "binary",
            Self::Zeros => "zeros",
            Self::Reads => "reads",
            Self::Hidden => "hidden",
            Self::Serial => "serial",
        }
    }

    /// Replaces the values, which must be complete, and restates Ω for the standardised rows. The graph stays.
    pub fn apply(self, dataset: &mut Dataset, seed: u64) {
        dataset.standardise();
        let (variables, values) = (dataset.variables(), &mut dataset.values);
        let rng = &mut Generator::seed_from_u64(seed.rotate_left(17) ^ self as u64);
        let mut by_column = |low: f64, high: f64, value: fn(f64, f64) -> f64| {
            for j in 0..variables {
                let drawn = rng.random_range(low..high);
                values.iter_mut().skip(j).step_by(variables).for_each(|x| *x = value(*x, drawn));
            }
        };
        match self {
            Self::Likert => by_column(-1.0, 1.0, |x, sign| {
                1.0 + [0.2, 0.8, 1.3, 1.9].iter().filter(|&&cut| x > f64::copysign(cut, sign)).count() as f64
            }),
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
            Self::Serial => {
                (variables..values.len()).for_each(|at| values[at] += 0.6 * values[at - variables])
            }
        }
    }

    /// A table of this kind as a method for Gaussian rows would be given it: prewhitened if it is serial, and
    /// otherwise as normal scores.
    ///
    /// # Errors
    /// If the values are not whole rows, or a column is constant or a combination of others.
    pub fn for_gaussian_methods(self, values: &[f64], variables: usize) -> Result<Vec<f64>, Error> {
        transformed(
            values,
            variables,
            if self == Self::Serial { Transform::Prewhiten } else { Transform::RankNormal },
        )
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
