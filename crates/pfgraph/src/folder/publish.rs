//! Writing a fit's folder.

use std::{io, path::Path, time::Instant};

use pfgraph_report::Figure;
use serde::Serialize;
use serde_json::{Value, json};

use super::{
    Existing, container, existing,
    files::{self, CHECKPOINT, DRAWS, ESTIMATE, GRAPHML, Kind, REPORT, SUMMARY},
    network::stage_tables,
    open,
    staging::{Batch, Folder},
};
use crate::{
    Error, FORMAT_VERSION, Results,
    results::{Stored, evidence, record::Record},
};

impl Results {
    /// Writes the folder that `docs/fit-folder.md` describes, with the report and the figures.
    ///
    /// # Errors
    /// If the folder holds another fit, is in use, or cannot be written. The same fit, under any
    /// selection, is replaced.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = Folder::create(folder.as_ref())?;
        require_same_or_none(&folder, (&self.record, Kind::Fit), || encode(&mut io::sink(), self))?;
        whole(&folder, self)
    }

    /// As [`save`](Self::save), in place of any fit that the folder holds, finished or not.
    ///
    /// # Errors
    /// If the folder is in use, or cannot be written. Its fit is then as it was.
    pub fn save_over(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        whole(&Folder::create(folder.as_ref())?, self)
    }
}

/// `summary.json`.
#[derive(Serialize)]
struct Summary<'a> {
    result: Vec<String>,
    warnings: Vec<String>,
    approximate: bool,
    edges: usize,
    epsilon: Option<f64>,
    posterior_fdr: Option<f64>,
    posterior_fnr: Option<f64>,
    evidence: Option<Value>,
    methods_paragraph: String,
    diagnostics: Value,
    #[serde(flatten)]
    record: &'a Record,
}

pub fn encode(out: &mut dyn io::Write, fit: &Results) -> io::Result<u32> {
    match &fit.stored {
        Stored::Posterior(posterior, _) => match &fit.record.causes {
            Some(causes) => container::write(out, &(&**posterior, &**causes)),
            None => container::write(out, &**posterior),
        },
        Stored::Point(point) => container::write(out, point),
    }
}

/// Writes a fit in place of any other, in the current format.
pub fn whole(folder: &Folder, fit: &Results) -> Result<(), Error> {
    existing::require_own(folder.path())?;
    let mut batch = folder.batch();
    let stored_checksum =
        batch.add(if fit.posterior().is_some() { DRAWS } else { ESTIMATE }, |out| encode(out, fit))?;
    stage(&mut batch, fit, Record { format_version: FORMAT_VERSION, stored_checksum, ..fit.record.clone() })?;
    replace(folder, batch, Kind::Fit)
}

/// Refuses a folder that holds anything but the results of this record. `checksum` gives that of their draws.
pub fn require_same_or_none(
    folder: &Folder,
    (own, kind): (&Record, Kind),
    checksum: impl FnOnce() -> io::Result<u32>,
) -> Result<(), Error> {
    let is_this = |Record { data, stored_checksum, .. }| {
        data.checksum == own.data.checksum
            && (stored_checksum == own.stored_checksum || checksum().ok() == Some(stored_checksum))
    };
    match !folder.path().join(CHECKPOINT).exists() && open::record(folder.path()).is_ok_and(is_this) {
        true => Ok(()),
        false => Existing::Refuse.check(folder.path(), kind),
    }
}

/// Commits the batch, and removes what is left of earlier results and of the run.
pub fn replace(folder: &Folder, batch: Batch, kind: Kind) -> Result<(), Error> {
    let mut stale = existing::replaced(folder.path(), kind);
    stale.retain(|name| !batch.contains(name));
    stale.push(CHECKPOINT.into());
    batch.commit()?;
    folder.remove(&stale)
}

/// Rewrites all that follows from the folder's own draws or estimate.
pub fn revised(folder: &Folder, fit: &Results) -> Result<(), Error> {
    existing::require_own(folder.path())?;
    let mut batch = folder.batch();
    stage(&mut batch, fit, fit.record.clone())?;
    batch.commit()
}

fn stage(batch: &mut Batch, fit: &Results, mut record: Record) -> Result<(), Error> {
    let (start, graph) = (Instant::now(), fit.graph());
    let matrix = stage_tables(batch, fit, None)?;
    fit.with_report(matrix.as_ref(), |report| {
        batch.add_bytes(GRAPHML, report.network.graphml().as_bytes())?;
        stage_page(batch, &report.html(), &report.figures())
    })?;
    record.timings.entry("outputs".into()).or_insert(start.elapsed().as_secs_f64());
    let summary = Summary {
        result: fit.summary(),
        warnings: fit.spell(&fit.warnings()),
        approximate: fit.is_approximate(),
        edges: fit.edge_count(),
        epsilon: graph.map(|graph| graph.epsilon),
        posterior_fdr: graph.map(|graph| graph.fdr),
        posterior_fnr: graph.map(|graph| graph.fnr),
        evidence: graph.map(evidence::json),
        methods_paragraph: fit.methods(),
        diagnostics: fit.diagnostics().map_or_else(
            || json!({ "converged": fit.converged() }),
            |diagnostics| diagnostics.json(fit.acceptance()),
        ),
        record: &record,
    };
    stage_summary(batch, &summary)
}

pub fn stage_page(batch: &mut Batch, html: &str, figures: &[(&str, Figure)]) -> Result<(), Error> {
    batch.add_bytes(REPORT, html.as_bytes())?;
    figures
        .iter()
        .try_for_each(|(name, figure)| batch.add_bytes(&files::figure(name), figure.to_svg().as_bytes()))
}

/// It comes last: a folder that has it is complete.
pub fn stage_summary(batch: &mut Batch, summary: &impl Serialize) -> Result<(), Error> {
    batch.add(SUMMARY, |out| {
        let json = serde_json::to_string_pretty(summary)?;
        // JSON has no infinity, and a fit that could not be opened must not replace one that can.
        serde_json::from_str::<Record>(&json)?;
        writeln!(out, "{json}")
    })
}
