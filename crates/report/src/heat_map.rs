//! Maps of every pair: of a symmetric matrix, or of each pair's class.

use crate::{
    Figure, Verdict,
    svg::{NEGATIVE, POSITIVE, UNSIGNED, escape, label_width, short},
};

/// Cells with less opacity than this cannot be seen, and are left out.
const FAINTEST: f64 = 0.02;

/// The top of the square.
const TOP: f64 = 32.0;

/// A square with the `names` along two sides, and this much `room` to its right. `paint` fills it, in units of one cell,
/// which keeps a large map's markup short. Also returns where the square ends.
fn square(title: &str, names: &[&str], room: f64, paint: impl FnOnce(&mut Figure)) -> (Figure, f64) {
    let (count, labelled) = (names.len().max(1) as f64, are_labelled(names));
    let side = if labelled { (26.0 * count).clamp(160.0, 840.0) } else { 250.0 };
    let (cell, font) = (side / count, (0.9 * side / count).min(12.0));
    let left = 10.0 + label_width(names.iter().copied(), font);
    let mut figure = Figure::new(left + side + room, TOP + side + left);
    figure.text((left + 0.5 * side, 15.0), 13.0, "middle", 0.0, title);
    figure.add(format_args!(
        r#"<g transform="translate({left:.1} {TOP}) scale({cell:.4})" shape-rendering="crispEdges">"#
    ));
    paint(&mut figure);
    figure.add(format_args!(
        r##"</g><rect x="{left:.1}" y="{TOP}" width="{side}" height="{side}" fill="none" stroke="#777"/>"##
    ));
    for (i, name) in names.iter().enumerate().filter(|_| labelled) {
        let along = (i as f64 + 0.5) * cell;
        figure.text((left - 4.0, TOP + along), font, "end", 0.0, &short(name));
        figure.text((left + along, TOP + side + 4.0), font, "end", -90.0, &short(name));
    }
    (figure, left + side)
}

fn are_labelled(names: &[&str]) -> bool {
    names.iter().any(|name| !name.is_empty())
}

fn cells(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |i| (0..count).map(move |j| (i, j)))
}

/// A square of `value(i, j)` over the `names`, blue for positive and red for negative, at full colour
/// from ±`limit`. The diagonal is grey. Empty names give a small unlabelled map.
pub fn heat_map(title: &str, names: &[&str], limit: f64, value: impl Fn(usize, usize) -> f64) -> Figure {
    with_unsigned(title, names, limit, value, |_, _| true)
}

/// Draws the same, but in purple the pairs that are not signed.
pub(crate) fn with_unsigned(
    title: &str,
    names: &[&str],
    limit: f64,
    value: impl Fn(usize, usize) -> f64,
    is_signed: impl Fn(usize, usize) -> bool,
) -> Figure {
    let paint = |value: f64| (if value > 0.0 { POSITIVE } else { NEGATIVE }, (value.abs() / limit).min(1.0));
    let (mut figure, right) = square(title, names, 66.0, |figure| {
        for (i, j) in cells(names.len()) {
            let (colour, opacity) = if i == j { ("#ccc", 1.0) } else { paint(value(i, j)) };
            let colour = if i == j || is_signed(i, j) { colour } else { UNSIGNED };
            if opacity >= FAINTEST {
                let pair = || {
                    format!(
                        "<title>{} – {}: {:.3}</title>",
                        escape(&short(names[i])),
                        escape(&short(names[j])),
                        value(i, j)
                    )
                };
                let hint = if i != j && are_labelled(names) { pair() } else { String::new() };
                figure.add(format_args!(
                    r#"<path d="M{j} {i}h1v1h-1z" fill="{colour}" opacity="{opacity:.2}">{hint}</path>"#
                ));
            }
        }
    });
    for step in 0..21 {
        let (level, y) = (limit * f64::from(10 - step) / 10.0, TOP + 7.0 * f64::from(step));
        let (colour, opacity) = paint(level);
        figure.add(format_args!(
            r#"<rect x="{:.0}" y="{y}" width="10" height="7" fill="{colour}" opacity="{opacity:.2}"/>"#,
            right + 10.0
        ));
        if step % 10 == 0 {
            figure.text((right + 24.0, y + 3.5), 11.0, "start", 0.0, &format!("{level:.2}"));
        }
    }
    figure
}

/// A square of each pair's class. The diagonal is white.
pub(crate) fn verdict_map(title: &str, names: &[&str], verdict: impl Fn(usize, usize) -> Verdict) -> Figure {
    let (mut figure, right) = square(title, names, 96.0, |figure| {
        let mut paths: [String; 3] = Default::default();
        for (i, j) in cells(names.len()).filter(|(i, j)| i != j) {
            if let Some(path) = paths.get_mut(verdict(i, j) as usize) {
                *path += &format!("M{j} {i}h1v1h-1z");
            }
        }
        for (class, path) in Verdict::ALL.into_iter().zip(paths) {
            figure.add(format_args!(
                r#"<path class="{}" d="{path}" fill="{}"/>"#,
                class.name(),
                class.colour()
            ));
        }
    });
    for (at, class) in Verdict::ALL.into_iter().enumerate() {
        let y = TOP + 8.0 + 20.0 * at as f64;
        figure.marker((right + 16.0, y), 6.0, class.colour(), 1);
        figure.text((right + 28.0, y), 12.0, "start", 0.0, class.name());
    }
    figure
}
