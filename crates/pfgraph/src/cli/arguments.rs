//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use pfgraph_data::{Long, Rule, TopVariance, Transform};
use pfgraph_simstudy::Standard;

use crate::{Hidden, Shard};

/// Which variables depend on each other directly, how strongly, and how sure you can be.
#[derive(Parser)]
#[command(name = "pfgraph", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use. The result does not depend on it [default: one for each core].
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a table, fit it, and say how well the truth was recovered.
    Demo(Demo),
    /// Learn the graph of a table.
    Fit(Box<Fit>),
    /// Find what differs between the graphs of two groups of rows.
    Compare(Box<Compare>),
    /// Make one fit of the shards that `fit --shard` ran.
    Merge(Merge),
    /// Apply another false discovery rate or epsilon to a fit or a comparison, without sampling again.
    Select(Select),
    /// Rebuild the report and figures of a fit or a comparison.
    Report(Report),
    /// Draw a table from a known graph.
    Simulate(Simulate),
}

#[derive(Args)]
pub struct Demo {
    /// The folder for the fit. An earlier demo there is replaced.
    #[arg(long, value_name = "DIR", default_value = "pfgraph-demo")]
    pub out: PathBuf,
    /// Seeds the table and the fit.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Fit {
    /// Run only part I of N of the chains, for `pfgraph merge`. It needs --iterations, and a folder of its own.
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub run: Run,
}

/// The flags of `fit` that mean nothing in a comparison. They are refused with a reason, and left out of its help.
const NOT_JOINT: [&str; 8] =
    ["preset", "links", "diagonal", "kernel", "method", "lambda", "tuning", "and_rule"];

#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(mut_args(|flag| { let hide = NOT_JOINT.contains(&flag.get_id().as_str()); flag.hide(hide) }))]
pub struct Compare {
    /// The column whose values, text or numbers, name the groups.
    #[arg(long, value_name = "COLUMN")]
    pub by: String,
    /// The two groups to compare. A difference is B less A. If a label has a comma, give the flag twice [default: the
    /// only two, sorted].
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    pub groups: Vec<String>,
    #[command(flatten)]
    pub run: Run,
}

// What `fit` and `compare` have in common.
#[derive(Args)]
pub struct Run {
    /// The table, with a row for each observation: text, a workbook, or a file of SPSS, Stata, R, NumPy or
    /// Parquet, packed or not. "-" is standard input.
    pub data: PathBuf,
    /// The folder for the fit.
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Finish an interrupted run, with the result it would have had.
    #[arg(long, conflicts_with = "overwrite")]
    pub resume: bool,
    /// Replace a fit that is in the folder already.
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten)]
    pub settings: Settings,
}

// What describes the analysis.
#[derive(Args)]
pub struct Settings {
    /// Start from the settings of an earlier fit. Other flags change them.
    #[arg(long, value_name = "OLD_FIT")]
    pub like: Option<PathBuf>,
    /// With --like: settings of that fit to leave at their defaults, such as transform,thin.
    #[arg(long, value_name = "SETTINGS", value_delimiter = ',', requires = "like")]
    pub without: Vec<String>,
    /// Do not write the d × d files, or the lists of all pairs.
    #[arg(long, alias = "no-dense")]
    pub no_matrices: bool,
    /// Refuse a job that needs more gigabytes than this [default: what the machine has free].
    #[arg(long, value_name = "GB")]
    pub max_memory: Option<f64>,
    #[command(flatten)]
    pub annotation: Annotation,
    #[command(flatten)]
    pub model: Model,
    #[command(flatten)]
    pub preparation: Preparation,
    #[command(flatten)]
    pub reading: Reading,
}

