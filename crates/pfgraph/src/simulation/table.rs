//! Simulated tables, with their truth, and the demo's fit of one.

use std::{
    io::{self, Write},
    path::Path,
};

use pfgraph_model::Symmetric;
use pfgraph_simstudy::{Dataset, Standard};
use pfgraph_text::{Message, Setting};

use super::files::{self, TABLE, names};
use crate::{
    Analysis, Error, Existing, Findings, Input, Observer, Result, Task,
    findings::sheet::Sheet,
    folder::{
        files::{CHECKPOINT, SUMMARY},
        open,
        staging::Batch,
        tables,
    },
    plan::memory::Limit,
    refusal, refuse,
};

const FILES: [&str; 4] = ["true_edges.csv", "true_precision.csv", "true_partial_correlations.csv", TABLE];

/// This is what a demo's outputs call its table.
const DEMO: &str = "the simulated demo table";

pub fn true_edges<'a>(dataset: &'a Dataset, names: &'a [String]) -> Sheet<'a> {
    let pair = |row: usize| Symmetric::pair_at(dataset.edges[row]);
    let size = move |row: usize| dataset.partial_correlations.get(pair(row).0, pair(row).1);
    Sheet::of_pairs(dataset.edges.len(), names, pair).numbers("partial_correlation", size)
}

fn write_table(out: &mut dyn Write, dataset: &Dataset) -> io::Result<()> {
    writeln!(out, "{}", names(dataset.variables()).join(","))?;
    let cell = |&value: &f64| if value.is_nan() { "NA".into() } else { tables::number(value) };
    let mut rows = dataset.values.chunks(dataset.variables());
    rows.try_for_each(|row| writeln!(out, "{}", Vec::from_iter(row.iter().map(cell)).join(",")))
}

pub struct Simulation {
    pub scenario: Standard,
    pub variables: usize,
    pub samples: usize,
    /// This is the share of the cells to leave empty.
    pub missing: f64,
    pub seed: u64,
}

impl Simulation {
    pub const DEMO: Self =
        Self { scenario: Standard::Rsm, variables: 60, samples: 200, missing: 0.0, seed: 1 };

    pub fn draw(&self) -> Result<Dataset> {
        let &Self { scenario, variables, samples, missing, seed } = self;
        if !(0.0..1.0).contains(&missing) {
            let cause = format!("the share of empty cells is {missing}");
            return refuse(cause, "{} must be at least 0 and below 1", &[Setting::named("missing")]);
        }
        let needed = 8.0 * variables as f64 * (5.0 * variables as f64 + samples as f64);
        let limit = Limit::new(&Analysis::default());
        limit.require("this simulation", needed, "Ask for fewer {} or {}", &["variables", "samples"])?;
        let mut dataset = Dataset::simulate(&scenario, variables, samples, seed)
            .map_err(|error| Message::new("settings", error.to_string()))?;
        dataset.hide(missing, seed);
        Ok(dataset)
    }

    /// Writes the table, and the truth beside it.
    pub fn save(&self, out: &Path, overwrite: bool) -> Result<Dataset> {
        files::save(out, if overwrite { &[] } else { &FILES }, || self.draw(), stage)
    }
}

fn stage(batch: &mut Batch, dataset: &Dataset) -> Result<()> {
    let names = names(dataset.variables());
    let truth = &dataset.partial_correlations;
    batch.add(FILES[0], |out| tables::sheet(out, &true_edges(dataset, &names)))?;
    batch.add(FILES[1], |out| tables::matrix(out, "", &names, |i, j| dataset.precision.get(i, j)))?;
    batch.add(FILES[2], |out| tables::matrix(out, "", &names, |i, j| truth.get(i, j)))?;
    batch.add(FILES[3], |out| write_table(out, dataset))
}

/// Fits the table by default. An earlier demo in the folder is replaced, and no other fit is.
pub fn demo(dataset: &Dataset, seed: u64, out: &Path, observer: &dyn Observer) -> Result<Findings> {
    let policy = || {
        let earlier_demo = open::record(out).is_ok_and(|record| record.data.source == DEMO);
        if out.join(CHECKPOINT).exists() || (!earlier_demo && out.join(SUMMARY).exists()) {
            let cause = format!("{} holds another fit, or an unfinished one", out.display());
            let remedy = "Choose another {}, or remove that folder";
            return Err(refusal("exists", cause, remedy, &[Setting::named("out")]));
        }
        Ok(if earlier_demo { Existing::Overwrite } else { Existing::Refuse })
    };
    let mut table = Vec::new();
    write_table(&mut table, dataset).map_err(|cause| Error::Unwritable { path: out.into(), cause })?;
    let analysis = Analysis { seed, ..Analysis::default() };
    let input = Input::stream(&table[..]).named(DEMO);
    Ok(Task::of(&analysis).run_in(input, out, &policy, observer)?.expect("only a shard has no findings"))
}
