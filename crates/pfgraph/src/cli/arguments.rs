//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};
use pfgraph_simstudy::Standard;

use super::{flags::Flags, questions::Question};
use crate::{Shard, plan::NOT_IN_DIARIES};

/// Which variables depend on each other directly, how strongly, and how sure you can be.
#[derive(Parser)]
#[command(name = "pfgraph", version)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use. The result does not depend on it [default: one for each core].
    #[arg(long, global = true, hide_short_help = true, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Also say how the sampler ran: its sweeps and draws, R-hat, effective sample sizes and prior odds.
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a table, fit it, and say how well the truth was recovered.
    Demo(DemoCommand),
    /// Learn the graph of a table.
    Fit(Box<FitCommand>),
    /// Find what differs between the graphs of up to 20 groups of rows.
    Compare(Box<CompareCommand>),
    /// Compare two of the groups of such a comparison, without sampling again.
    Contrast(ContrastCommand),
    /// Learn the temporal, contemporaneous and between-person graphs of a diary or a panel.
    Temporal(Box<TemporalCommand>),
    /// Make one result of the shards that `fit`, `compare` or `temporal` ran with --shard.
    Merge(MergeCommand),
    /// Apply another false discovery rate or epsilon to any fit, without sampling again.
    Select(SelectCommand),
    /// Rebuild the report and figures of any fit.
    Report(ReportCommand),
    #[command(flatten)]
    Ask(Question),
    /// Draw a table or a diary from known graphs.
    Simulate(SimulateCommand),
}

#[derive(Args)]
pub struct DemoCommand {
    /// The folder for the fit. An earlier demo there is replaced.
    #[arg(long, value_name = "DIR", default_value = "pfgraph-demo")]
    pub out: PathBuf,
    /// Seeds the table and the fit.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct FitCommand {
    /// The table, with a row for each observation: text, a workbook, or a file of SPSS, Stata, R, NumPy or
    /// Parquet, packed or not. "-" is standard input.
    pub data: PathBuf,
    #[command(flatten)]
    pub run: RunFlags,
}

/// The flags of `fit` that mean nothing in a comparison. They are refused with a reason, and left out of its help.
const NOT_JOINT: [&str; 8] =
    ["preset", "links", "diagonal", "kernel", "method", "lambda", "tuning", "and_rule"];

#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(mut_args(|flag| { let hide = NOT_JOINT.contains(&flag.get_id().as_str()); flag.hide(hide) }))]
pub struct CompareCommand {
    /// The table with the rows of all the groups, as for `fit`. Or a table or a correlation matrix for each group.
    #[arg(required = true, value_name = "DATA")]
    pub data: Vec<PathBuf>,
    /// The column of one table whose values, text or numbers, name the groups. Several, separated by commas, are crossed.
    #[arg(long, value_name = "COLUMNS")]
    pub by: Vec<String>,
    /// The groups to compare, in order, or names for the tables. Of two, a difference is B less A. If a label has a comma, give
    /// the flag once for each [default: all, sorted; or the files' names].
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    pub groups: Vec<String>,
    #[command(flatten)]
    pub run: RunFlags,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(mut_args(|flag| {
    let name = flag.get_id().as_str();
    let hide = NOT_JOINT.contains(&name) || NOT_IN_DIARIES.contains(&name);
    let persons = "The column that names each row's person [default: the table is one series].";
    if name == "unit" { flag.help(persons).help_heading(None) } else { flag.hide(hide) }
}))]
pub struct TemporalCommand {
    /// The table, with a row for each person at each time, as for `fit`. The rows may come in any order.
    pub data: PathBuf,
    /// The column that orders a person's rows: numbers, dates or timestamps [default: the order of the table].
    #[arg(long, value_name = "COLUMN")]
    pub time: Option<String>,
    /// The columns that name each row's day, with a period before the days that start again in it. No lag crosses from
    /// one day to the next [default: each person's series is unbroken].
    #[arg(long, value_name = "COLUMNS")]
    pub day: Vec<String>,
    #[command(flatten)]
    pub run: RunFlags,
}

