//! `cargo xtask applications`: the paper's analyses of stocks and genes, by every method.

use std::{
    collections::{HashMap, HashSet},
    fs::{self, File},
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use pfgraph::{
    SavedFit,
    data::{Prepared, Recipe, prepare, read},
};
use serde_json::Value;

use crate::{
    command::{output, pfgraph},
    held_out::Split,
    pairs::{self, unordered},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder with the tables. docs/applications.md names them; any may be absent.
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Where the fits and the table go. Run the same command again to resume.
    #[arg(long, default_value = "target/applications")]
    out: PathBuf,
    /// Only these, from nasdaq, nasdaq-returns, immgen, ecoli, sachs.
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// The ImmGen table's column, or GEO sample characteristic, that names the cell type.
    #[arg(long, default_value = "cell_type")]
    cell_type: String,
    /// The budget of sweeps for default and no-links [default: by the size of the table].
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
}

struct Analysis {
    name: &'static str,
    /// The first that exists is used.
    files: &'static [&'static str],
    flags: &'static str,
    /// Rows are held out in runs of this many, so that a time series' neighbours give little away.
    block: usize,
    /// Each variable's sector, or the known edges.
    reference: Option<&'static str>,
}

const PRICES: &[&str] = &["nasdaq100_weekly_prices.csv"];
const SECTORS: &str = "nasdaq100.columns.csv";

const ANALYSES: [Analysis; 5] = [
    Analysis {
        name: "nasdaq",
        files: PRICES,
        flags: "--transform detrend",
        block: 13,
        reference: Some(SECTORS),
    },
    Analysis {
        name: "nasdaq-returns",
        files: PRICES,
        flags: "--transform log-returns",
        block: 13,
        reference: Some(SECTORS),
    },
    Analysis {
        name: "immgen",
        files: &["immgen.csv", "GSE15907_series_matrix.txt.gz", "GSE15907_series_matrix.txt"],
        flags: "--transform log2 --top-variance 2.5%",
        block: 1,
        reference: None,
    },
    Analysis {
        name: "ecoli",
        files: &["ecoli_m3d.csv"],
        flags: "--top-variance 544",
        block: 1,
        reference: Some("ecoli_m3d.edges.csv"),
    },
    Analysis {
        name: "sachs",
        files: &["sachs.csv"],
        flags: "--transform log2 --center-by condition",
        block: 1,
        reference: Some("sachs.edges.csv"),
    },
];

const METHODS: [(&str, &str); 7] = [
    ("default", ""),
    ("no-links", "--links off"),
    ("paper", "--preset paper"),
    ("bagus", "--method bagus"),
    ("glasso", "--method glasso"),
    ("glasso-ric", "--method glasso --tuning ric"),
    ("mb", "--method mb"),
];

/// The pairs of stocks that the paper discusses.
const STOCKS: [(&str, &str); 5] =
    [("GOOG", "GOOGL"), ("AMD", "NVDA"), ("SNPS", "CDNS"), ("EA", "ATVI"), ("QCOM", "MRVL")];

pub fn run(arguments: &Arguments) -> Result<()> {
    fs::create_dir_all(&arguments.out)?;
    let mut page = String::new();
    for analysis in ANALYSES
        .iter()
        .filter(|a| arguments.only.is_empty() || arguments.only.iter().any(|name| name == a.name))
    {
        match analysis.files.iter().map(|file| arguments.data.join(file)).find(|path| path.exists()) {
            Some(table) => page += &analyse(analysis, &std::path::absolute(table)?, arguments)?,
            None => eprintln!("Leaving out {}: there is no {}.", analysis.name, analysis.files.join(" or ")),
        }
    }
    ensure!(!page.is_empty(), "{} has none of the tables asked for", arguments.data.display());
    print!("{page}");
    Ok(fs::write(arguments.out.join("summary.md"), page)?)
}

