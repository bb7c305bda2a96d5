//! Runs the chains side by side, decides when to stop, and can be saved and resumed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Chains, Harvest, Problem, Schedule, Share, Units, course::Course, model::Kept};
use crate::{
    Causes, Moves, Observer, Posterior, Result, Select,
    draws::{StoredDraws, Sums},
};

/// A run of any model can be advanced, saved and resumed. The result does not depend on where it paused.
#[derive(Debug)]
pub struct Run<'a> {
    pub(crate) problem: Problem<'a>,
    /// These are the numbers of its chains, among all that the settings ask for.
    numbers: Range<usize>,
    chains: Box<dyn Chains>,
    networks: Vec<Gathered>,
    pub(crate) moves: Moves,
    course: Course,
}

/// The chains have left this much of one network.
#[derive(Debug)]
struct Gathered {
    /// The network is in the units of this sample, if of any.
    sample: Option<usize>,
    is_auxiliary: bool,
    posterior: Posterior,
    /// Each chain has its own. They are empty unless the sample is latent, or of a diary.
    sums: Vec<Vec<Sums>>,
}

/// This is a paused run, for serde. It is meant for the release that wrote it, and must be stored with a
/// checksum: [`Sampler::resume`](crate::Sampler::resume) checks its shape, not every number.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint<'a> {
    course: Course,
    pub(crate) numbers: Range<usize>,
    all_chains: usize,
    chains: Vec<u8>,
    networks: Vec<(StoredDraws<'a>, Vec<Vec<Sums>>)>,
    moves: Moves,
}

impl<'a> Run<'a> {
    /// Makes a run of a problem that has been checked. Its chains have yet to be started or restored.
    pub(crate) fn new(problem: Problem<'a>, numbers: Range<usize>, chains: Box<dyn Chains>) -> Self {
        let empty = |units: Units| {
            let (sample, scales) = match units {
                Units::OfSample(sample) => (Some(sample), problem.samples[sample].scales.clone()),
                Units::Own(variables) | Units::Auxiliary(variables) => (None, vec![1.0; variables]),
            };
            let mut posterior = Posterior::empty(scales, numbers.len());
            if sample.is_some() {
                posterior.beliefs = problem.settings.beliefs();
            }
            let is_auxiliary = matches!(units, Units::Auxiliary(_));
            Gathered { sample, is_auxiliary, posterior, sums: vec![Vec::new(); numbers.len()] }
        };
        Self {
            networks: chains.networks(&problem).into_iter().map(empty).collect(),
            problem,
            numbers,
            chains,
            moves: Moves::default(),
            course: Course::default(),
        }
    }

    pub(crate) fn started(mut self) -> Result<Self> {
        self.chains.start(&self.problem, self.numbers.clone()).map(|()| self)
    }

    /// It is `None` if the checkpoint does not fit the problem.
    pub(crate) fn restored(mut self, checkpoint: Checkpoint) -> Option<Self> {
        let count = self.chains.restore(&self.problem, &checkpoint.chains)?;
        self.follow_cost();
        let mut fits = count == self.numbers.len()
            && checkpoint.all_chains == self.problem.settings.chains
            && checkpoint.networks.len() == self.networks.len();
        for (network, (draws, sums)) in self.networks.iter_mut().zip(checkpoint.networks) {
            let mut posterior = draws.assemble()?;
            posterior.beliefs = network.posterior.beliefs.clone();
            let data = network.sample.map(|sample| self.problem.samples[sample]);
            fits &= posterior.variables() == network.posterior.variables()
                && [posterior.chains(), sums.len()] == [count; 2]
                && sums.iter().flatten().all(|sums| sums.fits(data))
                && checkpoint.course.allows(&self.problem.schedule, &posterior);
            *network = Gathered { posterior, sums, ..*network };
        }
        fits.then_some(Self { course: checkpoint.course, moves: checkpoint.moves, ..self })
    }

