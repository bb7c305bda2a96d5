//! Means over replications, and tables of them.

use std::fmt::Write;

use pfgraph_text::csv_field;

use crate::{Metric, Metrics, Record};

/// A mean over replications.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mean {
    /// The mean.
    pub value: f64,
    /// Its standard error; `None` from one replication.
    pub error: Option<f64>,
}

/// One method in one cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The scenario's name.
    pub scenario: String,
    /// d.
    pub variables: usize,
    /// n.
    pub samples: usize,
    /// The method's name.
    pub method: String,
    /// The replications that gave an estimate.
    pub results: Vec<Metrics>,
    /// How many of those did not meet the method's own test of convergence.
    pub unconverged: usize,
    /// How many gave none.
    pub failed: usize,
}

impl Summary {
    /// The mean of a metric over the replications that have it.
    pub fn mean(&self, metric: &Metric) -> Option<Mean> {
        let values: Vec<f64> = self.results.iter().filter_map(metric.get).collect();
        let count = values.len() as f64;
        let value = values.iter().sum::<f64>() / count;
        let error = (count > 1.0).then(|| {
            (values.iter().map(|x| (x - value).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt()
        });
        (count > 0.0).then_some(Mean { value, error })
    }

    fn cell(&self) -> (&str, usize, usize) {
        (&self.scenario, self.variables, self.samples)
    }
}

/// Groups records by cell and method, in order of first appearance.
pub fn summarise(records: &[Record]) -> Vec<Summary> {
    let mut summaries: Vec<Summary> = Vec::new();
    for Record { key, result, converged } in records {
        let found = summaries
            .iter()
            .position(|s| s.cell() == (&key.scenario, key.variables, key.samples) && s.method == key.method);
        let at = found.unwrap_or_else(|| {
            let (scenario, method) = (key.scenario.clone(), key.method.clone());
            summaries.push(Summary {
                scenario,
                variables: key.variables,
                samples: key.samples,
                method,
                results: Vec::new(),
                unconverged: 0,
                failed: 0,
            });
            summaries.len() - 1
        });
        summaries[at].results.extend(result.as_ref().ok());
        summaries[at].failed += usize::from(result.is_err());
        summaries[at].unconverged += usize::from(result.is_ok() && !converged);
    }
    summaries
}

fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:.6}"))
}

fn csv(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    std::iter::once(header).chain(rows).map(|row| row.join(",") + "\n").collect()
}

/// A row for each record.
pub fn results_csv(records: &[Record]) -> String {
    let keys = [
        "scenario",
        "variables",
        "samples",
        "missing",
        "replication",
        "seed",
        "method",
        "converged",
        "failure",
    ];
    let header =
        keys.into_iter().chain(Metric::ALL.iter().map(|metric| metric.name)).map(String::from).collect();
    let row = |Record { key, result, converged }: &Record| {
        let failure = csv_field(result.as_ref().err().map_or("", String::as_str));
        let mut row = vec![
            csv_field(&key.scenario),
            key.variables.to_string(),
            key.samples.to_string(),
            key.missing.to_string(),
        ];
        row.extend([
            key.replication.to_string(),
            key.seed.to_string(),
            csv_field(&key.method),
            converged.to_string(),
            failure,
        ]);
        row.extend(Metric::ALL.iter().map(|metric| number(result.as_ref().ok().and_then(metric.get))));
        row
    };
    csv(header, records.iter().map(row))
}

/// A row for each summary, with every metric's mean and standard error.
pub fn summary_csv(summaries: &[Summary]) -> String {
    let keys = ["scenario", "variables", "samples", "method", "replications", "unconverged", "failed"]
        .map(String::from);
    let header = keys
        .into_iter()
        .chain(Metric::ALL.iter().flat_map(|metric| [metric.name.into(), format!("{}_se", metric.name)]))
        .collect();
    let row = |s: &Summary| {
        let mut row = vec![
            csv_field(&s.scenario),
            s.variables.to_string(),
            s.samples.to_string(),
            csv_field(&s.method),
        ];
        row.extend([s.results.len(), s.unconverged, s.failed].map(|count| count.to_string()));
        for mean in Metric::ALL.iter().map(|metric| s.mean(metric)) {
            row.extend([number(mean.map(|mean| mean.value)), number(mean.and_then(|mean| mean.error))]);
        }
        row
    };
    csv(header, summaries.iter().map(row))
}

/// A table for each metric, with a row per cell and a column per method.
pub fn summary_markdown(summaries: &[Summary]) -> String {
    let (mut cells, mut methods) = (Vec::new(), Vec::new());
    for summary in summaries {
        cells.extend((!cells.contains(&summary.cell())).then(|| summary.cell()));
        methods.extend((!methods.contains(&summary.method.as_str())).then_some(summary.method.as_str()));
    }
    let mut page = String::new();
    let mut table = |title: &str, entry: &dyn Fn(&Summary) -> String| {
        let _ = writeln!(
            page,
            "### {title}\n\n| scenario | d | n | {} |\n|---|--:|--:|{}",
            methods.join(" | "),
            "--:|".repeat(methods.len())
        );
        for cell in &cells {
            let find = |method: &&str| {
                summaries.iter().find(|s| s.cell() == *cell && s.method == *method).map_or("–".into(), entry)
            };
            let _ = writeln!(
                page,
                "| {} | {} | {} | {} |",
                cell.0,
                cell.1,
                cell.2,
                methods.iter().map(find).collect::<Vec<_>>().join(" | ")
            );
        }
        page.push('\n');
    };
    for metric in Metric::ALL {
        let digits = match metric.name {
            "specificity" => 4,
            "edges" => 1,
            "frobenius" => 2,
            _ => 3,
        };
        table(metric.title, &|summary| match summary.mean(metric) {
            Some(Mean { value, error: Some(error) }) => format!("{value:.digits$} ({error:.digits$})"),
            Some(Mean { value, .. }) => format!("{value:.digits$}"),
            None => "–".into(),
        });
    }
    table("Replications finished / of those, not converged / failed", &|s| {
        format!("{} / {} / {}", s.results.len(), s.unconverged, s.failed)
    });
    page
}
