//! The course of a run, whatever its chains hold: how far it has come, its next segment, and when it ends.

use std::{
    ops::Range,
    sync::atomic::{AtomicUsize, Ordering},
};

use serde::{Deserialize, Serialize};

use super::{Problem, Schedule};
use crate::{Error, Observer, Posterior, Progress, Result, Select, draws::Window};

/// This says where a run stands.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Course {
    /// Each chain has made so many sweeps.
    pub done: usize,
    pub stop: Option<Stop>,
    /// The last segment ended with a look, at which the graph was dense.
    pub looks_dense: bool,
}

impl Course {
    /// Gives the sweeps that so many chains are to make next.
    pub fn segment<'a>(self, problem: &'a Problem, chains: usize, observer: &'a dyn Observer) -> Segment<'a> {
        let schedule = &problem.schedule;
        let next_stop = schedule.next_stop(self.done);
        let [done, stop, budget] = [self.done, next_stop, schedule.budget()].map(|sweeps| sweeps * chains);
        Segment {
            problem,
            sweeps: self.done..next_stop.min(self.done + schedule.segment),
            window: schedule.window(next_stop),
            threaded: rayon::current_num_threads() > chains,
            observer,
            progress: Progress { done, next_stop: stop, budget },
            made: 0.into(),
        }
    }

    /// Says where the run stands once the segment is made. If it may end there, that depends on the graphs
    /// that `select` picks from the `posteriors`.
    pub fn after(segment: &Segment, posteriors: &[&Posterior], select: &Select) -> Self {
        let Problem { schedule, settings, samples } = segment.problem;
        let done = segment.sweeps.end;
        let mut looks_dense = false;
        let stop = match settings.iterations {
            _ if done < schedule.next_stop(segment.sweeps.start) => None,
            Some(_) => Some(Stop::Fixed),
            None => {
                let epsilon = settings.effective_epsilon();
                let mut stabilities = posteriors.iter().map(|own| match &samples[0].indicators {
                    Some(indicators) => own.over_variables(indicators).stability(epsilon, select),
                    None => own.stability(epsilon, select),
                });
                let left = schedule.budget() as f64 / done as f64;
                match stabilities.find(|stability| !stability.meets(schedule.agreement(done))) {
                    None => Some(Stop::Stable),
                    Some(_) if done == schedule.budget() => Some(Stop::Budget),
                    Some(unsettled) => {
                        looks_dense = unsettled.is_dense();
                        let hopeless = looks_dense && !unsettled.could_settle(left);
                        (hopeless && done >= schedule.patience).then_some(Stop::Dense)
                    }
                }
            }
        };
        Self { done, stop, looks_dense }
    }

    /// Says whether a run on this schedule can stand here with these draws. Under another burn-in or
    /// thinning, it would end with too few.
    pub fn allows(self, schedule: &Schedule, posterior: &Posterior) -> bool {
        let window = schedule.window(schedule.next_stop(self.done.saturating_sub(1)));
        let kept = (self.done / window.thin).saturating_sub(window.burn_in / window.thin);
        (self.done < schedule.budget() || self.stop.is_some()) && posterior.has(kept, window)
    }

    /// Gives the bytes that the draws of a `posterior` may take in the next segment.
    pub fn memory(self, schedule: &Schedule, posterior: &Posterior) -> f64 {
        let length = schedule.next_stop(self.done);
        schedule.draws_in_memory(length) as f64 / schedule.most_draws(length).max(1) as f64
            * posterior.bytes() as f64
    }

    /// Says how it went, if it has ended.
    pub fn outcome(self, schedule: &Schedule, factors: usize) -> Option<Outcome> {
        let Window { burn_in, thin, .. } = schedule.window(self.done);
        let budget = schedule.budget();
        Some(Outcome { stop: self.stop?, iterations: self.done, budget, burn_in, thin, factors })
    }
}

/// These are the sweeps that each chain is to make next.
pub(crate) struct Segment<'a> {
    pub problem: &'a Problem<'a>,
    /// These are the sweeps after the range's start, up to its end.
    sweeps: Range<usize>,
    pub window: Window,
    /// This says whether one sweep may use several threads. It never changes the result.
    pub threaded: bool,
    observer: &'a dyn Observer,
    /// This is the progress as the segment begins.
    progress: Progress,
    made: AtomicUsize,
}

impl Segment<'_> {
    /// Calls `sweep` with each sweep's number, and with the sweep before the tally that ends there, if one does.
    pub fn each(&self, mut sweep: impl FnMut(usize, Option<usize>) -> Result<()>) -> Result<()> {
        let mut tallied = self.sweeps.start;
        for number in self.sweeps.start + 1..=self.sweeps.end {
            if self.observer.cancelled() {
                return Err(Error::Cancelled);
            }
            let ends_tally = number == self.sweeps.end || self.window.ends_tally(number);
            sweep(number, ends_tally.then(|| std::mem::replace(&mut tallied, number)))?;
            let done = self.progress.done + self.made.fetch_add(1, Ordering::Relaxed) + 1;
            self.observer.progress(Progress { done, ..self.progress });
        }
        Ok(())
    }
}

/// This says why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The graph was stable.
    Stable,
    /// The budget was spent first.
    Budget,
    /// It made the number of iterations that was asked for.
    Fixed,
    /// The graph was [dense](crate::Stability::is_dense), and could not have settled within the budget.
    Dense,
}

/// This is the run as it turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// This says why it ended.
    pub stop: Stop,
    /// Each chain made so many sweeps.
    pub iterations: usize,
    /// This is the most that it could have made.
    pub budget: usize,
    /// So many sweeps were discarded from each chain.
    pub burn_in: usize,
    /// This is the spacing of the sweeps kept.
    pub thin: usize,
    /// Λ had so many columns.
    pub factors: usize,
}
