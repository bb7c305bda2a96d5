//! Which tables each network has.

use pfgraph_model::Symmetric;

use super::{
    files::{EVIDENCE, LEVELS, NODES, ROWS, SOURCES, named},
    staging::Batch,
    tables,
};
use crate::{
    Findings, Network, Result, Role, Together,
    findings::{
        comparison::Contrasts,
        diary::Dynamics,
        known,
        sheet::{APPROXIMATE, Sheet},
        sheets,
    },
};

/// Adds the tables of every network. Returns the partial correlations of a fit, if it has written them.
pub fn stage_tables(batch: &mut Batch, findings: &Findings) -> Result<Option<Symmetric>> {
    match &findings.together {
        Together::Alone => {}
        Together::Compared(contrasts) => stage_differences(batch, contrasts)?,
        Together::InTime(dynamics) => stage_lags(batch, dynamics)?,
    }
    let mut known = None;
    let networks = findings.networks.iter().zip(findings.record.roles());
    for (network, role) in networks.filter(|&(_, role)| role.has_precision()) {
        known = stage_network(batch, network, role)?.filter(|_| role == Role::Whole);
    }
    Ok(known)
}

fn stage_differences(batch: &mut Batch, contrasts: &Contrasts) -> Result<()> {
    batch.add("differences.csv", |out| tables::sheet(out, &sheets::differences(contrasts)))?;
    batch.add("strength_differences.csv", |out| tables::sheet(out, &sheets::strengths(contrasts)))?;
    if contrasts.record().matrices {
        let probability = |i, j| if i == j { 0.0 } else { contrasts.graph().probabilities.get(i, j) };
        batch.add("difference_probabilities.csv", |out| {
            tables::matrix(out, "", &contrasts.record().names, probability)
        })?;
    }
    Ok(())
}

fn stage_lags(batch: &mut Batch, dynamics: &Dynamics) -> Result<()> {
    let mut add = |name: &str, sheet: Sheet| batch.add(name, |out| tables::sheet(out, &sheet));
    add("edges_temporal.csv", sheets::lags(dynamics, &dynamics.lags))?;
    add("nodes_temporal.csv", sheets::flows(dynamics))?;
    add("person_lags.csv", sheets::person_lags(dynamics))?;
    if dynamics.record.matrices {
        let all_lags = dynamics.all_lags();
        add("evidence_temporal.csv", sheets::lags(dynamics, &all_lags))?;
        let coefficients = dynamics.coefficients(&all_lags);
        let names = &dynamics.record.names;
        batch.add("coefficients_temporal.csv", |out| {
            tables::matrix(out, "from", names, |from, to| coefficients[from * names.len() + to])
        })?;
    }
    Ok(())
}

/// Returns the partial correlations, if it has written them.
fn stage_network(batch: &mut Batch, fit: &Network, role: Role) -> Result<Option<Symmetric>> {
    let record = &fit.record;
    let names = fit.names();
    let mut add = |name: &str, sheet: Sheet| batch.add(&named(name, role), |out| tables::sheet(out, &sheet));
    add("edges.csv", sheets::edges(fit, &fit.edges()))?;
    add(NODES, sheets::nodes(fit))?;
    if let Some(diagnostics) = fit.diagnostics() {
        add("diagnostics.csv", sheets::diagnostics(names, diagnostics))?;
    }
    if let Some(rows) = fit.rows() {
        add(ROWS, sheets::rows(rows))?;
    }
    if !record.nominal.is_empty() {
        add(LEVELS, sheets::level_effects(names, fit.level_effects()))?;
    }
    let sources = known::sources(fit);
    if !sources.is_empty() {
        add(SOURCES, sheets::sources(&sources))?;
    }
    if let Some(found) = fit.causes() {
        add("hidden_loadings.csv", sheets::loadings(names, found))?;
        if !found.rows.is_empty() {
            add("hidden_scores.csv", sheets::scores(found))?;
        }
    }
    record.matrices.then(|| stage_pairs(batch, fit, role)).transpose()
}

/// Adds the files that tell of every pair. Returns the partial correlations.
fn stage_pairs(batch: &mut Batch, fit: &Network, role: Role) -> Result<Symmetric> {
    let (precision, partial_correlations) = fit.matrices();
    if let Some(graph) = fit.graph() {
        batch.add(&named(EVIDENCE, role), |out| {
            tables::sheet(out, &sheets::evidence(fit, graph, &sheets::by_probability(graph)))
        })?;
    }
    if let Some(graph) = fit.graph().filter(|_| fit.record.lists_pairs()) {
        let matrices = [&partial_correlations, &precision, &graph.probabilities];
        let places = graph.ranked(|probability| probability > 0.0);
        batch.add("pairs.csv", |out| tables::sheet(out, &sheets::pairs(fit.names(), matrices, &places)))?;
        return Ok(partial_correlations);
    }
    let corner = if fit.record.is_pseudo() { APPROXIMATE } else { "" };
    let mut add = |name: &str, value: &(dyn Fn(usize, usize) -> f64 + Sync)| {
        batch.add(&named(name, role), |out| tables::matrix(out, corner, fit.names(), value))
    };
    add("precision.csv", &|i, j| precision.get(i, j))?;
    add("partial_correlations.csv", &|i, j| partial_correlations.get(i, j))?;
    if let Some(graph) = fit.graph() {
        add("edge_probabilities.csv", &|i, j| graph.probabilities.get(i, j))?;
    } else if let Some(point) = fit.point().filter(|point| point.probability(0, 1).is_some()) {
        add("edge_probabilities.csv", &|i, j| point.probability(i, j).unwrap_or(f64::NAN))?;
    }
    Ok(partial_correlations)
}