pub const PRIORS: [&str; 5] = ["spike-slab", "dl", "dl-learned", "horseshoe", "mgp"];

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct Model {
    /// The target false discovery rate [default: 0.1].
    #[arg(long, value_name = "F")]
    pub fdr: Option<f64>,
    /// Partial correlations no larger than this are no edge [default: 0.02; 0.05 under a continuous prior].
    #[arg(long, value_name = "E")]
    pub epsilon: Option<f64>,
    /// Seeds everything random [default: 1].
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Unobserved causes that act on many variables, such as batches or the market: how many, or "auto".
    #[arg(long, value_name = "K|auto")]
    pub hidden: Option<Hidden>,
    /// Start from the source paper's settings. Other flags change them.
    #[arg(long)]
    pub preset: Option<Preset>,
    /// The prior on the loadings [default: spike-slab].
    #[arg(long, value_parser = PRIORS)]
    pub prior: Option<String>,
    /// Sparse links beside the factors. "auto" is on under spike-slab unless --diagonal is given [default: auto].
    #[arg(long)]
    pub links: Option<Links>,
    /// The prior on the diagonal, in the model without links [default: independent; dp under a continuous prior].
    #[arg(long)]
    pub diagonal: Option<Diagonal>,
    /// "pseudo" is approximate, and for many thousands of variables. "latent" is the paper's: approximate, and for
    /// continuous priors only [default: exact if that fits the memory and about ten minutes, and otherwise pseudo].
    #[arg(long)]
    pub kernel: Option<Kernel>,
    /// Columns of the loading matrix [default: d/2, or 20 under a continuous prior; without links 3d, or min(d, 200)].
    #[arg(long, value_name = "Q")]
    pub factors: Option<usize>,
    /// Choose the number of columns by the paper's rule, from this many singular values [preset: 25].
    #[arg(long, value_name = "N", conflicts_with = "factors")]
    pub singular_values: Option<usize>,
    /// Independent chains [default: 4].
    #[arg(long, value_name = "N")]
    pub chains: Option<usize>,
    /// Sweeps per chain, burn-in included [default: until the graph is stable].
    #[arg(long, value_name = "N")]
    pub iterations: Option<usize>,
    /// The most sweeps per chain to spend on getting a stable graph [default: by the size of the table].
    #[arg(long, value_name = "N", conflicts_with = "iterations")]
    pub max_iterations: Option<usize>,
    /// Sweeps to discard [default: the first quarter].
    #[arg(long, value_name = "N")]
    pub burn_in: Option<usize>,
    /// Keep every Nth sweep [default: at most 500 draws a chain; 1,000 without links].
    #[arg(long, value_name = "N")]
    pub thin: Option<usize>,
    /// The precision factor model, or a baseline without uncertainty [default: pf].
    #[arg(long)]
    pub method: Option<Method>,
    /// A baseline's penalty, on the correlation scale.
    #[arg(long, value_name = "L")]
    pub lambda: Option<f64>,
    /// How to choose that penalty [default: cv for glasso, ric for mb].
    #[arg(long, conflicts_with = "lambda")]
    pub tuning: Option<Tuning>,
    /// For mb: join two variables only if each one's regression uses the other.
    #[arg(long)]
    pub and_rule: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Preparation (applied in this order; prewhiten and rank-normal come last)")]
pub struct Preparation {
    /// Keep only these columns: names, patterns such as 'Q*' or ranges such as Q1:Q20, separated by commas.
    #[arg(long, value_name = "COLUMNS")]
    pub columns: Vec<String>,
    /// Columns to leave out, given in the same ways. With --transpose, both also take the file's headings.
    #[arg(long, value_name = "COLUMNS")]
    pub exclude: Vec<String>,
    /// Any of log2, log1p, log-returns, detrend, prewhiten, rank-normal, separated by commas.
    #[arg(long, value_delimiter = ',')]
    pub transform: Vec<Transform>,
    /// Keep only the most variable columns: a count, or a share such as 2.5%.
    #[arg(long, value_name = "COUNT")]
    pub top_variance: Option<TopVariance>,
    /// Remove the mean of each group that this column names.
    #[arg(long, value_name = "COLUMN")]
    pub center_by: Vec<String>,
    /// Regress out these columns: numbers linearly, text as groups.
    #[arg(long, value_name = "COLUMNS")]
    pub adjust_for: Vec<String>,
    /// Columns known only by their order: Likert items, binary ones, or ones with a pile of zeros. "auto" takes those
    /// with at most 10 distinct values, but none under --preset paper, an approximate kernel or a baseline [default: auto].
    #[arg(long, value_name = "auto|none|all|COLUMNS")]
    pub ordinal: Vec<String>,
    /// The rows are counts or shares of an unknown total, such as sequencing reads. Zeros need no pseudocount.
    #[arg(long)]
    pub compositional: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The variables are in rows.
    #[arg(long)]
    pub transpose: bool,
    /// The table has a line for each value, and these columns name its row, its variable and the value.
    #[arg(long, value_name = "ROW,VARIABLE,VALUE")]
    pub long: Option<Long>,
    /// The table is a correlation or covariance matrix, whole or as one triangle. It needs --samples.
    #[arg(long)]
    pub correlations: bool,
    /// The number of observations behind that matrix.
    #[arg(long, value_name = "N")]
    pub samples: Option<usize>,
    /// Whether the first row holds names [default: worked out].
    #[arg(long)]
    pub header: Option<Answer>,
    /// The decimal mark [default: worked out].
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// More spellings of a missing value, such as -999.
    #[arg(long, value_name = "TEXT", value_delimiter = ',', allow_hyphen_values = true)]
    pub missing: Vec<String>,
    /// The sheet of a workbook.
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Which of several tables, one under another, to read [default: the first].
    #[arg(long, value_name = "N")]
    pub table: Option<usize>,
    /// The words of a scale of answers, from lowest to highest, separated by commas.
    #[arg(long, value_name = "WORDS", value_delimiter = ',', allow_hyphen_values = true)]
    pub scale: Vec<String>,
    /// Rules of the reader to turn off, separated by commas. A note on what a rule did names it.
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub overrule: Vec<Rule>,
}

#[derive(Args)]
pub struct Annotation {
    /// Colour the variables by category and measure their bridges, from a table of names and categories.
    #[arg(long, value_name = "FILE")]
    pub annotate: Option<PathBuf>,
    /// That table's column of categories [default: the first with repeated values].
    #[arg(long, value_name = "COLUMN", requires = "annotate")]
    pub annotate_by: Option<String>,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Select {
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
pub struct Merge {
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
pub struct Report {
    /// The fit's folder.
    pub dir: PathBuf,
    #[command(flatten)]
    pub annotation: Annotation,
}

#[derive(Args)]
pub struct Simulate {
    /// One of ar2, banded, rsm, rsm-strong, hub, factor, empty, random, cluster, scale-free.
    pub scenario: Standard,
    /// The number of columns.
    #[arg(long, value_name = "D")]
    pub variables: usize,
    /// The number of rows.
    #[arg(long, value_name = "N")]
    pub samples: usize,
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
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    Pf,
    Glasso,
    Mb,
    Bagus,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Preset {
    Paper,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Links {
    Auto,
    On,
    Off,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Diagonal {
    Independent,
    Dp,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Kernel {
    Exact,
    Latent,
    Pseudo,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Tuning {
    Cv,
    Ebic,
    Stars,
    Ric,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Answer {
    Yes,
    No,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}
