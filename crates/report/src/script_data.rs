//! What the page's script needs of the network.

use serde_json::{Value, json};

use crate::{
    Edge, Network, layout,
    network::{MOST_EDGES, MOST_PLACED, SMALL, style},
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

fn round(x: f64) -> f64 {
    (x * 1e4).round() / 1e4
}

fn row(network: &Network, edge: &Edge) -> Value {
    let (values, apart) = network.by_group.get(&(edge.from, edge.to)).map(|own| (&own.0[..], &own.1)).unzip();
    let values = values.or(edge.groups.as_ref().map(|both| &both[..]));
    let (lower, upper) = edge.interval.unzip();
    let [lower, upper, probability] = [lower, upper, edge.probability].map(|number| number.map(round));
    // The slider's steps have three decimals, so rounding up at the sixth changes nothing.
    let level = edge.level.map(|level| (level * 1e6 - 1e-3).ceil().max(0.0) / 1e6);
    let (factor, side) = edge.bayes_factor.unzip();
    let factor = factor.and_then(|factor| format!("{factor:.2e}").parse::<f64>().ok());
    let mut cells = vec![json!(edge.from), json!(edge.to), json!(round(edge.weight))];
    cells.extend([lower, upper, probability, level].map(|number| json!(number)));
    cells.extend([json!(edge.selected), json!(factor), json!(side.map(|side| side as i8))]);
    cells.extend([
        json!(edge.verdict.map(|verdict| verdict as u8)),
        json!(values.map(|own| Vec::from_iter(own.iter().copied().map(round)))),
        json!(edge.known),
        json!(apart),
    ]);
    while cells.last().is_some_and(Value::is_null) {
        cells.pop();
    }
    cells.into()
}

/// The edges that there is `room` for, in bytes. The selected come first: each variable's strongest, then each one's second, and so
/// on, so that a search finds neighbours for any variable that has some.
fn listed(network: &Network, room: usize) -> Vec<Edge> {
    let mut edges = network.edges.clone();
    edges.sort_by(|a, b| b.selected.cmp(&a.selected).then(b.weight.abs().total_cmp(&a.weight.abs())));
    let mut seen = vec![0; network.names.len()];
    let rank = |edge: Edge| {
        (seen[edge.from], seen[edge.to]) = (seen[edge.from] + 1, seen[edge.to] + 1);
        ((!edge.selected, seen[edge.from].min(seen[edge.to])), edge)
    };
    let mut ranked: Vec<_> = edges.into_iter().map(rank).collect();
    ranked.sort_by_key(|ranked| ranked.0);
    let mut bytes: usize = network.names.iter().map(|name| name.len() + VARIABLE_BYTES).sum();
    let edges = ranked.into_iter().map(|ranked| ranked.1).take(MOST_LISTED.0.max(MOST_LISTED.1 * seen.len()));
    let fits = |(at, edge): &(usize, Edge)| {
        bytes += row(network, edge).to_string().len() + 1;
        *at < MOST_LISTED.0.min(room / EDGE_BYTES) || bytes <= room
    };
    edges.enumerate().take_while(fits).map(|(_, edge)| edge).collect()
}

/// One network of a page, with the `edges` of it that the page holds.
fn panel(network: &Network, edges: &[Edge]) -> Value {
    let omitted = network.selected().count() - edges.iter().filter(|edge| edge.selected).count();
    let rings: Vec<f64> =
        network.predictability.iter().map(|share| (100.0 * share).round() / 100.0).collect();
    json!({ "edges": edges.iter().map(|edge| row(network, edge)).collect::<Vec<_>>(), "omitted": omitted, "rings": rings, "colours": network.colours, "directed": network.is_directed })
}

/// JSON that cannot end its element. With `groups`, the `network` is that of their differences, or is directed and they
/// are a diary's other graphs. One layout serves all. `target` is the false discovery rate of the selected edges.
pub(crate) fn json(network: &Network, groups: &[(String, Network)], target: Option<f64>) -> String {
    let (room, variables) = (MOST_BYTES / (1 + groups.len()), network.names.len());
    let mut edges = listed(network, room);
    let mut data = panel(network, &edges);
    let group = |(label, own): &(String, Network)| {
        let held = listed(own, room);
        let mut panel = panel(own, &held);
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
    let (placed, mut positions) = (network.clustered(&placed), vec![None; variables]);
    let points = layout::force_directed(placed.len(), &network.links(&placed, network.edges.iter()));
    placed.iter().zip(points).for_each(|(&node, (x, y))| positions[node] = Some([round(x), round(y)]));
    let category = |(at, name)| json!([name, style(Some(at)).0, style(Some(at)).1]);
    let categories: Vec<_> = network.categories.iter().enumerate().map(category).collect();
    data["common"] = json!({
        "names": network.names, "order": order, "positions": positions, "mostDrawn": MOST_EDGES, "mostPlaced": MOST_PLACED,
        "target": target, "leastDegree": network.legible_degree(), "caveat": network.caveat, "categories": categories,
        "membership": network.membership, "plain": style(None).0, "nominal": network.nominal, "unsigned": UNSIGNED,
    });
    data.to_string().replace('<', "\\u003c")
}
