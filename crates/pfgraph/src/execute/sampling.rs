//! Running the chains under an observer, with checkpoints if there is a folder.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use pfgraph_model::{
    Share,
    engine::{Run, Subject},
};
use pfgraph_text::Message;

use crate::{
    Error, Observer, Options, Result, Stage, folder::checkpoint::Checkpoints, observer::Hooks,
    plan::memory::Limit,
};

/// This is the least time between checkpoints. When they are written has no effect on the result.
const INTERVAL: Duration = Duration::from_secs(2);

/// The time between checkpoints is at least this many times what the last one took.
const SPACING: u32 = 30;

/// This machine is to run these `chains`, within a `limit`.
pub(super) struct Job<'a> {
    pub options: &'a Options,
    pub chains: Range<usize>,
    pub limit: &'a Limit,
    /// The observer hears this once, as soon as the graph looks dense.
    pub if_dense: Message,
}

/// Runs the chains to the end, from the folder's checkpoint if one was taken up. Gives a share of each network.
pub(super) fn sample(
    subject: &Subject,
    Job { options, chains, limit, if_dense }: Job,
    mut checkpoints: Option<&mut Checkpoints>,
    observer: &dyn Observer,
) -> Result<Vec<Share>> {
    let mut run = match checkpoints.as_mut().map(|own| own.earlier()).transpose()?.flatten() {
        Some(checkpoint) => {
            observer.note("Resuming from the checkpoint.");
            Run::resume(subject, &options.settings, checkpoint)?
        }
        None => {
            checkpoints.iter().try_for_each(|own| own.save(None))?;
            Run::start(subject, &options.settings, chains.clone())?
        }
    };
    observer.stage(Stage::Sampling { chains: chains.len() });
    let save = |run: &Run| checkpoints.iter().try_for_each(|own| own.save(run.checkpoint()));
    let pick = options.rule().picker(options.fdr);
    let mut last = Instant::now();
    let mut interval = INTERVAL;
    let mut warned = false;
    let mut if_dense = Some(if_dense);
    loop {
        let more = match run.step(&pick, &Hooks(observer)) {
            Err(pfgraph_model::Error::Cancelled) => {
                return save(&run).and(Err(Error::Interrupted { resumable: checkpoints.is_some() }));
            }
            other => other?,
        };
        if more && let Err(error) = limit.admit_more(options, subject.variables(), run.memory()) {
            return save(&run).and(Err(error));
        }
        if_dense.take_if(|_| more && run.looks_dense()).inspect(|warning| observer.warning(warning));
        if last.elapsed() > if more { interval } else { INTERVAL } {
            let start = Instant::now();
            // The run can still succeed, if room is made before it ends.
            if let Some(error) = save(&run).err().filter(|_| !warned) {
                let remedy = "The run goes on without checkpoints until that is put right.";
                observer.warning(&Message::new("no-checkpoints", error.message().cause).advise(remedy, []));
                warned = true;
            }
            interval = INTERVAL.max(SPACING * start.elapsed());
            last = Instant::now();
        }
        if !more {
            return Ok(run.finish(&pick, &Hooks(observer))?);
        }
    }
}
