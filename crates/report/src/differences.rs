//! A map of which of some edges or variables differ from each other.

use crate::{
    Figure,
    svg::{escape, short},
};

/// These are the colours of two that differ, and of two that may not.
const CLEAR: &str = "#35506b";
const UNCLEAR: &str = "#dfe3e8";

/// A map of more has no tooltips, which would make it very large.
const MOST_WITH_HINTS: usize = 60;

const TOP: f64 = 50.0;
const FONT: f64 = 11.0;
const CELL: f64 = 15.0;

/// Draws a triangle with a cell for every two of the `items`, which is dark if the interval of their difference leaves out
/// zero. An item is the names of a variable or of an edge's ends, and its value. The largest comes first. `difference(i, j)`
/// gives that of the i-th less the j-th, the ends of its interval, and the probability that it is positive.
pub fn difference_map(
    title: &str,
    items: &[(Vec<&str>, f64)],
    difference: impl Fn(usize, usize) -> [f64; 4],
) -> Figure {
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by(|&a, &b| items[b].1.total_cmp(&items[a].1));
    let label = |&at: &usize| Vec::from_iter(items[at].0.iter().map(|name| short(name))).join(" – ");
    let labels = Vec::from_iter(order.iter().map(label));
    let margin =
        10.0 + 0.66 * FONT * labels.iter().map(|label| label.chars().count()).max().unwrap_or(0) as f64;
    let side = CELL * items.len() as f64;
    let mut figure = Figure::new(f64::max(margin + side + 50.0, 420.0), TOP + side + margin);
    figure.text((0.5 * figure.width, 13.0), 13.0, "middle", 0.0, title);
    for (x, colour, words) in
        [(-170.0, CLEAR, "differ: 95% interval without 0"), (30.0, UNCLEAR, "not shown to differ")]
    {
        figure.marker((0.5 * figure.width + x, 33.0), 5.0, colour, 1);
        figure.text((0.5 * figure.width + x + 10.0, 33.0), FONT, "start", 0.0, words);
    }
    for (row, name) in labels.iter().enumerate() {
        let middle = CELL * (row as f64 + 0.5);
        figure.text((margin - 4.0, TOP + middle), FONT, "end", 0.0, name);
        figure.text((margin + middle, TOP + side + 4.0), FONT, "end", -90.0, name);
        let value = format!("{:.2}", items[order[row]].1);
        figure.text((margin + middle - 0.35 * CELL, TOP + middle), FONT - 1.0, "start", 0.0, &value);
    }
    figure.add(format_args!(r#"<g transform="translate({margin:.1} {TOP}) scale({CELL})">"#));
    for (row, column) in (0..order.len()).flat_map(|row| (0..row).map(move |column| (row, column))) {
        let [value, lower, upper, probability] = difference(order[column], order[row]);
        let colour = if lower > 0.0 || upper < 0.0 { CLEAR } else { UNCLEAR };
        let hint = || {
            let [first, second] = [column, row].map(|at| escape(&labels[at]));
            format!(
                "<title>{first} less {second}: {value:.3} ({lower:.3} to {upper:.3}), probability {probability:.3}</title>"
            )
        };
        let hint = if order.len() <= MOST_WITH_HINTS { hint() } else { String::new() };
        figure.add(format_args!(r#"<path d="M{column} {row}h.93v.93h-.93z" fill="{colour}">{hint}</path>"#));
    }
    figure.add(format_args!("</g>"));
    figure
}
