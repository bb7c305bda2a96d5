//! Studies and long checks: `cargo xtask --help`.

mod checks;
mod generate;
mod speed;
mod studies;
mod support;

use std::process::ExitCode;

use clap::Parser;

use self::{
    checks::{browser, calibrate, corrupt},
    speed::{compare, memory, priors, reading, rows},
    studies::{
        applications, diaries, evidence, groups, known, many_groups, nominal, questions, simstudy, subjects,
    },
    support::command,
};

/// Studies and long checks for pfgraph.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the paper's simulation study, or a design of your own.
    Simstudy(simstudy::Arguments),
    /// Test that each kernel and prior samples the posterior it claims to.
    Calibrate(calibrate::Arguments),
    /// Plant differences between two groups, and count those that a comparison finds.
    Groups(groups::Arguments),
    /// Do the same among any number of groups, and score the contrasts of every two.
    ManyGroups(many_groups::Arguments),
    /// Score the graph of tables with nominal variables, and of the same with their codes taken as numbers.
    Nominal(nominal::Arguments),
    /// Compare two groups of subjects whose edges vary, and count the differences that are found.
    Subjects(subjects::Arguments),
    /// Simulate diaries, and score their three graphs beside regressions on person-centred lags.
    Diaries(diaries::Arguments),
    /// Count how often true edges and true non-edges are called present, undecided and absent.
    Evidence(evidence::Arguments),
    /// Check the intervals of differences and of imputed cells, and what `plan` predicts.
    Questions(questions::Arguments),
    /// Measure what lists of expected pairs gain when they are right, and lose when they are wrong.
    Known(known::Arguments),
    /// Run the paper's analyses of stocks and genes on tables that you supply.
    Applications(applications::Arguments),
    /// Time pfgraph and the R packages BDgraph and huge on a simulated table, or on real ones.
    Compare(compare::Arguments),
    /// Compare the estimate of a fit's memory with its peak, on real tables.
    Memory(memory::Arguments),
    /// Time the reading of CSV files of up to a million rows.
    Reading(reading::Arguments),
    /// Time a sweep under each prior behind the gate, beside the default's.
    Priors,
    /// Time the examination of the rows, on wide tables and on long ones.
    Rows,
    /// Time a sweep over up to 20 groups, beside one over a single group.
    GroupSweeps,
    /// Measure how the time and memory of a diary grow with its rows.
    DiaryGrowth,
    /// Cut and corrupt a file of each format, many times over, and read it.
    Corrupt(corrupt::Arguments),
    /// Drive reports in headless Chromium, and keep screenshots.
    Browser(browser::Arguments),
    /// Write the packages' arguments, their help, the table of which options combine, and the crates' READMEs.
    Settings,
    /// Start a Slurm of one node, and run the documented scripts for a fit and a study in shards.
    #[cfg(unix)]
    Cluster,
}

fn main() -> anyhow::Result<ExitCode> {
    if std::env::var_os(command::SWITCH).is_some() {
        return Ok(pfgraph::cli::main());
    }
    match Task::parse() {
        Task::Simstudy(arguments) => simstudy::run(&arguments),
        Task::Calibrate(arguments) => calibrate::run(&arguments),
        Task::Groups(arguments) => groups::run(&arguments),
        Task::ManyGroups(arguments) => many_groups::run(&arguments),
        Task::GroupSweeps => speed::groups::run(),
        Task::Nominal(arguments) => nominal::run(&arguments),
        Task::Subjects(arguments) => subjects::run(&arguments),
        Task::Diaries(arguments) => diaries::run(&arguments),
        Task::Evidence(arguments) => evidence::run(&arguments),
        Task::Questions(arguments) => questions::run(&arguments),
        Task::Known(arguments) => known::run(&arguments),
        Task::Applications(arguments) => applications::run(&arguments),
        Task::Compare(arguments) => compare::run(&arguments),
        Task::Memory(arguments) => memory::run(&arguments),
        Task::Reading(arguments) => reading::run(&arguments),
        Task::Priors => priors::run(),
        Task::Rows => rows::run(),
        Task::DiaryGrowth => speed::diaries::run(),
        Task::Corrupt(arguments) => corrupt::run(&arguments),
        Task::Browser(arguments) => browser::run(&arguments),
        Task::Settings => generate::run(),
        #[cfg(unix)]
        Task::Cluster => checks::cluster::run(),
    }?;
    Ok(ExitCode::SUCCESS)
}
