//! Large files to read, of the same Gaussian numbers in each format.

use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    sync::Arc,
};

use anyhow::{Context, Result};
use parquet::{
    basic::Compression,
    data_type::DoubleType,
    file::{properties::WriterProperties, writer::SerializedFileWriter},
    schema::parser::parse_message_type,
};
use rand::{RngExt, SeedableRng};
use rand_distr::{Geometric, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// This share of a sparse table's cells is not zero.
const DENSITY: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// It has six decimals.
    Csv,
    Npy,
    /// It is as pandas writes it: any value may be missing, and the pages are packed by Snappy.
    Parquet,
    /// It holds small counts, and is sparse.
    Market,
}

/// Writes a table of so many rows and columns, and gives its megabytes.
pub fn write(path: &Path, format: Format, [rows, columns]: [usize; 2]) -> Result<f64> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut normals = std::iter::repeat_with(|| rng.sample::<f64, _>(StandardNormal)).take(rows * columns);
    let names = (1..=columns).map(|j| format!("x{j}"));
    match format {
        Format::Csv => {
            writeln!(out, "{}", Vec::from_iter(names).join(","))?;
            let end = |cell: usize| if cell.is_multiple_of(columns) { '\n' } else { ',' };
            normals.zip(1..).try_for_each(|(x, cell)| write!(out, "{x:.6}{}", end(cell)))?;
        }
        Format::Npy => {
            let header =
                format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
            out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
            writeln!(out, "{header:117}")?;
            normals.try_for_each(|x| out.write_all(&x.to_le_bytes()))?;
        }
        Format::Parquet => parquet(&mut out, names, &Vec::from_iter(normals), rows)?,
        Format::Market => market(&mut out, rows, columns)?,
    }
    // Otherwise the file would go to the disk during the first runs.
    out.into_inner()?.sync_all()?;
    Ok(fs::metadata(path)?.len() as f64 / 1e6)
}

fn parquet(
    out: &mut BufWriter<File>,
    names: impl Iterator<Item = String>,
    values: &[f64],
    rows: usize,
) -> Result<()> {
    let fields: String = names.map(|name| format!("optional double {name};")).collect();
    let schema = parse_message_type(&format!("message table {{ {fields} }}"))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut file = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?;
    let mut group = file.next_row_group()?;
    for values in values.chunks(rows) {
        let mut column = group.next_column()?.context("the schema has too few columns")?;
        column.typed::<DoubleType>().write_batch(values, Some(&vec![1; rows]), None)?;
        column.close()?;
    }
    group.close()?;
    Ok(file.close().map(drop)?)
}

/// Each row has an entry in every stretch of its columns, at a place of its own.
fn market(out: &mut impl Write, rows: usize, columns: usize) -> Result<()> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let extra = Geometric::new(0.5)?;
    let stretch = DENSITY.recip() as usize;
    writeln!(
        out,
        "%%MatrixMarket matrix coordinate integer general\n{rows} {columns} {}",
        rows * (columns / stretch)
    )?;
    for row in 1..=rows {
        for first in (0..columns / stretch).map(|at| 1 + at * stretch) {
            writeln!(out, "{row} {} {}", first + rng.random_range(0..stretch), 1 + rng.sample(extra))?;
        }
    }
    Ok(())
}
