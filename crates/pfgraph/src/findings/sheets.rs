//! The columns of each table of results, in a folder's files and in other languages alike.

use pfgraph_fdr::BayesFactor;
use pfgraph_model::Symmetric;
use rayon::prelude::*;

use super::{
    Flow, Lag, LevelEffect, Measure, Network, Node, Source,
    causes::Found,
    comparison::{Contrasts, letter},
    diagnostics::Diagnostics,
    diary::Dynamics,
    rows::{FittedRows, numbered},
    sheet::Sheet,
};
use crate::{Edge, Graph, analysis::Status};

/// This says how five of the tables start.
pub const NODES_START: &str = "variable,degree,degree_lower,degree_upper";
pub const EVIDENCE_START: &str = "from,to,probability,bayes_factor";
pub const SOURCES_START: &str = "source,pairs,selected,probability";
pub const LEVELS_START: &str = "variable,level,rows,other";
pub const ROWS_START: &str = "row,label,weight,survey_weight";

/// The table of evidence has every pair of up to this many variables.
const MOST_WITH_EVERY_PAIR: usize = 500;

fn with_factor<'a>(
    sheet: Sheet<'a>,
    factor: impl Fn(usize) -> Option<BayesFactor> + Copy + Sync + 'a,
) -> Sheet<'a> {
    sheet
        .numbers("bayes_factor", move |row| Some(factor(row)?.value))
        .text("evidence", move |row| Some(factor(row)?.verdict.name()))
        .text("bound", move |row| Some(factor(row)?.bound?.name()))
}

/// Adds what was known of each pair and its prior odds, if the graph had any known pairs.
fn with_known<'a>(
    sheet: Sheet<'a>,
    graph: Option<&'a Graph>,
    pair: impl Fn(usize) -> (usize, usize) + Copy + Sync + 'a,
) -> Sheet<'a> {
    let Some(graph) = graph.filter(|graph| !graph.known().is_empty()) else { return sheet };
    sheet
        .text("known", move |row| Some(Status::of(graph.known().standing(pair(row).0, pair(row).1)?).name()))
        .numbers("prior_odds", move |row| graph.prior_odds(pair(row).0, pair(row).1))
}

/// Adds a value and the ends of its interval, whose headings start with the `prefix`.
fn with_measure<'a>(
    sheet: Sheet<'a>,
    heading: &str,
    prefix: &str,
    measure: impl Fn(usize) -> Option<Measure> + Copy + Sync + 'a,
) -> Sheet<'a> {
    sheet
        .numbers(heading, move |row| Some(measure(row)?.value))
        .numbers(&format!("{prefix}lower"), move |row| Some(measure(row)?.interval?.0))
        .numbers(&format!("{prefix}upper"), move |row| Some(measure(row)?.interval?.1))
}

pub fn edges<'a>(fit: &'a Network, edges: &'a [Edge]) -> Sheet<'a> {
    let size =
        |row: usize| Some(Measure { value: edges[row].partial_correlation, interval: edges[row].interval });
    let pair = |row: usize| (edges[row].from, edges[row].to);
    let sheet =
        with_measure(Sheet::of_pairs(edges.len(), fit.names(), pair), "partial_correlation", "", size)
            .numbers("probability", |row| edges[row].probability)
            .flagged(fit.record.is_pseudo());
    let sheet = with_known(with_factor(sheet, |row| edges[row].bayes_factor), fit.graph(), pair);
    let sign = move |row: usize| match edges[row].partial_correlation {
        _ if fit.record.is_unsigned(edges[row].from, edges[row].to) => "none",
        ..0.0 => "negative",
        _ => "positive",
    };
    if fit.record.nominal.is_empty() { sheet } else { sheet.text("sign", sign) }
}

/// Gives some `pairs` as edges, and says whether each is selected.
#[cfg(feature = "cli")]
pub fn looked_up<'a>(fit: &'a Network, pairs: &'a [Edge]) -> Sheet<'a> {
    let selected =
        std::collections::HashSet::<_>::from_iter(fit.edges().iter().map(|edge| (edge.from, edge.to)));
    edges(fit, pairs).truths("selected", move |row| selected.contains(&(pairs[row].from, pairs[row].to)))
}

pub fn level_effects<'a>(names: &'a [String], effects: &'a [LevelEffect]) -> Sheet<'a> {
    let sheet = Sheet::new(effects.len())
        .text("variable", |row| &*names[effects[row].variable])
        .text("level", |row| &*effects[row].level)
        .counts("rows", |row| effects[row].rows)
        .text("other", |row| &*names[effects[row].other])
        .text("other_level", |row| effects[row].other_level.as_deref());
    with_measure(sheet, "effect", "", |row| {
        Some(Measure { value: effects[row].effect, interval: Some(effects[row].interval) })
    })
}

