//! What the driver asks of a model.

use std::{fmt::Debug, ops::Range};

use pfgraph_parallel as parallel;
use serde::{Serialize, de::DeserializeOwned};

use super::{Problem, Segment, Streams};
use crate::{
    Completion, Moves, Observer, Result,
    draws::{Draw, Sums, Tally, Window},
};

/// This says what a network's variables are measured in.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Units {
    /// It is the precision matrix of the sample at this place.
    OfSample(usize),
    /// It has so many variables, and its values are free of any sample's scale.
    Own(usize),
    /// It is such a network, but only serves later questions. The run does not wait for it to be stable.
    Auxiliary(usize),
}

/// A model says how one chain starts and moves. The schedule, the draws, checkpoints and shards are the driver's.
pub(crate) trait Model: Debug + Send + Sync {
    /// The future of one chain depends on this alone, beside the model.
    type State: Debug + Send + Sync;

    /// Gives the units of each network that it samples.
    fn networks(&self, problem: &Problem) -> Vec<Units> {
        (0..problem.samples.len()).map(Units::OfSample).collect()
    }

    /// Gives the starting state of each chain, from the generator that it owns.
    fn start(&self, problem: &Problem, streams: Streams) -> Result<Vec<Self::State>>;

    /// Does one piece of any work that must come before the chains, and returns whether there was any.
    fn prepare(&mut self, _problem: &Problem, _observer: &dyn Observer) -> Result<bool> {
        Ok(false)
    }

    /// Gives about the microseconds of a sweep, if that work has shown them.
    fn sweep_cost(&self) -> Option<f64> {
        None
    }

    /// Makes a segment `from` a state, adds what it keeps to the `harvest`, and gives the state that it ends in.
    fn advance(&self, from: &Self::State, segment: &Segment, harvest: &mut Harvest) -> Result<Self::State>;

    /// Gives the number of columns of Λ in a state, which is 0 if the model has no Λ.
    fn factors(state: &Self::State) -> usize;

    /// [Encodes](encode) the states, and whatever it has prepared. It is `None` if the prior cannot save its state.
    fn save(&self, states: &[Self::State]) -> Option<Vec<u8>>;

    /// Takes up what it saved. It is `None` if that does not fit the problem.
    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<Vec<Self::State>>;
}

pub(crate) fn encode(saved: &impl Serialize) -> Option<Vec<u8>> {
    postcard::to_stdvec(saved).ok()
}

pub(crate) fn decode<T: DeserializeOwned>(saved: &[u8]) -> Option<T> {
    postcard::from_bytes(saved).ok()
}

/// One chain leaves this in a segment.
#[derive(Default)]
pub(crate) struct Harvest {
    pub networks: Vec<Kept>,
    pub moves: Moves,
}

/// One chain keeps this of one network in a segment.
#[derive(Default)]
pub(crate) struct Kept {
    pub draws: Vec<Draw>,
    pub tallies: Vec<Tally>,
    /// These begin as the chain's earlier ones, and replace them.
    pub sums: Vec<Sums>,
}

impl Kept {
    /// Keeps a draw, and what it has of the latent table.
    pub fn keep(&mut self, draw: Draw, completion: &Completion, window: Window) {
        if completion.data.is_latent() {
            Sums::new(completion, draw.sweep).join(&mut self.sums, window, completion.data.hidden);
        }
        self.draws.push(draw);
    }
}

/// The driver sees a model with its chains' states through this, whatever their type. The methods are the [`Model`]'s.
pub(crate) trait Chains: Debug + Send + Sync {
    fn networks(&self, problem: &Problem) -> Vec<Units>;
    fn start(&mut self, problem: &Problem, numbers: Range<usize>) -> Result<()>;
    fn prepare(&mut self, problem: &Problem, observer: &dyn Observer) -> Result<bool>;
    fn sweep_cost(&self) -> Option<f64>;
    /// After an error the chains are as they were.
    fn advance(&mut self, segment: &Segment, harvests: &mut [Harvest]) -> Result<()>;
    fn factors(&self) -> usize;
    fn save(&self) -> Option<Vec<u8>>;
    /// Gives the number of chains.
    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<usize>;
}

#[derive(Debug)]
struct ChainsOf<M: Model> {
    model: M,
    states: Vec<M::State>,
}

/// Gives a model's chains, which have yet to be started or restored.
pub(crate) fn chains_of(model: impl Model + 'static) -> Box<dyn Chains> {
    Box::new(ChainsOf { model, states: Vec::new() })
}

impl<M: Model> Chains for ChainsOf<M> {
    fn networks(&self, problem: &Problem) -> Vec<Units> {
        self.model.networks(problem)
    }

    fn start(&mut self, problem: &Problem, numbers: Range<usize>) -> Result<()> {
        self.model.start(problem, problem.streams(numbers)).map(|states| self.states = states)
    }

    fn prepare(&mut self, problem: &Problem, observer: &dyn Observer) -> Result<bool> {
        self.model.prepare(problem, observer)
    }

    fn sweep_cost(&self) -> Option<f64> {
        self.model.sweep_cost()
    }

    fn advance(&mut self, segment: &Segment, harvests: &mut [Harvest]) -> Result<()> {
        let chains = self.states.iter().zip(harvests);
        let states = parallel::map(chains, |(state, harvest)| self.model.advance(state, segment, harvest));
        states.into_iter().collect::<Result<_, _>>().map(|states| self.states = states)
    }

    fn factors(&self) -> usize {
        M::factors(&self.states[0])
    }

    fn save(&self) -> Option<Vec<u8>> {
        self.model.save(&self.states)
    }

    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<usize> {
        self.states = self.model.restore(problem, saved)?;
        Some(self.states.len())
    }
}
