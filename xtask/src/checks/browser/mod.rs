//! `cargo xtask browser`: drives reports in headless Chromium, and keeps screenshots to look at.

mod cases;
mod expected;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use pfgraph::Temporal;

use crate::support::command::output;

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

/// A screen's name, and its width and height. A screenshot of the whole page has the height after those.
const SCREENS: [(&str, usize, usize, usize); 2] = [("desktop", 1280, 800, 5200), ("phone", 390, 780, 3600)];

const SHARED_DRIVER: &str = include_str!("../../../assets/drive-any.js");

/// Chromium has no window narrower than this.
const NARROWEST: usize = 500;

pub fn run(arguments: &Arguments) -> Result<()> {
    fs::create_dir_all(&arguments.out)?;
    let out = std::path::absolute(&arguments.out)?;
    let fits = if arguments.fits.is_empty() { cases::simulated(&out)? } else { arguments.fits.clone() };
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
            true => (expected::of_diary(&fit)?, include_str!("../../../assets/drive-diary.js")),
            false => (expected::of_networks(&fit)?, include_str!("../../../assets/drive.js")),
        };
        let expected = expected.to_string().replace('<', "\\u003c");
        let script = format!("<script>const expected = {expected};\n{SHARED_DRIVER}{driver}</script></body>");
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
