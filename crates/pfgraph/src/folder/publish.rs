//! Writing the folder of any findings.

use std::{io, path::Path, time::Instant};

use serde::Serialize;
use serde_json::Value;

use super::{
    Existing, existing,
    files::{self, CHECKPOINT, GRAPHML, REPORT, SUMMARY, named},
    network::stage_tables,
    open, payload,
    staging::{Batch, Folder},
};
use crate::{FORMAT_VERSION, Findings, Kind, Observer, Record, Result, findings::account::Words};

/// This is `summary.json`.
#[derive(Serialize)]
struct Summary {
    #[serde(flatten)]
    words: Words,
    #[serde(flatten)]
    totals: Value,
    #[serde(flatten)]
    record: Record,
}

/// Writes findings to a folder. Unless it may `overwrite`, the folder must hold nothing else than these.
pub fn save(path: &Path, findings: &Findings, overwrite: bool) -> Result<()> {
    let folder = Folder::create(path)?;
    let own = &findings.record;
    let is_this = |Record { data, stored_checksum, .. }| {
        let checksum = || payload::encode(&mut io::sink(), findings).ok();
        data.checksum == own.data.checksum
            && (stored_checksum == own.stored_checksum || checksum() == Some(stored_checksum))
    };
    if !overwrite && (path.join(CHECKPOINT).exists() || !open::record(path).is_ok_and(is_this)) {
        Existing::Refuse.check(path, own.kind())?;
    }
    whole(&folder, findings)
}

/// Writes findings in place of anything else, in the current format.
pub fn whole(folder: &Folder, findings: &Findings) -> Result<()> {
    let record = &findings.record;
    existing::require_own(folder.path(), record.kind(), findings.networks[0].rows().is_some())?;
    let mut batch = folder.batch();
    let stored_checksum = batch.add(files::binary(record), |out| payload::encode(out, findings))?;
    let stored = Record { format_version: FORMAT_VERSION, stored_checksum, ..record.clone() };
    stage(&mut batch, findings, stored)?;
    replace(folder, batch, record.kind())
}

/// Commits the batch, and removes what is left of earlier results and of the run.
pub fn replace(folder: &Folder, batch: Batch, kind: Kind) -> Result<()> {
    let mut stale = existing::replaced(folder.path(), kind);
    stale.retain(|name| !batch.contains(name));
    stale.push(CHECKPOINT.into());
    batch.commit()?;
    folder.remove(&stale)
}

/// Locks a folder, has `amend` change its record, and rewrites its outputs. It must be of the kind that is `wanted`.
pub fn revise(
    path: &Path,
    wanted: Option<Kind>,
    observer: &dyn Observer,
    amend: impl FnOnce(&mut Record) -> Result<()>,
) -> Result<Findings> {
    let folder = Folder::open(path)?;
    let mut record = open::require_kind(open::record(path)?, wanted, path)?;
    amend(&mut record)?;
    revised(&folder, record, observer)
}

/// Opens the folder's draws or estimate under a record that may have been changed, and rewrites all that follows.
pub fn revised(folder: &Folder, record: Record, observer: &dyn Observer) -> Result<Findings> {
    let findings = open::findings(folder.path(), record)?.spelt(observer.spelling());
    existing::require_own(folder.path(), findings.record.kind(), findings.networks[0].rows().is_some())?;
    let mut batch = folder.batch();
    stage(&mut batch, &findings, findings.record.clone())?;
    batch.commit().map(|()| findings)
}

fn stage(batch: &mut Batch, findings: &Findings, mut record: Record) -> Result<()> {
    let start = Instant::now();
    let known = stage_tables(batch, findings)?;
    let words = findings.words();
    let page = findings.page(words.clone(), known.as_ref(), true)?;
    for (role, graph) in record.roles().into_iter().zip(page.graphs) {
        batch.add_bytes(&named(GRAPHML, role), graph.as_bytes())?;
    }
    batch.add_bytes(REPORT, page.html.as_bytes())?;
    for (name, figure) in page.figures {
        batch.add_bytes(&files::figure(name), figure.to_svg().as_bytes())?;
    }
    record.timings.entry("outputs".into()).or_insert(start.elapsed().as_secs_f64());
    let summary = Summary { words, totals: findings.account().totals(), record };
    // It comes last, so a folder that has it is complete.
    batch.add(SUMMARY, |out| {
        let json = serde_json::to_string_pretty(&summary)?;
        // JSON has no infinity, and a fit that could not be opened must not replace one that can.
        serde_json::from_str::<Record>(&json)?;
        writeln!(out, "{json}")
    })
}
