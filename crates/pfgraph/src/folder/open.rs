//! Reading a fit's folder, of this format version or an earlier one.

use std::{path::Path, sync::Arc};

use pfgraph_model::Posterior;
use pfgraph_text::Message;
use serde::Deserialize;
use serde_json::Value;

use super::{
    container,
    files::{CHECKPOINT, DRAWS, ESTIMATE, SHARD, SUMMARY},
};
use crate::{
    Error, FORMAT_VERSION, Results,
    results::{Stored, causes::Found, point::Point, record::Record},
};

impl Results {
    /// Reads and checks the folder, and makes its selection again from the draws.
    ///
    /// # Errors
    /// If the fit is absent, unfinished, damaged, or from a later release.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        results(folder.as_ref(), record(folder.as_ref())?)
    }
}

/// Of a fit or of a comparison.
pub fn record(folder: &Path) -> Result<Record, Error> {
    summary(&folder.join(SUMMARY)).map_err(|error| explain(folder, error))
}

/// The folder's draws or estimate, under its `record`. The selection in that may have been changed.
pub fn results(folder: &Path, mut record: Record) -> Result<Results, Error> {
    if record.groups.is_some() {
        let message =
            Message::new("comparison", format!("{} holds a comparison of two groups", folder.display()));
        return Err(message.advise("Open it as a comparison", []).into());
    }
    let path = folder.join(if record.selection.is_some() { DRAWS } else { ESTIMATE });
    let stored = payload(&path, &record).and_then(|payload| decode(payload, &mut record, &path));
    Ok(Results::new(record, stored.map_err(|error| explain(folder, error))?))
}

/// Beside a checkpoint, a file is absent or out of step because the run has not ended.
pub fn explain(folder: &Path, error: Error) -> Error {
    match error {
        Error::Unreadable { .. } | Error::Damaged { .. } if folder.join(CHECKPOINT).exists() => {
            Error::Unfinished(folder.into())
        }
        Error::Unreadable { .. } if folder.join(SHARD).exists() => {
            let message = Message::new("shards", format!("{} holds one shard of a fit", folder.display()));
            message.advise("Merge it with the others first", []).into()
        }
        other => other,
    }
}

fn summary(path: &Path) -> Result<Record, Error> {
    parse(&std::fs::read(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })?, path)
}

/// The record in the bytes of a summary.
pub fn parse(bytes: &[u8], path: &Path) -> Result<Record, Error> {
    let damaged = |cause: String| Error::Damaged { path: path.into(), cause };
    let json: Value = serde_json::from_slice(bytes).map_err(|cause| damaged(cause.to_string()))?;
    match json.get("format_version").and_then(Value::as_u64) {
        Some(version) if version > FORMAT_VERSION.into() => Err(Error::Newer { path: path.into(), version }),
        Some(1..) => Record::deserialize(json).map_err(|cause| damaged(cause.to_string())),
        _ => Err(damaged("it has no format version".into())),
    }
}

/// Of the file that the record is of.
pub fn payload(path: &Path, record: &Record) -> Result<Vec<u8>, Error> {
    let (payload, checksum) = container::read(path)?;
    match checksum == record.stored_checksum {
        true => Ok(payload),
        false => Err(Error::Damaged {
            path: path.into(),
            cause: "it belongs to another fit than summary.json".into(),
        }),
    }
}

pub fn undecodable(path: &Path) -> Error {
    Error::Damaged { path: path.into(), cause: "its content does not match summary.json".into() }
}

/// Also gives the record its hidden causes.
pub fn decode(mut payload: Vec<u8>, record: &mut Record, path: &Path) -> Result<Stored, Error> {
    let (variables, undecodable) = (record.names.len(), || undecodable(path));
    let Some(selection) = record.selection else {
        let point = postcard::from_bytes::<Point>(&payload).ok().filter(|point| point.is_valid(variables));
        return point.map(Stored::Point).ok_or_else(undecodable);
    };
    // Version 1 ended before the list of links. A zero is that list when it is empty.
    payload.extend((record.format_version == 1).then_some(0));
    let both = postcard::take_from_bytes::<Posterior>(&payload).ok();
    let (posterior, rest) = both.filter(|both| both.0.variables() == variables).ok_or_else(undecodable)?;
    if let hidden @ 1.. = record.hidden() {
        let found =
            postcard::from_bytes::<Found>(rest).ok().filter(|found| found.is_valid(variables, hidden));
        record.causes = Some(Arc::new(found.ok_or_else(undecodable)?));
    }
    drop(payload);
    selection.apply(Arc::new(posterior))
}
