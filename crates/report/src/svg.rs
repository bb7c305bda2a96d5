//! Figures, and the text and colours in them.

use std::{f64::consts::TAU, fmt::Write};

pub(crate) const POSITIVE: &str = "#0072b2";
pub(crate) const NEGATIVE: &str = "#d03a1b";
/// This is the colour of an edge that has no sign.
pub(crate) const UNSIGNED: &str = "#6b4c9a";
/// Of a difference that is positive, and of one that is negative.
pub(crate) const HIGHER: &str = "#00795a";
pub(crate) const LOWER: &str = "#c2569b";
pub(crate) const INK: &str = "#22272e";
pub(crate) const PALETTE: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#f0e442"];

/// Text that is safe in XML and HTML, as content or in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' | '\'' | '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", c as u32)),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A name cut to fit a label.
pub(crate) fn short(name: &str) -> String {
    if name.chars().count() > 22 { name.chars().take(21).chain(['…']).collect() } else { name.into() }
}

/// About how wide the longest of these labels is, at this font size.
pub(crate) fn label_width<'a>(names: impl Iterator<Item = &'a str>, size: f64) -> f64 {
    0.66 * size * names.map(|name| short(name).chars().count()).max().unwrap_or(0) as f64
}

/// A drawing.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub(crate) width: f64,
    pub(crate) height: f64,
    body: String,
}

impl Figure {
    pub(crate) fn new(width: f64, height: f64) -> Self {
        Self { width, height, body: String::new() }
    }

    /// Appends markup. Any user's text in it must have been escaped.
    pub(crate) fn add(&mut self, markup: std::fmt::Arguments) {
        let _ = self.body.write_fmt(markup);
    }

    /// `anchor` is `start`, `middle` or `end`, and `angle` is in degrees.
    pub(crate) fn text(&mut self, (x, y): (f64, f64), size: f64, anchor: &str, angle: f64, text: &str) {
        let turn = if angle == 0.0 {
            String::new()
        } else {
            format!(r#" transform="rotate({angle:.1} {x:.1} {y:.1})""#)
        };
        let y = y + 0.35 * size;
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" text-anchor="{anchor}"{turn}>{}</text>"#,
            escape(text)
        ));
    }

    /// A circle, a square or a triangle.
    pub(crate) fn marker(&mut self, (x, y): (f64, f64), radius: f64, colour: &str, shape: usize) {
        let (r, d) = (radius, 2.0 * radius);
        match shape % 3 {
            0 => self.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{r:.1}" fill="{colour}"/>"#)),
            1 => self.add(format_args!(
                r#"<path d="M{:.1} {:.1}h{d:.1}v{d:.1}h-{d:.1}z" fill="{colour}"/>"#,
                x - r,
                y - r
            )),
            _ => self.add(format_args!(
                r#"<path d="M{x:.1} {:.1}l{r:.1} {d:.1}h-{d:.1}z" fill="{colour}"/>"#,
                y - r
            )),
        }
    }

    /// A white disc, with this `share` of its rim dark, clockwise from the top.
    pub(crate) fn ring(&mut self, (x, y): (f64, f64), radius: f64, share: f64) {
        let (r, width) = (0.83 * radius, 0.34 * radius);
        let circle = format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{r:.1}" stroke-width="{width:.1}""#);
        let (length, whole) = (share * TAU * r, TAU * r);
        self.add(format_args!(
            r##"{circle} fill="white" stroke="#d5d9de"/>{circle} fill="none" stroke="{INK}" stroke-dasharray="{length:.1} {whole:.1}" transform="rotate(-90 {x:.1} {y:.1})"/>"##
        ));
    }

    /// Figures in rows of `columns`, each centred in a cell as wide as the widest.
    pub fn grid(figures: &[Figure], columns: usize) -> Self {
        let cell = figures.iter().map(|figure| figure.width).fold(0.0, f64::max);
        let mut grid = Self::new(cell * columns.min(figures.len()) as f64, 0.0);
        for row in figures.chunks(columns.max(1)) {
            for (column, figure) in row.iter().enumerate() {
                let (x, y) = (cell * column as f64 + 0.5 * (cell - figure.width), grid.height);
                grid.add(format_args!(r#"<g transform="translate({x:.1} {y:.1})">{}</g>"#, figure.body));
            }
            grid.height += row.iter().map(|figure| figure.height).fold(0.0, f64::max);
        }
        grid
    }

    /// Puts it over a `caption`, if there is one.
    pub(crate) fn over(self, caption: Option<&str>) -> Self {
        let Some(words) = caption else { return self };
        let mut caption = Self::new(self.width, 22.0);
        caption.text((0.5 * self.width, 11.0), 11.0, "middle", 0.0, words);
        Self::grid(&[self, caption], 1)
    }

    /// Says under it at which false discovery rate its edges were selected, if they were at any.
    pub(crate) fn at_rate(self, target: Option<f64>) -> Self {
        self.over(target.map(|rate| format!("At a false discovery rate of {rate}")).as_deref())
    }

    /// A key of marks and names, wrapped at `width`. `style` gives each entry's colour and shape.
    pub(crate) fn legend(names: &[&str], width: f64, style: impl Fn(usize) -> (&'static str, usize)) -> Self {
        let (mut legend, mut x, mut y) = (Self::new(0.0, 0.0), 0.0, 14.0);
        for (index, name) in names.iter().enumerate() {
            let room = 34.0 + label_width([*name].into_iter(), 12.0);
            if x > 0.0 && x + room > width {
                (x, y) = (0.0, y + 20.0);
            }
            legend.marker((x + 8.0, y), 4.5, style(index).0, style(index).1);
            legend.text((x + 18.0, y), 12.0, "start", 0.0, &short(name));
            x += room;
            (legend.width, legend.height) = (legend.width.max(x), y + 14.0);
        }
        legend
    }

    /// A whole SVG document, which can also stand inside HTML.
    pub fn to_svg(&self) -> String {
        let Self { width, height, body } = self;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" fill="{INK}"><rect width="100%" height="100%" fill="white"/>{body}</svg>"#
        )
    }
}
