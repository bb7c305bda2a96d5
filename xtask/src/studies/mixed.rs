//! Tables of nominal variables and Gaussian ones, with a known graph over both.
//!
//! The model is the conditional Gaussian one of Lauritzen and Wermuth (1989). Levels x and values y have a density in proportion
//! to exp(g(x) + h(x)ᵀy − ½yᵀΩy), where h adds up what each variable's level does.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};
use faer::{Mat, Side, linalg::solvers::DenseSolveCore};
use pfgraph::model::{Symmetric, priors::Generator};
use pfgraph_simstudy::{Dataset, Truth};
use rand::{
    RngExt, SeedableRng,
    distr::{Distribution, weighted::WeightedIndex},
    seq::index,
};

use super::planted::truth_of;

/// The levels move a neighbour by a standard deviation in this range, where its residual one is 1.
const SIZES: std::ops::Range<f64> = 0.15..0.4;

/// The first two nominal variables interact by up to this much, on the scale of log odds.
const INTERACTION: f64 = 0.8;

/// Each level is this many times as common as the one before.
const DECLINE: f64 = 0.75;

/// So many rounds of proportional fitting give the levels those shares.
const ROUNDS: usize = 30;

pub struct Mixed {
    /// Each row has its Gaussian values, and then its levels from 0.
    pub rows: Vec<Vec<f64>>,
    pub edges: HashSet<(usize, usize)>,
}

/// This says what table to draw.
pub struct Design<'a> {
    /// The Gaussian variables are the first so many of the truth.
    pub gaussian: usize,
    /// Each nominal variable has so many.
    pub levels: &'a [usize],
    /// Each has edges to so many Gaussian ones.
    pub neighbours: usize,
    pub rows: usize,
}

fn shares(levels: usize) -> Vec<f64> {
    let weights = || (0..levels as i32).map(|level| DECLINE.powi(level));
    weights().map(|weight| weight / weights().sum::<f64>()).collect()
}

/// Draws an effect for each level, with a mean of 0 over the rows and a standard deviation among the [`SIZES`].
fn effects(levels: usize, rng: &mut Generator) -> Vec<f64> {
    let drawn = Vec::from_iter((0..levels).map(|_| rng.random_range(-1.0..1.0)));
    let mean_of = |term: &dyn Fn(f64) -> f64| {
        drawn.iter().zip(shares(levels)).map(|(&x, share)| share * term(x)).sum::<f64>()
    };
    let mean = mean_of(&|x| x);
    let scale = rng.random_range(SIZES) / mean_of(&|x| (x - mean).powi(2)).sqrt();
    drawn.iter().map(|x| scale * (x - mean)).collect()
}

impl Mixed {
    pub fn draw(
        truth: &Truth,
        Design { gaussian, levels, neighbours, rows }: Design,
        seed: u64,
    ) -> Result<Self> {
        ensure!(
            (neighbours.max(2)..=truth.variables()).contains(&gaussian),
            "there cannot be {gaussian} others"
        );
        let mut rng = Generator::seed_from_u64(seed);
        let whole = Dataset::simulate(truth, truth.variables(), 4, seed)?.partial_correlations;
        let part =
            truth_of(&whole.pairs()[..Symmetric::position(0, gaussian)]).context("that part has no edge")?;
        let noise = Dataset::simulate(&part, gaussian, rows, rng.random())?;
        let precision = Mat::from_fn(gaussian, gaussian, |i, k| noise.precision.get(i, k));
        let covariance = precision.llt(Side::Lower).ok().context("the truth is indefinite")?.inverse();
        let mut edges = HashSet::from_iter(noise.edges.iter().map(|&at| Symmetric::pair_at(at)));
        let mut pulls = Vec::new();
        for (at, &count) in levels.iter().enumerate() {
            let mut own = Mat::zeros(gaussian, count);
            for other in index::sample(&mut rng, gaussian, neighbours) {
                let unit = precision[(other, other)].sqrt();
                effects(count, &mut rng)
                    .into_iter()
                    .enumerate()
                    .for_each(|(level, x)| own[(other, level)] = unit * x);
                edges.insert((other, gaussian + at));
            }
            pulls.push(own);
        }
        let pair = if let [one, other, ..] = levels { one * other } else { 0 };
        let interactions = Vec::from_iter((0..pair).map(|_| rng.random_range(-INTERACTION..INTERACTION)));
        edges.extend((pair > 0).then_some((gaussian, gaussian + 1)));

        let cells = combinations(levels);
        let (mut weights, mut means) = (Vec::new(), Vec::new());
        for cell in &cells {
            let pull = Mat::from_fn(gaussian, 1, |j, _| {
                pulls.iter().zip(cell).map(|(own, &level)| own[(j, level)]).sum::<f64>()
            });
            let mean = &covariance * &pull;
            let interaction = if pair > 0 { interactions[cell[0] * levels[1] + cell[1]] } else { 0.0 };
            weights.push((interaction + 0.5 * (pull.transpose() * &mean)[(0, 0)]).exp());
            means.push(mean);
        }
        for at in (0..ROUNDS).flat_map(|_| 0..levels.len()) {
            let mut totals = vec![0.0; levels[at]];
            cells.iter().zip(&weights).for_each(|(cell, weight)| totals[cell[at]] += weight);
            let wanted = shares(levels[at]);
            cells
                .iter()
                .zip(&mut weights)
                .for_each(|(cell, weight)| *weight *= wanted[cell[at]] / totals[cell[at]]);
        }
        let row = |(values, cell): (&[f64], usize)| {
            let shifted = values.iter().enumerate().map(|(j, value)| value + means[cell][(j, 0)]);
            shifted.chain(cells[cell].iter().map(|&level| level as f64)).collect()
        };
        let drawn = WeightedIndex::new(&weights)?.sample_iter(rng);
        Ok(Self { rows: noise.values.chunks(gaussian).zip(drawn).map(row).collect(), edges })
    }
}

/// Gives every way to choose a level of each variable.
fn combinations(levels: &[usize]) -> Vec<Vec<usize>> {
    levels.iter().fold(vec![Vec::new()], |cells, &count| {
        cells.iter().flat_map(|cell| (0..count).map(move |level| [&cell[..], &[level]].concat())).collect()
    })
}
