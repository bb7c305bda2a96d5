//! The file that holds a shard's finished chains.

use std::path::Path;

use pfgraph_text::Setting;
use serde::{Deserialize, Serialize};

use super::{
    container,
    files::{CHECKPOINT, SHARD, SUMMARY},
    publish,
    staging::Folder,
};
use crate::{Error, Record, Result, Shard, findings::sampled::Sampled, refusal};

/// This says which shard of which fit it is. It comes first in the file, as JSON, so that any release can read it.
#[derive(Serialize, Deserialize)]
pub struct Label {
    #[serde(flatten, with = "Numbers")]
    pub shard: Shard,
    pub record: Record,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Shard")]
struct Numbers {
    number: usize,
    count: usize,
}

/// Writes a shard in place of any fit that the folder holds.
pub fn write(folder: &Folder, shard: Shard, Sampled { record, rows, shares }: Sampled) -> Result<()> {
    let mut batch = folder.batch();
    let label = Label { shard, record };
    batch.add(SHARD, |out| {
        container::write(out, &(serde_json::to_string(&label)?, rows, shares, label.record.preparations()))
    })?;
    publish::replace(folder, batch, label.record.kind())
}

pub fn label(folder: &Path) -> Result<Label> {
    read(folder).map(|read| read.0)
}

/// Gives the label, and the bytes of the whole payload.
fn read(folder: &Path) -> Result<(Label, Vec<u8>)> {
    let path = folder.join(SHARD);
    let shown = folder.display();
    if folder.join(CHECKPOINT).exists() {
        return Err(Folder::unless_in_use(folder, Error::Unfinished(folder.into())));
    }
    if !path.exists() {
        let what = match folder.join(SUMMARY).exists() {
            true => "a whole fit, and no shard",
            false if folder.is_dir() => "no shard",
            false => "no shard, since there is no such folder",
        };
        let remedy = "Give the folders of fits made with {}";
        return Err(refusal("shards", format!("{shown} holds {what}"), remedy, &[Setting::named("shard")]));
    }
    let (payload, _) = container::read(&path)?;
    let json = postcard::from_bytes::<&str>(&payload).unwrap_or_default();
    let is_valid = |Label { shard, record }: &Label| {
        Shard::new(shard.number, shard.count).is_ok() && record.selection.is_some()
    };
    let label = serde_json::from_str(json).ok().filter(is_valid).ok_or_else(|| undecodable(folder))?;
    if label.record.pfgraph_version != env!("CARGO_PKG_VERSION") {
        let cause = format!("the shard in {shown} is from pfgraph {}", label.record.pfgraph_version);
        return Err(refusal("shards", cause, "Merge it with that release", &[]));
    }
    Ok((label, payload))
}

pub fn chains(folder: &Path) -> Result<Sampled> {
    let (Label { record, .. }, payload) = read(folder)?;
    let fits = |parts: &(&str, Vec<_>, Vec<_>, Vec<_>)| parts.2.len() == record.roles().len();
    let (_, rows, shares, preparations) =
        postcard::from_bytes(&payload).ok().filter(fits).ok_or_else(|| undecodable(folder))?;
    let record = record.with_preparations(preparations).ok_or_else(|| undecodable(folder))?;
    Ok(Sampled { record, rows, shares })
}

fn undecodable(folder: &Path) -> Error {
    Error::damaged(&folder.join(SHARD), "it is no shard that this release can read")
}