/// Gives the positions and probabilities of the pairs, most probable first. Of many variables it leaves out those that have
/// none.
pub fn by_probability(Graph { probabilities, .. }: &Graph) -> Vec<(usize, f64)> {
    let mut pairs: Vec<(usize, f64)> = match probabilities.variables() <= MOST_WITH_EVERY_PAIR {
        true => probabilities.pairs().iter().copied().enumerate().collect(),
        false => probabilities.non_zero().collect(),
    };
    pairs.par_sort_by(|a, b| b.1.total_cmp(&a.1));
    pairs
}

/// Gives the Bayes factor of each of the `pairs`.
pub fn evidence<'a>(fit: &'a Network, graph: &'a Graph, pairs: &'a [(usize, f64)]) -> Sheet<'a> {
    let pair = |row: usize| Symmetric::pair_at(pairs[row].0);
    let sheet = Sheet::of_pairs(pairs.len(), fit.names(), pair).numbers("probability", |row| pairs[row].1);
    let sheet = with_factor(sheet, move |row| graph.bayes_factor(pair(row).0, pair(row).1));
    with_known(sheet.flagged(fit.record.is_pseudo()), Some(graph), pair)
}

pub fn sources(sources: &[Source]) -> Sheet<'_> {
    Sheet::new(sources.len())
        .text("source", |row| &*sources[row].name)
        .counts("pairs", |row| sources[row].pairs)
        .counts("selected", |row| sources[row].selected)
        .numbers("probability", |row| sources[row].probability)
        .numbers("unlisted_probability", |row| sources[row].unlisted_probability)
        .numbers("times_as_likely", |row| sources[row].times_as_likely())
}

/// With categories, it has each variable's and its bridge strength.
pub fn nodes<'a>(fit: &'a Network) -> Sheet<'a> {
    let record = &fit.record;
    let nodes = fit.nodes();
    let with = |sheet: Sheet<'a>, heading: &str, measure: fn(&Node) -> Option<Measure>| {
        with_measure(sheet, heading, &format!("{heading}_"), move |row| measure(&nodes[row]))
    };
    let mut sheet = with(Sheet::of_variables(&record.names), "degree", |node| Some(node.degree));
    sheet = with(sheet, "strength", |node| Some(node.strength));
    sheet = with(sheet, "expected_influence", |node| Some(node.expected_influence));
    sheet = with(sheet, "predictability", |node| node.predictability);
    sheet = sheet.counts("selected_edges", |row| nodes[row].edges);
    if !record.categories.is_empty() {
        sheet = sheet.text("category", |row| record.categories.get(&record.names[row]).map(String::as_str));
        sheet = with(sheet, "bridge_strength", |node| node.bridge_strength);
    }
    sheet = sheet
        .flagged(record.is_pseudo())
        .numbers("community", |row| Some(nodes[row].community? as f64 + 1.0))
        .numbers("community_stability", |row| nodes[row].community_stability);
    with(sheet, "bridge_expected_influence", |node| node.bridge_expected_influence)
}

/// Gives the heading of one group's column.
fn of_group(heading: &str, place: usize) -> String {
    format!("{heading}_{}", letter(place).to_ascii_lowercase())
}

/// Each row ends with the groups' labels, so that the table says which is which.
pub fn differences(comparison: &Contrasts) -> Sheet<'_> {
    let pairs = &comparison.differences;
    let size =
        |row: usize| Some(Measure { value: pairs[row].difference, interval: Some(pairs[row].interval) });
    let mut sheet =
        Sheet::of_pairs(pairs.len(), &comparison.record().names, |row| (pairs[row].from, pairs[row].to));
    for at in 0..comparison.groups.len() {
        sheet = sheet
            .numbers(&of_group("partial_correlation", at), move |row| pairs[row].partial_correlations[at]);
    }
    sheet = with_measure(sheet, "difference", "", size).numbers("probability", |row| pairs[row].probability);
    if comparison.has_many_groups() {
        sheet = sheet.written("apart", |row| comparison.apart(&pairs[row]));
    }
    let labels = comparison.labels().into_iter().enumerate();
    labels.fold(sheet, |sheet, (at, label)| sheet.text(&of_group("group", at), move |_| label))
}

/// Gives each variable's strength in the groups, and how it differs.
pub fn strengths(comparison: &Contrasts) -> Sheet<'_> {
    let mut sheet = Sheet::of_variables(&comparison.record().names);
    for (at, nodes) in comparison.groups.iter().map(|group| group.nodes()).enumerate() {
        sheet = sheet.numbers(&of_group("strength", at), |row| nodes[row].strength.value);
    }
    with_measure(sheet, "difference", "", |row| Some(comparison.strengths.differences[row].into()))
}

