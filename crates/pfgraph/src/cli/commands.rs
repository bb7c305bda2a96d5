//! Each command: a call to the library, and what is printed of its results.

use std::{io, path::Path};

use pfgraph_model::Symmetric;
use pfgraph_simstudy::{Estimate, Metrics, Scenario};

use super::{
    arguments::{self, Command},
    request,
    terminal::{Terminal, say, tell},
};
use crate::{
    Error, Existing, Input, Observer, Results, Selection,
    results::explain::counted,
    simulation::{self, Simulation},
};

pub fn run(command: Command, terminal: &Terminal) -> Result<(), Error> {
    let (results, folder) = match command {
        Command::Demo(arguments) => return demo(&arguments, terminal),
        Command::Simulate(arguments) => return simulate(&arguments),
        Command::Fit(arguments) => return fit(&arguments, terminal),
        Command::Merge(arguments::Merge { shards, out, overwrite }) => {
            let existing = if overwrite { Existing::Overwrite } else { Existing::Refuse };
            (Results::merge_in(&shards, &out, existing, terminal)?, out)
        }
        Command::Select(arguments::Select { dir, fdr, epsilon }) => {
            (Results::select_in(&dir, Selection { fdr, epsilon }, terminal)?, dir)
        }
        Command::Report(arguments::Report { dir, annotation }) => {
            (Results::report_in(&dir, request::annotation(&annotation)?.as_ref(), terminal)?, dir)
        }
    };
    announce(&results, &folder, terminal);
    Ok(())
}

fn announce(results: &Results, folder: &Path, terminal: &Terminal) {
    results.summary().iter().for_each(|line| say(line));
    // Those on the table were shown when it was read.
    let shown = results.data_warnings();
    results
        .warnings()
        .iter()
        .filter(|warning| !shown.contains(warning))
        .for_each(|warning| terminal.warning(warning));
    tell(&format!("Saved. Open {} in a browser.", folder.join("report.html").display()));
}

fn fit(arguments: &arguments::Fit, terminal: &Terminal) -> Result<(), Error> {
    let input = match arguments.data == Path::new("-") {
        true => Input::stream(io::stdin()).named("standard input"),
        false => Input::from(&arguments.data),
    };
    let existing = match arguments {
        arguments::Fit { resume: true, .. } => Existing::Resume,
        arguments::Fit { overwrite: true, .. } => Existing::Overwrite,
        _ => Existing::Refuse,
    };
    let (analysis, out) = (request::analysis(arguments)?, &arguments.out);
    let Some(shard) = arguments.shard else {
        return analysis
            .run_in(input, out, existing, terminal)
            .map(|results| announce(&results, out, terminal));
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
    announce(&fit, out, terminal);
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
