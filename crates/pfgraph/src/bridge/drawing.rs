//! A network laid out as in the report, for another language to draw.

use std::collections::HashMap;

use pfgraph_report::{Edge, Network};

use super::Value;
use crate::{Difference, Findings, findings::sheet::Sheet};

/// Among more variables, those without an edge are left out.
const MOST_WITH_LONE_ONES: usize = 60;

/// Gives two tables. The `nodes` have a `variable`, its `category` and its place `x`, `y`. The `edges`, which of a
/// comparison are its differences, have a `weight`, and run `from` one row of that table `to` another, counted from 0.
pub fn of(findings: &Findings) -> Value {
    let record = &findings.record;
    let found = match &findings.contrasts {
        Some(both) => both.differences.iter().map(Difference::as_edge).collect(),
        None => findings.networks[0].edges(),
    };
    let mut edges =
        Vec::from_iter(found.iter().map(|own| Edge::new(own.from, own.to, own.partial_correlation)));
    let names = &record.names;
    let places =
        Network::new(names.clone(), edges.clone()).positions(usize::from(names.len() > MOST_WITH_LONE_ONES));
    let rows: HashMap<usize, usize> = places.iter().map(|place| place.0).zip(0..).collect();
    edges.retain(|edge| rows.contains_key(&edge.from) && rows.contains_key(&edge.to));
    // The strongest are drawn last.
    edges.sort_by(|a, b| a.weight.abs().total_cmp(&b.weight.abs()));
    let nodes = Sheet::new(places.len())
        .text("variable", |row| &*names[places[row].0])
        .text("category", |row| record.categories.get(&names[places[row].0]).map(String::as_str))
        .numbers("x", |row| places[row].1.0)
        .numbers("y", |row| 1.0 - places[row].1.1);
    let links = Sheet::new(edges.len())
        .counts("from", |row| rows[&edges[row].from])
        .counts("to", |row| rows[&edges[row].to])
        .numbers("weight", |row| edges[row].weight);
    Value::map([("nodes", nodes.into()), ("edges", links.into())])
}
