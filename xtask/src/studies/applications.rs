//! `cargo xtask applications`: the paper's analyses of stocks and genes, by every method, and a comparison of groups.

use std::{
    collections::{HashMap, HashSet},
    fs::{self, File},
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use pfgraph::{
    Analysis, Annotation, Existing, Hidden, Method, Preset, Results, Rows, Silent,
    baselines::Tuning,
    data::{Prepared, Recipe, prepare, read},
    model::Links,
};

use super::{
    held_out::{Split, marginal_precision},
    personality,
};
use crate::support::pairs::{self, unordered};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder with the tables. docs/applications.md names them; any may be absent.
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Where the fits and the table go. Run the same command again to resume.
    #[arg(long, default_value = "target/applications")]
    out: PathBuf,
    /// Only these, from nasdaq, nasdaq-prewhitened, nasdaq-returns, immgen, ecoli, sachs, bfi.
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// The ImmGen table's column, or GEO sample characteristic, that names the cell type.
    #[arg(long, default_value = "cell_type")]
    cell_type: String,
    /// The budget of sweeps for default, hidden-1 and no-links [default: by the size of the table].
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
}

struct Application {
    name: &'static str,
    /// The first that exists is used.
    files: &'static [&'static str],
    /// The preparation, as JSON.
    recipe: &'static str,
    /// Rows are held out in runs of this many, so that a time series' neighbours give little away.
    block: usize,
    /// Each variable's sector, or the known edges.
    reference: Option<&'static str>,
}

const PRICES: &[&str] = &["nasdaq100_weekly_prices.csv"];
const SECTORS: &str = "nasdaq100.columns.csv";

const APPLICATIONS: [Application; 6] = [
    Application {
        name: "nasdaq",
        files: PRICES,
        recipe: r#"{"transforms": ["detrend"]}"#,
        block: 13,
        reference: Some(SECTORS),
    },
    Application {
        name: "nasdaq-prewhitened",
        files: PRICES,
        recipe: r#"{"transforms": ["detrend", "prewhiten"]}"#,
        block: 13,
        reference: Some(SECTORS),
    },
    Application {
        name: "nasdaq-returns",
        files: PRICES,
        recipe: r#"{"transforms": ["log-returns"]}"#,
        block: 13,
        reference: Some(SECTORS),
    },
    Application {
        name: "immgen",
        files: &["immgen.csv", "GSE15907_series_matrix.txt.gz", "GSE15907_series_matrix.txt"],
        recipe: r#"{"transforms": ["log2"], "top_variance": {"percent": 2.5}}"#,
        block: 1,
        reference: None,
    },
    Application {
        name: "ecoli",
        files: &["ecoli_m3d.csv"],
        recipe: r#"{"top_variance": {"count": 544}}"#,
        block: 1,
        reference: Some("ecoli_m3d.edges.csv"),
    },
    Application {
        name: "sachs",
        files: &["sachs.csv"],
        recipe: r#"{"transforms": ["log2"], "center_by": ["condition"]}"#,
        block: 1,
        reference: Some("sachs.edges.csv"),
    },
];

/// What a method changes in the default analysis.
type Change = fn(&mut Analysis);

const METHODS: [(&str, Change); 8] = [
    ("default", |_| ()),
    ("hidden-1", |analysis| analysis.model.hidden = Some(Hidden::Count(1))),
    ("no-links", |analysis| analysis.model.links = Some(Links::Off)),
    ("paper", |analysis| analysis.model.preset = Some(Preset::Paper)),
    ("bagus", |analysis| analysis.method = Method::Bagus),
    ("glasso", |analysis| analysis.method = Method::Glasso),
    ("glasso-ric", |analysis| {
        (analysis.method, analysis.penalty.tuning) = (Method::Glasso, Some(Tuning::Ric))
    }),
    ("mb", |analysis| analysis.method = Method::Mb),
];

/// The pairs of stocks that the paper discusses.
const STOCKS: [(&str, &str); 5] =
    [("GOOG", "GOOGL"), ("AMD", "NVDA"), ("SNPS", "CDNS"), ("EA", "ATVI"), ("QCOM", "MRVL")];

pub fn run(arguments: &Arguments) -> Result<()> {
    fs::create_dir_all(&arguments.out)?;
    let mut page = String::new();
    for application in APPLICATIONS
        .iter()
        .filter(|a| arguments.only.is_empty() || arguments.only.iter().any(|name| name == a.name))
    {
        match application.files.iter().map(|file| arguments.data.join(file)).find(|path| path.exists()) {
            Some(table) => page += &analyse(application, &std::path::absolute(table)?, arguments)?,
            None => {
                eprintln!("Leaving out {}: there is no {}.", application.name, application.files.join(" or "))
            }
        }
    }
    let answers = arguments.data.join("bfi.csv");
    if answers.exists() && (arguments.only.is_empty() || arguments.only.iter().any(|name| name == "bfi")) {
        page += &personality::by_gender(&answers, &arguments.out.join("bfi-by-gender"))?;
    }
    ensure!(!page.is_empty(), "{} has none of the tables asked for", arguments.data.display());
    print!("{page}");
    Ok(fs::write(arguments.out.join("summary.md"), page)?)
}

fn analyse(application: &Application, table: &Path, arguments: &Arguments) -> Result<String> {
    let name = application.name;
    let out = &arguments.out;
    let reference = application.reference.map(|file| table.with_file_name(file)).filter(|path| path.exists());
    let sectors = reference.as_ref().filter(|_| application.reference == Some(SECTORS));
    let mut recipe: Recipe = serde_json::from_str(application.recipe)?;
    recipe.center_by.extend((name == "immgen").then(|| arguments.cell_type.clone()));
    let data = prepared(table, &recipe)?;
    let split = Split::new(&data, application.block);
    let known =
        reference.as_ref().map(|path| known_pairs(path, sectors.is_some(), &data.names)).transpose()?;
    let mut rows = String::new();
    // The one hidden cause is the market.
    for (method, change) in
        METHODS.into_iter().filter(|method| method.0 != "hidden-1" || name.starts_with("nasdaq-"))
    {
        eprintln!("{name}: {method}");
        let mut plain = Analysis::default();
        change(&mut plain);
        // The baselines take every row alike, and so does the score.
        plain.model.rows = (plain.method == Method::Pf).then_some(Rows::Independent);
        plain.model.max_iterations =
            arguments.max_iterations.filter(|_| matches!(method, "default" | "hidden-1" | "no-links"));
        let mut whole = plain.clone();
        whole.preparation = recipe.clone();
        whole.annotation = sectors.map(|path| Annotation::read(path, None)).transpose()?;
        let fit = whole.run_in(table, out.join(format!("{name}-{method}")), Existing::Resume, &Silent)?;
        plain.matrices = false;
        let folder = out.join(format!("{name}-{method}-training"));
        let training = plain.run_in(split.training()?, folder, Existing::Resume, &Silent)?;
        let score = marginal_precision(&training).and_then(|precision| split.score(&precision));
        rows += &row(method, &fit, score, known.as_ref(), application.files == PRICES);
    }
    let (hit, extra) = if application.files == PRICES {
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

fn prepared(table: &Path, recipe: &Recipe) -> Result<Prepared> {
    let data = prepare(read(File::open(table)?, &Default::default())?, recipe)?;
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
    fit: &Results,
    score: Option<f64>,
    known: Option<&HashSet<(usize, usize)>>,
    stocks: bool,
) -> String {
    let names = fit.names();
    let mut edges = fit.edges();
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
        if fit.converged() { "yes" } else { "no" }.into(),
        format!("{:.1}", fit.seconds()),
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
