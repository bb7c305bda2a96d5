//! CSV files.

use std::io::{self, Write};

use pfgraph_parallel as parallel;
use pfgraph_text::csv_field;

use crate::findings::sheet::{Sheet, SheetColumn};

/// Appends about seven significant digits, or nothing for NaN.
fn put_number(out: &mut Vec<u8>, value: f64) {
    let _ = match value.abs() {
        0.0 => out.write_all(b"0"),
        1e-4..1e7 => write!(out, "{}", value as f32),
        _ if value.is_nan() => Ok(()),
        _ => write!(out, "{value:.6e}"),
    };
}

/// Appends every digit, or nothing for NaN.
fn put_exact(out: &mut Vec<u8>, value: f64) {
    let _ = match value.abs() {
        0.0 | 1e-5..1e16 => write!(out, "{value}"),
        _ if value.is_nan() => Ok(()),
        _ => write!(out, "{value:e}"),
    };
}

#[cfg(feature = "cli")]
pub fn number(value: f64) -> String {
    let mut bytes = Vec::new();
    put_number(&mut bytes, value);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Writes the `header` and so many lines, which are made a `batch` at a time. A user's text must have been through
/// [`csv_field`].
fn lines(
    out: &mut dyn Write,
    header: &[&str],
    count: usize,
    batch: usize,
    line: impl Fn(usize) -> Vec<u8> + Sync,
) -> io::Result<()> {
    writeln!(out, "{}", header.join(","))?;
    for first in (0..count).step_by(batch) {
        let lines = parallel::map(first..count.min(first + batch), &line);
        lines.iter().try_for_each(|line| out.write_all(line).and_then(|()| out.write_all(b"\n")))?;
    }
    Ok(())
}

pub fn sheet(out: &mut dyn Write, sheet: &Sheet) -> io::Result<()> {
    let headings = Vec::from_iter(sheet.columns.iter().map(|column| csv_field(&column.0)));
    let header: Vec<&str> = headings.iter().map(String::as_str).collect();

    lines(out, &header, sheet.rows, 1 << 16, |row| {
        let mut line = Vec::with_capacity(16 * header.len());
        for (_, column) in &sheet.columns {
            match column {
                SheetColumn::Text(cell) => line.extend(csv_field(cell(row).unwrap_or_default()).bytes()),
                SheetColumn::Numbers(cell) => put_number(&mut line, cell(row)),
                SheetColumn::Exact(cell) => put_exact(&mut line, cell(row)),
                SheetColumn::Counts(cell) => line.extend(cell(row).to_string().bytes()),
                SheetColumn::Written(cell) => line.extend(csv_field(&cell(row)).bytes()),
                SheetColumn::Truths(cell) => line.extend(cell(row).to_string().bytes()),
            }
            line.push(b',');
        }
        line.pop();
        line
    })
}

/// Writes a square matrix, with the names in the header and in the first column, and our own word in the `corner`.
pub fn matrix(
    out: &mut dyn Write,
    corner: &str,
    names: &[String],
    value: impl Fn(usize, usize) -> f64 + Sync,
) -> io::Result<()> {
    let names: Vec<String> = names.iter().map(|name| csv_field(name)).collect();
    let header: Vec<&str> = [corner].into_iter().chain(names.iter().map(String::as_str)).collect();

    lines(out, &header, names.len(), 256, |i| {
        let mut line = names[i].clone().into_bytes();
        for j in 0..names.len() {
            line.push(b',');
            put_number(&mut line, value(i, j));
        }
        line
    })
}
