//! Writing a fit's folder.

use std::{io, path::Path, time::Instant};

use pfgraph_model::Symmetric;
use serde::Serialize;
use serde_json::{Value, json};

use super::{
    Existing, container,
    files::{CHECKPOINT, DRAWS, ESTIMATE, OUTPUTS, SUMMARY},
    open,
    staging::{Batch, Folder},
    tables,
};
use crate::{
    Error, FORMAT_VERSION, Results,
    results::{Stored, record::Record},
};

impl Results {
    /// Writes the folder that `docs/fit-folder.md` describes, with the report and the figures.
    ///
    /// # Errors
    /// If the folder holds another fit, is in use, or cannot be written. The same fit, under any
    /// selection, is replaced.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = Folder::create(folder.as_ref())?;
        let is_this = |record: Record| {
            let checksum = record.stored_checksum;
            record.data.checksum == self.record.data.checksum
                && (checksum == self.record.stored_checksum
                    || encode(&mut io::sink(), self).ok() == Some(checksum))
        };
        if folder.path().join(CHECKPOINT).exists() || !open::record(folder.path()).is_ok_and(is_this) {
            Existing::Refuse.check(folder.path())?;
        }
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
    diagnostics: Value,
    #[serde(flatten)]
    record: &'a Record,
}

fn encode(out: &mut dyn io::Write, fit: &Results) -> io::Result<u32> {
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
    let mut batch = folder.batch();
    let stored_checksum =
        batch.add(if fit.posterior().is_some() { DRAWS } else { ESTIMATE }, |out| encode(out, fit))?;
    stage(&mut batch, fit, Record { format_version: FORMAT_VERSION, stored_checksum, ..fit.record.clone() })?;
    let stale: Vec<&str> = OUTPUTS.into_iter().filter(|name| !batch.contains(name)).collect();
    batch.commit()?;
    folder.remove(&[&stale[..], &[CHECKPOINT]].concat())
}

/// Rewrites all that follows from the folder's own draws or estimate.
pub fn revised(folder: &Folder, fit: &Results) -> Result<(), Error> {
    let mut batch = folder.batch();
    stage(&mut batch, fit, fit.record.clone())?;
    batch.commit()
}

/// The summary comes last: a folder that has it is complete.
fn stage(batch: &mut Batch, fit: &Results, mut record: Record) -> Result<(), Error> {
    let (start, names, edges, graph) = (Instant::now(), fit.names(), fit.edges(), fit.graph());
    batch.add("edges.csv", |out| tables::edges(out, names, &edges, record.is_pseudo()))?;
    if let Some(diagnostics) = fit.diagnostics() {
        batch.add("diagnostics.csv", |out| tables::diagnostics(out, names, diagnostics))?;
    }
    if let Some(found) = &record.causes {
        batch.add("hidden_loadings.csv", |out| tables::loadings(out, names, found))?;
        if !found.rows.is_empty() {
            batch.add("hidden_scores.csv", |out| tables::scores(out, found))?;
        }
    }
    let matrix = record.matrices.then(|| stage_matrices(batch, fit)).transpose()?;
    fit.with_report(matrix.as_ref(), |report| {
        batch.add_bytes("graph.graphml", report.network.graphml().as_bytes())?;
        batch.add_bytes("report.html", report.html().as_bytes())?;
        for (name, figure) in report.figures() {
            batch.add_bytes(&format!("figures/{name}.svg"), figure.to_svg().as_bytes())?;
        }
        Ok(())
    })?;
    record.timings.entry("outputs".into()).or_insert(start.elapsed().as_secs_f64());
    let summary = Summary {
        result: fit.summary(),
        warnings: fit.spell(&fit.warnings()),
        approximate: fit.is_approximate(),
        edges: edges.len(),
        epsilon: graph.map(|graph| graph.epsilon),
        posterior_fdr: graph.map(|graph| graph.fdr),
        posterior_fnr: graph.map(|graph| graph.fnr),
        diagnostics: fit.diagnostics().map_or_else(
            || json!({ "converged": fit.converged() }),
            |diagnostics| diagnostics.json(fit.acceptance()),
        ),
        record: &record,
    };
    batch.add(SUMMARY, |out| {
        let json = serde_json::to_string_pretty(&summary)?;
        // JSON has no infinity, and a fit that could not be opened must not replace one that can.
        serde_json::from_str::<Record>(&json)?;
        writeln!(out, "{json}")
    })
}

/// Returns the partial correlations.
fn stage_matrices(batch: &mut Batch, fit: &Results) -> Result<Symmetric, Error> {
    let (precision, partial_correlations) = fit.matrices();
    if let Some(graph) = fit.graph().filter(|_| fit.record.lists_pairs()) {
        let matrices = [&partial_correlations, &precision, &graph.probabilities];
        batch.add("pairs.csv", |out| tables::pairs(out, fit.names(), matrices))?;
        return Ok(partial_correlations);
    }
    let corner = if fit.record.is_pseudo() { tables::APPROXIMATE } else { "" };
    let mut add = |name: &str, value: &(dyn Fn(usize, usize) -> f64 + Sync)| {
        batch.add(name, |out| tables::matrix(out, corner, fit.names(), value))
    };
    add("precision.csv", &|i, j| precision.get(i, j))?;
    add("partial_correlations.csv", &|i, j| partial_correlations.get(i, j))?;
    match &fit.stored {
        Stored::Posterior(_, graph) => add("edge_probabilities.csv", &|i, j| graph.probabilities.get(i, j))?,
        Stored::Point(point) if point.probability(0, 1).is_some() => {
            add("edge_probabilities.csv", &|i, j| point.probability(i, j).unwrap_or(f64::NAN))?;
        }
        Stored::Point(_) => {}
    }
    Ok(partial_correlations)
}
