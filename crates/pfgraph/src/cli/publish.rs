//! Writing a fit's folder.

use std::{cell::RefCell, collections::HashMap, time::Instant};

use anyhow::Result;
use pfgraph_model::Symmetric;
use serde::Serialize;
use serde_json::{Value, json};

use super::{
    diagnostics::Diagnostics,
    explain::Explanation,
    page, say,
    staging::{Batch, Folder},
    tables, tell, warn,
};
use crate::{
    SavedFit,
    folder::{DRAWS, ESTIMATE, SUMMARY, Stored, container, record::Record},
};

/// Every file that a finished fit may have.
pub const OUTPUTS: [&str; 15] = [
    DRAWS,
    ESTIMATE,
    "edges.csv",
    "diagnostics.csv",
    "precision.csv",
    "partial_correlations.csv",
    "edge_probabilities.csv",
    "graph.graphml",
    "report.html",
    "figures/network-circular.svg",
    "figures/network-force.svg",
    "figures/heat-map.svg",
    "figures/fdr-curve.svg",
    "figures/traces.svg",
    SUMMARY,
];

/// `summary.json`.
#[derive(Serialize)]
struct Summary<'a> {
    result: &'a [String],
    warnings: Vec<&'a String>,
    edges: usize,
    epsilon: Option<f64>,
    posterior_fdr: Option<f64>,
    posterior_fnr: Option<f64>,
    diagnostics: Value,
    #[serde(flatten)]
    record: &'a Record,
}

/// Writes a fit that has just been made, in place of any other.
pub fn new(folder: &Folder, mut fit: SavedFit) -> Result<SavedFit> {
    let mut batch = folder.batch();
    let (name, (bytes, checksum)) = match &fit.stored {
        Stored::Posterior(posterior, _) => (DRAWS, container::encode(posterior)?),
        Stored::Point(point) => (ESTIMATE, container::encode(point)?),
    };
    batch.add_bytes(name, &bytes)?;
    drop(bytes);
    fit.record.stored_checksum = checksum;
    let words = stage(&mut batch, &mut fit)?;
    let stale: Vec<&str> = OUTPUTS.into_iter().filter(|name| !batch.contains(name)).collect();
    batch.commit()?;
    stale.into_iter().try_for_each(|name| folder.remove(name))?;
    announce(folder, &words);
    Ok(fit)
}

/// Rewrites all that follows from the draws or the estimate.
pub fn revised(folder: &Folder, mut fit: SavedFit) -> Result<SavedFit> {
    let mut batch = folder.batch();
    let words = stage(&mut batch, &mut fit)?;
    batch.commit()?;
    announce(folder, &words);
    Ok(fit)
}

fn announce(folder: &Folder, words: &Explanation) {
    words.summary.iter().for_each(|line| say(line));
    words.warnings.iter().for_each(|line| warn(line));
    tell(&format!("Saved. Open {} in a browser.", folder.path().join("report.html").display()));
}

/// The summary comes last: a folder that has it is complete.
fn stage(batch: &mut Batch, fit: &mut SavedFit) -> Result<Explanation> {
    let (start, names, edges) = (Instant::now(), fit.names(), fit.edges());
    let sampled = fit.posterior().zip(fit.graph()).zip(fit.record.selection);
    let diagnostics =
        sampled.map(|((posterior, graph), selection)| Diagnostics::new(posterior, graph, selection));
    let words = Explanation::new(fit, edges.len(), diagnostics.as_ref());
    batch.add("edges.csv", |out| tables::edges(out, names, &edges))?;
    if let Some(diagnostics) = &diagnostics {
        batch.add("diagnostics.csv", |out| diagnostics.write_csv(out, names))?;
    }
    let dense = fit.record.matrices.then(|| stage_matrices(batch, fit)).transpose()?;
    let known = RefCell::new(HashMap::new());
    let partial_correlation = |i: usize, j: usize| match (&dense, &fit.stored) {
        (Some(matrix), _) => matrix.get(i, j),
        (None, Stored::Point(point)) => point.partial_correlation(i, j),
        (None, Stored::Posterior(posterior, _)) => *known
            .borrow_mut()
            .entry((i.min(j), i.max(j)))
            .or_insert_with(|| posterior.estimates(&[(i, j)])[0].mean),
    };
    let report = page::build(fit, &words, diagnostics.as_ref(), &partial_correlation)?;
    batch.add_bytes("graph.graphml", report.network.graphml().as_bytes())?;
    batch.add_bytes("report.html", report.html().as_bytes())?;
    for (name, figure) in report.figures() {
        batch.add_bytes(&format!("figures/{name}.svg"), figure.to_svg().as_bytes())?;
    }

    fit.record.timings.entry("outputs".into()).or_insert(start.elapsed().as_secs_f64());
    let (record, graph) = (&fit.record, fit.graph());
    let solved = || json!({ "converged": record.solver.map(|solver| solver.converged) });
    let summary = Summary {
        result: &words.summary,
        warnings: words.warnings.iter().chain(&record.data.warnings).collect(),
        edges: edges.len(),
        epsilon: graph.map(|graph| graph.epsilon),
        posterior_fdr: graph.map(|graph| graph.fdr),
        posterior_fnr: graph.map(|graph| graph.fnr),
        diagnostics: diagnostics.as_ref().map_or_else(solved, Diagnostics::json),
        record,
    };
    batch.add_bytes(SUMMARY, (serde_json::to_string_pretty(&summary)? + "\n").as_bytes())?;
    Ok(words)
}

/// Returns the partial correlations.
fn stage_matrices(batch: &mut Batch, fit: &SavedFit) -> Result<Symmetric> {
    let mut add = |name: &str, value: &(dyn Fn(usize, usize) -> f64 + Sync)| {
        batch.add(name, |out| tables::matrix(out, fit.names(), value))
    };
    let (precision, partial_correlations) = fit.matrices();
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
