//! Simulated diaries, with their three true graphs.

use std::path::Path;

use pfgraph_simstudy::{Diary, DiaryDesign, TrueEdge};
use pfgraph_text::Message;

use super::files::{self, TABLE, names};
use crate::{Analysis, Result, findings::sheet::Sheet, folder::tables, plan::memory::Limit};

/// Each of the [`sheets`] goes in one of these.
const FILES: [&str; 4] =
    ["true_edges_temporal.csv", "true_edges_contemporaneous.csv", "true_edges_between.csv", TABLE];

/// A user changes this of the usual design.
pub struct DiaryChanges {
    pub persons: Option<usize>,
    pub days: Option<usize>,
    pub beeps: Option<usize>,
    pub spread: Option<f64>,
    pub skipped: Option<f64>,
    pub levels: Option<usize>,
    pub missing: f64,
}

impl DiaryChanges {
    pub fn of(self, variables: usize) -> DiaryDesign {
        let mut design = DiaryDesign::default();
        design.variables = variables;
        design.persons = self.persons.unwrap_or(design.persons);
        design.days = self.days.unwrap_or(design.days);
        design.beeps = self.beeps.unwrap_or(design.beeps);
        design.spread = self.spread.unwrap_or(design.spread);
        design.skipped = self.skipped.unwrap_or(design.skipped);
        design.levels = self.levels;
        design.missing = self.missing;
        design
    }
}

pub fn draw(design: &DiaryDesign, seed: u64) -> Result<Diary> {
    let [variables, persons, days, beeps] =
        [design.variables, design.persons, design.days, design.beeps].map(|count| count as f64);
    let needed = 8.0 * variables * (10.0 * variables + 2.0 * persons * days * beeps);
    Limit::new(&Analysis::default()).require(
        "this simulation",
        needed,
        "Ask for fewer {} or {}",
        &["variables", "persons"],
    )?;
    Ok(Diary::simulate(design, seed).map_err(|error| Message::new("settings", error.to_string()))?)
}

/// Gives the three true graphs and the table, each with its name. The variables have these `names`.
pub fn sheets<'a>(diary: &'a Diary, names: &'a [String]) -> [(&'static str, Sheet<'a>); 4] {
    let graph = |edges: &'a [TrueEdge], heading: &str| {
        Sheet::of_pairs(edges.len(), names, |row| (edges[row].0, edges[row].1))
            .numbers(heading, |row| edges[row].2)
    };
    let keys = Diary::KEYS.into_iter().zip(0..);
    let table = keys
        .fold(Sheet::new(diary.rows()), |table, (key, at)| table.counts(key, move |row| diary.key(row)[at]));
    let table = names
        .iter()
        .zip(0..)
        .fold(table, |table, (name, j)| table.numbers(name, move |row| diary.values[row * names.len() + j]));
    [
        ("temporal", graph(&diary.temporal, "coefficient")),
        ("contemporaneous", graph(&diary.contemporaneous, "partial_correlation")),
        ("between", graph(&diary.between, "partial_correlation")),
        ("data", table),
    ]
}

/// Writes the table, and the truth beside it.
pub fn save(design: &DiaryDesign, seed: u64, out: &Path, overwrite: bool) -> Result<Diary> {
    files::save(
        out,
        if overwrite { &[] } else { &FILES },
        || draw(design, seed),
        |batch, diary| {
            let names = names(design.variables);
            let mut each = FILES.into_iter().zip(sheets(diary, &names));
            each.try_for_each(|(file, (_, sheet))| batch.add(file, |out| tables::sheet(out, &sheet)))
        },
    )
}
