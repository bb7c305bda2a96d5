//! The cells that are missing or ordinal. Each is Gaussian within its bounds, given its own row and the two beside it.

use pfgraph_priors::Generator;
use rand::RngExt;

use super::{Diary, Unknowns, coupling::Coupling, diary::OpenCells};
use crate::{
    Result,
    linalg::{add_scaled, dot, vectorised},
    observed::layers::{BATCH, intervals, ordinal::miss},
};

/// These are the sum of a variable's latent values, and the sum of their squares.
#[derive(Clone, Copy, Default)]
struct Totals(f64, f64);

impl Totals {
    fn replacing(self, old: f64, new: f64) -> Self {
        Self(self.0 + new - old, self.1 + new * new - old * old)
    }

    /// Gives −2 times the log-likelihood of an `observed` variance of so many `rows`.
    fn miss(self, rows: usize, observed: f64) -> f64 {
        miss(self.1 - self.0 * self.0 / rows as f64, rows, observed)
    }
}

/// Draws every open cell, and changes the `residuals` to match.
pub(super) fn draw(
    diary: &Diary,
    unknowns: &mut Unknowns,
    coupling: &Coupling,
    residuals: &mut [f64],
    rng: &mut Generator,
) -> Result<()> {
    let variables = diary.variables();
    let follows = &diary.layout.follows;
    let totals_of = |variable: usize| {
        let column = unknowns.values[variable..].iter().step_by(variables);
        diary.anchors[variable].map(|_| column.fold(Totals::default(), |sums, &x| sums.replacing(0.0, x)))
    };
    let mut totals = Vec::from_iter((0..variables).map(totals_of));
    let [mut lower, mut upper, mut draws] = [[0.0; BATCH]; 3];
    let [mut centres, mut deviations] = [[0.0; BATCH]; 2];
    for &OpenCells { variable, ref cells } in &diary.open {
        let column = variable * variables..(variable + 1) * variables;
        let diagonal = column.start + variable;
        vectorised!(|| {
            for (at, cell) in cells.iter().enumerate() {
                let row = cell.row as usize;
                let person = cell.person as usize;
                let own = coupling.precision(follows[row]);
                let mut precision = own[diagonal];
                let mut pull = dot(&own[column.clone()], &residuals[row * variables..][..variables]);
                if follows[row + 1] {
                    let next = &residuals[(row + 1) * variables..][..variables];
                    precision += coupling.returned(person)[diagonal];
                    pull -= dot(&coupling.onward(person)[column.clone()], next);
                }
                let root = (unknowns.weights[person] * precision).sqrt();
                centres[at] = unknowns.values[row * variables + variable] - pull / precision;
                deviations[at] = 1.0 / root;
                [lower[at], upper[at]] =
                    cell.bounds.map(|end| ((f64::from(end) - centres[at]) * root) as f32);
            }
        });
        let count = cells.len();
        intervals::draw(&lower[..count], &upper[..count], &mut draws[..count], rng)?;
        let drawn = |at: usize| centres[at] + deviations[at] * f64::from(draws[at]);
        if let Some((totals, observed)) = totals[variable].as_mut().zip(diary.anchors[variable]) {
            let old = |at: usize| unknowns.values[cells[at].row as usize * variables + variable];
            let proposed = (0..count).fold(*totals, |sums, at| sums.replacing(old(at), drawn(at)));
            let [before, after] = [*totals, proposed].map(|sums| sums.miss(diary.layout.rows(), observed));
            if rng.random::<f64>().ln() > 0.5 * (before - after) {
                continue;
            }
            *totals = proposed;
        }
        vectorised!(|| {
            for (at, cell) in cells.iter().enumerate() {
                let row = cell.row as usize;
                let change = drawn(at) - unknowns.values[row * variables + variable];
                unknowns.values[row * variables + variable] += change;
                residuals[row * variables + variable] += change;
                if follows[row + 1] {
                    let lags = &unknowns.lags_of(cell.person as usize)[column.clone()];
                    add_scaled(&mut residuals[(row + 1) * variables..][..variables], -change, lags);
                }
            }
        });
    }
    Ok(())
}
