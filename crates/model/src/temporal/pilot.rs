//! A short run on a diary, which finds the chains' start and what the rows are worth. It depends on the data alone.

use std::sync::Arc;

use faer::Mat;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{
    Diary, DiaryChain, Entries, FEWEST_PERSONS, Temporal, Unknowns, model::first_state, state::matrix,
};
use crate::{
    Data, Error, Observer, Result, Settings,
    linalg::{dot, gram, mirror, product},
    random::normal,
};

const SWEEPS: usize = 30;

/// The priors warm up in so many of them.
const WARM_UP: usize = 10;

/// With few persons, the products of residuals are summed over stretches of so many rows, and not over each person.
const STRETCH: usize = 10;

/// Rows count as fewer if their products vary at least so many times as much as the model expects, and by so many
/// standard errors more.
const LEAST_INFLATION: f64 = 1.1;
const ERRORS: f64 = 3.0;

/// This is a diary that is ready to be sampled.
#[derive(Debug)]
pub struct DiarySample {
    pub(crate) model: Temporal,
    /// These are the samples of Ω and of any M, as the pilot left them.
    pub(crate) samples: Vec<Data>,
}

impl DiarySample {
    /// Lays out the `entries` and makes the pilot run. If it `examines` them, some persons may fluctuate more than others,
    /// and rows that vary more than the model expects count as fewer.
    ///
    /// # Errors
    /// It fails if the entries are out of order or too few, a variable does not vary within persons, the observer cancels
    /// it, or the pilot breaks down numerically.
    pub fn new(entries: Entries, examines: bool, observer: &dyn Observer) -> Result<Self> {
        let mut diary = Diary::new(entries, examines)?;
        let mut rng = Generator::seed_from_u64(1);
        let mut rough = Unknowns::rough(&diary);
        // The means of a table that was centred within persons would have no spread to give M its units.
        for (means, rows) in rough.means.chunks_mut(diary.variables()).zip(&diary.layout.persons) {
            means.iter_mut().for_each(|mean| *mean += 0.3 * normal(&mut rng) / (rows.len() as f64).sqrt());
        }
        let mut chain =
            DiaryChain::new(first_state(&diary, &rough, &Settings::default(), rng)?, &diary, true)?;
        for sweep in 0..SWEEPS {
            if observer.cancelled() {
                return Err(Error::Cancelled);
            }
            chain.sweep(sweep < WARM_UP)?;
        }
        let mut omega = chain.state.graphs[0].precision();
        mirror(&mut omega);
        let start = chain.state.unknowns.clone();
        drop(chain);
        let residuals = start.residuals(&diary);
        if examines {
            let pulls = product(start.weighted(&diary, &residuals, true).as_ref(), omega.as_ref());
            diary.inflation = inflation(&pulls, &clusters(&diary));
            diary.lag_inflation = lag_inflation(&diary, &start, &pulls);
        }
        let samples = start.samples(&diary, &residuals);
        Ok(Self { model: Temporal { diary: Arc::new(diary), start: Arc::new(start) }, samples })
    }

    /// Gives the number of rows that follow another, with the skipped times that are drawn.
    pub fn pairs(&self) -> usize {
        self.model.diary.layout.pairs()
    }

    /// Gives the number of those skipped times.
    pub fn skipped(&self) -> usize {
        self.model.diary.layout.sources.iter().filter(|source| source.is_none()).count()
    }

    /// Gives the degrees of freedom of the contemporaneous graph, and of the one between persons if there is one.
    pub fn degrees_of_freedom(&self) -> (usize, Option<usize>) {
        (self.samples[0].degrees_of_freedom(), self.samples.get(1).map(Data::degrees_of_freedom))
    }

    /// Gives what the evidence on the lags is divided by, which is 1 unless the rows vary more than the model expects.
    pub fn lag_inflation(&self) -> f64 {
        self.model.diary.lag_inflation
    }

    /// Gives about the bytes that a run with so many `chains` needs beside its draws, of which some are `running` at once.
    pub fn memory(entries: Entries, chains: usize, running: usize) -> f64 {
        let layout = super::Layout::new(entries.persons, entries.times);
        let cells = (layout.rows() * entries.variables) as f64;
        let lags = layout.persons.len() as f64 * (entries.variables as f64).powi(2);
        8.0 * (9.0 * cells
            + chains as f64 * (3.0 * cells + 13.0 * lags)
            + running as f64 * (4.0 * cells + 9.0 * lags))
    }

