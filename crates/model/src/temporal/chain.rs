//! A diary's chain in motion: the order of the steps in a sweep.

use super::{
    Diary, DiaryState, cells,
    coupling::Coupling,
    draw_precision, effects,
    lags::{Rotated, RowSampler, draw_spreads},
    noise::draw_weights,
};
use crate::{
    Completion, Data, Error, Result, State,
    chain::{Transition, update},
    linked,
};

/// Ω and M cost little beside the rows, so each is swept so many times in a sweep of the diary.
pub(super) const GRAPH_SWEEPS: usize = 3;

/// As in a [`Chain`](crate::chain::Chain), whatever it caches is rebuilt from the state.
pub(crate) struct DiaryChain<'a> {
    pub diary: &'a Diary,
    pub state: DiaryState,
    /// Each of the state's graphs was last drawn from its one of these.
    pub samples: Vec<Data>,
    /// These are the standard deviations of x as the last sweep began.
    pub(super) deviations: Vec<f64>,
    pub(super) kernels: Vec<Box<dyn Transition>>,
    pub(super) rows: RowSampler,
}

impl<'a> DiaryChain<'a> {
    pub fn new(state: DiaryState, diary: &'a Diary, threaded: bool) -> Result<Self> {
        let kernels = state.graphs.iter().map(|graph| (linked::SINGLE.kernel)(graph, threaded));
        Ok(Self {
            diary,
            kernels: kernels.collect::<Result<_>>()?,
            samples: state.unknowns.samples(diary, &state.unknowns.residuals(diary)),
            deviations: vec![1.0; diary.variables()],
            rows: RowSampler::new(diary.variables()),
            state,
        })
    }

    pub fn sweep(&mut self, warming_up: bool) -> Result<()> {
        let diary = self.diary;
        let DiaryState { unknowns, lag_prior, graphs, rng } = &mut self.state;
        let omega = graphs[0].precision();
        let mut residuals = unknowns.deviations(diary);
        self.deviations.fill(0.0);
        for row in residuals.chunks(diary.variables()) {
            self.deviations.iter_mut().zip(row).for_each(|(sum, x)| *sum += x * x);
        }
        self.deviations.iter_mut().for_each(|sum| *sum = (*sum / diary.layout.rows() as f64).sqrt());

        let mut rotated = Rotated::new(diary, unknowns, &residuals)?;
        self.rows.sweep(
            &mut unknowns.shared_lags,
            &mut rotated,
            (&omega, lag_prior, unknowns.spreads),
            rng,
        )?;
        if diary.persons() > 1 {
            unknowns.spreads = draw_spreads(&mut rotated, &unknowns.shared_lags, &omega, rng);
        }
        rotated.write_lags(&mut unknowns.lags);
        drop(rotated);
        if !warming_up {
            lag_prior.update(&unknowns.shared_lags, rng);
        }
        unknowns.take_out_lags(diary, &mut residuals);

        let first = draw_precision(unknowns.weighted(diary, &residuals, false).as_ref(), rng)?;
        let coupling = Coupling::new(diary, unknowns, &first, &omega);
        let between = graphs.get(1).map(State::precision);
        effects::draw(diary, unknowns, (&coupling, between.as_ref()), &mut residuals, rng)?;
        cells::draw(diary, unknowns, &coupling, &mut residuals, rng)?;
        if diary.has_volatility {
            draw_weights(diary, unknowns, [&first, &omega], &residuals, rng);
        }
        drop(coupling);

        self.samples = unknowns.samples(diary, &residuals);
        for ((graph, kernel), sample) in graphs.iter_mut().zip(&mut self.kernels).zip(&self.samples) {
            let completion = Completion::starting(sample);
            (0..GRAPH_SWEEPS).try_for_each(|_| update(graph, kernel.as_mut(), &completion, warming_up))?;
        }
        Ok(())
    }

    /// Gives the log-likelihood of the residuals under Ω, and of the means under any M, without the constants.
    pub fn ln_likelihoods(&self) -> Result<Vec<f64>> {
        let layout = &self.diary.layout;
        let own = |at: usize| {
            self.kernels[at].ln_likelihood(&self.state.graphs[at], &Completion::starting(&self.samples[at]))
        };
        let mut values = (0..self.samples.len()).map(own).collect::<Result<Vec<_>>>()?;
        let share = 0.5 * (self.diary.variables() * self.diary.count()) as f64 / layout.pairs() as f64;
        for (rows, weight) in layout.persons.iter().zip(&self.state.unknowns.weights) {
            values[0] += share * rows.clone().filter(|&row| layout.follows[row]).count() as f64 * weight.ln();
        }
        if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(Error::Numerical) }
    }
}
