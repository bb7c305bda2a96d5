//! `cargo xtask simstudy`.

use std::{fs, num::NonZeroUsize, path::PathBuf, sync::Arc, time::Duration};

use anyhow::{Context, Result, ensure};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use pfgraph_simstudy::{
    Cell, Key, Kind, Record, Scenario, Shard, Standard, Store, Study, results_csv, summarise, summary_csv,
    summary_markdown,
};

use super::{figures, theorem};
use crate::support::{methods, peers, truths};

#[derive(clap::Args)]
pub struct Arguments {
    /// Every scenario and method at d = 20 and 50, with 2 replications.
    #[arg(long, conflicts_with = "sizes")]
    quick: bool,
    /// Where results go. Run the same command again to resume.
    #[arg(long, default_value = "target/simstudy")]
    out: PathBuf,
    /// Check the paper's Theorem 1: the error against n, on the scenario factor at d = 30.
    #[arg(long, conflicts_with_all = ["quick", "sizes"])]
    theorem: bool,
    /// From ar2, banded, rsm, rsm-strong, hub, factor, empty, random, cluster, scale-free [default: the first
    /// three, or none with --truth].
    #[arg(long, value_delimiter = ',')]
    scenarios: Vec<Standard>,
    /// A precision matrix, as a table of from, to and partial_correlation. FILE:N simulates N rows, and FILE
    /// alone each N of --sizes. It can be repeated.
    #[arg(long, value_name = "FILE[:N]", value_parser = truths::argument)]
    truth: Vec<truths::Argument>,
    /// Make tables of these kinds from the Gaussian rows: likert, binary, zeros, reads, hidden, serial; and for rows that
    /// are not independent draws, heavy-tails, outliers, lagged, smooth, smooth-prewhitened, replicates, resampled, units, sampling-units,
    /// undeclared-units, weights, informative-weights, likert-units, likert-weights, likert-resampled. The defaults
    /// are then rsm, 40 variables, 20 replications, the methods default and plain, and 3000 rows for likert,
    /// 1000 for binary and 400 for the others.
    #[arg(long, value_delimiter = ',', conflicts_with = "theorem")]
    kinds: Vec<Kind>,
    /// Each is DxN, or DxN:REPLICATIONS [default: 50x100,100x100,200x100,1000x1000:20].
    #[arg(long, value_delimiter = ',', value_parser = size)]
    sizes: Vec<Size>,
    /// Replications at every size [default: 50, or as --sizes says].
    #[arg(long)]
    replications: Option<NonZeroUsize>,
    /// From default, no-links, pseudo, pseudo-unscreened, one-chain, plain, independent, paper, bdgraph, bagus, glasso, glasso-ebic, glasso-stars,
    /// glasso-ric, mb, mb-stars. A sampler with :SWEEPS after it has that fixed length [default:
    /// default,paper,bagus,glasso,glasso-ric,mb].
    #[arg(long, value_delimiter = ',')]
    methods: Vec<String>,
    /// Add the exact sampler under these priors: horseshoe, mgp, dl, dl-learned, student-t. Without the gate:
    /// horseshoe-links, and so on. Without links either: horseshoe-open.
    #[arg(long, value_delimiter = ',')]
    priors: Vec<String>,
    /// Hide this share of the cells at random.
    #[arg(long, default_value_t = 0.0)]
    missing: f64,
    /// Seeds every dataset and fit.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Fits to run at a time [default: one for each core].
    #[arg(long)]
    threads: Option<NonZeroUsize>,
    /// Run only part I of N, and write no tables.
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// First take in the results of these other --out folders.
    #[arg(long, num_args = 1.., value_name = "DIR")]
    merge: Vec<PathBuf>,
    /// Run nothing more: write the tables and figures of what has finished.
    #[arg(long, conflicts_with = "shard")]
    partial: bool,
}

#[derive(Clone, Copy)]
struct Size {
    variables: usize,
    samples: usize,
    replications: usize,
}

fn size(text: &str) -> Result<Size> {
    let (shape, replications) = text.split_once(':').unwrap_or((text, "50"));
    let (variables, samples) = shape.split_once('x').context("write a size as 200x100 or 200x100:10")?;
    let size = Size {
        variables: variables.parse()?,
        samples: samples.parse()?,
        replications: replications.parse()?,
    };
    ensure!(size.variables >= 2 && size.samples >= 4, "at least 2 variables and 4 samples are needed");
    ensure!(size.replications >= 1, "at least 1 replication is needed");
    Ok(size)
}

/// The sizes to run for one kind of table.
fn sizes(arguments: &Arguments, kind: Option<Kind>) -> Vec<Size> {
    let size = |(variables, samples, replications)| Size { variables, samples, replications };
    match (arguments.quick, arguments.theorem) {
        (true, _) => [20, 50].map(|variables| Size { variables, samples: 100, replications: 2 }).into(),
        (_, true) => {
            (0..5).map(|step| Size { variables: 30, samples: 100 << (2 * step), replications: 10 }).collect()
        }
        _ if !arguments.sizes.is_empty() => arguments.sizes.clone(),
        _ => match kind {
            None => [(50, 100, 50), (100, 100, 50), (200, 100, 50), (1000, 1000, 20)].map(size).into(),
            Some(Kind::Likert) => vec![size((40, 3000, 20))],
            Some(Kind::Binary) => vec![size((40, 1000, 20))],
            Some(_) => vec![size((40, 400, 20))],
        },
    }
}

