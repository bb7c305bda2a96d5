//! The state of one chain of a diary.

use faer::{Mat, MatMut, MatRef};
use pfgraph_priors::Generator;
use serde::{Deserialize, Serialize};

use super::{Diary, LagPrior};
use crate::{
    Data, State,
    linalg::{accumulate, add_scaled, regress_out},
};

/// The persons' lags start with this standard deviation about the shared ones.
const FIRST_SPREAD: f64 = 0.05;

/// Their weights start with these degrees of freedom.
const FIRST_FREEDOM: f64 = 20.0;

/// Rows are turned into columns so many at a time, which stay in the cache.
const BAND: usize = 128;

/// This is the rate of the prior on the diagonal of M. The usual one is for tables with more variables than rows, and with a few
/// dozen persons it would hide many of the edges that they can show. At 0.5, the false ones pass the stated rate.
pub(crate) const BETWEEN_RATE: f64 = 1.5;

/// This is all that a chain draws but Ω, M and the prior on the lags. Each list has a number for every variable, then again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Unknowns {
    /// This is the latent table, row by row.
    pub values: Vec<f64>,
    /// Each person has these.
    pub means: Vec<f64>,
    /// Each person has these, if there is a trend.
    pub slopes: Vec<f64>,
    /// Each covariate has these.
    pub coefficients: Vec<f64>,
    /// This is B, column by column. Column j has what variable j predicts.
    pub shared_lags: Vec<f64>,
    /// This has each B_i likewise.
    pub lags: Vec<f64>,
    /// These are the standard deviations of D_i, off its diagonal and on it. They are zero for one person.
    pub spreads: [f64; 2],
    /// This has each w_i. They are Ga(ν/2, ν/2), …
    pub weights: Vec<f64>,
    /// … for this ν.
    pub weight_freedom: f64,
}

/// The future of a chain depends on this alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DiaryState {
    pub unknowns: Unknowns,
    pub lag_prior: LagPrior,
    /// These are the states of Ω, and of M if there is one.
    pub graphs: Vec<State>,
    pub rng: Generator,
}

/// Views a list as a matrix with so many rows.
pub(super) fn matrix(list: &[f64], rows: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(list, rows, list.len() / rows)
}

pub(super) fn matrix_mut(list: &mut [f64], rows: usize) -> MatMut<'_, f64> {
    let columns = list.len() / rows;
    MatMut::from_column_major_slice_mut(list, rows, columns)
}

impl Unknowns {
    /// Gives least-squares effects, and no lags.
    pub fn rough(diary: &Diary) -> Self {
        let variables = diary.variables();
        let persons = diary.persons();
        let column = |j: usize| Vec::from_iter(diary.values[j..].iter().step_by(variables).copied());
        let fits = Vec::from_iter((0..variables).map(|j| diary.layout.fit_roughly(&mut column(j))));
        let interleaved = |lists: Vec<&Vec<f64>>| {
            (0..lists[0].len()).flat_map(|at| lists.iter().map(move |list| list[at])).collect()
        };
        Self {
            values: diary.values.clone(),
            means: interleaved(fits.iter().map(|fit| &fit.means).collect()),
            slopes: interleaved(fits.iter().map(|fit| &fit.slopes).collect()),
            coefficients: interleaved(fits.iter().map(|fit| &fit.coefficients).collect()),
            shared_lags: vec![0.0; variables * variables],
            lags: vec![0.0; persons * variables * variables],
            spreads: [if persons > 1 { FIRST_SPREAD } else { 0.0 }; 2],
            weights: vec![1.0; persons],
            weight_freedom: FIRST_FREEDOM,
        }
    }

    /// Gives the lengths of its lists, which must be those of the diary's.
    pub fn shape(&self) -> [usize; 7] {
        let Self { values, means, slopes, coefficients, shared_lags, lags, weights, .. } = self;
        [values, means, slopes, coefficients, shared_lags, lags, weights].map(Vec::len)
    }

    /// Gives one person's B_i, column by column.
    pub fn lags_of(&self, person: usize) -> &[f64] {
        let size = self.shared_lags.len();
        &self.lags[person * size..][..size]
    }

