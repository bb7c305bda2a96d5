//! `cargo xtask browser`: drives reports in headless Chromium, and keeps screenshots to look at.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

use crate::command::{output, pfgraph};

#[derive(clap::Args)]
pub struct Arguments {
    /// Fits to check [default: small, large, empty and baseline fits of simulated tables].
    fits: Vec<PathBuf>,
    /// Where the fits and screenshots go.
    #[arg(long, default_value = "target/browser")]
    out: PathBuf,
    /// The browser: Chromium or Chrome.
    #[arg(long, default_value = "chromium")]
    browser: PathBuf,
}

/// A name, the table to simulate, and how to fit it.
const CASES: [(&str, &str, &str); 4] = [
    ("small", "hub --variables 10 --samples 300", "--annotate groups.csv"),
    ("large", "rsm --variables 1000 --samples 300", "--iterations 24 --chains 2"),
    ("empty", "empty --variables 30 --samples 100", ""),
    ("baseline", "ar2 --variables 80 --samples 200", "--method mb"),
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
        fs::write(
            &driven,
            page.replace(
                "</body>",
                concat!("<script>", include_str!("../assets/drive.js"), "</script></body>"),
            ),
        )?;
        let shot =
            |suffix: &str| format!("--screenshot={}", out.join(format!("{name}{suffix}.png")).display());
        open(&arguments.browser, &report, &[&shot(""), "--window-size=1100,4300"])?;
        let dom =
            open(&arguments.browser, &driven, &[&shot("-driven"), "--window-size=1100,1700", "--dump-dom"])?;
        let verdict = dom.rsplit_once("<pre id=\"verdict\">").and_then(|(_, rest)| rest.split_once("</pre>"));
        let verdict = verdict.map_or("the script runs", |(verdict, _)| verdict);
        failures += usize::from(verdict != "passed");
        println!(
            "{name} ({} kB): {}{verdict}",
            page.len() / 1000,
            if verdict == "passed" { "" } else { "it is not so that " }
        );
    }
    println!("Look at the screenshots in {}.", arguments.out.display());
    ensure!(failures == 0, "{failures} reports failed");
    Ok(())
}

fn simulated(out: &Path) -> Result<Vec<PathBuf>> {
    fs::write(out.join("groups.csv"), "name,group\n</script><b>,<i>hub\nV4,leaf\nV5,leaf\n")?;
    let make = |(name, table, flags): (&str, &str, &str)| {
        output(&mut pfgraph(out, &format!("simulate {table} --out {name} --overwrite"))?)?;
        let data = out.join(name).join("data.csv");
        fs::write(
            &data,
            fs::read_to_string(&data)?.replacen("V1,V2,V3,", "</script><b>,\"Größe, <img src=x>\",=1+1,", 1),
        )?;
        output(&mut pfgraph(out, &format!("fit {name}/data.csv --out {name} --overwrite {flags}"))?)?;
        Ok(out.join(name))
    };
    CASES.into_iter().map(make).collect()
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
