//! `pfgraph simulate` and `pfgraph demo`.

use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use pfgraph_model::Symmetric;
use pfgraph_simstudy::{Dataset, Estimate, Metrics, Scenario, Standard};

use super::{arguments, explain::counted, fit, memory, say, staging::Folder, tables, tell};
use crate::folder::{CHECKPOINT, SUMMARY, record::Record};

const FILES: [&str; 4] =
    ["true_edges.csv", "true_precision.csv", "true_partial_correlations.csv", "data.csv"];

/// What a demo's outputs call its table.
const DEMO: &str = "the simulated demo table";

fn names(dataset: &Dataset) -> Vec<String> {
    (1..=dataset.variables()).map(|j| format!("V{j}")).collect()
}

fn write_table(out: &mut dyn Write, dataset: &Dataset) -> io::Result<()> {
    let names = names(dataset);
    let cell = |&value: &f64| if value.is_nan() { "NA".into() } else { tables::number(Some(value)) };
    let rows = dataset.values.chunks(names.len()).map(|row| row.iter().map(cell).collect());
    tables::rows(out, &names.iter().map(String::as_str).collect::<Vec<_>>(), rows)
}

pub fn run(arguments: &arguments::Simulate) -> Result<()> {
    let &arguments::Simulate { scenario, variables, samples, seed, missing, ref out, overwrite } = arguments;
    ensure!((0.0..1.0).contains(&missing), "--missing must be at least 0 and below 1, not {missing}");
    if let Some(name) = FILES.into_iter().rfind(|name| !overwrite && out.join(name).exists()) {
        bail!("{name} exists already in {}. Choose another --out, or add --overwrite", out.display());
    }
    let needed = 8.0 * variables as f64 * (5.0 * variables as f64 + samples as f64);
    memory::require("this simulation", needed, None, "Ask for fewer --variables or --samples")?;
    let mut dataset = Dataset::simulate(&scenario, variables, samples, seed)?;
    dataset.hide(missing, seed);

    let (names, truth) = (names(&dataset), &dataset.partial_correlations);
    let edge = |&position: &usize| {
        let (from, to) = Symmetric::pair_at(position);
        vec![names[from].clone(), names[to].clone(), tables::number(Some(truth.get(from, to)))]
    };
    let folder = Folder::create(out)?;
    let mut batch = folder.batch();
    batch.add(FILES[0], |out| {
        tables::rows(out, &["from", "to", "partial_correlation"], dataset.edges.iter().map(edge))
    })?;
    batch.add(FILES[1], |out| tables::matrix(out, &names, |i, j| dataset.precision.get(i, j)))?;
    batch.add(FILES[2], |out| tables::matrix(out, &names, |i, j| truth.get(i, j)))?;
    batch.add(FILES[3], |out| write_table(out, &dataset))?;
    batch.commit()?;
    say(&format!(
        "Drew {samples} observations of {variables} variables from the scenario {}, which has {}.",
        scenario.name(),
        counted(dataset.edges.len(), "edge")
    ));
    tell(&format!("Saved {}, with the truth beside it.", out.join(FILES[3]).display()));
    Ok(())
}

pub fn demo(&arguments::Demo { ref out, seed }: &arguments::Demo) -> Result<()> {
    let earlier_demo = Record::read(&out.join(SUMMARY)).is_ok_and(|record| record.data.source == DEMO);
    ensure!(
        !out.join(CHECKPOINT).exists() && (earlier_demo || !out.join(SUMMARY).exists()),
        "{} holds another fit, or an unfinished one. Choose another --out, or remove that folder",
        out.display()
    );
    let dataset = Dataset::simulate(&Standard::Rsm, 60, 200, seed)?;
    let mut table = Vec::new();
    write_table(&mut table, &dataset)?;
    say(&format!("Simulated a table from a random graph with {}.", counted(dataset.edges.len(), "edge")));
    let arguments = arguments::Fit {
        out: out.clone(),
        overwrite: earlier_demo,
        model: arguments::Model { seed: Some(seed), ..Default::default() },
        ..Default::default()
    };
    let fit = fit::fit(&arguments, DEMO, &table[..])?;
    let edges: Vec<usize> = fit.edges().iter().map(|edge| Symmetric::position(edge.from, edge.to)).collect();
    let right = edges.iter().filter(|position| dataset.edges.contains(position)).count();
    let metrics = Metrics::of(&Estimate::new(fit.matrices().1, edges), &dataset);
    say(&format!(
        "Against the truth: {right} of the {} true edges were recovered, with {} (false discovery proportion {:.2}, F1 {:.2}).",
        dataset.edges.len(),
        counted(metrics.edges - right, "false one"),
        metrics.fdp,
        metrics.f1.unwrap_or(0.0)
    ));
    Ok(())
}
