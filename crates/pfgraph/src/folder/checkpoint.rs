//! The file that lets an interrupted run go on.

use std::{path::Path, time::Instant};

use pfgraph_model::{Checkpoint, Kernel};
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::{container, files::CHECKPOINT, identity::Identity, open, staging::Folder};
use crate::{Record, Result};

/// The file starts with this, and then has the run if that had begun.
#[derive(Clone, Serialize, Deserialize)]
struct Heading {
    identity: Identity,
    kernel: Option<Kernel>,
    /// The runs so far have taken this long.
    seconds: f64,
}

pub struct Checkpoints<'a> {
    folder: &'a Folder,
    heading: Heading,
    /// This is the payload of an earlier run's checkpoint.
    earlier: Option<Vec<u8>>,
    start: Instant,
}

/// Gives the kernel of the run that a folder holds, finished or not.
pub fn earlier_kernel(folder: &Path) -> Option<Kernel> {
    match container::read(&folder.join(CHECKPOINT)) {
        Ok((payload, _)) => postcard::from_bytes::<Heading>(&payload).ok()?.kernel,
        Err(_) => open::record(folder).ok()?.kernel(),
    }
}

/// Gives its seed.
#[cfg(feature = "bridge")]
pub fn earlier_seed(folder: &Path) -> Option<u64> {
    match container::read(&folder.join(CHECKPOINT)) {
        Ok((payload, _)) => postcard::from_bytes::<Heading>(&payload).ok()?.identity.seed(),
        Err(_) => open::record(folder).ok().map(|record| record.seed),
    }
}

impl<'a> Checkpoints<'a> {
    pub fn new(folder: &'a Folder, identity: Identity, record: &Record) -> Self {
        // Another release may take other steps from the same state.
        let identity = identity.with("pfgraph-version", Some(&record.pfgraph_version));
        let heading = Heading { identity, kernel: record.kernel(), seconds: 0.0 };
        Self { folder, heading, earlier: None, start: Instant::now() }
    }

    /// Takes up the folder's checkpoint, and returns whether it had one.
    pub fn resume(&mut self) -> Result<bool> {
        let path = self.folder.path().join(CHECKPOINT);
        if !path.exists() {
            return Ok(false);
        }
        let (payload, _) = container::read(&path).map_err(|error| self.unusable(&error.message().cause))?;
        let then: Heading = self.decode(&payload)?;
        then.identity.require_same(&self.heading.identity)?;
        self.heading.seconds = then.seconds;
        self.earlier = Some(payload);
        Ok(true)
    }

    /// Gives the place where the run that was taken up left off, if it had begun.
    pub fn earlier(&mut self) -> Result<Option<Checkpoint<'static>>> {
        self.earlier.take().map_or(Ok(None), |payload| Ok(self.decode::<(Heading, _)>(&payload)?.1))
    }

    fn decode<T: serde::de::DeserializeOwned>(&self, payload: &[u8]) -> Result<T, Message> {
        postcard::from_bytes(payload).map_err(|_| self.unusable("another release wrote it"))
    }

    fn unusable(&self, cause: &str) -> Message {
        let path = self.folder.path().join(CHECKPOINT);
        Message::new("damaged", format!("{} cannot be used ({cause})", path.display()))
            .advise("start again with {}", [Setting::on("overwrite")])
    }

    /// Gives the seconds that have been spent, interrupted runs included.
    pub fn seconds(&self) -> f64 {
        self.heading.seconds + self.start.elapsed().as_secs_f64()
    }

    /// Without a `run` it only marks the folder as holding this one, unfinished.
    pub fn save(&self, run: Option<Checkpoint>) -> Result<()> {
        let heading = Heading { seconds: self.seconds(), ..self.heading.clone() };
        let mut batch = self.folder.batch();
        batch.add(CHECKPOINT, |out| container::write(out, &(heading, run)))?;
        batch.commit()
    }
}