    /// Gives x, row by row: the latent table less all the effects.
    pub fn deviations(&self, diary: &Diary) -> Vec<f64> {
        let variables = diary.variables();
        let layout = &diary.layout;
        let mut deviations = self.values.clone();
        for (person, rows) in layout.persons.iter().enumerate() {
            let own = person * variables..(person + 1) * variables;
            for row in rows.clone() {
                let values = &mut deviations[row * variables..][..variables];
                add_scaled(values, -1.0, &self.means[own.clone()]);
                if let Some(clock) = &layout.clock {
                    add_scaled(values, -clock[row], &self.slopes[own.clone()]);
                }
                for (covariate, effects) in layout.covariates.iter().zip(self.coefficients.chunks(variables))
                {
                    add_scaled(values, -covariate[row], effects);
                }
            }
        }
        deviations
    }

    /// Turns the `deviations` into e. A row that follows no other stays as it is.
    pub fn take_out_lags(&self, diary: &Diary, deviations: &mut [f64]) {
        let variables = diary.variables();
        let mut earlier = Vec::new();
        for (person, rows) in diary.layout.persons.iter().enumerate() {
            earlier_rows(diary, person, deviations, &mut earlier);
            let own = matrix_mut(&mut deviations[rows.start * variables..rows.end * variables], variables);
            accumulate(own, matrix(self.lags_of(person), variables), matrix(&earlier, variables), -1.0);
        }
    }

    /// Gives e, row by row.
    pub fn residuals(&self, diary: &Diary) -> Vec<f64> {
        let mut residuals = self.deviations(diary);
        self.take_out_lags(diary, &mut residuals);
        residuals
    }

    /// Gives the `residuals` of the rows that follow another, or of those that do not, each times √w_i.
    pub fn weighted(&self, diary: &Diary, residuals: &[f64], following: bool) -> Mat<f64> {
        let variables = diary.variables();
        let own = |(rows, weight): (&std::ops::Range<usize>, &f64)| {
            let root = weight.sqrt();
            rows.clone().filter(|&row| diary.layout.follows[row] == following).map(move |row| (row, root))
        };
        let rows = Vec::from_iter(diary.layout.persons.iter().zip(&self.weights).flat_map(own));
        let mut weighted = Mat::zeros(rows.len(), variables);
        for (first, band) in (0..).step_by(BAND).zip(rows.chunks(BAND)) {
            for j in 0..variables {
                for (cell, (row, root)) in weighted.col_as_slice_mut(j)[first..].iter_mut().zip(band) {
                    *cell = root * residuals[row * variables + j];
                }
            }
        }
        weighted
    }

    /// Gives the sample that Ω is drawn from, and that of M if there is one.
    pub fn samples(&self, diary: &Diary, residuals: &[f64]) -> Vec<Data> {
        let variables = diary.variables();
        let mut innovations = self.weighted(diary, residuals, true);
        let rows = innovations.nrows();
        if diary.count() != rows {
            innovations *= (diary.count() as f64 / rows as f64).sqrt();
        }
        let mut within = Data::raw(innovations, Mat::zeros(rows, 0), Vec::new(), Vec::new(), 0);
        within.count = diary.count();
        let between = diary.layout.between.as_ref().map(|basis| {
            let mut means = matrix(&self.means, variables).transpose().to_owned();
            regress_out(basis, &mut means);
            let mut sample = Data::raw(means, basis.clone(), Vec::new(), Vec::new(), 0);
            sample.diagonal_rate = Some(BETWEEN_RATE);
            sample
        });
        let mut samples = Vec::from_iter([within].into_iter().chain(between));
        samples.iter_mut().for_each(|sample| sample.scales.clone_from(&diary.scales));
        samples
    }
}

/// Fills `out` with the row of the `deviations` that each of a person's rows follows, or zeros if it follows none.
pub(super) fn earlier_rows(diary: &Diary, person: usize, deviations: &[f64], out: &mut Vec<f64>) {
    let variables = diary.variables();
    out.clear();
    for row in diary.layout.persons[person].clone() {
        match diary.layout.follows[row] {
            true => out.extend_from_slice(&deviations[(row - 1) * variables..row * variables]),
            false => out.resize(out.len() + variables, 0.0),
        }
    }
}
