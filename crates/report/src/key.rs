//! The width of an edge, and the key that explains a drawing's edges. The page's script draws the same.

use crate::{
    Figure, Network,
    svg::{INK, UNSIGNED, label_width},
};

/// The width of an edge grows in step with its size, from the first of these at zero to the second at the largest.
const WIDTHS: (f64, f64) = (0.5, 4.5);

const FONT: f64 = 11.0;

/// This says how wide the edges of one or more drawings are.
#[derive(Clone, Copy)]
pub(crate) struct WidthScale {
    largest: f64,
}

impl WidthScale {
    /// Makes one scale for all of these networks, so that their drawings can be compared.
    pub fn of<'a>(networks: impl IntoIterator<Item = &'a Network>) -> Self {
        let sizes = networks.into_iter().flat_map(Network::selected).map(|edge| edge.weight.abs());
        Self { largest: sizes.fold(f64::MIN_POSITIVE, f64::max) }
    }

    pub fn width(self, weight: f64) -> f64 {
        WIDTHS.0 + (WIDTHS.1 - WIDTHS.0) * weight.abs() / self.largest
    }
}

/// This is a sample of a line, and what it means.
struct Entry {
    colour: &'static str,
    width: f64,
    is_dashed: bool,
    words: String,
}

impl Network {
    /// Gives the key to the edges, wrapped at `width`. It is empty if there are none.
    pub(crate) fn key(&self, scale: WidthScale, width: f64) -> Figure {
        let mut key = Figure::new(0.0, 0.0);
        let mut x = 0.0;
        let mut y = 10.0;
        for Entry { colour, width: thickness, is_dashed, words } in self.key_entries(scale) {
            let room = 36.0 + label_width([&*words].into_iter(), 0.85 * FONT);
            if x > 0.0 && x + room > width {
                x = 0.0;
                y += 18.0;
            }
            let dashes = if is_dashed { r#" stroke-dasharray="5 4""# } else { "" };
            key.add(format_args!(
                r#"<line x1="{x:.1}" y1="{y}" x2="{:.1}" y2="{y}" stroke="{colour}" stroke-width="{thickness:.1}"{dashes}/>"#,
                x + 22.0
            ));
            key.text((x + 26.0, y), FONT, "start", 0.0, &words);
            x += room;
            key.width = key.width.max(x);
            key.height = y + 10.0;
        }
        key
    }

    fn key_entries(&self, scale: WidthScale) -> Vec<Entry> {
        if self.selected().next().is_none() {
            return Vec::new();
        }
        let line = |colour, words: &str| Entry { colour, width: 2.5, is_dashed: false, words: words.into() };
        let mut entries =
            Vec::from_iter(self.colours.iter().zip(self.meanings).map(|(own, words)| line(own, words)));
        entries.extend((!self.nominal.is_empty()).then(|| line(UNSIGNED, "no sign (nominal)")));
        if self.selected().any(|edge| edge.is_dashed()) {
            entries.push(Entry { width: 1.5, is_dashed: true, ..line(INK, "undecided") });
        }
        let sample = |size: f64| Entry { width: scale.width(size), ..line(INK, &format!("size {size:.2}")) };
        entries.extend([0.25 * scale.largest, scale.largest].map(sample));
        entries
    }
}
