//! Row k of B as a spike-and-slab regression, with the persons' departures from it integrated out.
//!
//! Along a person's [axes](super::rotated) the row has the likelihood exp(−½Σgb² + Σlb), with g = ω_kk·λ. If every departure
//! had the variance τ², it would integrate out by dividing g and l by 1 + gτ². The own lag has a variance that is δ more,
//! which makes a change of rank one for each person.

use faer::Mat;
use pfgraph_priors::Generator;

use super::{
    Rotated,
    rotated::{add_by_person, dot_by_person},
};
use crate::{
    Result,
    linalg::{add_scaled, dot, vectorised},
    random::normal,
    regression::{Gram, Regression},
    temporal::LagPrior,
};

/// This draws one row after another, in work space that serves the next.
pub(in crate::temporal) struct RowSampler {
    regression: Regression,
    terms: Vec<(usize, f64)>,
    /// Each entry of B, row by row, has the sum of its conditional probabilities. A sweep adds each twice, as for a link.
    pub chances: Vec<f32>,
}

/// This is what the persons together say of one row.
struct Pooled<'a> {
    axes: &'a Mat<f64>,
    /// This has each g/(1 + gτ²).
    information: Vec<f64>,
    /// Each person has a row of this: the own lag's row of their G under equal variances.
    own_rows: Mat<f64>,
    /// Each person's G loses this multiple of the square of that row.
    corrections: Vec<f64>,
    stacked: Vec<f64>,
    by_person: Vec<f64>,
}

impl Pooled<'_> {
    /// Readies the products with one candidate.
    #[inline(always)]
    fn weigh(&mut self, candidate: usize) {
        times(&mut self.stacked, &self.information, self.axes.col_as_slice(candidate));
        times(&mut self.by_person, &self.corrections, self.own_rows.col_as_slice(candidate));
    }

    /// Gives the product of one candidate with what was readied.
    #[inline(always)]
    fn product(&self, candidate: usize) -> f64 {
        dot(&self.stacked, self.axes.col_as_slice(candidate))
            - dot(&self.by_person, self.own_rows.col_as_slice(candidate))
    }
}

impl Gram for Pooled<'_> {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        vectorised!(|| {
            self.weigh(candidate);
            out.iter_mut().enumerate().for_each(|(other, entry)| *entry = self.product(other));
        });
    }
}

#[inline(always)]
fn times(out: &mut [f64], left: &[f64], right: &[f64]) {
    out.iter_mut().zip(left).zip(right).for_each(|((out, x), y)| *out = x * y);
}

/// This is each person's likelihood for one row, along their axes.
struct Likelihood {
    variable: usize,
    /// These are g and l.
    information: Vec<f64>,
    linear: Vec<f64>,
    /// This has each 1/(1 + gτ²).
    shrinkage: Vec<f64>,
    /// These are the variances of a departure, off the diagonal and on it.
    variances: [f64; 2],
}

impl Likelihood {
    #[inline(always)]
    fn new(rotated: &Rotated, omega: &Mat<f64>, variable: usize, spreads: [f64; 2]) -> Self {
        let variances = spreads.map(|spread| spread * spread);
        let own = omega[(variable, variable)];
        let information = Vec::from_iter(rotated.sizes.iter().map(|size| own * size));
        let mut linear = vec![0.0; information.len()];
        times(&mut linear, &information, rotated.lags.col_as_slice(variable));
        for (other, &entry) in omega.col_as_slice(variable).iter().enumerate().filter(|own| *own.1 != 0.0) {
            add_scaled(&mut linear, entry, rotated.scores.col_as_slice(other));
        }
        let shrinkage = information.iter().map(|g| 1.0 / (1.0 + g * variances[0])).collect();
        Self { variable, information, linear, shrinkage, variances }
    }

