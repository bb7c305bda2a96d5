//! Running the sampler under an observer, with checkpoints if there is a folder.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use pfgraph_model::{Data, Posterior, Sampler, Select, Share, joint};
use pfgraph_text::Message;
use serde::{Serialize, de::DeserializeOwned};

use super::memory::Limit;
use crate::{Error, Observer, Options, Stage, folder::checkpoint::Checkpoints, observer::Hooks};

/// The least time between checkpoints. When they are written has no effect on the result.
const INTERVAL: Duration = Duration::from_secs(2);

/// The time between checkpoints is at least this many times what the last one took.
const SPACING: u32 = 30;

/// A sampler, of one table or of two.
trait Run {
    fn step(&mut self, select: &Select, hooks: &Hooks) -> Result<bool, pfgraph_model::Error>;
    fn checkpoint(&self) -> Option<impl Serialize>;
    fn memory(&self) -> f64;
}

macro_rules! runs {
    ($($sampler:ty),*) => {$(
        impl Run for $sampler {
            fn step(&mut self, select: &Select, hooks: &Hooks) -> Result<bool, pfgraph_model::Error> {
                <$sampler>::step(self, select, hooks)
            }

            fn checkpoint(&self) -> Option<impl Serialize> {
                <$sampler>::checkpoint(self)
            }

            fn memory(&self) -> f64 {
                <$sampler>::memory(self)
            }
        }
    )*};
}

runs!(Sampler<'_>, joint::Sampler<'_>);

/// The checkpoint to go on from. If there is none, the folder is marked as holding this run.
fn earlier<T: DeserializeOwned>(
    checkpoints: Option<&mut Checkpoints>,
    observer: &dyn Observer,
) -> Result<Option<T>, Error> {
    let Some(checkpoints) = checkpoints else { return Ok(None) };
    let earlier = checkpoints.earlier()?;
    match earlier {
        Some(_) => observer.note("Resuming from the checkpoint."),
        None => checkpoints.mark()?,
    }
    Ok(earlier)
}

pub fn sample(
    data: &Data,
    (options, chains): (&Options, Range<usize>),
    limit: Limit,
    mut checkpoints: Option<&mut Checkpoints>,
    observer: &dyn Observer,
) -> Result<Share, Error> {
    let mut sampler = match earlier(checkpoints.as_deref_mut(), observer)? {
        Some(checkpoint) => Sampler::resume(data, &options.settings, checkpoint)?,
        None => Sampler::new_share(data, &options.settings, chains.clone())?,
    };
    observer.stage(Stage::Sampling { chains: chains.len() });
    drive(&mut sampler, (options, data.variables()), limit, checkpoints.as_deref(), observer)?;
    Ok(sampler.finish(&options.rule().picker(options.fdr), &Hooks(observer))?)
}

/// The same for two groups. It gives each one's share, and the draws of the differences.
pub fn sample_jointly(
    data: [&Data; 2],
    options: &Options,
    limit: Limit,
    mut checkpoints: Option<&mut Checkpoints>,
    observer: &dyn Observer,
) -> Result<([Share; 2], Posterior), Error> {
    let mut sampler = match earlier(checkpoints.as_deref_mut(), observer)? {
        Some(checkpoint) => joint::Sampler::resume(data, &options.settings, checkpoint)?,
        None => joint::Sampler::new(data, &options.settings)?,
    };
    observer.stage(Stage::Sampling { chains: options.settings.chains });
    drive(&mut sampler, (options, data[0].variables()), limit, checkpoints.as_deref(), observer)?;
    Ok(sampler.finish(&options.rule().picker(options.fdr), &Hooks(observer))?)
}

/// Steps to the end.
fn drive<R: Run>(
    sampler: &mut R,
    (options, variables): (&Options, usize),
    limit: Limit,
    checkpoints: Option<&Checkpoints>,
    observer: &dyn Observer,
) -> Result<(), Error> {
    let save = |sampler: &R| checkpoints.map_or(Ok(()), |checkpoints| checkpoints.save(sampler.checkpoint()));
    let (pick, hooks) = (options.rule().picker(options.fdr), Hooks(observer));
    let (mut last, mut interval, mut warned, mut more) = (Instant::now(), INTERVAL, false, true);
    while more {
        more = match sampler.step(&pick, &hooks) {
            Err(pfgraph_model::Error::Cancelled) => {
                save(sampler)?;
                return Err(Error::Interrupted { resumable: checkpoints.is_some() });
            }
            other => other?,
        };
        if more && let Err(error) = limit.admit_more(options, variables, sampler.memory()) {
            return save(sampler).and(Err(error));
        }
        if last.elapsed() > if more { interval } else { INTERVAL } {
            let start = Instant::now();
            // The run can still succeed, if room is made before it ends.
            if let Some(error) = save(sampler).err().filter(|_| !warned) {
                let remedy = "The run goes on without checkpoints until that is put right.";
                observer.warning(&Message::new("no-checkpoints", error.message().cause).advise(remedy, []));
                warned = true;
            }
            (last, interval) = (Instant::now(), INTERVAL.max(SPACING * start.elapsed()));
        }
    }
    Ok(())
}
