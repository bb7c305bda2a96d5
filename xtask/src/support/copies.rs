//! A very wide table: copies of one truth along the diagonal of Ω, with the variables shuffled.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
};

use anyhow::Result;
use pfgraph_model::{Symmetric, priors::Generator};
use pfgraph_simstudy::{Dataset, Scenario};
use rand::{SeedableRng, seq::SliceRandom};

/// [Draws](draw) a table, and writes it too.
pub fn write(
    folder: &Path,
    truth: (&dyn Scenario, usize),
    shape: (usize, usize),
    seed: u64,
) -> Result<Vec<f64>> {
    let columns = draw(folder, truth, shape, seed)?;
    write_table(folder, &columns, shape.1).map(|()| columns)
}

/// Writes `true_edges.csv`, and returns the table's columns one after another. The `scenario` is drawn
/// with `size` variables for each copy, and the variables that no whole copy covers are independent.
pub fn draw(
    folder: &Path,
    (scenario, size): (&dyn Scenario, usize),
    (variables, rows): (usize, usize),
    seed: u64,
) -> Result<Vec<f64>> {
    let mut places: Vec<usize> = (0..variables).collect();
    places.shuffle(&mut Generator::seed_from_u64(seed));
    let mut columns = vec![0.0; variables * rows];
    let mut edges = File::create(folder.join("true_edges.csv"))?;
    let mut lines = String::from("from,to\n");
    for (copy, places) in (0..).zip(places.chunks(size)) {
        let scenario = if places.len() == size { scenario } else { &pfgraph_simstudy::Standard::Empty };
        let dataset = Dataset::simulate(scenario, size, rows, seed.wrapping_mul(1 << 32).wrapping_add(copy))?;
        for (row, values) in dataset.values.chunks(size).enumerate() {
            places.iter().zip(values).for_each(|(&place, &value)| columns[place * rows + row] = value);
        }
        for (from, to) in dataset.edges.into_iter().map(Symmetric::pair_at) {
            lines += &format!("V{},V{}\n", places[from] + 1, places[to] + 1);
        }
    }
    edges.write_all(lines.as_bytes())?;
    Ok(columns)
}

/// Writes `data.csv`, from `columns` of so many `rows`.
pub fn write_table(folder: &Path, columns: &[f64], rows: usize) -> Result<()> {
    let variables = columns.len() / rows;
    let mut table = BufWriter::new(File::create(folder.join("data.csv"))?);
    let end = |variable: usize| if variable + 1 < variables { ',' } else { '\n' };
    (0..variables).try_for_each(|j| write!(table, "V{}{}", j + 1, end(j)))?;
    for row in 0..rows {
        (0..variables).try_for_each(|j| write!(table, "{}{}", columns[j * rows + row] as f32, end(j)))?;
    }
    Ok(table.flush()?)
}
