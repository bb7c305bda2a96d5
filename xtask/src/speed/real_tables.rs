//! `cargo xtask compare --data DIR`: how fast real tables settle, and how well they are predicted.

use std::{fs::File, path::Path, process::Command, time::Instant};

use anyhow::{Result, ensure};
use pfgraph::{
    Analysis, Method, Results, Rows, Silent,
    data::{Ordinal, Prepared, Recipe, Transform, prepare, read},
};

use crate::studies::held_out::Split;
use crate::support::{
    command::{output, pfgraph},
    pairs, peers,
};

pub(super) struct Table {
    /// The file's name, without `.csv`.
    name: &'static str,
    /// Columns that are no variables.
    exclude: &'static [&'static str],
    prices: bool,
    /// Whether missing values cost their rows, and not their columns.
    drop_rows: bool,
}

pub(super) const fn plain(name: &'static str) -> Table {
    Table { name, exclude: &[], prices: false, drop_rows: false }
}

const TABLES: [Table; 6] = [
    plain("isoprenoid"),
    Table { exclude: &["gender", "education", "age"], drop_rows: true, ..plain("bfi") },
    plain("immgen_markers"),
    Table { prices: true, ..plain("nasdaq100_weekly_prices") },
    plain("tcga_rppa_brca"),
    plain("tcga_rppa_ov"),
];

/// `iterations` are those of `bdgraph.mpl`, or 0 to leave it out.
pub fn run(data: &Path, iterations: usize) -> Result<()> {
    let present: Vec<_> = TABLES
        .iter()
        .map(|table| (table, data.join(format!("{}.csv", table.name))))
        .filter(|(_, path)| path.exists())
        .collect();
    ensure!(!present.is_empty(), "{} has none of the tables that docs/applications.md names", data.display());
    let with_peer = iterations > 0 && peers::has_package("BDgraph");
    println!(
        "| table | n × d | edges | Jaccard of two seeds | converged | seconds | bdgraph.mpl's seconds | held out | Glasso's held out |"
    );
    println!("|---|---|--:|--:|---|--:|--:|--:|--:|");
    for (table, path) in present {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        let scores = normal_scores(table, &path, &folder.join("data.csv"))?;
        let fit = |seed: u64| -> Result<_> {
            let seconds = timed(&mut pfgraph(
                folder,
                &format!(
                    "fit data.csv --header yes --ordinal none --rows independent --out fit --overwrite --seed {seed}"
                ),
            )?)?;
            let converged = Results::open(folder.join("fit"))?.converged();
            Ok((pairs::edges(&folder.join("fit/edges.csv"))?, converged, seconds))
        };
        let (one, other) = (fit(1)?, fit(2)?);
        let peer = match with_peer {
            true => {
                format!("{:.1}", timed(&mut peers::command(folder, "bdgraph", &iterations.to_string())?)?)
            }
            false => "–".into(),
        };
        let split = Split::new(&scores, 1);
        let held_out = |method: Method| -> Result<_> {
            let mut analysis = Analysis::default().by(method);
            analysis.preparation.ordinal = Some(Ordinal::None);
            analysis.model.rows = (method == Method::Pf).then_some(Rows::Independent);
            let fit = analysis.run(split.training()?, &Silent)?;
            Ok(split.score(&fit.matrices().0).unwrap_or(f64::NAN))
        };
        println!(
            "| {} | {} × {} | {}, {} | {:.3} | {} | {:.1}, {:.1} | {peer} | {:.3} | {:.3} |",
            table.name,
            scores.rows(),
            scores.names.len(),
            one.0.len(),
            other.0.len(),
            pairs::jaccard(&one.0, &other.0),
            if one.1 && other.1 { "both" } else { "not both" },
            one.2,
            other.2,
            held_out(Method::Pf)?,
            held_out(Method::Glasso)?,
        );
    }
    Ok(())
}

fn timed(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    output(command)?;
    Ok(start.elapsed().as_secs_f64())
}

/// Of the complete part of the table, which the peers need. They are also written to `out`.
pub(super) fn normal_scores(table: &Table, path: &Path, out: &Path) -> Result<Prepared> {
    let load = |path: &Path, exclude: &[&str], transform: Option<Transform>| -> Result<Prepared> {
        let mut recipe = Recipe::default();
        recipe.exclude = exclude.iter().map(|&name| name.into()).collect();
        recipe.transforms.extend(transform);
        Ok(prepare(read(File::open(path)?, &Default::default())?, &recipe)?)
    };
    let whole = load(path, table.exclude, table.prices.then_some(Transform::LogReturns))?;
    let rows = whole
        .values
        .chunks(whole.names.len())
        .filter(|row| !table.drop_rows || row.iter().all(|x| x.is_finite()));
    let columns: Vec<usize> =
        (0..whole.names.len()).filter(|&j| rows.clone().all(|row| row[j].is_finite())).collect();
    let names: Vec<String> = columns.iter().map(|&j| whole.names[j].clone()).collect();
    pairs::write_table(out, &names, rows.map(|row| columns.iter().map(|&j| &row[j])))?;
    let scores = load(out, &[], Some(Transform::RankNormal))?;
    pairs::write_table(out, &scores.names, scores.values.chunks(scores.names.len()).map(|row| row.iter()))?;
    Ok(scores)
}
