//! The commands that ask a fit a question, as they are typed.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use crate::Quantity;

#[derive(Subcommand)]
pub enum Question {
    /// Look up any pairs of variables in a fit, selected or not.
    Pair(PairCommand),
    /// Ask whether one edge is stronger than another, or one variable more central.
    Differences(DifferencesCommand),
    /// Predict each variable of new rows from the others, with intervals.
    Predict(RowsCommand),
    /// Fill the missing cells of a table.
    Impute(ImputeCommand),
    /// Give the log density and the Mahalanobis distance of each new row.
    Score(RowsCommand),
    /// Draw new rows from a fit's posterior.
    Sample(SampleCommand),
    /// Find how many rows you need, by drawing tables of several sizes and fitting them.
    Plan(PlanCommand),
}

// What they have in common, but for `plan`.
#[derive(Args)]
pub struct Asked {
    /// The fit's folder.
    #[arg(value_name = "FIT")]
    pub dir: PathBuf,
    /// In a comparison, the label of a group. In a diary, contemporaneous or between.
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub graph: Option<String>,
    /// The CSV file for the answer [default: standard output].
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Replace a file that is there already.
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Args)]
pub struct PairCommand {
    #[command(flatten)]
    pub asked: Asked,
    /// The names of two variables, and then of any more, two by two.
    #[arg(required = true, value_name = "VARIABLE")]
    pub variables: Vec<String>,
}

#[derive(Args)]
pub struct DifferencesCommand {
    #[command(flatten)]
    pub asked: Asked,
    /// An edge to compare, selected or not. Give the flag once for each [default: the 200 strongest selected edges].
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    pub edge: Vec<String>,
    /// Compare these variables instead. Without any names, the flag takes the 200 foremost.
    #[arg(long, value_name = "A,B,...", num_args = 0..=1, conflicts_with = "edge")]
    pub variables: Option<Vec<String>>,
    /// Of edges: strength, which is the size, or partial_correlation. Of variables: strength, expected_influence, degree,
    /// bridge_strength or bridge_expected_influence.
    #[arg(long, value_name = "NAME", default_value = "strength")]
    pub measure: Quantity,
    /// Also draw the matrix of all the differences, in this SVG file.
    #[arg(long, value_name = "FILE")]
    pub figure: Option<PathBuf>,
}

#[derive(Args)]
pub struct RowsCommand {
    #[command(flatten)]
    pub asked: Asked,
    /// The table of new rows, with the fit's variables and covariates. Cells may be missing. "-" is standard input.
    pub data: PathBuf,
}

#[derive(Args)]
pub struct ImputeCommand {
    #[command(flatten)]
    pub rows: RowsCommand,
    /// Add the 95% interval of each cell that was filled, in columns after the table's own.
    #[arg(long)]
    pub intervals: bool,
}

#[derive(Args)]
pub struct SampleCommand {
    #[command(flatten)]
    pub asked: Asked,
    /// The number of rows [default: as many as were fitted].
    #[arg(long, value_name = "N")]
    pub samples: Option<usize>,
    /// Seeds the rows.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct PlanCommand {
    /// The folder of a pilot's fit. The tables are of its kind, and their graphs are drawn from its posterior.
    #[arg(value_name = "FIT", required_unless_present = "truth")]
    pub dir: Option<PathBuf>,
    /// The numbers of rows to try.
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', required = true)]
    pub samples: Vec<usize>,
    /// Take this graph for the truth: a table with the columns from, to and partial_correlation, such as edges.csv.
    #[arg(long, value_name = "FILE")]
    pub truth: Option<PathBuf>,
    /// The tables to fit of each size [default: 10].
    #[arg(long, value_name = "N")]
    pub replications: Option<usize>,
    /// The target false discovery rate [default: the fit's, or 0.1].
    #[arg(long, value_name = "F")]
    pub fdr: Option<f64>,
    /// Seeds the tables and their fits.
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// In a comparison, the label of a group.
    #[arg(long, value_name = "NAME", requires = "dir", allow_hyphen_values = true)]
    pub graph: Option<String>,
    /// The folder for plan.csv and plan.svg. An earlier plan there is replaced.
    #[arg(long, value_name = "DIR", default_value = "pfgraph-plan")]
    pub out: PathBuf,
}
