//! The diary's model as the driver takes it.
//!
//! Its networks are Ω, M if there is one, the lags between variables, and the own lags. A network of lags has 2d
//! variables: each at one time, and then each at the next. So its draws are summarised and stored as any other's are.

use std::sync::Arc;

use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{Diary, DiaryChain, DiaryState, LagPrior, Unknowns, chain::GRAPH_SWEEPS};
use crate::{
    Completion, Result, Settings, Symmetric,
    chain::restore_prior,
    draws::{Draw, Sums, Tally, Window},
    linked,
    links::{LinkDesign, LinkPrior},
    run::{Harvest, Model, Problem, Segment, Streams, Units, decode, encode},
    start::graph,
};

/// The persons' lags take much room, so each sum of them spans this many times the sweeps of a tally.
const PERSON_STRETCH: usize = 4;

/// Every chain begins with these unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Temporal {
    pub(super) diary: Arc<Diary>,
    pub(super) start: Arc<Unknowns>,
}

/// Gives a state with these `unknowns`, but with no shared lags, and with graphs of its own.
pub(super) fn first_state(
    diary: &Diary,
    unknowns: &Unknowns,
    settings: &Settings,
    mut rng: Generator,
) -> Result<DiaryState> {
    let mut graphs = Vec::new();
    let samples = unknowns.samples(diary, &unknowns.residuals(diary));
    for (sample, share) in samples.iter().zip([diary.information, diary.reliability]) {
        let completion = Completion::starting(sample);
        let mut graph =
            (linked::SINGLE.start)(&completion, settings, vec![Generator::from_rng(&mut rng)])?.remove(0);
        let design = LinkDesign {
            factors: graph.loadings.factors(),
            share,
            beliefs: settings.beliefs(),
            ..graph::design(&completion)
        };
        graph.links.iter_mut().for_each(|links| links.prior = LinkPrior::start(design.clone()));
        graphs.push(graph);
    }
    Ok(DiaryState {
        unknowns: Unknowns { shared_lags: vec![0.0; unknowns.shared_lags.len()], ..unknowns.clone() },
        lag_prior: LagPrior::start(diary.variables(), diary.information),
        graphs,
        rng,
    })
}

impl DiaryChain<'_> {
    /// Gives an entry of B or of a B_i, in units of the variables' standard deviations within persons.
    fn standardised(&self, lags: &[f64], from: usize, to: usize) -> f64 {
        lags[from * self.deviations.len() + to] * self.deviations[from] / self.deviations[to]
    }

    fn keep(&self, sweep: usize, window: Window, harvest: &mut Harvest) -> Result<()> {
        let ln_likelihoods = self.ln_likelihoods()?;
        let (undirected, directed) = harvest.networks.split_at_mut(self.samples.len());
        for (at, kept) in undirected.iter_mut().enumerate() {
            Sums::new(&Completion::starting(&self.samples[at]), sweep).join(&mut kept.sums, window, 0);
            kept.draws.push(Draw::new(&self.state.graphs[at], sweep, ln_likelihoods[at]));
        }
        let unknowns = &self.state.unknowns;
        let variables = self.diary.variables();
        let pairs = || (0..variables).flat_map(|one| (0..variables).map(move |other| (one, other)));
        for ((kept, is_own), spread) in directed.iter_mut().zip([false, true]).zip(unknowns.spreads) {
            let link =
                |(to, from)| (variables + to, from, -self.standardised(&unknowns.shared_lags, from, to));
            let links = pairs().filter(|(to, from)| (to == from) == is_own).map(link);
            let diagonal = vec![spread as f32; 2 * variables];
            kept.draws.push(Draw::of_links(
                sweep,
                ln_likelihoods[0],
                diagonal,
                links.filter(|own| own.2 != 0.0),
            ));
        }
        let own =
            |person| pairs().map(move |(from, to)| self.standardised(unknowns.lags_of(person), from, to));
        let sums = Sums::of_lags((0..self.diary.persons()).flat_map(own).collect(), sweep);
        sums.join(&mut directed[0].sums, Window { stretch: PERSON_STRETCH * window.stretch, ..window }, 0);
        Ok(())
    }

    /// Ends each network's tally of the sweeps `after` one, up to the `last`.
    fn tally(&mut self, after: usize, last: usize, harvest: &mut Harvest) {
        let (undirected, directed) = harvest.networks.split_at_mut(self.samples.len());
        for (kept, kernel) in undirected.iter_mut().zip(&mut self.kernels) {
            let Some(chances) = kernel.chances() else { continue };
            chances.iter_mut().for_each(|sum| *sum /= GRAPH_SWEEPS as f32);
            kept.tallies.push(Tally::take(after, last, chances, |pair| pair));
        }
        let variables = self.diary.variables();
        let position = |from: usize, to: usize| Symmetric::position(from, variables + to);
        let chances = &mut self.rows.chances;
        let mut own = Vec::from_iter(chances.iter_mut().step_by(variables + 1).map(std::mem::take));
        directed[0]
            .tallies
            .push(Tally::take(after, last, chances, |at| position(at % variables, at / variables)));
        directed[1].tallies.push(Tally::take(after, last, &mut own, |at| position(at, at)));
    }
}

impl Model for Temporal {
    type State = DiaryState;

    fn networks(&self, problem: &Problem) -> Vec<Units> {
        let lags = [Units::Own(2 * problem.variables()); 2];
        (0..problem.samples.len()).map(Units::OfSample).chain(lags).collect()
    }

    fn start(&self, problem: &Problem, streams: Streams) -> Result<Vec<DiaryState>> {
        let state = |rng| first_state(&self.diary, &self.start, &problem.settings, rng);
        parallel::map(streams, state).into_iter().collect()
    }

    fn advance(&self, state: &DiaryState, segment: &Segment, harvest: &mut Harvest) -> Result<DiaryState> {
        let mut chain = DiaryChain::new(state.clone(), &self.diary, segment.threaded)?;
        segment.each(|sweep, tallied| {
            chain.sweep(sweep <= segment.window.warm_up)?;
            if segment.window.keeps(sweep) {
                chain.keep(sweep, segment.window, harvest)?;
            }
            tallied.into_iter().for_each(|after| chain.tally(after, sweep, harvest));
            Ok(())
        })?;
        for graph in &mut chain.state.graphs {
            harvest.moves.absorb(std::mem::take(&mut graph.moves));
        }
        Ok(chain.state)
    }

    fn factors(state: &DiaryState) -> usize {
        state.graphs[0].loadings.factors()
    }

    fn save(&self, states: &[DiaryState]) -> Option<Vec<u8>> {
        let priors = |state: &DiaryState| {
            state.graphs.iter().map(|graph| graph.prior.save()).collect::<Option<Vec<_>>>()
        };
        encode(&states.iter().map(|state| Some((state, priors(state)?))).collect::<Option<Vec<_>>>()?)
    }

    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<Vec<DiaryState>> {
        let restore = |(mut state, priors): (DiaryState, Vec<Vec<f64>>)| {
            let fits = state.unknowns.shape() == self.start.shape()
                && [state.graphs.len(), priors.len()] == [problem.samples.len(); 2];
            for (graph, prior) in state.graphs.iter_mut().zip(priors) {
                graph.prior = restore_prior(problem, &graph.loadings, &prior)?;
                graph.links.as_ref().filter(|links| links.prior.beliefs == problem.settings.beliefs())?;
            }
            fits.then_some(state)
        };
        decode::<Vec<_>>(saved)?.into_iter().map(restore).collect()
    }
}
