//! Which tables one network has: that of a fit, or of a group in a comparison.

use pfgraph_model::Symmetric;

use super::{
    files::{EVIDENCE, NODES, named},
    staging::Batch,
    tables,
};
use crate::{Error, Results, results::Stored};

/// Returns the partial correlations, if it has written them.
pub fn stage_tables(
    batch: &mut Batch,
    fit: &Results,
    group: Option<usize>,
) -> Result<Option<Symmetric>, Error> {
    let (record, names, file) = (&fit.record, fit.names(), |name: &str| named(name, group));
    batch.add(&file("edges.csv"), |out| tables::edges(out, names, &fit.edges(), record.is_pseudo()))?;
    batch.add(&file(NODES), |out| tables::nodes(out, record, fit.nodes()))?;
    if let Some(diagnostics) = fit.diagnostics() {
        batch.add(&file("diagnostics.csv"), |out| tables::diagnostics(out, names, diagnostics))?;
    }
    if let Some(found) = &record.causes {
        batch.add(&file("hidden_loadings.csv"), |out| tables::loadings(out, names, found))?;
        if !found.rows.is_empty() {
            batch.add(&file("hidden_scores.csv"), |out| tables::scores(out, found))?;
        }
    }
    record.matrices.then(|| stage_pairs(batch, fit, group)).transpose()
}

/// The files that tell of every pair. Returns the partial correlations.
fn stage_pairs(batch: &mut Batch, fit: &Results, group: Option<usize>) -> Result<Symmetric, Error> {
    let (precision, partial_correlations) = fit.matrices();
    if let Some(graph) = fit.graph() {
        batch.add(&named(EVIDENCE, group), |out| {
            tables::evidence(out, fit.names(), graph, fit.record.is_pseudo())
        })?;
    }
    if let Some(graph) = fit.graph().filter(|_| fit.record.lists_pairs()) {
        let matrices = [&partial_correlations, &precision, &graph.probabilities];
        batch.add("pairs.csv", |out| tables::pairs(out, fit.names(), matrices))?;
        return Ok(partial_correlations);
    }
    let corner = if fit.record.is_pseudo() { tables::APPROXIMATE } else { "" };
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
