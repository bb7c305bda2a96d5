//! Two true graphs that differ in a few pairs, and a table of two groups drawn from them.

use anyhow::{Result, bail};
use pfgraph::data::Table;
use pfgraph_model::{Symmetric, priors::Generator};
use pfgraph_simstudy::{Dataset, Truth};
use rand::{RngExt, SeedableRng, seq::index};

/// A change removes an edge that is larger than this, and moves any other pair by [`SHIFT`], up or down.
pub const REMOVED: f64 = 0.15;
const SHIFT: f64 = 0.22;

/// The second group's columns are multiplied by up to 10 to this power, or divided by as much.
const UNITS: f64 = 1.0;

/// Its means are higher by this many standard deviations.
const SHIFTED: f64 = 0.5;

/// Sets of changes to try, in search of one that leaves Ω positive definite.
pub const ATTEMPTS: usize = 10_000;

pub struct Planted {
    pub groups: [Dataset; 2],
    /// What a table multiplies the second group's columns by.
    units: Vec<f64>,
    /// The positions of the pairs that differ.
    pub changed: Vec<usize>,
}

/// Which pairs may change.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Among {
    /// All pairs alike. In a sparse graph most changes then add an edge.
    Pairs,
    /// Only the truth's edges.
    Edges,
}

/// Gives a partial correlation after a change.
pub fn changed(before: f64, rng: &mut Generator) -> f64 {
    let shift = if rng.random() { SHIFT } else { -SHIFT };
    if before.abs() > REMOVED { 0.0 } else { before + shift }
}

/// Gives the truth that has these partial correlations, pair by pair, if they make a positive definite Ω.
pub fn truth_of(pairs: &[f64]) -> Option<Truth> {
    let edge = |(at, &rho): (usize, &f64)| (Symmetric::pair_at(at).0, Symmetric::pair_at(at).1, rho);
    Truth::new("changed", &pairs.iter().enumerate().map(edge).collect::<Vec<_>>()).ok()
}

impl Planted {
    /// The second group's partial correlations are the first's times `scale`, before the changes.
    pub fn new(
        truth: &Truth,
        rows: [usize; 2],
        (changes, among, scale): (usize, Among, f64),
        seed: u64,
    ) -> Result<Self> {
        let variables = truth.variables();
        let mut rng = Generator::seed_from_u64(seed);
        let first = Dataset::simulate(truth, variables, rows[0], rng.random())?;
        let before = first.partial_correlations.pairs();
        let open: Vec<usize> = match among {
            Among::Pairs => (0..before.len()).collect(),
            Among::Edges => first.edges.clone(),
        };
        for _ in 0..if changes <= open.len() { ATTEMPTS } else { 0 } {
            let chosen = index::sample(&mut rng, open.len(), changes);
            let mut after = before.iter().map(|rho| scale * rho).collect::<Vec<_>>();
            for at in chosen.iter().map(|place| open[place]) {
                after[at] = changed(after[at], &mut rng);
            }
            let Some(other) = truth_of(&after) else { continue };
            let second = Dataset::simulate(&other, variables, rows[1], rng.random())?;
            let units: Vec<f64> =
                (0..variables).map(|_| 10f64.powf(rng.random_range(-UNITS..UNITS))).collect();
            let changed = (0..before.len()).filter(|&at| before[at] != after[at]).collect();
            return Ok(Self { groups: [first, second], units, changed });
        }
        bail!("no {changes} changes were found that leave the truth positive definite")
    }

    /// Both groups' rows, with the column `group`. With `other_units` the second's are shifted and scaled. With some
    /// `cuts`, each value is then replaced by the number of them that it is above, in standard deviations of its group.
    pub fn table(&self, other_units: bool, cuts: &[f64]) -> Result<Table> {
        let variables = self.units.len();
        let mut values = Vec::new();
        let mut labels = Vec::new();
        for (group, label) in self.groups.iter().zip(["a", "b"]) {
            let rows = group.values.len() / variables;
            let squares =
                |j: usize| group.values[j..].iter().step_by(variables).map(|x| x * x).filter(|x| !x.is_nan());
            let spreads: Vec<f64> = (0..variables)
                .map(|j| (squares(j).sum::<f64>() / squares(j).count() as f64).sqrt())
                .collect();
            let moved = f64::from(other_units && label == "b");
            values.extend(group.values.iter().zip((0..variables).cycle()).map(|(&x, j)| match cuts {
                [_, ..] if !x.is_nan() => {
                    cuts.partition_point(|&cut| cut < x / spreads[j] + SHIFTED * moved) as f64
                }
                _ => self.units[j].powf(moved) * (x + SHIFTED * moved * spreads[j]),
            }));
            labels.extend(vec![label; rows]);
        }
        Ok(Table::from_rows((1..=variables).map(|j| format!("V{j}")), &values)?
            .with_labels("group", &labels)?)
    }

    /// Each variable's true strength in the second group, less that in the first.
    pub fn strength_differences(&self, epsilon: f64) -> Vec<f64> {
        let strength = |group: &Dataset, j: usize| -> f64 {
            let others = (0..group.variables()).filter(|&k| k != j);
            others.map(|k| group.partial_correlations.get(j, k).abs()).filter(|&size| size > epsilon).sum()
        };
        (0..self.groups[0].variables())
            .map(|j| strength(&self.groups[1], j) - strength(&self.groups[0], j))
            .collect()
    }
}