/// Each of the `lags` runs from a variable at one time to a variable at the next.
pub fn lags<'a>(diary: &'a Dynamics, lags: &'a [Lag]) -> Sheet<'a> {
    let size =
        |row: usize| Some(Measure { value: lags[row].coefficient, interval: Some(lags[row].interval) });
    let sheet = Sheet::of_pairs(lags.len(), &diary.record.names, |row| (lags[row].from, lags[row].to));
    let sheet =
        with_measure(sheet, "coefficient", "", size).numbers("probability", |row| lags[row].probability);
    with_factor(sheet, |row| Some(lags[row].bayes_factor))
}

pub fn flows<'a>(diary: &'a Dynamics) -> Sheet<'a> {
    let with = |sheet: Sheet<'a>, heading: &str, measure: fn(&Flow) -> Measure| {
        with_measure(sheet, heading, &format!("{heading}_"), move |row| Some(measure(&diary.flows[row])))
    };
    let mut sheet = with(Sheet::of_variables(&diary.record.names), "in_strength", |flow| flow.in_strength);
    sheet = with(sheet, "out_strength", |flow| flow.out_strength);
    with(sheet, "own_lag", |flow| flow.own_lag)
}

/// Gives a row for each entry of each person's lag matrix.
pub fn person_lags(diary: &Dynamics) -> Sheet<'_> {
    let names = &diary.record.names;
    let lags = diary.person_lags();
    Sheet::new(lags.len())
        .text("person", |row| &*diary.facts().persons[row / names.len().pow(2)])
        .text("from", |row| &*names[row / names.len() % names.len()])
        .text("to", |row| &*names[row % names.len()])
        .numbers("coefficient", |row| f64::from(lags[row]))
}

/// Gives the pairs at these places among those that the `matrices` list. They are the partial correlations, Ω
/// and the probabilities of the `pseudo` kernel, and list the same pairs.
pub fn pairs<'a>(names: &'a [String], matrices: [&'a Symmetric; 3], places: &'a [usize]) -> Sheet<'a> {
    let pair = move |row: usize| Symmetric::pair_at(matrices[2].listed_position(places[row]));
    let columns = ["partial_correlation", "precision", "probability"].into_iter().zip(matrices);
    columns
        .fold(Sheet::of_pairs(places.len(), names, pair), |sheet, (heading, matrix)| {
            sheet.numbers(heading, move |row| matrix.listed()[places[row]])
        })
        .flagged(true)
}

pub fn diagnostics<'a>(names: &'a [String], Diagnostics { edges, .. }: &'a Diagnostics) -> Sheet<'a> {
    Sheet::of_pairs(edges.len(), names, |row| edges[row].pair)
        .numbers("rhat", |row| edges[row].mixing.rhat)
        .numbers("bulk_ess", |row| edges[row].mixing.bulk_ess)
        .numbers("tail_ess", |row| edges[row].mixing.tail_ess)
        .numbers("probability_error", |row| edges[row].probability_error)
}

/// Adds a column for each of the `lists`.
fn by_cause<'a>(sheet: Sheet<'a>, lists: &'a [Vec<f64>]) -> Sheet<'a> {
    let with = |sheet: Sheet<'a>, (list, h): (&'a Vec<f64>, _)| {
        sheet.numbers(&format!("cause_{h}"), |row| list[row])
    };
    lists.iter().zip(1..).fold(sheet, with)
}

pub fn loadings<'a>(names: &'a [String], found: &'a Found) -> Sheet<'a> {
    by_cause(Sheet::of_variables(names), &found.causes.loadings)
}

pub fn scores(Found { causes, rows, labels }: &Found) -> Sheet<'_> {
    let sheet = Sheet::new(rows.len())
        .counts("row", |at| rows[at] + 1)
        .text("label", |at| labels.get(at).map(String::as_str));
    by_cause(sheet, &causes.scores)
}

pub fn rows(rows: &FittedRows) -> Sheet<'_> {
    let weight = |all: &[f32], at: usize| all.get(at).map_or(1.0, |&weight| f64::from(weight));
    Sheet::new(rows.positions.len())
        .counts("row", |at| rows.positions[at].saturating_add(1))
        .text("label", |at| rows.labels.get(at).map(String::as_str))
        .numbers("weight", move |at| weight(&rows.weights, at))
        .numbers("survey_weight", move |at| weight(&rows.survey_weights, at))
        .numbers("tail_weight", move |at| weight(&rows.tail_weights, at))
        .numbers("distance", |at| rows.distances.get(at).copied().map(f64::from))
        .written("look_alikes", |at| rows.look_alikes.get(at).map_or(String::new(), |own| numbered(own)))
}
