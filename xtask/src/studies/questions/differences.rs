//! How often the interval of a difference covers it, and how often equal edges are called different.

use std::path::PathBuf;

use anyhow::Result;
use pfgraph::{Leads, Quantity, TrueGraph, model::Symmetric};
use pfgraph_simstudy::{Dataset, Scenario, Truth};

use super::tables::{fit, share};
use crate::support::{means, truths};

const ROWS: usize = 500;

/// So many of the true edges are compared.
const MOST_EDGES: usize = 200;

/// To have equal edges, the partial correlations are rounded towards zero to a multiple of this, and to no less.
const STEP: f64 = 0.05;

fn coverage(leads: &Leads, truth: &[f64]) -> f64 {
    share(
        leads.leads.iter().map(|lead| {
            (lead.interval.0..=lead.interval.1).contains(&(truth[lead.first] - truth[lead.second]))
        }),
    )
}

fn called_different(leads: &Leads, truth: &[f64]) -> f64 {
    share(
        leads
            .leads
            .iter()
            .filter(|lead| (truth[lead.first] - truth[lead.second]).abs() < 1e-9)
            .map(|lead| lead.is_clear()),
    )
}

/// Gives what `judge` makes of the differences among the true edges, and among the selected ones. Then it gives the coverage
/// of those between the variables' strengths.
fn replicate(truth: &Truth, seed: u64, judge: fn(&Leads, &[f64]) -> f64) -> Result<[f64; 3]> {
    let variables = truth.variables();
    let dataset = Dataset::simulate(truth, variables, ROWS, seed)?;
    let results = fit(&dataset.values, variables, seed)?;
    let size = |(i, k): (usize, usize)| dataset.partial_correlations.get(i, k).abs();
    let of_edges = |mut pairs: Vec<(usize, usize)>| -> Result<f64> {
        let stride = pairs.len().div_ceil(MOST_EDGES).max(1);
        pairs = pairs.into_iter().step_by(stride).collect();
        Ok(judge(
            &results.edge_differences(&pairs, Quantity::Strength)?,
            &Vec::from_iter(pairs.into_iter().map(size)),
        ))
    };
    let strength = |j: usize| (0..variables).filter(|&k| k != j).map(|k| size((j, k))).sum();
    let all = Vec::from_iter(0..variables);
    Ok([
        of_edges(dataset.edges.iter().map(|&position| Symmetric::pair_at(position)).collect())?,
        of_edges(results.edges().iter().map(|edge| (edge.from, edge.to)).collect())?,
        coverage(
            &results.variable_differences(&all, Quantity::Strength)?,
            &Vec::from_iter((0..variables).map(strength)),
        ),
    ])
}

pub fn run(paths: &[PathBuf], replications: u64) -> Result<()> {
    println!(
        "| truth | covered: true edges | selected edges | variables | equal but called different: true edges | selected edges |"
    );
    println!("|---|{}", "--:|".repeat(5));
    for path in paths {
        let truth = truths::read(path)?;
        let rounded = |&(i, k, rho): &(usize, usize, f64)| {
            (i, k, ((rho.abs() / STEP).floor().max(1.0) * STEP).copysign(rho))
        };
        let edges = Vec::from_iter(TrueGraph::read(path)?.edges().iter().map(rounded));
        // Rounding can leave a graph that no table has, until it is shrunk.
        let shrunk = |tenths: u8| {
            Vec::from_iter(edges.iter().map(|&(i, k, rho)| (i, k, rho * f64::from(tenths) / 10.0)))
        };
        let stepped = (1..=10).rev().find_map(|tenths| Truth::new(truth.name(), &shrunk(tenths)).ok());
        let row = |seed: u64| -> Result<[f64; 5]> {
            let covered = replicate(&truth, seed, coverage)?;
            let called =
                stepped.as_ref().map_or(Ok([f64::NAN; 3]), |own| replicate(own, seed, called_different))?;
            Ok([covered[0], covered[1], covered[2], called[0], called[1]])
        };
        let rows = (1..=replications).map(row).collect::<Result<Vec<_>>>()?;
        println!("| {} | {} |", truth.name(), means::cells(&rows, [3; 5]));
    }
    Ok(())
}
