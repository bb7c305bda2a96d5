//! `cargo xtask browser`: drives reports in headless Chromium, and keeps screenshots to look at.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use pfgraph::{Analysis, Annotation, Existing, Silent, data::Table};
use pfgraph_simstudy::{Dataset, Standard};

use crate::{command::output, copies};

#[derive(clap::Args)]
pub struct Arguments {
    /// Fits to check [default: small, large, empty, baseline, very dense and very wide fits of simulated tables].
    fits: Vec<PathBuf>,
    /// Where the fits and screenshots go.
    #[arg(long, default_value = "target/browser")]
    out: PathBuf,
    /// The browser: Chromium or Chrome.
    #[arg(long, default_value = "chromium")]
    browser: PathBuf,
}

/// The most edges that a page holds, as `docs/report.md` states it: so many, or so many for each variable.
const MOST_EDGES: (usize, usize) = (30_000, 8);

/// A table that is too wide to draw whole: its variables and rows, and the size of its blocks.
const WIDE: (usize, usize, usize) = (6000, 200, 60);

/// A name, the table's scenario, variables and rows, and the analysis as JSON.
const CASES: [(&str, Standard, usize, usize, &str); 5] = [
    ("small", Standard::Hub, 10, 300, "{}"),
    ("large", Standard::Rsm, 1000, 300, r#"{"model": {"iterations": 24, "chains": 2}}"#),
    ("empty", Standard::Empty, 30, 100, "{}"),
    ("baseline", Standard::Ar2, 80, 200, r#"{"method": "mb"}"#),
    ("over-the-limit", Standard::Empty, 260, 600, r#"{"method": "glasso", "penalty": {"lambda": 0.001}}"#),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    fs::create_dir_all(&arguments.out)?;
    let out = std::path::absolute(&arguments.out)?;
    let fits = if arguments.fits.is_empty() { simulated(&out)? } else { arguments.fits.clone() };
    let mut failures = 0;
    for fit in fits {
        let name = fit.file_name().context("a fit's folder needs a name")?.to_string_lossy();
        let report = std::path::absolute(fit.join("report.html"))?;
        let page =
            fs::read_to_string(&report).with_context(|| format!("cannot read {}", report.display()))?;
        ensure!(page.len() < 10_000_000, "the report of {name} is over 10 MB");
        let driven = out.join("driven.html");
        // What is expected must not come from the page, or one that drops edges would agree with itself.
        let expected = format!("const expected = {};", expected(&fit)?.to_string().replace('<', "\\u003c"));
        let script = format!("<script>{expected}\n{}</script></body>", include_str!("../assets/drive.js"));
        fs::write(&driven, page.replace("</body>", &script))?;
        let shot =
            |suffix: &str| format!("--screenshot={}", out.join(format!("{name}{suffix}.png")).display());
        open(&arguments.browser, &report, &[&shot(""), "--window-size=1100,4300"])?;
        let start = Instant::now();
        open(&arguments.browser, &report, &["--dump-dom"])?;
        let opening = start.elapsed().as_secs_f64();
        let dom =
            open(&arguments.browser, &driven, &[&shot("-driven"), "--window-size=1100,1700", "--dump-dom"])?;
        let verdict = dom.rsplit_once("<pre id=\"verdict\">").and_then(|(_, rest)| rest.split_once("</pre>"));
        let verdict = verdict.map_or("the script runs", |(verdict, _)| verdict);
        failures += usize::from(verdict != "passed");
        println!(
            "{name} ({} kB, {opening:.1} s to start the browser and open it): {}{verdict}",
            page.len() / 1000,
            if verdict == "passed" { "" } else { "it is not so that " }
        );
    }
    println!("Look at the screenshots in {}.", arguments.out.display());
    ensure!(failures == 0, "{failures} reports failed");
    Ok(())
}

/// What `drive.js` is told of a fit: its edges, those that the page holds, and a variable with its neighbours.
fn expected(fit: &Path) -> Result<serde_json::Value> {
    let results = pfgraph::Results::open(fit)?;
    let (edges, names) = (results.edges(), results.names());
    let selected = csv::Reader::from_path(fit.join("edges.csv"))?.records().count();
    let last = edges.last().map_or(0, |edge| edge.to);
    let neighbours = edges.iter().filter(|edge| [edge.from, edge.to].contains(&last));
    let neighbours: Vec<_> = neighbours.map(|edge| &names[edge.from + edge.to - last]).collect();
    let held = selected.min(MOST_EDGES.0.max(MOST_EDGES.1 * names.len()));
    Ok(
        serde_json::json!({ "selected": selected, "held": held, "name": names[last], "neighbours": neighbours }),
    )
}

fn simulated(out: &Path) -> Result<Vec<PathBuf>> {
    let make = |(name, scenario, variables, rows, analysis): (&str, Standard, usize, usize, &str)| {
        let hostile = ["</script><b>", "Größe, <img src=x>", "=1+1"].map(String::from);
        let names = hostile.into_iter().chain((4..=variables).map(|j| format!("V{j}")));
        let table = Table::from_rows(names, &Dataset::simulate(&scenario, variables, rows, 1)?.values)?;
        let mut analysis: Analysis = serde_json::from_str(analysis)?;
        let groups = [("</script><b>", "<i>hub"), ("V4", "leaf"), ("V5", "leaf")];
        analysis.annotation = (name == "small").then(|| Annotation::new(groups));
        analysis.run_in(table, out.join(name), Existing::Overwrite, &Silent)?;
        Ok(out.join(name))
    };
    let (variables, rows, block) = WIDE;
    copies::write(out, (&Standard::Cluster, block), (variables, rows), 1)?;
    Analysis::default().run_in(out.join("data.csv"), out.join("wide"), Existing::Overwrite, &Silent)?;
    CASES.into_iter().map(make).chain([Ok(out.join("wide"))]).collect()
}

fn open(browser: &Path, page: &Path, flags: &[&str]) -> Result<String> {
    let profile = tempfile::tempdir()?;
    let mut command = Command::new(browser);
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    // Chromium will not start as root with its sandbox on. The new folder's owner is this user.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata()?) == 0 {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", profile.path().display())).args(flags).arg(page);
    output(&mut command).context("this check needs Chromium (Debian: chromium), or --browser")
}
