//! Findings as one string of bytes: their binary file, their record, and the record's length.
//!
//! Both parts are those of a folder, so a later release opens these bytes as it opens that.

use std::path::Path;

use super::{container, open, payload};
use crate::{Error, FORMAT_VERSION, Findings, Record, Result};

/// Errors call the bytes this.
const NAME: &str = "the fitted object";

pub fn pack(findings: &Findings) -> Result<Vec<u8>> {
    let unwritable = |cause| Error::Unwritable { path: NAME.into(), cause };
    let mut bytes = Vec::new();
    let stored_checksum = payload::encode(&mut bytes, findings).map_err(unwritable)?;
    let record = Record { format_version: FORMAT_VERSION, stored_checksum, ..findings.record.clone() };
    let summary = serde_json::to_vec(&record).map_err(|cause| unwritable(cause.into()))?;
    bytes.extend(summary.iter().chain(&(summary.len() as u64).to_le_bytes()));
    Ok(bytes)
}

pub fn unpack(mut bytes: Vec<u8>) -> Result<Findings> {
    let path = Path::new(NAME);
    let parts = bytes.split_last_chunk().and_then(|(both, length)| {
        both.split_at_checked(both.len().checked_sub(u64::from_le_bytes(*length).try_into().ok()?)?)
    });
    let (file, summary) = parts.ok_or_else(|| Error::damaged(path, "it is cut short"))?;
    let record = open::parse(summary, path)?;
    bytes.truncate(file.len());
    payload::decode(container::unframe(bytes, path)?.0, record, path)
}
