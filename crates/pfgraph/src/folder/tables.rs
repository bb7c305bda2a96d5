//! CSV files.

use std::io::{self, Write};

use pfgraph_model::Symmetric;
use pfgraph_text::csv_field;
use rayon::prelude::*;

use crate::{
    Edge,
    results::{
        causes::Found,
        diagnostics::{Diagnostics, EdgeDiagnostics},
    },
};

/// The heading by which a file says that it is from the `pseudo` kernel.
pub const APPROXIMATE: &str = "approximate";

/// Appends about seven significant digits, or nothing for NaN.
fn put_number(out: &mut Vec<u8>, value: f64) {
    let _ = match value.abs() {
        0.0 => out.write_all(b"0"),
        1e-4..1e7 => write!(out, "{}", value as f32),
        _ if value.is_nan() => Ok(()),
        _ => write!(out, "{value:.6e}"),
    };
}

pub fn number(value: Option<f64>) -> String {
    let mut bytes = Vec::new();
    put_number(&mut bytes, value.unwrap_or(f64::NAN));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The cells are written as they are, so a user's text must have been through [`csv_field`].
pub fn rows(
    out: &mut dyn Write,
    header: &[&str],
    mut rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    writeln!(out, "{}", header.join(","))?;
    rows.try_for_each(|row| writeln!(out, "{}", row.join(",")))
}

/// Those of the `pseudo` kernel say in a last column that they are `approximate`.
pub fn edges(out: &mut dyn Write, names: &[String], edges: &[Edge], approximate: bool) -> io::Result<()> {
    let row = |edge: &Edge| {
        let (lower, upper) = edge.interval.unzip();
        let numbers = [Some(edge.partial_correlation), lower, upper, edge.probability].map(number);
        let ends = [edge.from, edge.to].map(|end| csv_field(&names[end]));
        ends.into_iter().chain(numbers).chain(approximate.then(|| "true".into())).collect()
    };
    let header = ["from", "to", "partial_correlation", "lower", "upper", "probability", APPROXIMATE];
    rows(out, &header[..header.len() - usize::from(!approximate)], edges.iter().map(row))
}

/// Each pair that has any probability under the `pseudo` kernel, most probable first. The `matrices` are the partial
/// correlations, Ω and the probabilities, and list the same pairs.
pub fn pairs(out: &mut dyn Write, names: &[String], matrices: [&Symmetric; 3]) -> io::Result<()> {
    let probabilities = matrices[2].listed();
    let mut order: Vec<usize> = (0..probabilities.len()).filter(|&at| probabilities[at] > 0.0).collect();
    order.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
    let row = |at: usize| {
        let (from, to) = Symmetric::pair_at(matrices[2].listed_position(at));
        let numbers = matrices.map(|matrix| number(Some(matrix.listed()[at])));
        [from, to]
            .map(|end| csv_field(&names[end]))
            .into_iter()
            .chain(numbers)
            .chain(["true".into()])
            .collect()
    };
    let header = ["from", "to", "partial_correlation", "precision", "probability", APPROXIMATE];
    rows(out, &header, order.into_iter().map(row))
}

pub fn diagnostics(out: &mut dyn Write, names: &[String], diagnostics: &Diagnostics) -> io::Result<()> {
    let row = |EdgeDiagnostics { pair, mixing, probability_error }: &EdgeDiagnostics| {
        let numbers =
            [mixing.rhat, mixing.bulk_ess, mixing.tail_ess, *probability_error].map(Some).map(number);
        [pair.0, pair.1].map(|end| csv_field(&names[end])).into_iter().chain(numbers).collect()
    };
    let header = ["from", "to", "rhat", "bulk_ess", "tail_ess", "probability_error"];
    rows(out, &header, diagnostics.edges.iter().map(row))
}

/// A row for each of `names`, with its number from every list.
fn by_cause(
    out: &mut dyn Write,
    heading: &str,
    names: impl Iterator<Item = String>,
    lists: &[Vec<f64>],
) -> io::Result<()> {
    let causes: Vec<String> = (1..=lists.len()).map(|h| format!("cause_{h}")).collect();
    let row = |(at, name)| {
        [name].into_iter().chain(lists.iter().map(|list: &Vec<f64>| number(Some(list[at])))).collect()
    };
    rows(out, &[heading, &causes.join(",")], names.enumerate().map(row))
}

pub fn loadings(out: &mut dyn Write, names: &[String], found: &Found) -> io::Result<()> {
    by_cause(out, "variable", names.iter().map(|name| csv_field(name)), &found.causes.loadings)
}

pub fn scores(out: &mut dyn Write, Found { causes, rows, labels }: &Found) -> io::Result<()> {
    let label = |at: usize| labels.get(at).map_or(String::new(), |label| csv_field(label));
    by_cause(
        out,
        "row,label",
        (0..rows.len()).map(|at| format!("{},{}", rows[at] + 1, label(at))),
        &causes.scores,
    )
}

/// A square matrix, with the names in the header and in the first column, and our own word in the `corner`.
pub fn matrix(
    out: &mut dyn Write,
    corner: &str,
    names: &[String],
    value: impl Fn(usize, usize) -> f64 + Sync,
) -> io::Result<()> {
    let names: Vec<String> = names.iter().map(|name| csv_field(name)).collect();
    let header: Vec<&str> = [corner].into_iter().chain(names.iter().map(String::as_str)).collect();
    rows(out, &header, std::iter::empty())?;
    let line = |i: usize| {
        let mut line = names[i].clone().into_bytes();
        for j in 0..names.len() {
            line.push(b',');
            put_number(&mut line, value(i, j));
        }
        line.push(b'\n');
        line
    };
    for first in (0..names.len()).step_by(256) {
        let lines: Vec<_> = (first..names.len().min(first + 256)).into_par_iter().map(line).collect();
        lines.iter().try_for_each(|line| out.write_all(line))?;
    }
    Ok(())
}
