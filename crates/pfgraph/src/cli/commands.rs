//! Each command: a call to the library, and what is printed of its results.

use std::{io, path::Path};

use pfgraph_model::Symmetric;
use pfgraph_simstudy::{Estimate, Metrics, Scenario};
use pfgraph_text::Message;

use super::{
    arguments::{self, Command},
    request,
    terminal::{Terminal, say, tell},
};
use crate::{
    Comparison, Error, Existing, Input, Observer, Results, Selection,
    results::phrases::counted,
    simulation::{self, Simulation},
};

pub fn run(command: Command, terminal: &Terminal) -> Result<(), Error> {
    let (told, folder): (Told, _) = match command {
        Command::Demo(arguments) => return demo(&arguments, terminal),
        Command::Simulate(arguments) => return simulate(&arguments),
        Command::Fit(arguments) => return fit(&arguments, terminal),
        Command::Compare(arguments) => {
            let (run, grouping) = (&arguments.run, request::grouping(&arguments.by, &arguments.groups)?);
            let comparison = request::analysis(&run.settings)?.compare_in(
                input(run),
                &grouping,
                &run.out,
                existing(run),
                terminal,
            )?;
            ((&comparison).into(), arguments.run.out)
        }
        Command::Merge(arguments::Merge { shards, out, overwrite }) => {
            let existing = if overwrite { Existing::Overwrite } else { Existing::Refuse };
            ((&Results::merge_in(&shards, &out, existing, terminal)?).into(), out)
        }
        Command::Select(arguments::Select { dir, fdr, epsilon }) => match Comparison::is_in(&dir) {
            true => ((&Comparison::select_in(&dir, Selection { fdr, epsilon }, terminal)?).into(), dir),
            false => ((&Results::select_in(&dir, Selection { fdr, epsilon }, terminal)?).into(), dir),
        },
        Command::Report(arguments::Report { dir, annotation }) => {
            let annotation = request::annotation(&annotation)?;
            match Comparison::is_in(&dir) {
                true => ((&Comparison::report_in(&dir, annotation.as_ref(), terminal)?).into(), dir),
                false => ((&Results::report_in(&dir, annotation.as_ref(), terminal)?).into(), dir),
            }
        }
    };
    announce(told, &folder, terminal);
    Ok(())
}

/// What is printed of results: their summary, all their warnings, and those on the table.
struct Told(Vec<String>, Vec<Message>, Vec<Message>);

impl From<&Results> for Told {
    fn from(results: &Results) -> Self {
        Self(results.summary(), results.warnings(), results.data_warnings())
    }
}

impl From<&Comparison> for Told {
    fn from(results: &Comparison) -> Self {
        Self(results.summary(), results.warnings(), results.data_warnings())
    }
}

fn announce(Told(summary, warnings, shown): Told, folder: &Path, terminal: &Terminal) {
    summary.iter().for_each(|line| say(line));
    // Those on the table were shown when it was read.
    warnings.iter().filter(|warning| !shown.contains(warning)).for_each(|warning| terminal.warning(warning));
    tell(&format!("Saved. Open {} in a browser.", folder.join("report.html").display()));
}

fn input(arguments: &arguments::Run) -> Input<'static> {
    match arguments.data == Path::new("-") {
        true => Input::stream(io::stdin()).named("standard input"),
        false => Input::from(&arguments.data),
    }
}

fn existing(arguments: &arguments::Run) -> Existing {
    match arguments {
        arguments::Run { resume: true, .. } => Existing::Resume,
        arguments::Run { overwrite: true, .. } => Existing::Overwrite,
        _ => Existing::Refuse,
    }
}

fn fit(arguments::Fit { shard, run }: &arguments::Fit, terminal: &Terminal) -> Result<(), Error> {
    let (analysis, input, out, existing) =
        (request::analysis(&run.settings)?, input(run), &run.out, existing(run));
    let Some(shard) = *shard else {
        return analysis
            .run_in(input, out, existing, terminal)
            .map(|results| announce((&results).into(), out, terminal));
    };
    analysis.run_shard(input, shard, out, existing, terminal)?;
    say(&format!("Shard {shard} is done."));
    tell(&format!(
        "Saved in {}. When all are done, make one fit of them with `pfgraph merge`.",
        out.display()
    ));
    Ok(())
}

fn simulate(arguments: &arguments::Simulate) -> Result<(), Error> {
    let &arguments::Simulate { scenario, variables, samples, seed, missing, ref out, overwrite } = arguments;
    let dataset = Simulation { scenario, variables, samples, missing, seed }.save(out, overwrite)?;
    say(&format!(
        "Drew {samples} observations of {variables} variables from the scenario {}, which has {}.",
        scenario.name(),
        counted(dataset.edges.len(), "edge")
    ));
    tell(&format!("Saved {}, with the truth beside it.", out.join(simulation::TABLE).display()));
    Ok(())
}

fn demo(&arguments::Demo { ref out, seed }: &arguments::Demo, terminal: &Terminal) -> Result<(), Error> {
    let dataset = Simulation { seed, ..Simulation::DEMO }.draw()?;
    say(&format!("Simulated a table from a random graph with {}.", counted(dataset.edges.len(), "edge")));
    let fit = simulation::demo(&dataset, seed, out, terminal)?;
    announce((&fit).into(), out, terminal);
    let edges: Vec<usize> = fit.edges().iter().map(|edge| Symmetric::position(edge.from, edge.to)).collect();
    let right = edges.iter().filter(|position| dataset.edges.contains(position)).count();
    let metrics = Metrics::of(&Estimate::new(fit.matrices().1, edges), &dataset);
    say(&format!(
        "Against the truth: {right} of the {} true edges were recovered, with {} (false discovery proportion {:.2}, F1 {:.2}).",
        dataset.edges.len(),
        counted(metrics.edges - right, "false one"),
        metrics.fdp,
        metrics.f1.unwrap_or(0.0)
    ));
    Ok(())
}
