//! What a page must show, from the folder's other files and from the library.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use pfgraph::{Comparison, MultiComparison, Results, Selection, Temporal};
use serde_json::{Value, json};

/// The most edges that a page holds, as `docs/report.md` states it: so many, or so many for each variable.
const MOST_EDGES: (usize, usize) = (30_000, 8);

/// The page's words are compared with those that `select` gives at these rates.
const OTHER_RATES: [f64; 2] = [0.01, 0.2];

/// So many pairs are looked up.
const PAIRS: usize = 6;

/// One column of a fit's file.
fn column(file: &Path, heading: &str) -> Result<Vec<String>> {
    let mut reader = csv::Reader::from_path(file)?;
    let at = reader.headers()?.iter().position(|own| own == heading).context("a column is missing")?;
    reader.records().map(|row| Ok(row?[at].into())).collect()
}

/// Gives each row's two names, and its cell under this `heading`.
fn pairs_with(file: &Path, heading: &str) -> Result<Vec<[String; 3]>> {
    // A name that a spreadsheet would take for a formula has an apostrophe in front.
    let names = |end| {
        column(file, end).map(|cells| cells.into_iter().map(|cell| cell.trim_start_matches('\'').to_string()))
    };
    let rows = names("from")?.zip(names("to")?).zip(column(file, heading)?);
    Ok(rows.map(|((from, to), cell)| [from, to, cell]).collect())
}

/// Gives pairs from the top to the bottom of a file of evidence, with their probabilities. A baseline has none.
fn spaced_pairs(file: &Path) -> Result<Vec<[String; 3]>> {
    let mut rows = if file.exists() { pairs_with(file, "probability")? } else { Vec::new() };
    rows.retain(|[from, to, _]| from != to);
    let places = (0..PAIRS).map(|at| at * rows.len().saturating_sub(1) / (PAIRS - 1));
    Ok(places.filter_map(|at| rows.get(at).cloned()).collect())
}

/// Gives the `report` at each of the other rates, without its data and scripts.
fn reselected(report: impl Fn(f64) -> Result<String, pfgraph::Error>) -> Result<Vec<Value>> {
    let at = |rate| Ok(json!({ "rate": rate, "html": report(rate)?.split("</main>").next() }));
    OTHER_RATES.into_iter().map(at).collect()
}

/// What `drive.js` is told of a folder: its edges or differences, those that the page holds, a variable with its
/// neighbours, and what its tables say of each network.
pub fn of_networks(fit: &Path) -> Result<Value> {
    let letters = |groups: usize| Vec::from_iter(('a'..).take(groups).map(|letter| format!("_{letter}")));
    let mut other_rates = Vec::new();
    let (names, pairs, file, suffixes): (Vec<String>, Vec<_>, _, _) = if Comparison::is_in(fit) {
        let comparison = Comparison::open(fit)?;
        other_rates = reselected(|rate| comparison.select(rate)?.report())?;
        let pairs = comparison.differences().iter().map(|pair| [pair.from, pair.to]).collect();
        (comparison.names().into(), pairs, "differences.csv", letters(2))
    } else if let Ok(comparison) = MultiComparison::open(fit) {
        other_rates = reselected(|rate| comparison.select(rate)?.report())?;
        let pairs = comparison.differences().iter().map(|pair| [pair.from, pair.to]).collect();
        (comparison.groups()[0].names().into(), pairs, "differences.csv", letters(comparison.groups().len()))
    } else {
        let results = Results::open(fit)?;
        if let Some(graph) = results.graph() {
            // The page keeps its ε, which the paper's rule would choose anew.
            let at_same_epsilon = |rate| {
                let mut selection = Selection::default();
                selection.fdr = Some(rate);
                selection.epsilon = Some(graph.epsilon);
                results.select_with(selection)?.report()
            };
            other_rates = reselected(at_same_epsilon)?;
        }
        (
            results.names().into(),
            results.edges().iter().map(|edge| [edge.from, edge.to]).collect(),
            "edges.csv",
            vec![String::new()],
        )
    };
    let mut values =
        pairs_with(&fit.join(file), if suffixes.len() > 1 { "difference" } else { "partial_correlation" })?;
    for [_, _, value] in &mut values {
        *value = format!("{:.3}", value.parse::<f64>()?);
    }
    let selected = values.len();
    let last = pairs.last().map_or(0, |pair| pair[1]);
    let neighbours =
        pairs.iter().filter(|pair| pair.contains(&last)).map(|pair| &names[pair[0] + pair[1] - last]);
    let network = |suffix: &String| {
        let classes = column(&fit.join(format!("edges{suffix}.csv")), "evidence")?;
        let shares = column(&fit.join(format!("nodes{suffix}.csv")), "predictability")?;
        let degrees = column(&fit.join(format!("nodes{suffix}.csv")), "selected_edges")?;
        let undecided = classes.iter().filter(|class| *class == "undecided").count();
        let signs = column(&fit.join(format!("edges{suffix}.csv")), "sign").unwrap_or_default();
        let unsigned = signs.iter().filter(|sign| *sign == "none").count();
        Ok(
            json!({ "edges": classes.len(), "undecided": undecided, "unsigned": unsigned, "shares": shares, "degree": degrees[last] }),
        )
    };
    let summary: Value = serde_json::from_slice(&fs::read(fit.join("summary.json"))?)?;
    Ok(json!({
        "selected": selected, "held": selected.min(MOST_EDGES.0.max(MOST_EDGES.1 * names.len())), "name": names[last],
        "neighbours": neighbours.collect::<Vec<_>>(), "networks": suffixes.iter().map(network).collect::<Result<Vec<_>>>()?,
        "values": values, "reselected": other_rates, "pairs": spaced_pairs(&fit.join(format!("evidence{}.csv", suffixes[0])))?,
        "listed": fit.join(format!("known_sources{}.csv", suffixes[0])).exists(),
        "evidence": summary["evidence"], "warnings": summary["warnings"], "version": summary["pfgraph_version"],
    }))
}

/// Gives the edges of each of a diary's graphs, as pairs of names.
pub fn of_diary(fit: &Path) -> Result<Value> {
    let diary = Temporal::open(fit)?;
    let named = |from: usize, to: usize| [from, to].map(|end| diary.names()[end].clone());
    let lags = Vec::from_iter(diary.lags().iter().map(|lag| named(lag.from, lag.to)));
    let edges = |graph: &Results| graph.edges().iter().map(|edge| named(edge.from, edge.to)).collect();
    let undirected = [diary.contemporaneous()].into_iter().chain(diary.between()).map(edges);
    Ok(json!({
        "graphs": Vec::from_iter([lags].into_iter().chain(undirected)), "pairs": spaced_pairs(&fit.join("evidence_temporal.csv"))?,
        "reselected": reselected(|rate| diary.select(rate)?.report())?,
    }))
}
