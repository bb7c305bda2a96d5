//! Reading a fit's folder, of this format version or an earlier one.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::{
    container,
    files::{self, CHECKPOINT, SHARD, SUMMARY},
    payload,
};
use crate::{Error, FORMAT_VERSION, Findings, Kind, Record, Result, error::refusal};

pub fn record(folder: &Path) -> Result<Record> {
    let path = folder.join(SUMMARY);
    container::bytes(&path).and_then(|bytes| parse(&bytes, &path)).map_err(|error| explain(folder, error))
}

/// Gives back a folder's record, unless another kind is `wanted`.
pub fn require_kind(record: Record, wanted: Option<Kind>, folder: &Path) -> Result<Record> {
    let (held, remedy) = match record.kind() {
        kind if wanted.is_none_or(|wanted| wanted.holds(kind)) => return Ok(record),
        Kind::Fit if wanted == Some(Kind::Diary) => {
            ("a fit of one table, and no diary's", "Open it as a fit")
        }
        Kind::Fit => ("a fit of one table, and no comparison", "Open it as a fit"),
        Kind::Diary => ("the three graphs of a diary", "Open it as a temporal fit"),
        Kind::Comparison(2) => ("a comparison of two groups", "Open it as a comparison"),
        Kind::Comparison(_) => ("a comparison of more than two groups", "Open it as a multi-comparison"),
    };
    Err(refusal("comparison", format!("{} holds {held}", folder.display()), remedy, &[]))
}

/// Gives all that a folder holds, unless another kind is `wanted`.
pub fn whole(folder: &Path, wanted: Option<Kind>) -> Result<Findings> {
    findings(folder, require_kind(record(folder)?, wanted, folder)?)
}

/// Gives the folder's draws or estimate, under its `record`. The selection in that may have been changed.
pub fn findings(folder: &Path, record: Record) -> Result<Findings> {
    let path = folder.join(files::binary(&record));
    let decode = |(payload, checksum)| match checksum == record.stored_checksum {
        true => payload::decode(payload, record, &path),
        false => Err(Error::damaged(&path, "it belongs to another fit than summary.json")),
    };
    container::read(&path).and_then(decode).map_err(|error| explain(folder, error))
}

/// Beside a checkpoint, a file is absent or out of step because the run has not ended.
fn explain(folder: &Path, error: Error) -> Error {
    match error {
        Error::Unreadable { .. } | Error::Damaged { .. } if folder.join(CHECKPOINT).exists() => {
            Error::Unfinished(folder.into())
        }
        Error::Unreadable { .. } if folder.join(SHARD).exists() => {
            let cause = format!("{} holds one shard of a fit", folder.display());
            refusal("shards", cause, "Merge it with the others first", &[])
        }
        other => other,
    }
}

/// Gives the record in the bytes of a summary.
pub fn parse(bytes: &[u8], path: &Path) -> Result<Record> {
    let damaged = |cause: serde_json::Error| Error::damaged(path, cause);
    let json: Value = serde_json::from_slice(bytes).map_err(damaged)?;
    match json.get("format_version").and_then(Value::as_u64) {
        Some(version) if version > FORMAT_VERSION.into() => Err(Error::Newer { path: path.into(), version }),
        Some(1..) => Record::deserialize(json).map_err(damaged),
        _ => Err(Error::damaged(path, "it has no format version")),
    }
}