// What `fit`, `compare` and `temporal` have in common.
#[derive(Args)]
#[command(
    after_help = "These are the options that most tables need. --help lists them all.",
    after_long_help = ""
)]
#[command(mut_arg("annotate", |flag| flag.hide_short_help(true)), mut_arg("annotate_by", |flag| flag.hide_short_help(true)))]
pub struct RunFlags {
    /// The folder for the fit.
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Finish an interrupted run, with the result it would have had.
    #[arg(long, hide_short_help = true, conflicts_with = "overwrite")]
    pub resume: bool,
    /// Replace a fit that is in the folder already.
    #[arg(long)]
    pub overwrite: bool,
    /// Run only part I of N of the chains, for `pfgraph merge`. It needs --iterations, and a folder of its own.
    #[arg(long, hide_short_help = true, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Start from the settings of an earlier fit. Other flags change them.
    #[arg(long, hide_short_help = true, value_name = "OLD_FIT")]
    pub like: Option<PathBuf>,
    /// With --like: settings of that fit to leave at their defaults, such as transform,thin.
    #[arg(long, hide_short_help = true, value_name = "SETTINGS", value_delimiter = ',', requires = "like")]
    pub without: Vec<String>,
    #[command(flatten)]
    pub annotation: AnnotationFlags,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
pub struct AnnotationFlags {
    /// Colour the variables by category and measure their bridges, from a table of names and categories.
    #[arg(long, value_name = "FILE")]
    pub annotate: Option<PathBuf>,
    /// That table's column of categories [default: the first with repeated values].
    #[arg(long, value_name = "COLUMN", requires = "annotate")]
    pub annotate_by: Option<String>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct SelectCommand {
    /// The fit's folder. Its edges, summary, report and figures are rewritten.
    pub dir: PathBuf,
    /// The target false discovery rate [default: as it is].
    #[arg(long, value_name = "F")]
    pub fdr: Option<f64>,
    /// Partial correlations no larger than this are no edge [default: as it is].
    #[arg(long, value_name = "E")]
    pub epsilon: Option<f64>,
}

#[derive(Args)]
pub struct ContrastCommand {
    /// The comparison's folder.
    pub dir: PathBuf,
    /// The labels of the two groups. A difference is B less A. If a label has a comma, give the flag twice.
    #[arg(long, required = true, value_name = "A,B", allow_hyphen_values = true)]
    pub groups: Vec<String>,
    /// The folder for the contrast.
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Replace a fit that is in the folder already.
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Args)]
pub struct MergeCommand {
    /// The shards' folders, in any order.
    #[arg(required = true, value_name = "DIR")]
    pub shards: Vec<PathBuf>,
    /// The folder for the fit.
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Replace a fit that is in the folder already.
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Args)]
pub struct ReportCommand {
    /// The fit's folder.
    pub dir: PathBuf,
    #[command(flatten)]
    pub annotation: AnnotationFlags,
}

#[derive(Args)]
pub struct SimulateCommand {
    /// One of ar2, banded, rsm, rsm-strong, hub, factor, empty, random, cluster, scale-free; or diary.
    #[arg(value_parser = scenario)]
    pub scenario: Scenario,
    /// The number of columns.
    #[arg(long, value_name = "D")]
    pub variables: usize,
    /// The number of rows. A diary has --persons, --days and --beeps in its place.
    #[arg(long, value_name = "N")]
    pub samples: Option<usize>,
    /// The folder for data.csv and the truth.
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Seeds the graph and the table.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Leave this share of the cells empty, at random.
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    pub missing: f64,
    /// Replace files that are in the folder already.
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten, next_help_heading = "For a diary")]
    pub diary: DiaryFlags,
}

#[derive(Clone, Copy)]
pub enum Scenario {
    Table(Standard),
    Diary,
}

fn scenario(name: &str) -> Result<Scenario, String> {
    match name {
        "diary" => Ok(Scenario::Diary),
        _ => name.parse().map(Scenario::Table).map_err(|cause| format!("{cause}, diary")),
    }
}

#[derive(Args, Clone, Copy, Default, PartialEq)]
pub struct DiaryFlags {
    /// The number of persons [default: 60].
    #[arg(long, value_name = "N")]
    pub persons: Option<usize>,
    /// Each person's days [default: 10].
    #[arg(long, value_name = "N")]
    pub days: Option<usize>,
    /// Each day's beeps [default: 6].
    #[arg(long, value_name = "N")]
    pub beeps: Option<usize>,
    /// The standard deviation of the persons' lags about the shared ones. Own lags have twice that [default: 0.05].
    #[arg(long, value_name = "SD")]
    pub spread: Option<f64>,
    /// The share of the beeps that are skipped [default: 0.15].
    #[arg(long, value_name = "SHARE")]
    pub skipped: Option<f64>,
    /// Cut every item into this many levels [default: the items are continuous].
    #[arg(long, value_name = "N")]
    pub levels: Option<usize>,
}
