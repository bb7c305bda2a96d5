//! The paper's Theorem 1: at a fixed d and sparsity, the error of Ω in the spectral norm falls at least
//! as fast as 1/√n. The theorem leaves the constant open, so only the slope can be checked.

use pfgraph_report::{Chart, Figure, Series};
use pfgraph_simstudy::{Metric, Summary};

/// The theorem's slope of log error on log n.
const RATE: f64 = -0.5;

/// The least-squares slope of log y on log x.
fn slope(points: &[(f64, f64)]) -> f64 {
    let centre = points.iter().map(|point| point.0.ln()).sum::<f64>() / points.len() as f64;
    let moment = |value: fn(&(f64, f64)) -> f64| {
        points.iter().map(|point| (point.0.ln() - centre) * value(point).ln()).sum::<f64>()
    };
    moment(|point| point.1) / moment(|point| point.0)
}

/// A figure and a table for every scenario and d that was run at three or more n, if there is one.
pub fn check(summaries: &[Summary]) -> Option<(Figure, String)> {
    let metric = Metric::ALL.iter().find(|metric| metric.name == "spectral")?;
    let mut charts: Vec<Chart> = Vec::new();
    let mut table = format!(
        "### Slope of the log spectral error on log n (Theorem 1: {RATE} or steeper)\n\n\
         | truth | method | over all n | over the last three |\n|---|---|--:|--:|\n"
    );
    for first in summaries {
        let title = format!("{}, d = {}", first.scenario, first.variables);
        let same = |other: &&Summary| {
            (&other.scenario, other.variables, &other.method)
                == (&first.scenario, first.variables, &first.method)
        };
        let mut means: Vec<_> =
            summaries.iter().filter(same).filter_map(|row| Some((row.samples, row.mean(metric)?))).collect();
        means.sort_by_key(|(samples, _)| *samples);
        if means.len() < 3 || means[0].0 != first.samples {
            continue;
        }
        let mut series =
            Series::new(&first.method, means.iter().map(|(n, mean)| (*n as f64, mean.value)).collect());
        series.errors = means.iter().map(|(_, mean)| mean.error.unwrap_or(0.0)).collect();
        let points = &series.points;
        table += &format!(
            "| {title} | {} | {:.2} | {:.2} |\n",
            first.method,
            slope(points),
            slope(&points[points.len() - 3..])
        );
        if let Some(chart) = charts.iter_mut().find(|chart| chart.title == title) {
            chart.series.push(series);
            continue;
        }
        // The rate is drawn through the first method's last point.
        let (start, end) = (points[0].0, points[points.len() - 1]);
        let rate = Series::new("Theorem 1: 1/√n", vec![(start, end.1 * (start / end.0).powf(RATE)), end]);
        let mut chart = Chart::new(&title, "observations, n", metric.title, vec![rate, series]);
        chart.logarithmic = (true, true);
        charts.push(chart);
    }
    (!charts.is_empty()).then(|| (Chart::panels(&charts, charts.len().min(3)), table))
}

#[test]
fn the_slope_of_a_power_is_its_exponent() {
    assert!((slope(&[10.0, 50.0, 400.0].map(|n: f64| (n, 3.0 * n.powf(-0.4)))) + 0.4).abs() < 1e-12);
}
