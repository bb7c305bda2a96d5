//! What the page's script needs of the network.

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::{
    AtRate, BriefPair, Edge, Network, layout,
    network::{MOST_EDGES, MOST_PLACED, SMALL, style},
    other_rates,
    svg::UNSIGNED,
};

/// A page holds this many edges, or this many for each variable if that is more, …
const MOST_LISTED: (usize, usize) = (30_000, 8);

/// … while the edges and the variables take no more bytes than this. That keeps it under 10 MB.
const MOST_BYTES: usize = 7_500_000;

/// An edge takes about this, so that its share of the page holds so many even if the names fill it.
const EDGE_BYTES: usize = 80;

/// What a variable takes beside its name.
const VARIABLE_BYTES: usize = 24;

/// A pair that has only a probability and a class takes no more than about this.
const BRIEF_PAIR_BYTES: usize = 12;

/// Rounds a value to the three decimals that the page shows, so that it is rounded only once. A tiny one keeps its sign.
fn as_shown(value: f64) -> f64 {
    match format!("{value:.3}").parse().unwrap_or(value) {
        0.0 if value != 0.0 => 1e-4f64.copysign(value),
        rounded => rounded,
    }
}

fn row(network: &Network, edge: &Edge) -> Value {
    let (values, apart) = network.by_group.get(&(edge.from, edge.to)).map(|own| (&own.0[..], &own.1)).unzip();
    let values = values.or(edge.groups.as_ref().map(|both| &both[..]));
    let (lower, upper) = edge.interval.unzip();
    let [lower, upper, probability] = [lower, upper, edge.probability].map(|number| number.map(as_shown));
    // The rates on offer have three decimals, so rounding up at the sixth changes nothing.
    let level = edge.level.map(|level| (level * 1e6 - 1e-6).ceil().max(0.0) / 1e6);
    let (factor, side) = edge.bayes_factor.unzip();
    let factor = factor.and_then(|factor| format!("{factor:.2e}").parse::<f64>().ok());
    let mut cells = vec![json!(edge.from), json!(edge.to), json!(as_shown(edge.weight))];
    cells.extend([lower, upper, probability, level].map(|number| json!(number)));
    cells.extend([json!(edge.selected), json!(factor), json!(side.map(|side| side as i8))]);
    cells.extend([
        json!(edge.verdict.map(|verdict| verdict as u8)),
        json!(values.map(|own| Vec::from_iter(own.iter().copied().map(as_shown)))),
        json!(edge.known),
        json!(apart),
    ]);
    while cells.last().is_some_and(Value::is_null) {
        cells.pop();
    }
    cells.into()
}

/// Gives the edges in the order in which a page takes them. The selected come first: each variable's strongest, then each
/// one's second, and so on, so that a search finds neighbours for any variable that has some.
fn by_need(network: &Network) -> impl Iterator<Item = Edge> {
    let mut edges = network.edges.clone();
    edges.sort_by(|a, b| b.selected.cmp(&a.selected).then(b.weight.abs().total_cmp(&a.weight.abs())));
    let mut seen = vec![0; network.names.len()];
    let rank = |edge: Edge| {
        (seen[edge.from], seen[edge.to]) = (seen[edge.from] + 1, seen[edge.to] + 1);
        ((!edge.selected, seen[edge.from].min(seen[edge.to])), edge)
    };
    let mut ranked: Vec<_> = edges.into_iter().map(rank).collect();
    ranked.sort_by_key(|ranked| ranked.0);
    ranked.into_iter().map(|ranked| ranked.1).take(MOST_LISTED.0.max(MOST_LISTED.1 * seen.len()))
}

/// Gives what the script has of the pairs that are not among the `held` edges, in so many bytes of `room`.
///
/// The brief ones are two numbers each, in order of `from × variables + to`: the step from the pair before, and then five
/// times the probability in thousandths, plus the class counted from 1.
fn other_pairs(network: &Network, held: &[Edge], room: usize) -> Value {
    let Some(others) = &network.other_pairs else { return Value::Null };
    let described = &others.described[..others.described.len().min(room / EDGE_BYTES)];
    let in_full = HashSet::<_>::from_iter(held.iter().chain(described).map(|edge| (edge.from, edge.to)));
    let mut waiting = others.brief.iter().filter(|pair| !in_full.contains(&(pair.from, pair.to)));
    let coded = |pair: &BriefPair| {
        let thousandths = (1e3 * as_shown(pair.probability.clamp(0.0, 1.0))).round() as u64;
        let place = pair.from as u64 * network.names.len() as u64 + pair.to as u64;
        (place, 5 * thousandths + pair.verdict.map_or(0, |verdict| verdict as u64 + 1))
    };
    let most = (room - EDGE_BYTES * described.len()) / BRIEF_PAIR_BYTES;
    let mut brief = Vec::from_iter(waiting.by_ref().take(most).map(coded));
    brief.sort_unstable();
    let mut before = 0;
    let steps =
        brief.into_iter().flat_map(|(place, code)| [place - std::mem::replace(&mut before, place), code]);
    json!({
        "described": Vec::from_iter(described.iter().map(|edge| row(network, edge))), "brief": Vec::from_iter(steps),
        "ceiling": waiting.next().map_or(others.ceiling, |pair| pair.probability.max(others.ceiling)),
    })
}