    /// Integrates out the departures, and fills in the diagonal of the row's G, and its l.
    #[inline(always)]
    fn pool<'a>(&self, rotated: &'a Rotated, [squares, linear]: [&mut [f64]; 2]) -> Pooled<'a> {
        let own_axis = rotated.axes.col_as_slice(self.variable);
        let mut information = vec![0.0; own_axis.len()];
        times(&mut information, &self.information, &self.shrinkage);
        let mut stacked = vec![0.0; own_axis.len()];
        times(&mut stacked, &information, own_axis);
        let mut own_rows = Mat::zeros(rotated.persons, squares.len());
        for j in 0..squares.len() {
            dot_by_person(own_rows.col_as_slice_mut(j), &stacked, rotated.axes.col_as_slice(j));
        }
        let excess = self.variances[1] - self.variances[0];
        let corrections = own_rows.col_as_slice(self.variable).iter().map(|g| excess / (1.0 + excess * g));
        let corrections = Vec::from_iter(corrections);
        let mut by_person = vec![0.0; rotated.persons];
        times(&mut stacked, &self.linear, &self.shrinkage);
        dot_by_person(&mut by_person, &stacked, own_axis);
        by_person.iter_mut().zip(&corrections).for_each(|(l, correction)| *l *= correction);
        let mut pooled =
            Pooled { axes: &rotated.axes, information, own_rows, corrections, stacked, by_person };
        linear.iter_mut().enumerate().for_each(|(j, l)| *l = pooled.product(j));
        for (j, square) in squares.iter_mut().enumerate() {
            pooled.weigh(j);
            *square = pooled.product(j);
        }
        pooled
    }

    /// Draws each person's departure from the `shared` row. It draws as if the variances were equal, and then replaces the
    /// own lag's part by a draw from its true distribution.
    #[inline(always)]
    fn draw_departures(&self, rotated: &Rotated, shared: &[f64], rng: &mut Generator) -> Vec<f64> {
        let own_axis = rotated.axes.col_as_slice(self.variable);
        let variance = |at: usize| self.variances[0] * self.shrinkage[at];
        let centre = |at: usize| variance(at) * (self.linear[at] - self.information[at] * shared[at]);
        let mut departures = Vec::from_iter((0..shared.len()).map(centre));
        let covariances = Vec::from_iter((0..shared.len()).map(|at| variance(at) * own_axis[at]));
        let [mut centres, mut variances, mut steps] = [(); 3].map(|()| vec![0.0; rotated.persons]);
        dot_by_person(&mut centres, &departures, own_axis);
        dot_by_person(&mut variances, &covariances, own_axis);
        departures.iter_mut().enumerate().for_each(|(at, x)| *x += variance(at).sqrt() * normal(rng));
        dot_by_person(&mut steps, &departures, own_axis);
        let more_precision = 1.0 / self.variances[1] - 1.0 / self.variances[0];
        for ((step, centre), variance) in steps.iter_mut().zip(centres).zip(variances) {
            let narrowing = 1.0 / (1.0 + more_precision * variance);
            let drawn = narrowing * centre + (narrowing * variance).sqrt() * normal(rng);
            *step = (drawn - *step) / variance;
        }
        add_by_person(&mut departures, &steps, &covariances);
        departures
    }
}

impl RowSampler {
    pub fn new(variables: usize) -> Self {
        let regression = Regression::new(variables, variables);
        Self { regression, terms: Vec::new(), chances: vec![0.0; variables * variables] }
    }

    /// Draws every row of B, which `shared` holds column by column, and of each B_i.
    pub fn sweep(
        &mut self,
        shared: &mut [f64],
        rotated: &mut Rotated,
        (omega, prior, spreads): (&Mat<f64>, &LagPrior, [f64; 2]),
        rng: &mut Generator,
    ) -> Result<()> {
        let Self { regression, terms, chances } = self;
        let variables = omega.nrows();
        let mut fitted = vec![0.0; variables];
        for (variable, chances) in chances.chunks_mut(variables).enumerate() {
            let likelihood = vectorised!(|| Likelihood::new(rotated, omega, variable, spreads));
            let mut pooled = regression.begin(|parts| vectorised!(|| likelihood.pool(rotated, parts)));
            prior.set(regression, variable);
            for (other, lag) in shared[variable..].iter_mut().step_by(variables).enumerate() {
                if *lag != 0.0 {
                    regression.enter(other, std::mem::take(lag), &mut pooled, rng);
                }
            }
            regression.relocate(&mut pooled, rng);
            regression.flip(&mut pooled, rng, |other, chance| chances[other] += 2.0 * chance);
            regression.draw(terms, &mut fitted, rng)?;
            vectorised!(|| {
                let mut row = vec![0.0; rotated.sizes.len()];
                for &(other, lag) in &*terms {
                    shared[other * variables + variable] = lag;
                    add_scaled(&mut row, lag, rotated.axes.col_as_slice(other));
                }
                if rotated.persons > 1 {
                    let departures = likelihood.draw_departures(rotated, &row, rng);
                    add_scaled(&mut row, 1.0, &departures);
                }
                add_scaled(&mut row, -1.0, rotated.lags.col_as_slice(variable));
                rotated.change(variable, 1.0, &row);
            });
        }
        Ok(())
    }
}
