//! The paper's figures: what goes into each. The `report` crate draws them.

use anyhow::Result;
use pfgraph_model::Symmetric;
use pfgraph_report::{Chart, Edge, Figure, Network, Series, heat_map};
use pfgraph_simstudy::{Cell, Metric, Study, Summary};
use rayon::prelude::*;

/// Single datasets are drawn only up to this size, and only if they are Gaussian.
const LARGEST_EXAMPLE: usize = 50;

/// Every figure, with the name of its file.
pub fn all(study: &Study, summaries: &[Summary]) -> Result<Vec<(String, Figure)>> {
    let mut scenarios: Vec<String> = Vec::new();
    for name in study.cells.iter().map(Cell::name) {
        scenarios.extend((!scenarios.contains(&name)).then_some(name));
    }
    let against_size = |metrics: &[&str]| {
        let metrics =
            metrics.iter().filter_map(|&name| Metric::ALL.iter().find(|metric| metric.name == name));
        let row = |metric| scenarios.iter().map(move |scenario| chart(study, summaries, scenario, metric));
        Chart::panels(&metrics.flat_map(row).collect::<Vec<_>>(), scenarios.len())
    };
    let mut figures = vec![
        ("error".into(), against_size(&["frobenius"])),
        ("sensitivity-specificity".into(), against_size(&["sensitivity", "specificity"])),
        ("f1-fdp".into(), against_size(&["f1", "fdp"])),
        ("time".into(), against_size(&["seconds"])),
        ("prior-zero".into(), prior_zero()),
    ];
    for scenario in scenarios {
        let cells = study.cells.iter().filter(|cell| cell.name() == scenario);
        if let Some(cell) = cells
            .filter(|cell| cell.variables <= LARGEST_EXAMPLE && cell.kind.is_none())
            .max_by_key(|cell| (cell.variables, std::cmp::Reverse(cell.samples)))
        {
            figures
                .extend(example(study, cell)?.map(|(name, figure)| (format!("{name}-{scenario}"), figure)));
        }
    }
    Ok(figures)
}

fn chart(study: &Study, summaries: &[Summary], scenario: &str, metric: &Metric) -> Chart {
    let line = |method: &str| {
        let rows =
            summaries.iter().filter(|summary| summary.scenario == scenario && summary.method == method);
        let mut means: Vec<_> = rows.filter_map(|row| Some((row.variables, row.mean(metric)?))).collect();
        means.sort_by_key(|(variables, _)| *variables);
        let mut series = Series::new(method, means.iter().map(|(d, mean)| (*d as f64, mean.value)).collect());
        series.errors = means.iter().map(|(_, mean)| mean.error.unwrap_or(0.0)).collect();
        series
    };
    let lines = study.methods.iter().map(|method| line(method.name())).collect();
    let mut chart = Chart::new(scenario, "variables, d", metric.title, lines);
    chart.logarithmic = (true, matches!(metric.name, "seconds" | "frobenius"));
    chart.rules.1 = (metric.name == "fdp").then_some(0.1);
    chart
}

/// If each loading is zero with probability π, two rows share none of q columns with probability
/// (π(2 − π))^q.
fn prior_zero() -> Figure {
    let line = |factors: i32| {
        let grid = (0..=400).map(|step| f64::from(step) / 400.0);
        Series::new(&format!("q = {factors}"), grid.map(|pi| (pi, (pi * (2.0 - pi)).powi(factors))).collect())
    };
    let lines = [1, 5, 10, 25, 100, 1000].map(line).into();
    Chart::panels(
        &[Chart::new("", "π, the probability that a loading is zero", "probability that ω is zero", lines)],
        1,
    )
}

/// The cell's first dataset: the truth beside each method's graph, estimate and interval ends.
fn example(study: &Study, cell: &Cell) -> Result<[(&'static str, Figure); 3]> {
    let (seed, truth) = study.dataset(cell, 0)?;
    let variables = cell.variables;
    let graph = |title: &str, edges: &[usize], weights: &Symmetric| {
        let edge = |&position: &usize| {
            let (from, to) = Symmetric::pair_at(position);
            Edge::new(from, to, weights.get(from, to))
        };
        let names = (1..=variables).map(|j| j.to_string()).collect();
        Network::new(names, edges.iter().map(edge).collect()).in_given_order().circular(title, 0)
    };
    let map =
        |title: &str, value: &dyn Fn(usize, usize) -> f64| heat_map(title, &vec![""; variables], 0.5, value);
    let true_map = map("truth", &|i, j| truth.partial_correlations.get(i, j));
    let mut graphs = vec![graph("truth", &truth.edges, &truth.partial_correlations)];
    let mut maps = vec![true_map.clone()];
    let mut quantiles = Vec::new();
    let fits: Vec<_> =
        study.methods.par_iter().map(|method| method.fit(&truth.values, variables, seed)).collect();
    for (method, fit) in study.methods.iter().zip(fits) {
        // The study has recorded the failure.
        let Ok(estimate) = fit else { continue };
        let name = method.name();
        graphs.push(graph(name, &estimate.edges, &estimate.partial_correlations));
        maps.push(map(name, &|i, j| estimate.partial_correlations.get(i, j)));
        if let Some(intervals) = &estimate.intervals {
            let ends =
                intervals(&(0..truth.precision.pairs().len()).map(Symmetric::pair_at).collect::<Vec<_>>());
            quantiles.extend([
                map(&format!("{name}, 2.5% quantile"), &|i, j| ends[Symmetric::position(i, j)].0),
                true_map.clone(),
                map(&format!("{name}, 97.5% quantile"), &|i, j| ends[Symmetric::position(i, j)].1),
            ]);
        }
    }
    Ok([
        ("graphs", Figure::grid(&graphs, 4)),
        ("estimates", Figure::grid(&maps, 4)),
        ("quantiles", Figure::grid(&quantiles, 3)),
    ])
}
