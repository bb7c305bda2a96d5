//! A fit or a comparison as one string of bytes: its binary file, its record, and the record's length.
//!
//! Both parts are those of a folder, so a later release opens these bytes as it opens that.

use std::{io, path::Path};

use pfgraph_text::Spelling;

use super::{comparison, container, open, publish};
use crate::{Comparison, Error, FORMAT_VERSION, Results, results::record::Record};

/// What errors call the bytes.
const NAME: &str = "the fitted object";

/// What a folder can hold.
pub enum Held {
    Fit(Box<Results>),
    Comparison(Box<Comparison>),
}

impl Held {
    pub fn open(folder: &Path) -> Result<Self, Error> {
        match Comparison::is_in(folder) {
            true => Comparison::open(folder).map(Self::from),
            false => Results::open(folder).map(Self::from),
        }
    }

    pub fn spelt(self, spelling: Spelling) -> Self {
        match self {
            Self::Fit(fit) => fit.spelt(spelling).into(),
            Self::Comparison(comparison) => comparison.spelt(spelling).into(),
        }
    }

    pub fn unpack(mut bytes: Vec<u8>) -> Result<Self, Error> {
        let path = Path::new(NAME);
        let parts = bytes.split_last_chunk().and_then(|(both, length)| {
            both.split_at_checked(both.len().checked_sub(u64::from_le_bytes(*length).try_into().ok()?)?)
        });
        let cut_short = || Error::Damaged { path: path.into(), cause: "it is cut short".into() };
        let (file, summary) = parts.ok_or_else(cut_short)?;
        let mut record = open::parse(summary, path)?;
        bytes.truncate(file.len());
        let (payload, _) = container::unframe(bytes, path)?;
        if record.groups.is_some() {
            return comparison::decode(payload, record, path).map(Self::from);
        }
        let stored = open::decode(payload, &mut record, path)?;
        Ok(Results::new(record, stored).into())
    }
}

impl From<Results> for Held {
    fn from(fit: Results) -> Self {
        Self::Fit(fit.into())
    }
}

impl From<Comparison> for Held {
    fn from(comparison: Comparison) -> Self {
        Self::Comparison(comparison.into())
    }
}

pub fn fit(fit: &Results) -> Result<Vec<u8>, Error> {
    pack(&fit.record, |out| publish::encode(out, fit))
}

pub fn comparison(Comparison { record, draws, .. }: &Comparison) -> Result<Vec<u8>, Error> {
    pack(record, |out| comparison::encode(out, draws))
}

fn pack(record: &Record, encode: impl FnOnce(&mut Vec<u8>) -> io::Result<u32>) -> Result<Vec<u8>, Error> {
    let (mut bytes, unwritable) = (Vec::new(), |cause| Error::Unwritable { path: NAME.into(), cause });
    let stored_checksum = encode(&mut bytes).map_err(unwritable)?;
    let record = Record { format_version: FORMAT_VERSION, stored_checksum, ..record.clone() };
    let summary = serde_json::to_vec(&record).map_err(|cause| unwritable(cause.into()))?;
    bytes.extend(summary.iter().chain(&(summary.len() as u64).to_le_bytes()));
    Ok(bytes)
}
