//! CSV files.

use std::io::{self, Write};

use pfgraph_fdr::{BayesFactor, Bound};
use pfgraph_model::{Estimate, Symmetric};
use pfgraph_text::csv_field;
use rayon::prelude::*;

use crate::{
    Difference, Edge, Graph, Measure, Node,
    results::{
        causes::Found,
        diagnostics::{Diagnostics, EdgeDiagnostics},
        record::Record,
    },
};

/// The heading by which a file says that it is from the `pseudo` kernel.
pub const APPROXIMATE: &str = "approximate";

/// How two of the files start.
pub const NODES_START: &str = "variable,degree,degree_lower,degree_upper";
pub const EVIDENCE_START: &str = "from,to,probability,bayes_factor";

/// `evidence.csv` has every pair of up to this many variables.
const MOST_WITH_EVERY_PAIR: usize = 500;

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

/// A header or a row, with a cell after it that says `approximate` or `true` if it is from the `pseudo` kernel.
fn flagged(cells: impl IntoIterator<Item = String>, flag: &str, approximate: bool) -> Vec<String> {
    cells.into_iter().chain(approximate.then(|| flag.into())).collect()
}

fn ends(names: &[String], from: usize, to: usize) -> [String; 2] {
    [from, to].map(|end| csv_field(&names[end]))
}

const FACTOR_HEADINGS: &str = "bayes_factor,evidence,bound";

fn factor_cells(factor: Option<BayesFactor>) -> [String; 3] {
    let (verdict, bound) =
        (factor.map(|factor| factor.verdict.name()), factor.and_then(|factor| factor.bound));
    [
        number(factor.map(|factor| factor.value)),
        verdict.unwrap_or_default().into(),
        bound.map_or("", Bound::name).into(),
    ]
}

/// Those of the `pseudo` kernel say in a column that they are `approximate`.
pub fn edges(out: &mut dyn Write, names: &[String], edges: &[Edge], approximate: bool) -> io::Result<()> {
    let row = |edge: &Edge| {
        let (lower, upper) = edge.interval.unzip();
        let numbers = [Some(edge.partial_correlation), lower, upper, edge.probability].map(number);
        let cells = flagged(ends(names, edge.from, edge.to).into_iter().chain(numbers), "true", approximate);
        [cells, factor_cells(edge.bayes_factor).into()].concat()
    };
    let first =
        flagged(["from,to,partial_correlation,lower,upper,probability".into()], APPROXIMATE, approximate);
    rows(out, &[&first.join(","), FACTOR_HEADINGS], edges.iter().map(row))
}

/// Every pair's Bayes factor, most probable first. Of many variables it leaves out the pairs that have no probability.
pub fn evidence(out: &mut dyn Write, names: &[String], graph: &Graph, approximate: bool) -> io::Result<()> {
    let probabilities = &graph.probabilities;
    let mut pairs: Vec<(usize, f64)> = match names.len() <= MOST_WITH_EVERY_PAIR {
        true => probabilities.pairs().iter().copied().enumerate().collect(),
        false => probabilities.non_zero().collect(),
    };
    pairs.par_sort_by(|a, b| b.1.total_cmp(&a.1));
    let row = |&(position, probability): &(usize, f64)| {
        let ((from, to), factor) =
            (Symmetric::pair_at(position), factor_cells(Some(graph.evidence.of(probability))));
        let cells = ends(names, from, to).into_iter().chain([number(Some(probability))]).chain(factor);
        flagged(cells, "true", approximate).join(",") + "\n"
    };
    writeln!(
        out,
        "{}",
        flagged([EVIDENCE_START.into(), "evidence,bound".into()], APPROXIMATE, approximate).join(",")
    )?;
    pairs
        .chunks(1 << 16)
        .try_for_each(|some| out.write_all(some.par_iter().map(row).collect::<String>().as_bytes()))
}

/// The headings of a value and of the ends of its interval.
fn with_ends(name: &str) -> String {
    format!("{name},{name}_lower,{name}_upper")
}

fn measure_cells(measure: Option<Measure>) -> [String; 3] {
    measure.map_or([f64::NAN; 3], Measure::with_ends).map(Some).map(number)
}

/// With categories, it has each variable's and its bridge strength.
pub fn nodes(out: &mut dyn Write, record: &Record, nodes: &[Node]) -> io::Result<()> {
    let (is_annotated, approximate) = (!record.categories.is_empty(), record.is_pseudo());
    let row = |(name, node): (&String, &Node)| {
        let measures =
            [Some(node.degree), Some(node.strength), Some(node.expected_influence), node.predictability];
        let mut cells = vec![csv_field(name)];
        cells.extend(measures.into_iter().flat_map(measure_cells).chain([node.edges.to_string()]));
        if is_annotated {
            cells.push(record.categories.get(name).map_or(String::new(), |category| csv_field(category)));
            cells.extend(measure_cells(node.bridge_strength));
        }
        flagged(cells, "true", approximate)
    };
    let mut header = vec![NODES_START.into()];
    header.extend(
        ["strength", "expected_influence", "predictability"]
            .map(with_ends)
            .into_iter()
            .chain(["selected_edges".into()]),
    );
    header.extend(is_annotated.then(|| format!("category,{}", with_ends("bridge_strength"))));
    rows(
        out,
        &[&flagged(header, APPROXIMATE, approximate).join(",")],
        record.names.iter().zip(nodes).map(row),
    )
}

/// Each row ends with the groups' `labels`, so that the file says which is which.
pub fn differences(
    out: &mut dyn Write,
    names: &[String],
    labels: &[String; 2],
    pairs: &[Difference],
) -> io::Result<()> {
    let row = |&Difference { from, to, partial_correlations: [a, b], difference, interval, probability }: &Difference| {
        let numbers = [a, b, difference, interval.0, interval.1, probability].map(Some).map(number);
        ends(names, from, to).into_iter().chain(numbers).chain(ends(labels, 0, 1)).collect()
    };
    let header = "from,to,partial_correlation_a,partial_correlation_b,difference,lower,upper,probability,group_a,group_b";
    rows(out, &[header], pairs.iter().map(row))
}

/// Each variable's strength in the `groups`, and how it differs.
pub fn strengths(
    out: &mut dyn Write,
    names: &[String],
    groups: [&[Node]; 2],
    differences: &[Estimate],
) -> io::Result<()> {
    let row = |j: usize| {
        let strengths = groups.map(|nodes| number(Some(nodes[j].strength.value)));
        [csv_field(&names[j])]
            .into_iter()
            .chain(strengths)
            .chain(measure_cells(Some(differences[j].into())))
            .collect()
    };
    rows(out, &["variable,strength_a,strength_b,difference,lower,upper"], (0..names.len()).map(row))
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
        ends(names, from, to).into_iter().chain(numbers).chain(["true".into()]).collect()
    };
    let header = ["from", "to", "partial_correlation", "precision", "probability", APPROXIMATE];
    rows(out, &header, order.into_iter().map(row))
}

pub fn diagnostics(out: &mut dyn Write, names: &[String], diagnostics: &Diagnostics) -> io::Result<()> {
    let row = |EdgeDiagnostics { pair, mixing, probability_error }: &EdgeDiagnostics| {
        let numbers =
            [mixing.rhat, mixing.bulk_ess, mixing.tail_ess, *probability_error].map(Some).map(number);
        ends(names, pair.0, pair.1).into_iter().chain(numbers).collect()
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
