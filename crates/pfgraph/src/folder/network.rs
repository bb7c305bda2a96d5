//! Which tables one network has: that of a fit, or of a group in a comparison.

use pfgraph_model::Symmetric;

use super::{
    files::{EVIDENCE, NODES, named},
    staging::Batch,
    tables,
};
use crate::{
    Error, Results,
    results::{
        Stored,
        sheet::{APPROXIMATE, Sheet},
        sheets,
    },
};

/// Returns the partial correlations, if it has written them.
pub fn stage_tables(
    batch: &mut Batch,
    fit: &Results,
    group: Option<usize>,
) -> Result<Option<Symmetric>, Error> {
    let (record, names) = (&fit.record, fit.names());
    let mut add = |name: &str, sheet: Sheet| batch.add(&named(name, group), |out| tables::sheet(out, &sheet));
    add("edges.csv", sheets::edges(fit, &fit.edges()))?;
    add(NODES, sheets::nodes(fit))?;
    if let Some(diagnostics) = fit.diagnostics() {
        add("diagnostics.csv", sheets::diagnostics(names, diagnostics))?;
    }
    if let Some(found) = &record.causes {
        add("hidden_loadings.csv", sheets::loadings(names, found))?;
        if !found.rows.is_empty() {
            add("hidden_scores.csv", sheets::scores(found))?;
        }
    }
    record.matrices.then(|| stage_pairs(batch, fit, group)).transpose()
}

/// The files that tell of every pair. Returns the partial correlations.
fn stage_pairs(batch: &mut Batch, fit: &Results, group: Option<usize>) -> Result<Symmetric, Error> {
    let (precision, partial_correlations) = fit.matrices();
    if let Some(graph) = fit.graph() {
        batch.add(&named(EVIDENCE, group), |out| {
            tables::sheet(out, &sheets::evidence(fit, graph, &sheets::by_probability(graph)))
        })?;
    }
    if let Some(graph) = fit.graph().filter(|_| fit.record.lists_pairs()) {
        let matrices = [&partial_correlations, &precision, &graph.probabilities];
        let probabilities = graph.probabilities.listed();
        let mut places: Vec<usize> = (0..probabilities.len()).filter(|&at| probabilities[at] > 0.0).collect();
        places.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
        batch.add("pairs.csv", |out| tables::sheet(out, &sheets::pairs(fit.names(), matrices, &places)))?;
        return Ok(partial_correlations);
    }
    let corner = if fit.record.is_pseudo() { APPROXIMATE } else { "" };
    let mut add = |name: &str, value: &(dyn Fn(usize, usize) -> f64 + Sync)| {
        batch.add(&named(name, group), |out| tables::matrix(out, corner, fit.names(), value))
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