    /// Makes the schedule again, if the model has found what a sweep costs.
    fn follow_cost(&mut self) {
        if let Some(cost) = self.chains.sweep_cost() {
            self.problem.schedule = Schedule::at_cost(&self.problem.settings, self.problem.variables(), cost);
        }
    }

    /// Says whether the last step ended with a look at the graph, which was [dense](crate::Stability::is_dense).
    pub fn looks_dense(&self) -> bool {
        self.course.looks_dense
    }

    /// Gives the run so far, or `None` if the prior cannot save its state.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        let networks = self.networks.iter().map(|own| (StoredDraws::new(&own.posterior), own.sums.clone()));
        Some(Checkpoint {
            course: self.course,
            numbers: self.numbers.clone(),
            all_chains: self.problem.settings.chains,
            chains: self.chains.save()?,
            networks: networks.collect(),
            moves: self.moves,
        })
    }

    /// Gives the bytes that the draws may take in the next segment.
    pub(crate) fn draw_memory(&self) -> f64 {
        self.networks
            .iter()
            .map(|network| self.course.memory(&self.problem.schedule, &network.posterior))
            .sum()
    }

    /// Gives the hidden causes of the first sample, from the draws so far.
    pub(crate) fn causes(&self) -> Option<Causes> {
        Sums::means(self.networks[0].sums.iter().flatten(), self.problem.samples[0].hidden)?.1
    }

    /// Runs to the end, and gives what the chains left of each network.
    ///
    /// # Errors
    /// It fails as [`step`](Self::step) does.
    pub fn finish(mut self, select: &Select, observer: &dyn Observer) -> Result<Vec<Share>> {
        while self.step(select, observer)? {}
        let outcome =
            self.course.outcome(&self.problem.schedule, self.chains.factors()).expect("the run has ended");
        let Self { problem, numbers, networks, moves, .. } = self;
        let share = |Gathered { sample, posterior, sums, .. }: Gathered| {
            let beliefs = posterior.beliefs.clone();
            let hidden = sample.map_or(0, |sample| problem.samples[sample].hidden);
            let indicators = sample.and_then(|sample| problem.samples[sample].indicators.clone());
            Share { chains: numbers.clone(), outcome, hidden, sums, moves, posterior, beliefs, indicators }
        };
        Ok(networks.into_iter().map(share).collect())
    }

    /// Advances every chain a little, or the work that comes before them, and returns whether there is more to do.
    /// After an error, cancellation included, the run is as it was before the call.
    ///
    /// # Errors
    /// It fails if the observer cancels the run, or a chain breaks down numerically.
    pub fn step(&mut self, select: &Select, observer: &dyn Observer) -> Result<bool> {
        if self.course.stop.is_some() || self.chains.prepare(&self.problem, observer)? {
            return Ok(self.course.stop.is_none());
        }
        self.follow_cost();
        let segment = self.course.segment(&self.problem, self.numbers.len(), observer);
        let empty = |chain: usize| {
            let kept = |network: &Gathered| Kept { sums: network.sums[chain].clone(), ..Kept::default() };
            Harvest { networks: self.networks.iter().map(kept).collect(), ..Harvest::default() }
        };
        let mut harvests: Vec<Harvest> = (0..self.numbers.len()).map(empty).collect();
        self.chains.advance(&segment, &mut harvests)?;
        for (chain, harvest) in harvests.into_iter().enumerate() {
            self.moves.absorb(harvest.moves);
            for (network, kept) in self.networks.iter_mut().zip(harvest.networks) {
                network.posterior.extend(chain, &kept.draws, &kept.tallies, segment.window);
                network.sums[chain] = kept.sums;
            }
        }
        let watched = self.networks.iter().filter(|network| !network.is_auxiliary);
        let posteriors = Vec::from_iter(watched.map(|network| &network.posterior));
        self.course = Course::after(&segment, &posteriors, select);
        Ok(self.course.stop.is_none())
    }
}