    /// Gives about the work in one sweep beside that of Ω, in units of roughly a microsecond.
    pub(crate) fn cost(&self) -> f64 {
        let diary = &self.model.diary;
        let d = diary.variables() as f64;
        let effects =
            1.0 + (diary.layout.covariates.len() + usize::from(diary.layout.clock.is_some())) as f64;
        let open: usize = diary.open.iter().map(|own| own.cells.len()).sum();
        diary.persons() as f64 * (4.0 + d * d * (0.25 + 0.01 * effects + 0.002 * d))
            + diary.layout.rows() as f64 * (0.05 + d * (0.01 + 0.003 * effects + 0.0003 * d))
            + open as f64 * (0.03 + 0.0005 * d)
    }
}

/// Gives the numbers of the rows that follow another, in each run of them that may share more than the model says.
fn clusters(diary: &Diary) -> Vec<usize> {
    let layout = &diary.layout;
    let mut sizes = Vec::new();
    for rows in &layout.persons {
        let pairs = rows.clone().filter(|&row| layout.follows[row]).count();
        let length = if diary.persons() < FEWEST_PERSONS { STRETCH } else { pairs.max(1) };
        sizes.extend((0..pairs).step_by(length).map(|first| length.min(pairs - first)));
    }
    sizes
}

/// Gives the median of some `ratios` of variances if it is clearly above 1, and otherwise 1. Each has these degrees of `freedom`.
fn beyond_chance(mut ratios: Vec<f64>, freedom: f64) -> f64 {
    // This is the median of a χ² variable over its mean, after Wilson and Hilferty.
    let usual = (1.0 - 2.0 / (9.0 * freedom)).powi(3);
    let ratio = crate::diagnostics::quantile(&mut ratios, 0.5) / usual;
    let error = (std::f64::consts::PI / (freedom * ratios.len() as f64)).sqrt();
    if ratio > LEAST_INFLATION.max(1.0 + ERRORS * error) { ratio } else { 1.0 }
}

/// Says how many times as much the partial correlations vary between clusters of these `sizes` as Gaussian rows would have
/// them. Column j of the `pulls` is what the other variables leave of variable j's residual.
fn inflation(pulls: &Mat<f64>, sizes: &[usize]) -> f64 {
    let variables = pulls.ncols();
    if sizes.len() < FEWEST_PERSONS {
        return 1.0;
    }
    let whole = gram(pulls.as_ref());
    let correlation =
        |own: &Mat<f64>, j: usize, k: usize| own[(j, k)] / (whole[(j, j)] * whole[(k, k)]).sqrt();
    let pairs = || (0..variables).flat_map(|j| (0..j).map(move |k| (j, k)));
    let mut ratios = vec![0.0; pairs().count()];
    let mut first = 0;
    for &size in sizes {
        let own = gram(pulls.subrows(first, size));
        first += size;
        for (ratio, (j, k)) in ratios.iter_mut().zip(pairs()) {
            let overall = correlation(&whole, j, k);
            let influence =
                correlation(&own, j, k) - 0.5 * overall * (correlation(&own, j, j) + correlation(&own, k, k));
            *ratio += pulls.nrows() as f64 * (influence / (1.0 - overall * overall)).powi(2);
        }
    }
    let clusters =
        (pulls.nrows() as f64).powi(2) / sizes.iter().map(|&size| (size as f64).powi(2)).sum::<f64>();
    let freedom = (clusters - 1.0).max(1.0);
    beyond_chance(ratios.into_iter().map(|ratio| ratio * (freedom + 1.0) / freedom).collect(), freedom)
}

/// Gives the same for the lags, whose estimates vary more if large residuals follow large values.
fn lag_inflation(diary: &Diary, unknowns: &Unknowns, pulls: &Mat<f64>) -> f64 {
    let variables = diary.variables();
    let mut earlier = vec![0.0; variables];
    earlier.extend(unknowns.deviations(diary));
    let earlier = unknowns.weighted(diary, &earlier, true);
    let squares = |own: &Mat<f64>| {
        Vec::from_iter(
            (0..variables).flat_map(|j| own.col_as_slice(j).iter().map(|x| x * x).collect::<Vec<_>>()),
        )
    };
    let rows = pulls.nrows();
    let [before, after] = [&earlier, pulls].map(squares);
    let products = product(matrix(&before, rows).transpose(), matrix(&after, rows));
    let total = |own: &Mat<f64>, j: usize| dot(own.col_as_slice(j), own.col_as_slice(j));
    let [before, after] = [&earlier, pulls].map(|own| Vec::from_iter((0..variables).map(|j| total(own, j))));
    let ratio = |j: usize, k: usize| rows as f64 * products[(j, k)] / (before[j] * after[k]);
    beyond_chance(
        (0..variables).flat_map(|j| (0..variables).map(move |k| ratio(j, k))).collect(),
        0.5 * rows as f64,
    )
}
