//! The driver of the joint model's chains.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::chain::JointChain;
use crate::{
    Data, Error, Observer, Posterior, Select, Settings, Share,
    causes::Sums,
    chains::{Made, restore_prior},
    course::{Course, streams},
    observed::Completion,
    moves::Moves,
    posterior::StoredDraws,
    schedule::Schedule,
    start,
    state::{JointState, Parameters, GroupState},
};

/// As the [`Sampler`](crate::Sampler) of one table. Unless its length is fixed, it runs until both samples' graphs and
/// the differences are stable.
#[derive(Debug)]
pub struct Sampler<'a> {
    data: [&'a Data; 2],
    settings: Settings,
    schedule: Schedule,
    states: Vec<JointState>,
    /// Of each sample, and of the differences.
    posteriors: [Posterior; 3],
    /// For each sample and chain. They are empty unless its table is latent.
    sums: [Vec<Vec<Sums>>; 2],
    moves: Moves,
    course: Course,
}

/// As the [`Checkpoint`](crate::Checkpoint) of one table.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint<'a> {
    course: Course,
    /// Each with the state of the prior on Λ.
    states: Vec<(Parameters, Vec<f64>)>,
    draws: [StoredDraws<'a>; 3],
    sums: [Vec<Vec<Sums>>; 2],
    moves: Moves,
}

fn check(data: [&Data; 2], settings: &Settings) -> Result<(), Error> {
    data.iter().try_for_each(|data| settings.check_for(data, &(0..settings.chains)))?;
    settings.check_joint()?;
    match data.map(Data::variables) {
        [first, second] if first == second => Ok(()),
        [first, second] => {
            Err(Error::Data(format!("one sample has {first} variables, and the other {second}")))
        }
    }
}