fn analyse(analysis: &Analysis, table: &Path, arguments: &Arguments) -> Result<String> {
    let (name, out) = (analysis.name, &arguments.out);
    let reference = analysis.reference.map(|file| table.with_file_name(file)).filter(|path| path.exists());
    let sectors = reference.as_ref().filter(|_| analysis.reference == Some(SECTORS));
    let mut rows = String::new();
    let mut shared = None;
    for (method, flags) in METHODS {
        eprintln!("{name}: {method}");
        let folder = format!("{name}-{method}");
        let budget = arguments.max_iterations.filter(|_| matches!(method, "default" | "no-links"));
        let flags = budget.map_or(flags.into(), |sweeps| format!("{flags} --max-iterations {sweeps}"));
        let mut command = pfgraph(out, &format!("fit --out {folder} --resume {} {flags}", analysis.flags))?;
        command.arg(table).args(sectors.into_iter().flat_map(|path| [Path::new("--annotate"), path]));
        if name == "immgen" {
            command.args(["--center-by", &arguments.cell_type]);
        }
        output(&mut command)?;
        let summary: Value = serde_json::from_reader(File::open(out.join(&folder).join("summary.json"))?)?;
        let (split, known) = match &mut shared {
            Some(shared) => shared,
            None => {
                let data =
                    prepared(table, serde_json::from_value(summary["settings"]["preparation"].clone())?)?;
                let split = Split::new(&data, analysis.block);
                split.write_training(&out.join(format!("{name}-training.csv")))?;
                let known = reference.as_ref().map(|path| known_pairs(path, sectors.is_some(), &data.names));
                shared.insert((split, known.transpose()?))
            }
        };
        let line = format!(
            "fit {name}-training.csv --header yes --out {folder}-training --resume --no-matrices {flags}"
        );
        output(&mut pfgraph(out, &line)?)?;
        let score = split.score(&SavedFit::open(out.join(format!("{folder}-training")))?.matrices().0);
        rows += &row(
            method,
            &SavedFit::open(out.join(&folder))?,
            &summary,
            score,
            known.as_ref(),
            analysis.files == PRICES,
        );
    }
    let (hit, extra) = if analysis.files == PRICES {
        ("within a sector", " the paper's pairs |")
    } else {
        ("in the reference", "")
    };
    Ok(format!(
        "### {name}\n\n| method | edges | converged | seconds | held-out log-likelihood | {hit} | of the strongest d/2 | of all pairs |{extra}\n\
         |---|--:|---|--:|--:|--:|--:|--:|{}\n{rows}\n",
        if extra.is_empty() { "" } else { "---|" }
    ))
}

fn prepared(table: &Path, recipe: Recipe) -> Result<Prepared> {
    let data = prepare(read(File::open(table)?, &Default::default())?, &recipe)?;
    ensure!(data.missing() == 0, "{} has missing values, which the baselines cannot use", table.display());
    Ok(data)
}

/// The pairs of variables that share a sector, or that the reference network joins.
fn known_pairs(path: &Path, sectors: bool, names: &[String]) -> Result<HashSet<(usize, usize)>> {
    let places: HashMap<&String, usize> = names.iter().zip(0..).collect();
    let listed = pairs::read(path)?;
    let linked: Vec<(&String, &String)> = if sectors {
        listed.iter().flat_map(|a| listed.iter().filter(|b| a.1 == b.1).map(|b| (&a.0, &b.0))).collect()
    } else {
        listed.iter().map(|(a, b)| (a, b)).collect()
    };
    let place = |(a, b)| Some(unordered((*places.get(a)?, *places.get(b)?))).filter(|(i, j)| i != j);
    Ok(linked.into_iter().filter_map(place).collect())
}

fn row(
    method: &str,
    fit: &SavedFit,
    summary: &Value,
    score: Option<f64>,
    known: Option<&HashSet<(usize, usize)>>,
    stocks: bool,
) -> String {
    let (names, mut edges) = (fit.names(), fit.edges());
    edges.sort_by(|a, b| b.partial_correlation.abs().total_cmp(&a.partial_correlation.abs()));
    let percent = |part: Option<usize>, whole: usize| match part {
        Some(part) if whole > 0 => format!("{:.1}%", 100.0 * part as f64 / whole as f64),
        _ => "–".into(),
    };
    let precision = |count: usize| {
        let hits = |known: &HashSet<_>| {
            edges[..count].iter().filter(|edge| known.contains(&(edge.from, edge.to))).count()
        };
        percent(known.map(hits), count)
    };
    let mut cells = vec![
        method.to_string(),
        edges.len().to_string(),
        if summary["diagnostics"]["converged"] == true { "yes" } else { "no" }.into(),
        format!("{:.1}", summary["timings"]["fitting"].as_f64().unwrap_or(f64::NAN)),
        score.map_or("not positive definite".into(), |score| format!("{score:.3}")),
        precision(edges.len()),
        precision(edges.len().min(names.len() / 2)),
        percent(known.map(HashSet::len), names.len() * (names.len() - 1) / 2),
    ];
    if stocks {
        let find = |&(a, b): &(&str, &str)| {
            let edge = edges
                .iter()
                .find(|edge| unordered((&*names[edge.from], &*names[edge.to])) == unordered((a, b)))?;
            Some(format!("{a}–{b} {:+.2}", edge.partial_correlation))
        };
        cells.push(STOCKS.iter().filter_map(find).collect::<Vec<_>>().join(", "));
    }
    format!("| {} |\n", cells.join(" | "))
}
