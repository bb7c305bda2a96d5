//! Running the sampler so that it can be resumed.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use pfgraph_model::{Checkpoint, Data, Outcome, Posterior, Sampler};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{interrupt, progress::Display, staging::Folder, tell, warn};
use crate::{
    Options,
    folder::{CHECKPOINT, container, record::Record},
};

/// The least time between checkpoints. When they are written has no effect on the result.
const INTERVAL: Duration = Duration::from_secs(2);

/// The payload of the checkpoint file.
#[derive(Serialize, Deserialize)]
struct Saved<'a> {
    /// As JSON. It comes first, so that any release can read it.
    identity: String,
    seconds: f64,
    sampler: Option<Checkpoint<'a>>,
}

pub struct Checkpoints<'a> {
    folder: &'a Folder,
    identity: Value,
    /// Where an earlier run left off, and how long it had taken.
    earlier: Option<Checkpoint<'static>>,
    earlier_seconds: f64,
    start: Instant,
}

/// Everything that the result depends on.
pub fn identity(record: &Record) -> Value {
    let mut identity = record.settings.clone();
    if let Some(fields) = identity.as_object_mut() {
        let more = [
            ("method", json!(record.method)),
            ("seed", json!(record.seed)),
            ("data", json!(record.data.checksum)),
        ];
        fields.extend(more.map(|(key, value)| (key.to_string(), value)));
    }
    identity
}

pub fn require_same(then: &Value, now: &Value) -> Result<()> {
    let mut changes = Vec::new();
    for (key, value) in now.as_object().into_iter().flatten().filter(|(key, value)| then[key] != **value) {
        let shown = |value: &Value| if value.is_null() { "not given".into() } else { value.to_string() };
        changes.push(match key.as_str() {
            "data" => "the data have changed".into(),
            _ => format!(
                "the setting {} was {} and is now {}",
                key.replace('_', "-"),
                shown(&then[key]),
                shown(value)
            ),
        });
    }
    ensure!(
        changes.is_empty(),
        "cannot resume: {}. Repeat the first command, or start again with --overwrite",
        changes.join("; ")
    );
    Ok(())
}

impl<'a> Checkpoints<'a> {
    /// With `resume`, takes up the folder's checkpoint if it has one.
    pub fn open(folder: &'a Folder, record: &Record, resume: bool) -> Result<Self> {
        let mut identity = identity(record);
        // Another release may take other steps from the same state.
        identity["pfgraph_version"] = json!(record.pfgraph_version);
        let mut checkpoints =
            Self { folder, identity, earlier: None, earlier_seconds: 0.0, start: Instant::now() };
        let path = folder.path().join(CHECKPOINT);
        if resume && path.exists() {
            let unusable = || format!("{} cannot be used; start again with --overwrite", path.display());
            let (payload, _) = container::read(&path).with_context(unusable)?;
            let then: &str = postcard::from_bytes(&payload).with_context(unusable)?;
            require_same(&serde_json::from_str(then).with_context(unusable)?, &checkpoints.identity)?;
            let saved: Saved = postcard::from_bytes(&payload).with_context(unusable)?;
            (checkpoints.earlier, checkpoints.earlier_seconds) = (saved.sampler, saved.seconds);
        } else if resume {
            tell("There is no run to resume, so this one starts from the beginning.");
        }
        Ok(checkpoints)
    }

    /// Spent so far, interrupted runs included.
    pub fn seconds(&self) -> f64 {
        self.earlier_seconds + self.start.elapsed().as_secs_f64()
    }

    /// Marks the folder as holding this run, unfinished.
    pub fn begin(&self) -> Result<()> {
        self.save(None)
    }

    fn save(&self, sampler: Option<Checkpoint>) -> Result<()> {
        let saved = Saved { identity: self.identity.to_string(), seconds: self.seconds(), sampler };
        let mut batch = self.folder.batch();
        batch.add_bytes(CHECKPOINT, &container::encode(&saved)?.0)?;
        batch.commit()
    }

    pub fn run(&mut self, data: &Data, options: &Options) -> Result<(Posterior, Outcome)> {
        let mut sampler = if let Some(checkpoint) = self.earlier.take() {
            tell("Resuming from the checkpoint.");
            Sampler::resume(data, &options.settings, checkpoint)?
        } else {
            self.begin()?;
            Sampler::new(data, &options.settings)?
        };
        let pick = options.rule().picker(options.fdr);
        let (display, _deferred) = (Display::new(options.settings.chains), interrupt::defer());
        let (mut last, mut interval, mut warned) = (Instant::now(), INTERVAL, false);
        loop {
            let more = match sampler.step(&pick, &display) {
                Err(pfgraph_model::Error::Cancelled) => {
                    self.save(sampler.checkpoint())?;
                    bail!("interrupted. Repeat the command with --resume to finish the run");
                }
                other => other?,
            };
            if last.elapsed() > if more { interval } else { INTERVAL } {
                let start = Instant::now();
                // The run can still succeed, if room is made before it ends.
                if let Some(error) = self.save(sampler.checkpoint()).err().filter(|_| !warned) {
                    display.suspend(|| {
                        warn(&format!(
                            "{error:#}. The run goes on without checkpoints until that is put right."
                        ))
                    });
                    warned = true;
                }
                (last, interval) = (Instant::now(), INTERVAL.max(30 * start.elapsed()));
            }
            if !more {
                return Ok(sampler.run(&pick, &display)?);
            }
        }
    }
}
