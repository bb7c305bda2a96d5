//! The file that lets an interrupted run go on.

use std::{path::Path, time::Instant};

use pfgraph_model::Kernel;
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{container, files::CHECKPOINT, open, staging::Folder};
use crate::{Error, results::record::Record};

/// The payload of the checkpoint file.
#[derive(Serialize, Deserialize)]
struct Saved<T> {
    /// As JSON. It comes first, so that any release can read it.
    identity: String,
    seconds: f64,
    sampler: Option<T>,
}

pub struct Checkpoints<'a> {
    folder: &'a Folder,
    identity: Value,
    /// The payload of an earlier run's checkpoint, and how long that run had taken.
    earlier: Option<Vec<u8>>,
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
        if record.method == "pf" {
            fields.insert("links".into(), json!(record.has_links()));
        }
    }
    identity
}

/// What differs between two identities, in words: `data` for the data, and what `setting` makes of any other name and
/// its two values.
pub fn differences(
    then: &Value,
    now: &Value,
    data: &str,
    setting: fn(String, String, String) -> String,
) -> Vec<String> {
    // A setting that is recorded only if given may be on one side only.
    let given_then =
        ["hidden", "shard", "by"].into_iter().filter(|key| then.get(key).is_some() && now.get(key).is_none());
    let keys =
        now.as_object().into_iter().flat_map(|fields| fields.keys().map(String::as_str)).chain(given_then);
    let shown = |value: &Value| if value.is_null() { "not given".into() } else { value.to_string() };
    let described = |key: &str| match key {
        "data" => data.into(),
        _ => setting(key.replace('_', "-"), shown(&then[key]), shown(&now[key])),
    };
    keys.filter(|key| then[key] != now[key]).map(described).collect()
}

/// The kernel of the run that a folder holds, finished or not.
pub fn earlier_kernel(folder: &Path) -> Option<Kernel> {
    let settings = match container::read(&folder.join(CHECKPOINT)) {
        Ok((payload, _)) => serde_json::from_str(postcard::from_bytes(&payload).ok()?).ok()?,
        Err(_) => open::record(folder).ok()?.settings,
    };
    Kernel::deserialize(Value::get(&settings, "kernel")?).ok()
}

pub fn require_same(then: &Value, now: &Value) -> Result<(), Error> {
    let changes = differences(then, now, "the data have changed", |name, then, now| {
        format!("the setting {name} was {then} and is now {now}")
    });
    if changes.is_empty() {
        return Ok(());
    }
    let message = Message::new("changed", format!("cannot resume: {}", changes.join("; ")));
    Err(message.advise("Repeat the fit as it was, or start again with {}", [Setting::on("overwrite")]).into())
}

impl<'a> Checkpoints<'a> {
    pub fn new(folder: &'a Folder, record: &Record, shard: Option<String>) -> Self {
        let mut identity = identity(record);
        // Another release may take other steps from the same state.
        identity["pfgraph_version"] = json!(record.pfgraph_version);
        if let Some(shard) = shard {
            identity["shard"] = shard.into();
        }
        Self { folder, identity, earlier: None, earlier_seconds: 0.0, start: Instant::now() }
    }

    /// Takes up the folder's checkpoint, and returns whether it had one.
    pub fn resume(&mut self) -> Result<bool, Error> {
        let path = self.folder.path().join(CHECKPOINT);
        if !path.exists() {
            return Ok(false);
        }
        let (payload, _) = container::read(&path).map_err(|error| self.unusable(error.message().cause))?;
        let (then, seconds): (&str, _) =
            postcard::from_bytes(&payload).map_err(|cause| self.unusable(cause))?;
        require_same(&serde_json::from_str(then).map_err(|cause| self.unusable(cause))?, &self.identity)?;
        (self.earlier, self.earlier_seconds) = (Some(payload), seconds);
        Ok(true)
    }

    /// Where the sampler of the run that was taken up left off, if it had begun.
    pub fn earlier<T: DeserializeOwned>(&mut self) -> Result<Option<T>, Error> {
        let Some(payload) = self.earlier.take() else { return Ok(None) };
        Ok(postcard::from_bytes::<Saved<T>>(&payload).map_err(|cause| self.unusable(cause))?.sampler)
    }

    fn unusable(&self, cause: impl std::fmt::Display) -> Message {
        let path = self.folder.path().join(CHECKPOINT);
        Message::new("damaged", format!("{} cannot be used ({cause})", path.display()))
            .advise("start again with {}", [Setting::on("overwrite")])
    }

    /// Spent so far, interrupted runs included.
    pub fn seconds(&self) -> f64 {
        self.earlier_seconds + self.start.elapsed().as_secs_f64()
    }

    /// Marks the folder as holding this run, unfinished.
    pub fn mark(&self) -> Result<(), Error> {
        self.save(None::<()>)
    }

    /// Without a `sampler` it only marks the folder.
    pub fn save(&self, sampler: Option<impl Serialize>) -> Result<(), Error> {
        let saved = Saved { identity: self.identity.to_string(), seconds: self.seconds(), sampler };
        let mut batch = self.folder.batch();
        batch.add(CHECKPOINT, |out| container::write(out, &saved))?;
        batch.commit()
    }
}
