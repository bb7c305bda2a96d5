//! Running some of an analysis's chains on each of several machines.

use std::{fmt, ops::Range, path::Path};

use pfgraph_text::{Message, Setting};

use super::{Analysis, Input, request::Request};
use crate::{
    Error, Existing, Observer, Silent,
    folder::{
        checkpoint::{identity, require_same},
        existing::require_absent,
        files::{CHECKPOINT, SHARD, SUMMARY},
        shard::{self, Label},
    },
};

/// One of several parts of a fit, each with an even share of the chains. It parses from `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Part `number` of `count`, counted from 1.
    ///
    /// # Errors
    /// If there is no such part.
    pub fn new(number: usize, count: usize) -> Result<Self, Error> {
        (1..=count)
            .contains(&number)
            .then_some(Self { number, count })
            .ok_or_else(|| unknown(&format!("{number}/{count}")))
    }

    /// Its share of so many chains, which are no fewer than the shards.
    pub(super) fn chains(self, chains: usize) -> Range<usize> {
        (self.number - 1) * chains / self.count..self.number * chains / self.count
    }

    /// Refuses an analysis that cannot be shared out so.
    fn check(self, analysis: &Analysis) -> Result<(), Error> {
        let refuse = |cause: String, remedy: &str, setting| {
            Err(Message::new("settings", cause).advise(remedy, [setting]).into())
        };
        let Request::Sampler(options) = Request::new(analysis, &Silent)? else {
            return refuse(
                "a baseline has no chains to share out".into(),
                "Leave out {}",
                Setting::named("shard"),
            );
        };
        if options.settings.iterations.is_none() {
            let cause = "shards cannot see each other's chains, and so cannot tell when the graph is stable";
            return refuse(
                cause.into(),
                "Give them all the same length with {}",
                Setting::named("iterations"),
            );
        }
        if options.settings.chains < self.count {
            let cause = format!(
                "{} shards need as many chains, and there are {}",
                self.count, options.settings.chains
            );
            return refuse(cause, "Give them all {}", Setting::number("chains", self.count as f64));
        }
        Ok(())
    }
}

fn unknown(text: &str) -> Error {
    Message::new("settings", format!("a shard is I/N with I from 1 to N, not {text:?}")).into()
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        numbers.map_or_else(|| Err(unknown(text)), |(number, count)| Self::new(number, count))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl Analysis {
    /// As [`run_in`](Self::run_in), for one shard. Each needs a folder of its own, and
    /// [`Results::merge`](crate::Results::merge) makes of them all the fit that one machine would have given.
    ///
    /// # Errors
    /// As there, or if the method is a baseline, the number of iterations is not given, or there are fewer chains than
    /// shards.
    pub fn run_shard<'a>(
        &self,
        input: impl Into<Input<'a>>,
        shard: Shard,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<(), Error> {
        let (path, Shard { number, count }) = (folder.as_ref(), shard);
        shard.check(self)?;
        let (job, folder, _) = self.begin(input.into(), (path, &|| Ok(existing)), Some(shard), observer)?;
        if existing == Existing::Resume && !path.join(CHECKPOINT).exists() {
            require_absent(path, &[SUMMARY])?;
            if path.join(SHARD).exists() {
                let Label { number, count, record } = shard::label(path)?;
                let (mut then, mut now) = (identity(&record), identity(&job.record));
                (then["shard"], now["shard"]) =
                    (Shard { number, count }.to_string().into(), shard.to_string().into());
                return require_same(&then, &now).map(|()| observer.note("This shard had finished already."));
            }
        }
        let mut checkpoints = job.checkpoints(&folder, existing)?;
        let sampled = job.sample(Some(&mut checkpoints))?;
        shard::write(&folder, (number, count), sampled).map_err(|error| Error::Unsaved(error.into()))
    }
}