/// Gives one network of a page in so many bytes of `room`, and the edges of it that the page holds.
fn panel(network: &Network, room: usize) -> (Value, Vec<Edge>) {
    let mut bytes: usize = network.names.iter().map(|name| name.len() + VARIABLE_BYTES).sum();
    let mut held = Vec::new();
    let mut rows = Vec::new();
    for edge in by_need(network) {
        let row = row(network, &edge);
        bytes += row.to_string().len() + 1;
        if held.len() >= MOST_LISTED.0.min(room / EDGE_BYTES) && bytes > room {
            break;
        }
        held.push(edge);
        rows.push(row);
    }
    let omitted = network.selected().count() - held.iter().filter(|edge| edge.selected).count();
    let rings = Vec::from_iter(network.predictability.iter().map(|share| (100.0 * share).round() / 100.0));
    let panel = json!({
        "edges": rows, "omitted": omitted, "rings": rings, "colours": network.colours, "meanings": network.meanings,
        "directed": network.is_directed, "others": other_pairs(network, &held, room.saturating_sub(bytes)),
    });
    (panel, held)
}

/// Gives each rate that the page offers, with each network's number of edges if that is known.
fn rates(target: f64, worded: &[AtRate]) -> Vec<Value> {
    let mut rates = Vec::from_iter(other_rates(target).chain([target]));
    rates.sort_by(f64::total_cmp);
    let counts = |rate: f64| worded.iter().find(|own| own.rate == rate).map(|own| &own.edge_counts);
    rates.into_iter().map(|rate| json!({ "rate": rate, "counts": counts(rate) })).collect()
}

/// JSON that cannot end its element. With `groups`, the `network` is that of their differences, or is directed and they
/// are a diary's other graphs. One layout serves all. `target` is the false discovery rate of the selected edges.
pub(crate) fn json(
    network: &Network,
    groups: &[(String, Network)],
    target: Option<f64>,
    worded: &[AtRate],
) -> String {
    let room = MOST_BYTES / (1 + groups.len());
    let variables = network.names.len();
    let (mut data, mut edges) = panel(network, room);
    let group = |(label, own): &(String, Network)| {
        let (mut panel, held) = panel(own, room);
        panel["label"] = json!(label);
        edges.extend(held);
        panel
    };
    data["groups"] = groups.iter().map(group).collect();
    // The page counts degrees among the edges that it holds.
    let network = network.union(&[&Network::new(network.names.clone(), edges)]);
    let mut linked = vec![variables <= SMALL; variables];
    network.edges.iter().for_each(|edge| (linked[edge.from], linked[edge.to]) = (true, true));
    let placed = network.placeable((0..variables).filter(|&node| linked[node]).collect());
    let rest = (0..variables).filter(|node| placed.binary_search(node).is_err());
    let order: Vec<usize> = network.arranged(&placed).into_iter().chain(rest).collect();
    let placed = network.clustered(&placed);
    let points = layout::force_directed(placed.len(), &network.links(&placed, network.edges.iter()));
    let mut positions = vec![None; variables];
    for (&node, (x, y)) in placed.iter().zip(points) {
        positions[node] = Some([x, y].map(|along| (along * 1e4).round() / 1e4));
    }
    let category = |(at, name)| json!([name, style(Some(at)).0, style(Some(at)).1]);
    let categories: Vec<_> = network.categories.iter().enumerate().map(category).collect();
    data["common"] = json!({
        "names": network.names, "order": order, "positions": positions, "mostDrawn": MOST_EDGES, "mostPlaced": MOST_PLACED,
        "target": target, "rates": target.map_or(Vec::new(), |target| rates(target, worded)),
        "leastDegree": network.legible_degree(), "caveat": network.caveat, "categories": categories,
        "membership": network.membership, "plain": style(None).0, "nominal": network.nominal, "unsigned": UNSIGNED,
    });
    data.to_string().replace('<', "\\u003c")
}

#[test]
fn a_value_is_rounded_once_and_keeps_its_sign() {
    assert_eq!([0.36052, 0.36049, -0.00049, 0.0].map(as_shown), [0.361, 0.36, -1e-4, 0.0]);
}
