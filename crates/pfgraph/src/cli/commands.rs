//! Each command: a call to the library, and what is printed of its results.

use std::path::Path;

use pfgraph_model::Symmetric;
use pfgraph_simstudy::{DiaryDesign, Estimate, Metrics, Scenario as _};
use pfgraph_text::Setting;

use super::{
    arguments::*,
    asking,
    request::{self, input},
    terminal::{Terminal, say, tell},
};
use crate::{
    Annotation, Findings, Input, Observer, Result, Selection, Structure, Task,
    findings::phrases::counted,
    folder::{
        merge::merge_in,
        open,
        publish::{self, revise},
    },
    refuse,
    simulation::{self, Simulation, diary::DiaryChanges},
};

pub fn run(command: Command, terminal: &Terminal) -> Result<()> {
    let (findings, folder) = match command {
        Command::Demo(arguments) => return demo(&arguments, terminal),
        Command::Ask(question) => return asking::run(question, terminal),
        Command::Simulate(arguments) => return simulate(&arguments),
        Command::Fit(arguments) => {
            return analyse(input(&arguments.data), &Structure::Table, arguments.run, terminal);
        }
        Command::Compare(arguments) => {
            let CompareCommand { data, by, groups, run } = *arguments;
            let tables = data.iter().map(|path| input(path)).collect();
            let (input, structure) = request::compared(tables, request::labels(&data), &by, &groups)?;
            return analyse(input, &structure, run, terminal);
        }
        Command::Temporal(arguments) => {
            let TemporalCommand { data, time, day, run } = *arguments;
            let timing = request::timing(run.like.as_deref(), &run.without, time, day)?;
            return analyse(input(&data), &Structure::Diary(timing), run, terminal);
        }
        Command::Contrast(ContrastCommand { dir, groups, out, overwrite }) => {
            let labels = request::contrasted(&groups)?;
            let contrast = open::whole(&dir, None)?.spelt(terminal.spelling()).contrast(labels)?;
            publish::save(&out, &contrast, overwrite)?;
            (contrast, out)
        }
        Command::Merge(MergeCommand { shards, out, overwrite }) => {
            (merge_in(&shards, None, &out, request::existing(false, overwrite)?, terminal)?, out)
        }
        Command::Select(SelectCommand { dir, fdr, epsilon }) => {
            (revise(&dir, None, terminal, |record| record.select(Selection { fdr, epsilon }))?, dir)
        }
        Command::Report(ReportCommand { dir, annotation: flags }) => {
            let annotation = annotation(&flags)?;
            (revise(&dir, None, terminal, |record| record.annotate(annotation.as_ref(), terminal))?, dir)
        }
    };
    announce(&findings, &folder, terminal);
    Ok(())
}

fn announce(findings: &Findings, folder: &Path, terminal: &Terminal) {
    findings.summary().iter().for_each(|line| say(line));
    if terminal.is_verbose {
        findings.account().details().iter().for_each(|line| say(line));
    }
    // Those on the table were shown when it was read.
    findings.account().warnings().iter().for_each(|warning| terminal.warning(warning));
    tell(&format!(
        "Next, open {} in a browser. The tables are beside it.",
        folder.join("report.html").display()
    ));
}

fn annotation(flags: &AnnotationFlags) -> Result<Option<Annotation>> {
    flags.annotate.as_ref().map(|path| Annotation::read(path, flags.annotate_by.as_deref())).transpose()
}

fn analyse(input: Input, structure: &Structure, run: RunFlags, terminal: &Terminal) -> Result<()> {
    let analysis =
        request::analysis(run.like.as_deref(), &run.without, run.flags.0, annotation(&run.annotation)?)?;
    let existing = request::existing(run.resume, run.overwrite)?;
    let task = Task { analysis: &analysis, structure, shard: run.shard };
    if let Some(findings) = task.run_in(input, &run.out, &|| Ok(existing), terminal)? {
        announce(&findings, &run.out, terminal);
    }
    if let Some(shard) = run.shard {
        say(&format!("Shard {shard} is done."));
        let out = run.out.display();
        tell(&format!("Saved in {out}. When all are done, make one fit of them with `pfgraph merge`."));
    }
    Ok(())
}

fn simulate(arguments: &SimulateCommand) -> Result<()> {
    let &SimulateCommand { scenario, variables, samples, seed, missing, ref out, overwrite, diary } =
        arguments;
    match (scenario, samples) {
        (Scenario::Table(scenario), Some(samples)) if diary == DiaryFlags::default() => {
            let dataset = Simulation { scenario, variables, samples, missing, seed }.save(out, overwrite)?;
            let source = format!(
                "the scenario {}, which has {}",
                scenario.name(),
                counted(dataset.edges.len(), "edge")
            );
            say(&format!("Drew {samples} observations of {variables} variables from {source}."));
        }
        (Scenario::Diary, None) => {
            let DiaryFlags { persons, days, beeps, spread, skipped, levels } = diary;
            let changes = DiaryChanges { persons, days, beeps, spread, skipped, levels, missing };
            let design = changes.of(variables);
            simulation::diary::save(&design, seed, out, overwrite)?;
            let DiaryDesign { persons, days, beeps, .. } = design;
            let [persons, days, beeps] =
                [counted(persons, "person"), counted(days, "day"), counted(beeps, "beep")];
            say(&format!("Drew {variables} variables for {persons}, on {days} of {beeps}."));
        }
        _ => {
            let remedy = "Give a table its {}, or a diary its {}, {} and {}";
            let settings = ["samples", "persons", "days", "beeps"].map(Setting::named);
            return refuse("the sizes do not suit the scenario", remedy, &settings);
        }
    }
    tell(&format!("Saved {}, with the truth beside it.", out.join(simulation::TABLE).display()));
    Ok(())
}

fn demo(&DemoCommand { ref out, seed }: &DemoCommand, terminal: &Terminal) -> Result<()> {
    let dataset = Simulation { seed, ..Simulation::DEMO }.draw()?;
    say(&format!("Simulated a table from a random graph with {}.", counted(dataset.edges.len(), "edge")));
    let findings = simulation::demo(&dataset, seed, out, terminal)?;
    announce(&findings, out, terminal);
    let fit = &findings.networks[0];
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
