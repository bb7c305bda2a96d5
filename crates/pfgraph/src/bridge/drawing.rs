//! A network laid out as in the report, for another language to draw.

use std::collections::HashMap;

use pfgraph_report::{Edge, Network};

use super::{Value, arguments::Arguments};
use crate::{
    Findings, GroupDifference, Result, Together,
    findings::{diary::GRAPHS, sheet::Sheet},
};

/// Among more variables, those without an edge are left out.
const MOST_WITH_LONE_ONES: usize = 60;

/// Without categories, the largest communities take their place, up to so many.
const MOST_COMMUNITIES: usize = 8;

/// Gives two tables. The `nodes` have a `variable`, its `category` and its place `x`, `y`. The `edges`, which of a
/// comparison are its differences, have a `weight`, and run `from` one row of that table `to` another, counted from 0.
/// Their `kind` is 0 if they are positive, 1 if negative, and 2 if they have no sign.
/// Of a diary it gives the `graph` that is named, in the layout that all three share.
pub fn of(findings: &Findings, mut given: Arguments) -> Result<Value> {
    let record = &findings.record;
    let plain = |edges: Vec<crate::Edge>| {
        Vec::from_iter(edges.iter().map(|own| Edge::new(own.from, own.to, own.partial_correlation)))
    };
    let (mut edges, placed) = match &findings.together {
        Together::Alone => (plain(findings.networks[0].edges()), None),
        Together::Compared(groups) => {
            (plain(groups.differences.iter().map(GroupDifference::as_edge).collect()), None)
        }
        Together::InTime(dynamics) => {
            let lags = dynamics.lags.iter().map(|lag| Edge::new(lag.from, lag.to, lag.coefficient)).collect();
            let graphs =
                Vec::from_iter([lags].into_iter().chain(dynamics.undirected().map(|own| plain(own.edges()))));
            let chosen = given.one_of("graph", &GRAPHS[..graphs.len()])?.unwrap_or(0);
            (graphs[chosen].clone(), Some(graphs.concat()))
        }
    };
    let names = &record.names;
    let places = Network::new(names.clone(), placed.unwrap_or_else(|| edges.clone()))
        .positions(usize::from(names.len() > MOST_WITH_LONE_ONES));
    let rows: HashMap<usize, usize> = places.iter().map(|place| place.0).zip(0..).collect();
    edges.retain(|edge| rows.contains_key(&edge.from) && rows.contains_key(&edge.to));
    // The strongest are drawn last.
    edges.sort_by(|a, b| a.weight.abs().total_cmp(&b.weight.abs()));
    let communities = match findings.together {
        Together::Alone if record.categories.is_empty() => findings.networks[0].communities().clone(),
        _ => Vec::new(),
    };
    let community = |j: usize| communities.get(j).copied().flatten().filter(|&at| at < MOST_COMMUNITIES);
    let titles = Vec::from_iter((1..=MOST_COMMUNITIES).map(|number| format!("Community {number}")));
    let category = |j: usize| record.categories.get(&names[j]).or_else(|| Some(&titles[community(j)?]));
    let nodes = Sheet::new(places.len())
        .text("variable", |row| &*names[places[row].0])
        .text("category", |row| category(places[row].0).map(String::as_str))
        .numbers("x", |row| places[row].1.0)
        .numbers("y", |row| 1.0 - places[row].1.1);
    let links = Sheet::new(edges.len())
        .counts("from", |row| rows[&edges[row].from])
        .counts("to", |row| rows[&edges[row].to])
        .numbers("weight", |row| edges[row].weight)
        .counts("kind", |row| {
            if record.is_unsigned(edges[row].from, edges[row].to) {
                2
            } else {
                usize::from(edges[row].weight <= 0.0)
            }
        });
    Ok(Value::map([("nodes", nodes.into()), ("edges", links.into())]))
}
