//! The `pfgraph` command, run as a user runs it.

mod aside;
mod asking;
mod comparing;
mod diaries;
mod fitting;
mod inputs;
mod keeping;
mod kinds;
mod known;
mod large;
mod many_groups;
mod matrices;
mod nominal;
mod priors;
mod pseudo;
mod questions;
mod released;
mod repeating;
mod rows;
mod shards;
mod words;

use std::{
    collections::BTreeSet,
    fs,
    path::PathBuf,
    process::{Command, Output},
};

use pfgraph_simstudy::{Dataset, Standard};

/// A temporary folder to run the command in.
struct Desk(tempfile::TempDir);

/// What a run printed.
struct Said {
    out: String,
    err: String,
}

impl From<Output> for Said {
    fn from(output: Output) -> Self {
        Self {
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `data.csv`: 200 rows of a chain of 8 variables, after `change` has had each row.
    fn with_table(change: impl Fn(usize, &mut [f64])) -> Self {
        let desk = Self::new();
        desk.write("data.csv", table(200, 8, change));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn rows(&self, name: &str) -> Vec<Vec<String>> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    fn pairs(&self, name: &str) -> BTreeSet<(String, String)> {
        self.rows(name).into_iter().skip(1).map(|row| (row[0].clone(), row[1].clone())).collect()
    }

    fn summary(&self, folder: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pfgraph"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    #[track_caller]
    fn run(&self, line: &str) -> Said {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output.into()
    }

    /// The command must fail, without a panic, and say `part`.
    #[track_caller]
    fn refuse(&self, line: &str, part: &str) {
        let output = self.command(line).output().unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{line}: {output:?}");
        assert_has(&Said::from(output).err, part);
    }

    /// Everything but the timings in the summary must be the same.
    #[track_caller]
    fn assert_same_fit(&self, one: &str, other: &str) {
        let files = ["draws.bin", "edges.csv", "precision.csv", "edge_probabilities.csv", "report.html"];
        self.assert_same_files(one, other, &files);
    }

    #[track_caller]
    fn assert_same_files(&self, one: &str, other: &str, files: &[&str]) {
        for file in files {
            let [a, b] = [one, other].map(|folder| fs::read(self.path(folder).join(file)).unwrap());
            assert!(a == b, "{file} differs");
        }
    }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// Columns x0, x1, …, each of which depends on the one before.
fn table(rows: usize, variables: usize, change: impl Fn(usize, &mut [f64])) -> String {
    let mut values = Dataset::simulate(&Standard::Empty, variables, rows, 1).unwrap().values;
    let mut lines = vec![(0..variables).map(|j| format!("x{j}")).collect::<Vec<_>>().join(",")];
    for (i, row) in values.chunks_mut(variables).enumerate() {
        (1..variables).for_each(|j| row[j] += 0.7 * row[j - 1]);
        change(i, row);
        lines.push(row.iter().map(|x| format!("{x:e}")).collect::<Vec<_>>().join(","));
    }
    lines.join("\n") + "\n"
}

/// The edges of [`table`]'s eight variables.
fn chain() -> BTreeSet<(String, String)> {
    (1..8).map(|j| (format!("x{}", j - 1), format!("x{j}"))).collect()
}
