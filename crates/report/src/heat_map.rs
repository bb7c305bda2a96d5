//! Heat maps of symmetric matrices.

use crate::{
    Figure,
    svg::{NEGATIVE, POSITIVE, escape, label_width, short},
};

/// Cells with less opacity than this cannot be seen, and are left out.
const FAINTEST: f64 = 0.02;

/// A square of `value(i, j)` over the `names`, blue for positive and red for negative, at full colour
/// from ±`limit`. The diagonal is grey. Empty names give a small unlabelled map.
pub fn heat_map(title: &str, names: &[&str], limit: f64, value: impl Fn(usize, usize) -> f64) -> Figure {
    let (count, labelled) = (names.len().max(1) as f64, names.iter().any(|name| !name.is_empty()));
    let side = if labelled { (26.0 * count).clamp(160.0, 840.0) } else { 250.0 };
    let (cell, font) = (side / count, (0.9 * side / count).min(12.0));
    let (left, top) = (10.0 + label_width(names.iter().copied(), font), 32.0);
    let mut figure = Figure::new(left + side + 66.0, top + side + left);
    figure.text((left + 0.5 * side, 15.0), 13.0, "middle", 0.0, title);
    let paint = |value: f64| (if value > 0.0 { POSITIVE } else { NEGATIVE }, (value.abs() / limit).min(1.0));
    // In units of one cell, which keeps a large map's markup short.
    figure.add(format_args!(
        r#"<g transform="translate({left:.1} {top}) scale({cell:.4})" shape-rendering="crispEdges">"#
    ));
    for (i, j) in (0..names.len()).flat_map(|i| (0..names.len()).map(move |j| (i, j))) {
        let (colour, opacity) = if i == j { ("#ccc", 1.0) } else { paint(value(i, j)) };
        if opacity >= FAINTEST {
            let pair = || {
                format!(
                    "<title>{} – {}: {:.3}</title>",
                    escape(&short(names[i])),
                    escape(&short(names[j])),
                    value(i, j)
                )
            };
            let hint = if labelled && i != j { pair() } else { String::new() };
            figure.add(format_args!(
                r#"<path d="M{j} {i}h1v1h-1z" fill="{colour}" opacity="{opacity:.2}">{hint}</path>"#
            ));
        }
    }
    figure.add(format_args!(
        r##"</g><rect x="{left:.1}" y="{top}" width="{side}" height="{side}" fill="none" stroke="#777"/>"##
    ));
    for (i, name) in names.iter().enumerate().filter(|_| labelled) {
        let along = (i as f64 + 0.5) * cell;
        figure.text((left - 4.0, top + along), font, "end", 0.0, &short(name));
        figure.text((left + along, top + side + 4.0), font, "end", -90.0, &short(name));
    }
    for step in 0..21 {
        let (level, y) = (limit * f64::from(10 - step) / 10.0, top + 7.0 * f64::from(step));
        let (colour, opacity) = paint(level);
        figure.add(format_args!(
            r#"<rect x="{:.0}" y="{y}" width="10" height="7" fill="{colour}" opacity="{opacity:.2}"/>"#,
            left + side + 10.0
        ));
        if step % 10 == 0 {
            figure.text((left + side + 24.0, y + 3.5), 11.0, "start", 0.0, &format!("{level:.2}"));
        }
    }
    figure
}
