//! `cargo xtask cluster`: the documented Slurm scripts, run on a real Slurm and compared with single runs.

use std::{fs, os::unix::fs::PermissionsExt, path::Path};

use anyhow::{Context, Result, ensure};

use super::slurm::Slurm;
use crate::support::command::{SWITCH, output};

const SCRIPTS: [(&str, &str); 2] = [
    ("fit.sh", include_str!("../../../docs/slurm/fit.sh")),
    ("study.sh", include_str!("../../../docs/slurm/study.sh")),
];

/// Each is long enough for a task to be cancelled midway.
const FIT: &str = "data.csv --chains 3 --iterations 3000";
const STUDY: &str = "--scenarios rsm --sizes 50x100:18 --methods default:600,mb";

/// A checkpoint of more bytes than this holds chains.
const STARTED: u64 = 10_000;

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let home = scratch.path();
    let slurm = Slurm::start(scratch.path())?;
    println!("{} is running on 127.0.0.1.", run_line(&slurm, "sinfo -V")?.trim());
    SCRIPTS.iter().try_for_each(|(name, script)| fs::write(home.join(name), script))?;
    std::os::unix::fs::symlink(std::env::current_exe()?, home.join("bin/xtask"))?;
    fs::write(home.join("bin/pfgraph"), format!("#!/bin/sh\n{SWITCH}=1 exec xtask \"$@\"\n"))?;
    fs::set_permissions(home.join("bin/pfgraph"), fs::Permissions::from_mode(0o755))?;
    fit(&slurm, home)?;
    study(&slurm, home)
}

fn run_line(slurm: &Slurm, line: &str) -> Result<String> {
    output(slurm.command("env").args(line.split_whitespace()))
}

/// Submits three tasks, and cancels the second once it `is_midway`.
fn submit_and_cancel(slurm: &Slurm, line: &str, is_midway: impl Fn() -> bool) -> Result<()> {
    let job = slurm.submit("1-3", line)?;
    slurm.wait_for("the second task's being under way", is_midway)?;
    run_line(slurm, &format!("scancel {job}_2"))?;
    slurm.wait_for_all()
}

fn fit(slurm: &Slurm, home: &Path) -> Result<()> {
    const MERGE: &str = "pfgraph merge shards/1 shards/2 shards/3 --out merged";
    run_line(slurm, "pfgraph simulate rsm --variables 200 --samples 200 --out .")?;
    let line = format!("fit.sh 3 {FIT}");
    let checkpoint = home.join("shards/2/checkpoint.bin");
    submit_and_cancel(slurm, &line, || checkpoint.metadata().is_ok_and(|file| file.len() > STARTED))?;
    let refusal = run_line(slurm, MERGE).err().context("the cancelled task had finished")?;
    ensure!(
        refusal.to_string().contains("shards/2 is unfinished"),
        "the merge did not name the shard: {refusal}"
    );
    slurm.submit("2", &line)?;
    slurm.wait_for_all()?;
    ensure!(slurm.log("fit-2").contains("Resuming from"), "the task did not resume:\n{}", slurm.log("fit-2"));
    run_line(slurm, MERGE)?;
    run_line(slurm, &format!("pfgraph fit {FIT} --out single"))?;
    for file in ["edges.csv", "draws.bin", "report.html"] {
        let [merged, single] = ["merged", "single"].map(|fit| fs::read(home.join(fit).join(file)));
        ensure!(merged? == single?, "{file} of the merged fit is not that of the single one");
    }
    println!(
        "A fit in 3 shards, one cancelled and resumed, has the edges, draws and report of one run, to the byte."
    );
    Ok(())
}

/// The rows of a study's `results.csv`, without their times.
fn results(study: &Path) -> Result<Vec<Vec<String>>> {
    let mut reader = csv::Reader::from_path(study.join("results.csv"))?;
    let seconds =
        reader.headers()?.iter().position(|name| name == "seconds").context("there are no times")?;
    let rows = reader
        .deserialize::<Vec<String>>()
        .map(|row| row.map(|row| [&row[..seconds], &row[seconds + 1..]].concat()));
    Ok(rows.collect::<Result<_, _>>()?)
}

fn study(slurm: &Slurm, home: &Path) -> Result<()> {
    let line = format!("study.sh 3 {STUDY}");
    let pending = || -> Result<usize> {
        let log = slurm.log("study-2");
        Ok(log.split_once(" fits to run").with_context(|| format!("the task said:\n{log}"))?.0.parse()?)
    };
    submit_and_cancel(slurm, &line, || slurm.log("study-2").matches("replication").count() >= 2)?;
    let all = pending()?;
    slurm.submit("2", &line)?;
    slurm.wait_for_all()?;
    let left = pending()?;
    ensure!((1..all).contains(&left), "the cancelled task had {left} of its {all} fits left");
    run_line(slurm, &format!("xtask simstudy {STUDY} --out study --partial"))?;
    run_line(slurm, &format!("xtask simstudy {STUDY} --out single-study"))?;
    let shared = results(&home.join("study"))?;
    let single = results(&home.join("single-study"))?;
    ensure!(shared == single, "the results of the study in shards are not those of the single one");
    println!(
        "A study in 3 shards, one cancelled with {left} of its {all} fits left, has the {} results of one run.",
        single.len()
    );
    Ok(())
}