impl<'a> Sampler<'a> {
    /// Checks the settings and finds each chain's starting point.
    ///
    /// # Errors
    /// If [`Settings::check`] refuses them, they have no links or not the exact kernel, the samples have different numbers
    /// of variables, or no start can be found in floating point.
    pub fn new(data: [&'a Data; 2], settings: &Settings) -> Result<Self, Error> {
        check(data, settings)?;
        let chains = settings.chains;
        let scales = [data[0].scales.clone(), data[1].scales.clone(), vec![1.0; data[0].variables()]];
        Ok(Self {
            data,
            settings: settings.clone(),
            schedule: Schedule::of_all(settings, &data),
            states: start::joint_states(data, settings, streams(settings.seed, 0..chains))?,
            posteriors: scales.map(|scales| Posterior::empty(scales, chains)),
            sums: [(); 2].map(|()| vec![Vec::new(); chains]),
            moves: Moves::default(),
            course: Course::default(),
        })
    }

    /// Takes up a run. The data and settings must be the ones it began with.
    ///
    /// # Errors
    /// If [`new`](Self::new) would refuse them, or the checkpoint does not fit them.
    pub fn resume(data: [&'a Data; 2], settings: &Settings, checkpoint: Checkpoint) -> Result<Self, Error> {
        check(data, settings)?;
        Self::restore(data, settings, checkpoint).ok_or_else(Error::other_run)
    }

    fn restore(data: [&'a Data; 2], settings: &Settings, checkpoint: Checkpoint) -> Option<Self> {
        let Checkpoint { course, states, draws, sums, moves } = checkpoint;
        let (schedule, variables, chains) =
            (Schedule::of_all(settings, &data), data[0].variables(), settings.chains);
        let restore = |(parameters, saved): (Parameters, Vec<f64>)| {
            let prior = restore_prior(settings, data[0], &parameters.loadings, &saved)?;
            let fits = |(sample, data): (&GroupState, &Data)| {
                sample.diagonal.variables() == variables && sample.unknowns.len() == Completion::size(data)
            };
            let fits = parameters.samples.iter().zip(data).all(fits);
            fits.then_some(JointState { parameters, prior, moves: Moves::default() })
        };
        let states: Vec<_> = states.into_iter().map(restore).collect::<Option<_>>()?;
        let has_draws = |own: &Posterior| {
            (own.variables(), own.chains()) == (variables, chains) && course.allows(&schedule, own)
        };
        let [first, second, differences] = draws.map(|draws| draws.assemble().filter(has_draws));
        let posteriors = [first?, second?, differences?];
        let has_sums =
            |at: usize| sums[at].len() == chains && sums[at].iter().flatten().all(|sums| sums.fits(data[at]));
        (states.len() == chains && (0..2).all(has_sums)).then_some(())?;
        Some(Self { data, settings: settings.clone(), schedule, states, posteriors, sums, moves, course })
    }

    /// The run so far, or `None` if the prior cannot save its state.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        let save = |state: &JointState| Some((state.parameters.clone(), state.prior.save()?));
        Some(Checkpoint {
            course: self.course,
            states: self.states.iter().map(save).collect::<Option<_>>()?,
            draws: self.posteriors.each_ref().map(StoredDraws::new),
            sums: self.sums.clone(),
            moves: self.moves,
        })
    }

    /// About the bytes that the run needs with the draws that it has now, on the current pool.
    pub fn memory(&self) -> f64 {
        let beside =
            self.data.map(|data| self.settings.memory_beside_draws(data, rayon::current_num_threads()));
        beside
            .into_iter()
            .chain(self.posteriors.iter().map(|own| self.course.memory(&self.schedule, own)))
            .sum()
    }

    /// Runs to the end. It gives what the chains left of each sample, and the draws of the differences. In those, a pair
    /// with a link in one sample alone has the second partial correlation less the first in the place of its ρ, and any
    /// other pair has zero. So their [`edge_probabilities`](Posterior::edge_probabilities) are those that pairs differ.
    ///
    /// # Errors
    /// As [`step`](Self::step).
    pub fn finish(
        mut self,
        select: &Select,
        observer: &dyn Observer,
    ) -> Result<([Share; 2], Posterior), Error> {
        loop {
            if let Some(outcome) =
                self.course.outcome(&self.schedule, self.states[0].parameters.loadings.factors())
            {
                let Self {
                    data, posteriors: [first, second, differences], sums: [early, late], moves, ..
                } = self;
                let shares =
                    [(data[0], first, early), (data[1], second, late)].map(|(data, posterior, sums)| Share {
                        chains: 0..sums.len(),
                        outcome,
                        hidden: data.hidden,
                        sums,
                        moves,
                        posterior,
                    });
                return Ok((shares, differences));
            }
            self.step(select, observer)?;
        }
    }

    /// Advances every chain a little, and returns whether there is more to do. After an error, cancellation included, the
    /// sampler is as it was before the call.
    ///
    /// # Errors
    /// If the observer cancels the run, or a chain breaks down numerically.
    pub fn step(&mut self, select: &Select, observer: &dyn Observer) -> Result<bool, Error> {
        if self.course.stop.is_some() {
            return Ok(false);
        }
        let segment = self.course.segment(&self.schedule, self.states.len(), observer);
        let threaded = rayon::current_num_threads() > self.states.len();
        let advance = |(chain, state): (usize, &JointState)| {
            let mut made: [Made; 3] = Default::default();
            (0..2).for_each(|at| made[at].sums = self.sums[at][chain].clone());
            let state = JointChain::new(state.clone(), self.data, threaded)?.advance(&segment, &mut made)?;
            Ok((state, made))
        };
        let made: Vec<_>;
        (self.states, made) =
            self.states.par_iter().enumerate().with_max_len(1).map(advance).collect::<Result<_, Error>>()?;
        for (chain, made) in made.into_iter().enumerate() {
            self.moves.absorb(std::mem::take(&mut self.states[chain].moves));
            for (posterior, made) in self.posteriors.iter_mut().zip(&made) {
                posterior.extend(chain, &made.draws, &made.tallies, segment.window);
            }
            self.sums.iter_mut().zip(made).for_each(|(sums, made)| sums[chain] = made.sums);
        }
        self.course =
            Course::after(&segment, (&self.schedule, &self.settings), &self.posteriors.each_ref(), select);
        Ok(self.course.stop.is_none())
    }
}
