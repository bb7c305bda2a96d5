//! Running the sampler under an observer, with checkpoints if there is a folder.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use pfgraph_model::{Data, Progress, Sampler, Share};
use pfgraph_text::Message;

use super::memory::Limit;
use crate::{Error, Observer, Options, Stage, folder::checkpoint::Checkpoints};

/// The least time between checkpoints. When they are written has no effect on the result.
const INTERVAL: Duration = Duration::from_secs(2);

/// The time between checkpoints is at least this many times what the last one took.
const SPACING: u32 = 30;

struct Hooks<'a>(&'a dyn Observer);

impl pfgraph_model::Observer for Hooks<'_> {
    fn progress(&self, progress: Progress) {
        self.0.progress(progress);
    }

    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

pub fn sample(
    data: &Data,
    (options, chains): (&Options, Range<usize>),
    limit: Limit,
    mut checkpoints: Option<&mut Checkpoints>,
    observer: &dyn Observer,
) -> Result<Share, Error> {
    let earlier = checkpoints.as_mut().and_then(|checkpoints| checkpoints.earlier.take());
    let save = |sampler: Option<&Sampler>| {
        checkpoints
            .as_ref()
            .map_or(Ok(()), |checkpoints| checkpoints.save(sampler.and_then(Sampler::checkpoint)))
    };
    let mut sampler = if let Some(checkpoint) = earlier {
        observer.note("Resuming from the checkpoint.");
        Sampler::resume(data, &options.settings, checkpoint)?
    } else {
        save(None)?;
        Sampler::new_share(data, &options.settings, chains.clone())?
    };
    let (pick, hooks) = (options.rule().picker(options.fdr), Hooks(observer));
    observer.stage(Stage::Sampling { chains: chains.len() });
    let (mut last, mut interval, mut warned, mut more) = (Instant::now(), INTERVAL, false, true);
    while more {
        more = match sampler.step(&pick, &hooks) {
            Err(pfgraph_model::Error::Cancelled) => {
                save(Some(&sampler))?;
                return Err(Error::Interrupted { resumable: checkpoints.is_some() });
            }
            other => other?,
        };
        if more && let Err(error) = limit.admit_more(options, data.variables(), &sampler) {
            return save(Some(&sampler)).and(Err(error));
        }
        if last.elapsed() > if more { interval } else { INTERVAL } {
            let start = Instant::now();
            // The run can still succeed, if room is made before it ends.
            if let Some(error) = save(Some(&sampler)).err().filter(|_| !warned) {
                let remedy = "The run goes on without checkpoints until that is put right.";
                observer.warning(&Message::new("no-checkpoints", error.message().cause).advise(remedy, []));
                warned = true;
            }
            (last, interval) = (Instant::now(), INTERVAL.max(SPACING * start.elapsed()));
        }
    }
    Ok(sampler.finish(&pick, &hooks)?)
}
