//! A value and its interval for each of some variables.

use crate::{
    Figure,
    chart::Axis,
    svg::{INK, label_width, short},
};

/// The width that the values take, and the height of a row.
const WIDTH: f64 = 190.0;
const ROW: f64 = 17.0;

/// Each row is a name with its mean, lower end and upper end. The axis takes in zero.
pub(crate) fn intervals(title: &str, rows: &[(&str, [f64; 3])]) -> Figure {
    let (left, top) = (12.0 + label_width(rows.iter().map(|row| row.0), 11.0), 30.0);
    let bottom = top + ROW * rows.len() as f64;
    let axis = Axis::new(rows.iter().flat_map(|row| row.1).chain([0.0]), false, (left, left + WIDTH));
    let mut figure = Figure::new(left + WIDTH + 20.0, bottom + 26.0);
    figure.text((0.5 * figure.width, 13.0), 13.0, "middle", 0.0, title);
    let mut rule = |x: f64, colour: &str| {
        figure.add(format_args!(r#"<path d="M{x:.1} {top}V{bottom}" stroke="{colour}"/>"#));
    };
    axis.ticks().iter().for_each(|tick| rule(axis.place(tick.0), "#e8eaed"));
    rule(axis.place(0.0), "#8c959f");
    for (value, label) in axis.ticks() {
        figure.text((axis.place(value), bottom + 12.0), 11.0, "middle", 0.0, &label);
    }
    for (at, (name, values)) in rows.iter().enumerate() {
        let y = top + ROW * (at as f64 + 0.5);
        figure.text((left - 6.0, y), 11.0, "end", 0.0, &short(name));
        if values.iter().all(|value| value.is_finite()) {
            let [mean, lower, upper] = values.map(|value| axis.place(value));
            figure.add(format_args!(
                r#"<path d="M{lower:.1} {y}H{upper:.1}" stroke="{INK}" stroke-width="1.4"/>"#
            ));
            figure.marker((mean, y), 3.0, INK, 0);
        }
    }
    figure
}
