//! `cargo xtask browser`: drives reports in headless Chromium, and keeps screenshots to look at.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use pfgraph::{
    Analysis, Annotation, Comparison, Existing, MultiComparison, Results, Silent, Temporal,
    data::{Grouping, Table, Timing},
};
use pfgraph_simstudy::{Dataset, Diary, DiaryDesign, Standard};

use crate::support::{command::output, copies};

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders to check [default: fits, comparisons and diaries of simulated tables, from empty to very wide].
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

/// This analysis has a pair of each status.
const KNOWN: &str = r#"{"model": {"known": [
    {"from": "</script><b>", "to": "V4", "source": "<i>book"},
    {"from": "V5", "to": "V6", "status": "present"},
    {"from": "V7", "to": "V8", "status": "absent"}
]}}"#;

/// A name, the table's scenario, variables and rows, and the analysis as JSON.
const CASES: [(&str, Standard, usize, usize, &str); 8] = [
    ("small", Standard::Hub, 10, 300, "{}"),
    ("known", Standard::Hub, 10, 100, KNOWN),
    ("nominal", Standard::Hub, 10, 300, r#"{"preparation": {"nominal": ["<b>region"]}}"#),
    ("few-rows", Standard::Cluster, 72, 80, r#"{"model": {"iterations": 60}}"#),
    ("large", Standard::Rsm, 1000, 300, r#"{"model": {"iterations": 24, "chains": 2}}"#),
    ("empty", Standard::Empty, 30, 100, "{}"),
    ("baseline", Standard::Ar2, 80, 200, r#"{"method": "mb"}"#),
    ("over-the-limit", Standard::Empty, 260, 600, r#"{"method": "glasso", "penalty": {"lambda": 0.001}}"#),
];

/// A comparison's name and its variables, and the scenario of each group.
const COMPARISONS: [(&str, usize, &[Standard]); 4] = [
    ("groups", 20, &[Standard::Ar2, Standard::Banded]),
    ("equal-groups", 10, &[Standard::Hub; 2]),
    ("five-groups", 12, &[Standard::Ar2, Standard::Banded, Standard::Ar2, Standard::Hub, Standard::Ar2]),
    ("wide-groups", 300, &[Standard::Hub, Standard::Ar2]),
];

/// A screen's name, and its width and height. A screenshot of the whole page has the height after those.
const SCREENS: [(&str, usize, usize, usize); 2] = [("desktop", 1280, 800, 5200), ("phone", 390, 780, 3600)];

/// Chromium has no window narrower than this.
const NARROWEST: usize = 500;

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
        let start = Instant::now();
        open(&arguments.browser, &report, &["--dump-dom"])?;
        let opening = start.elapsed().as_secs_f64();
        // What is expected must not come from the page, or one that drops edges would agree with itself.
        let (expected, driver) = match Temporal::is_in(&fit) {
            true => (expected_of_diary(&fit)?, include_str!("../../assets/drive-diary.js")),
            false => (expected(&fit)?, include_str!("../../assets/drive.js")),
        };
        let expected = expected.to_string().replace('<', "\\u003c");
        let script = format!("<script>const expected = {expected};\n{driver}</script></body>");
        let driven = page.replace("</body>", &script);
        let mut faults = Vec::new();
        for (screen, width, height, whole) in SCREENS {
            let show = |page: &str, suffix: &str, height: usize| {
                let shot =
                    format!("--screenshot={}", out.join(format!("{name}-{screen}{suffix}.png")).display());
                let size = format!("--window-size={},{}", width.max(NARROWEST), height + 100);
                fs::write(out.join("framed.html"), framed(page, width, height))?;
                open(
                    &arguments.browser,
                    &out.join("framed.html"),
                    &[&shot, &size, "--hide-scrollbars", "--dump-dom"],
                )
            };
            show(&page, "", whole)?;
            let dom = show(&driven, "-driven", height)?;
            let verdict =
                dom.rsplit_once("<pre id=\"verdict\">").and_then(|(_, rest)| rest.split_once("</pre>"));
            let verdict = verdict.map_or("the script runs", |(verdict, _)| verdict);
            faults
                .extend((verdict != "passed").then(|| format!("on a {screen}, it is not so that {verdict}")));
        }
        failures += usize::from(!faults.is_empty());
        let verdict = if faults.is_empty() { "passed".into() } else { faults.join(". And ") };
        println!(
            "{name} ({} kB, {opening:.1} s to start the browser and open it): {verdict}",
            page.len() / 1000
        );
    }
    println!("Look at the screenshots in {}.", arguments.out.display());
    ensure!(failures == 0, "{failures} reports failed");
    Ok(())
}

/// The page in a frame of this size, which can be narrower than a window.
fn framed(page: &str, width: usize, height: usize) -> String {
    let page = page.replace('&', "&amp;").replace('"', "&quot;");
    format!(
        "<!DOCTYPE html><meta charset=\"utf-8\"><body style=\"margin: 0; background: #888\">\
         <iframe width=\"{width}\" height=\"{height}\" style=\"border: 0\" srcdoc=\"{page}\"></iframe>"
    )
}

/// One column of a fit's file.
fn column(file: &Path, heading: &str) -> Result<Vec<String>> {
    let mut reader = csv::Reader::from_path(file)?;
    let at = reader.headers()?.iter().position(|own| own == heading).context("a column is missing")?;
    reader.records().map(|row| Ok(row?[at].into())).collect()
}

/// What `drive.js` is told of a folder: its edges or differences, those that the page holds, a variable with its
/// neighbours, and what its tables say of each network.
fn expected(fit: &Path) -> Result<serde_json::Value> {
    let letters = |groups: usize| Vec::from_iter(('a'..).take(groups).map(|letter| format!("_{letter}")));
    let (names, pairs, file, suffixes): (Vec<String>, Vec<_>, _, _) = if Comparison::is_in(fit) {
        let comparison = Comparison::open(fit)?;
        let pairs = comparison.differences().iter().map(|pair| [pair.from, pair.to]).collect();
        (comparison.names().into(), pairs, "differences.csv", letters(2))
    } else if let Ok(comparison) = MultiComparison::open(fit) {
        let pairs = comparison.differences().iter().map(|pair| [pair.from, pair.to]).collect();
        (comparison.groups()[0].names().into(), pairs, "differences.csv", letters(comparison.groups().len()))
    } else {
        let results = Results::open(fit)?;
        (
            results.names().into(),
            results.edges().iter().map(|edge| [edge.from, edge.to]).collect(),
            "edges.csv",
            vec![String::new()],
        )
    };
    let selected = column(&fit.join(file), "from")?.len();
    let last = pairs.last().map_or(0, |pair| pair[1]);
    let neighbours =
        pairs.iter().filter(|pair| pair.contains(&last)).map(|pair| &names[pair[0] + pair[1] - last]);
    let network = |suffix: &String| {
        let classes = column(&fit.join(format!("edges{suffix}.csv")), "evidence")?;
        let shares = column(&fit.join(format!("nodes{suffix}.csv")), "predictability")?;
        let undecided = classes.iter().filter(|class| *class == "undecided").count();
        let signs = column(&fit.join(format!("edges{suffix}.csv")), "sign").unwrap_or_default();
        let unsigned = signs.iter().filter(|sign| *sign == "none").count();
        Ok(
            serde_json::json!({ "edges": classes.len(), "undecided": undecided, "unsigned": unsigned, "shares": shares }),
        )
    };
    let summary: serde_json::Value = serde_json::from_slice(&fs::read(fit.join("summary.json"))?)?;
    Ok(serde_json::json!({
        "selected": selected, "held": selected.min(MOST_EDGES.0.max(MOST_EDGES.1 * names.len())), "name": names[last],
        "neighbours": neighbours.collect::<Vec<_>>(), "networks": suffixes.iter().map(network).collect::<Result<Vec<_>>>()?,
        "listed": fit.join(format!("known_sources{}.csv", suffixes[0])).exists(),
        "evidence": summary["evidence"], "warnings": summary["warnings"], "version": summary["pfgraph_version"],
    }))
}

/// Gives the edges of each of a diary's graphs, as pairs of names.
fn expected_of_diary(fit: &Path) -> Result<serde_json::Value> {
    let diary = Temporal::open(fit)?;
    let named = |from: usize, to: usize| [from, to].map(|end| diary.names()[end].clone());
    let lags = Vec::from_iter(diary.lags().iter().map(|lag| named(lag.from, lag.to)));
    let edges = |graph: &Results| graph.edges().iter().map(|edge| named(edge.from, edge.to)).collect();
    let undirected = [diary.contemporaneous()].into_iter().chain(diary.between()).map(edges);
    Ok(serde_json::json!({ "graphs": Vec::from_iter([lags].into_iter().chain(undirected)) }))
}

fn names(variables: usize) -> impl Iterator<Item = String> {
    let hostile = ["</script><b>", "Größe, <img src=x>", "=1+1"].map(String::from);
    hostile.into_iter().chain((4..=variables).map(|j| format!("V{j}")))
}

fn simulated(out: &Path) -> Result<Vec<PathBuf>> {
    let annotation = || Annotation::new([("</script><b>", "<i>hub"), ("V4", "leaf"), ("V5", "leaf")]);
    let fit = |(name, scenario, variables, rows, analysis): (&str, Standard, usize, usize, &str)| {
        let values = Dataset::simulate(&scenario, variables, rows, 1)?.values;
        let mut table = Table::from_rows(names(variables), &values)?;
        let mut analysis: Analysis = serde_json::from_str(analysis)?;
        for column in &analysis.preparation.nominal {
            let region = |row: &[f64]| {
                ["<i>east", "west", "=north"][usize::from(row[3] > 0.0) + usize::from(row[3] + row[4] > 0.5)]
            };
            table = table.with_labels(column, &Vec::from_iter(values.chunks(variables).map(region)))?;
        }
        analysis.annotation = (name == "small").then(annotation);
        analysis.run_in(table, out.join(name), Existing::Overwrite, &Silent)?;
        Ok(out.join(name))
    };
    let compare = |(name, variables, scenarios): (&str, usize, &[Standard])| {
        let (mut values, mut labels) = (Vec::new(), Vec::new());
        for (seed, scenario) in (1..).zip(scenarios) {
            let rows = if seed == 1 { 400 } else { 300 };
            values.extend(Dataset::simulate(scenario, variables, rows, seed)?.values);
            labels.extend(vec![format!("<b>site </script> {seed}"); rows]);
        }
        let table = Table::from_rows(names(variables), &values)?.with_labels("<i>group", &labels)?;
        let mut analysis: Analysis = serde_json::from_str(r#"{"model": {"iterations": 100}}"#)?;
        analysis.annotation = (name == "groups").then(annotation);
        analysis.compare_many_in(
            table,
            &Grouping::by("<i>group"),
            out.join(name),
            Existing::Overwrite,
            &Silent,
        )?;
        Ok(out.join(name))
    };
    let follow = |(name, persons): (&str, usize)| {
        let mut design = DiaryDesign::default();
        design.persons = persons;
        let diary = Diary::simulate(&design, 1)?;
        let table = Table::from_rows(names(design.variables), &diary.values)?;
        let keys =
            |at: usize| Vec::from_iter((0..diary.rows()).map(|row| format!("<b>{}", diary.key(row)[at])));
        let mut analysis = Analysis::default();
        analysis.preparation.unit = vec!["person".into()];
        analysis.annotation = Some(annotation());
        let table = table.with_labels("person", &keys(0))?.with_labels("day", &keys(1))?;
        analysis.temporal_in(
            table,
            &Timing::default().within(["day"]),
            out.join(name),
            Existing::Overwrite,
            &Silent,
        )?;
        Ok(out.join(name))
    };
    let (variables, rows, block) = WIDE;
    copies::write(out, (&Standard::Cluster, block), (variables, rows), 1)?;
    Analysis::default().run_in(out.join("data.csv"), out.join("wide"), Existing::Overwrite, &Silent)?;
    CASES
        .into_iter()
        .map(fit)
        .chain(COMPARISONS.into_iter().map(compare))
        .chain([("diary", 100), ("few-persons", 3)].into_iter().map(follow))
        .chain([Ok(out.join("wide"))])
        .collect()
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
