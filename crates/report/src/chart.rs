//! Line charts.

use crate::{
    Figure,
    svg::{INK, PALETTE},
};

const SIZE: (f64, f64) = (380.0, 270.0);
/// The plot's left, right, top and bottom.
const FRAME: [f64; 4] = [66.0, 364.0, 30.0, 224.0];

/// One line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// Its name in the key.
    pub name: String,
    /// Its points. Those that are not finite on the chart's scales are left out.
    pub points: Vec<(f64, f64)>,
    /// The half-height of an error bar at each point. Default: none.
    pub errors: Vec<f64>,
}

impl Series {
    /// A line without error bars.
    pub fn new(name: &str, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), points, errors: Vec::new() }
    }
}

/// Lines on a pair of axes. Lines of up to 12 points have a mark at each.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// The title.
    pub title: String,
    /// The labels of the x and the y axis.
    pub labels: (String, String),
    /// Whether each axis is logarithmic.
    pub logarithmic: (bool, bool),
    /// The lines. Their position decides their colour.
    pub series: Vec<Series>,
    /// Dashed lines across the chart at an x, and at a y.
    pub rules: (Option<f64>, Option<f64>),
}

pub(crate) struct Axis {
    low: f64,
    high: f64,
    logarithmic: bool,
    pixels: (f64, f64),
}

impl Axis {
    pub fn new(values: impl Iterator<Item = f64>, logarithmic: bool, pixels: (f64, f64)) -> Self {
        let scaled = values.map(|x| if logarithmic { x.log10() } else { x }).filter(|x| x.abs() < 1e300);
        let (low, high) = scaled
            .fold(None, |range, x| {
                Some(range.map_or((x, x), |(low, high): (f64, f64)| (low.min(x), high.max(x))))
            })
            .unwrap_or((0.0, 1.0));
        let margin =
            if high - low > 1e-9 * high.abs() { 0.05 * (high - low) } else { 0.5f64.max(0.01 * high.abs()) };
        Self { low: low - margin, high: high + margin, logarithmic, pixels }
    }

    pub fn place(&self, value: f64) -> f64 {
        let scaled = if self.logarithmic { value.log10() } else { value };
        self.pixels.0 + (scaled - self.low) / (self.high - self.low) * (self.pixels.1 - self.pixels.0)
    }

    /// Round values, and their labels.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let label = |value: f64, step: f64| {
            (value, format!("{:.*}", (-step.log10().floor()).clamp(0.0, 12.0) as usize, value + 0.0))
        };
        if self.logarithmic {
            let steps: &[f64] = if self.high - self.low > 2.2 { &[1.0] } else { &[1.0, 2.0, 5.0] };
            let all = (self.low.floor() as i32..=self.high as i32)
                .flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
            return all
                .filter(|value| (self.low..=self.high).contains(&value.log10()))
                .map(|value| label(value, value))
                .collect();
        }
        let rough = (self.high - self.low) / 6.0;
        let unit = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|step| step * unit)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * unit);
        let values = (0..8).map(|i| ((self.low / step).ceil() + f64::from(i)) * step);
        values.filter(|&value| value <= self.high).map(|value| label(value, step)).collect()
    }
}

fn style(index: usize) -> (&'static str, usize) {
    (PALETTE[index % PALETTE.len()], index)
}

impl Chart {
    /// A chart with linear axes.
    pub fn new(title: &str, x_label: &str, y_label: &str, series: Vec<Series>) -> Self {
        Self { title: title.into(), labels: (x_label.into(), y_label.into()), series, ..Self::default() }
    }

    /// Charts in rows of `columns`, over one key taken from the first if it has several lines.
    pub fn panels(charts: &[Chart], columns: usize) -> Figure {
        let grid = Figure::grid(&charts.iter().map(Chart::draw).collect::<Vec<_>>(), columns);
        let names: Vec<&str> = charts
            .iter()
            .take(1)
            .flat_map(|chart| &chart.series)
            .map(|series| series.name.as_str())
            .collect();
        if names.len() < 2 {
            return grid;
        }
        let legend = Figure::legend(&names, grid.width, style);
        Figure::grid(&[grid, legend], 1)
    }

    fn draw(&self) -> Figure {
        let [left, right, top, bottom] = FRAME;
        let bars = |series: &'_ Series| -> Vec<(f64, f64, f64)> {
            series.points.iter().zip(&series.errors).map(|(&(x, y), e)| (x, y - e, y + e)).collect()
        };
        let points = || self.series.iter().flat_map(|series| &series.points);
        let reach = self.series.iter().flat_map(bars).flat_map(|(_, low, high)| [low, high]);
        let across =
            Axis::new(points().map(|point| point.0).chain(self.rules.0), self.logarithmic.0, (left, right));
        let up = Axis::new(
            points().map(|point| point.1).chain(reach).chain(self.rules.1),
            self.logarithmic.1,
            (bottom, top),
        );

        let mut figure = Figure::new(SIZE.0, SIZE.1);
        for (value, label) in across.ticks() {
            figure.add(format_args!(
                r##"<path d="M{:.1} {top}V{bottom}" stroke="#e8eaed"/>"##,
                across.place(value)
            ));
            figure.text((across.place(value), bottom + 12.0), 11.0, "middle", 0.0, &label);
        }
        for (value, label) in up.ticks() {
            figure.add(format_args!(
                r##"<path d="M{left} {:.1}H{right}" stroke="#e8eaed"/>"##,
                up.place(value)
            ));
            figure.text((left - 5.0, up.place(value)), 11.0, "end", 0.0, &label);
        }
        figure.add(format_args!(r##"<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="#777"/>"##));
        figure.text((0.5 * (left + right), 15.0), 13.0, "middle", 0.0, &self.title);
        figure.text((0.5 * (left + right), bottom + 31.0), 12.0, "middle", 0.0, &self.labels.0);
        figure.text((10.0, 0.5 * (top + bottom)), 12.0, "middle", -90.0, &self.labels.1);
        let rules = [
            self.rules.0.map(|x| format!("M{:.1} {top}V{bottom}", across.place(x))),
            self.rules.1.map(|y| format!("M{left} {:.1}H{right}", up.place(y))),
        ];
        for path in rules.into_iter().flatten() {
            figure.add(format_args!(r#"<path d="{path}" stroke="{INK}" stroke-dasharray="4 3"/>"#));
        }
        for (index, series) in self.series.iter().enumerate() {
            let (colour, shape) = style(index);
            let placed: Vec<_> = series
                .points
                .iter()
                .map(|&(x, y)| (across.place(x), up.place(y)))
                .filter(|(x, y)| (x + y).is_finite())
                .collect();
            let line: String = placed.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
            let (width, opacity) =
                if placed.len() > 12 && self.series.len() > 1 { (1.1, 0.8) } else { (1.8, 1.0) };
            figure.add(format_args!(r#"<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="{width}" opacity="{opacity}"/>"#));
            for (x, low, high) in bars(series)
                .into_iter()
                .map(|(x, low, high)| (across.place(x), up.place(low), up.place(high)))
            {
                if (x + low + high).is_finite() {
                    figure.add(format_args!(r#"<path d="M{x:.1} {low:.1}V{high:.1}" stroke="{colour}"/>"#));
                }
            }
            placed
                .iter()
                .filter(|_| placed.len() <= 12)
                .for_each(|&point| figure.marker(point, 3.5, colour, shape));
        }
        figure
    }
}
