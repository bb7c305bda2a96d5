//! A short run on a diary, which finds the chains' start and what the rows are worth. It depends on the data alone.

use std::sync::Arc;

use faer::Mat;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{
    Diary, DiaryChain, Entries, Layout, Temporal, Unknowns, chain::GRAPH_SWEEPS, inflation,
    model::first_state,
};
use crate::{
    Data, Error, Observer, Result, Settings, State, linalg::product, random::normal, run::sweep_cost,
};

const SWEEPS: usize = 30;

/// The priors warm up in so many of them.
const WARM_UP: usize = 10;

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
        let omega = chain.state.graphs[0].precision();
        let start = chain.state.unknowns.clone();
        let between = chain.state.graphs.get(1).map(State::precision);
        drop(chain);
        diary.reliability = between.map_or(1.0, |between| reliability(&diary, &start, &omega, &between));
        let residuals = start.residuals(&diary);
        if examines {
            let pulls = product(start.weighted(&diary, &residuals, true).as_ref(), omega.as_ref());
            diary.inflation = inflation::of_omega(&diary, &pulls);
            diary.lag_inflation = inflation::of_lags(&diary, &start, &pulls);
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
        let layout = Layout::new(entries.persons, entries.times);
        let cells = (layout.rows() * entries.variables) as f64;
        let lags = layout.persons.len() as f64 * (entries.variables as f64).powi(2);
        8.0 * (9.0 * cells
            + chains as f64 * (3.0 * cells + 13.0 * lags)
            + running as f64 * (4.0 * cells + 9.0 * lags))
    }

    /// Gives about the work in one sweep under some `settings`, in units of roughly a microsecond.
    pub(crate) fn cost(&self, settings: &Settings) -> f64 {
        let diary = &self.model.diary;
        let d = diary.variables() as f64;
        let effects =
            1.0 + (diary.layout.covariates.len() + usize::from(diary.layout.clock.is_some())) as f64;
        let open: usize = diary.open.iter().map(|own| own.cells.len()).sum();
        (GRAPH_SWEEPS * self.samples.len()) as f64 * sweep_cost(settings, diary.variables())
            + diary.persons() as f64 * (4.0 + d * d * (0.25 + 0.01 * effects + 0.002 * d))
            + diary.layout.rows() as f64 * (0.05 + d * (0.01 + 0.003 * effects + 0.0003 * d))
            + open as f64 * (0.03 + 0.0005 * d)
    }
}

/// Gives the mean share of what is known of a person's mean that comes from their rows, and not from the prior `between` persons.
fn reliability(diary: &Diary, unknowns: &Unknowns, omega: &Mat<f64>, between: &Mat<f64>) -> f64 {
    let variables = diary.variables();
    let share = |rows: usize, j: usize| {
        let renewed = (1.0 - unknowns.shared_lags[j * (variables + 1)]).powi(2);
        let precision = diary.information * omega[(j, j)] * (1.0 + renewed * (rows - 1) as f64);
        precision / (precision + between[(j, j)])
    };
    let shares = diary.layout.persons.iter().flat_map(|rows| (0..variables).map(|j| share(rows.len(), j)));
    shares.sum::<f64>() / (diary.persons() * variables) as f64
}