/// The scenarios at every size, and then the truths, for one kind of table.
fn cells(arguments: &Arguments, kind: Option<Kind>) -> Result<Vec<Cell>> {
    let sizes = sizes(arguments, kind);
    let scenarios = match &arguments.scenarios[..] {
        [] if !arguments.truth.is_empty() => &[],
        // This one has the form that the theorem assumes.
        [] if arguments.theorem => &[Standard::Factor][..],
        [] if kind.is_some() => &[Standard::Rsm],
        [] => &[Standard::Ar2, Standard::Banded, Standard::Rsm],
        chosen => chosen,
    };
    let mut cells: Vec<Cell> = Vec::new();
    let mut add = |scenario: Arc<dyn Scenario>, Size { variables, samples, replications }| {
        let same = |cell: &Cell| {
            (cell.scenario.name(), cell.variables, cell.samples) == (scenario.name(), variables, samples)
        };
        if !cells.iter().any(same) {
            cells.push(Cell::new(
                scenario,
                variables,
                samples,
                arguments.replications.map_or(replications, NonZeroUsize::get),
            ));
        }
    };
    for &size in &sizes {
        scenarios.iter().for_each(|&scenario| add(Arc::new(scenario), size));
    }
    for truths::Argument { path, samples } in &arguments.truth {
        let truth = Arc::new(truths::read(path)?);
        let namesake =
            |other: &truths::Argument| other.path != *path && other.path.file_stem() == path.file_stem();
        ensure!(
            !arguments.truth.iter().any(namesake) && truth.name().parse::<Standard>().is_err(),
            "results are stored by name, and another scenario is called {}; rename {}",
            truth.name(),
            path.display()
        );
        for &size in &sizes {
            add(
                truth.clone(),
                Size { variables: truth.variables(), samples: samples.unwrap_or(size.samples), ..size },
            );
        }
    }
    cells.iter_mut().for_each(|cell| cell.kind = kind);
    Ok(cells)
}

fn design(arguments: &Arguments) -> Result<Study> {
    ensure!((0.0..1.0).contains(&arguments.missing), "--missing must be at least 0 and below 1");
    let mut kinds = Vec::new();
    arguments
        .kinds
        .iter()
        .for_each(|&kind| kinds.extend((!kinds.contains(&Some(kind))).then_some(Some(kind))));
    let usual = if kinds.is_empty() { "default,paper,bagus,glasso,glasso-ric,mb" } else { "default,plain" };
    kinds.extend(kinds.is_empty().then_some(None));
    let cells = kinds.into_iter().map(|kind| cells(arguments, kind)).collect::<Result<Vec<_>>>()?.concat();
    let names = usual.split(',').filter(|_| arguments.methods.is_empty());
    let names = names.chain(arguments.methods.iter().chain(&arguments.priors).map(String::as_str));
    let methods =
        names.filter(|&name| name != "bdgraph" || peers::has_package("BDgraph")).map(methods::named);
    let mut study = Study::new(cells, methods.collect::<Result<_>>()?);
    (study.missing, study.seed) = (arguments.missing, arguments.seed);
    Ok(study)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let study = design(arguments)?;
    let out = &arguments.out;
    let store = Store::open(&out.join("records"))?;
    arguments.merge.iter().try_for_each(|other| store.merge(&other.join("records")))?;
    if !arguments.partial {
        let threads =
            arguments.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        run_pending(&study, &store, arguments.shard.unwrap_or(Shard::WHOLE), threads)?;
    }
    if arguments.shard.is_some() {
        println!("This shard is done. Run the same command without --shard for the tables and figures.");
        return Ok(());
    }
    let records = study.records(&store);
    let summaries = summarise(&records);
    let mut files = vec![
        ("results.csv".to_string(), results_csv(&records)),
        ("summary.csv".to_string(), summary_csv(&summaries)),
        ("summary.md".to_string(), summary_markdown(&summaries)),
    ];
    let mut figures = figures::all(&study, &summaries)?;
    if let Some((figure, table)) = theorem::check(&summaries) {
        files.push(("theorem.md".to_string(), table));
        figures.push(("theorem".into(), figure));
    }
    files.extend(figures.into_iter().map(|(name, figure)| (format!("figures/{name}.svg"), figure.to_svg())));
    fs::create_dir_all(out.join("figures"))?;
    for (name, content) in files {
        fs::write(out.join(&name), content)
            .with_context(|| format!("cannot write {name} in {}", out.display()))?;
    }
    let failed = records.iter().filter(|record| record.result.is_err()).count();
    println!(
        "{} fits, of which {failed} failed. See summary.md and figures/ in {}.",
        records.len(),
        out.display()
    );
    Ok(())
}

fn run_pending(study: &Study, store: &Store, shard: Shard, threads: usize) -> Result<()> {
    // Fits count by about how long they take, which keeps the time left honest.
    let weight = |key: &Key| (key.variables as u64 + 150).pow(2);
    let pending = study.pending(store, shard);
    let bar = ProgressBar::new(pending.iter().map(weight).sum());
    bar.set_style(ProgressStyle::with_template("{bar:30} {percent}% {msg}")?);
    bar.enable_steady_tick(Duration::from_secs(1));
    let finished = |Record { key, result, .. }: &Record| {
        bar.inc(weight(key));
        let left = bar.elapsed().mul_f64(bar.length().unwrap_or(0) as f64 / bar.position() as f64 - 1.0);
        let Key { scenario, variables, replication, method, .. } = key;
        let status = format!(
            "about {} left; {method} on {scenario}, d = {variables}, replication {replication}",
            HumanDuration(left)
        );
        match result {
            Err(failure) => bar.suspend(|| eprintln!("{status} failed: {failure}")),
            Ok(_) if bar.is_hidden() => eprintln!("{status}"),
            Ok(_) => bar.set_message(status),
        }
    };
    eprintln!("{} fits to run.", pending.len());
    study.run(store, shard, threads, &finished)?;
    bar.finish_and_clear();
    Ok(())
}
