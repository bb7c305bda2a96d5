//! `cargo xtask diaries`: the three graphs of simulated diaries, beside regressions on person-centred lags.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use pfgraph::{Analysis, Results, Rows, Silent, data::Timing};
use pfgraph_simstudy::{Diary, DiaryDesign, TrueEdge};

use super::centred_lags::{self, Graphs, Pairs};
use crate::support::pairs;

/// Each design has its variables, persons, days and beeps, and the spread of its lags.
const DESIGNS: [([usize; 4], f64); 6] = [
    ([10, 60, 10, 6], 0.0),
    ([10, 60, 10, 6], 0.08),
    ([8, 25, 25, 8], 0.08),
    ([20, 80, 14, 5], 0.05),
    ([10, 400, 1, 5], 0.0),
    ([10, 1, 60, 6], 0.0),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// The designs to run, from 1 to 6.
    #[arg(long, value_delimiter = ',', default_value = "1,2,3,4,5,6")]
    designs: Vec<usize>,
    /// Cut every item into this many levels.
    #[arg(long)]
    levels: Option<usize>,
    /// The standard deviation of the logarithm of a person's scale.
    #[arg(long, default_value_t = 0.0)]
    volatility: f64,
    /// The standard deviation of each person's contemporaneous partial correlations.
    #[arg(long, default_value_t = 0.0)]
    contemporaneous_spread: f64,
    /// Allow for neither of those, as `--rows independent` does.
    #[arg(long)]
    independent: bool,
    /// Diaries for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 20)]
    replications: u64,
}

/// Gives the F1 and the false discovery proportion of the pairs that were `found`.
fn score(found: &Pairs, truth: &[TrueEdge]) -> [f64; 2] {
    let truth: HashSet<_> =
        truth.iter().filter(|edge| edge.0 != edge.1).map(|edge| (edge.0, edge.1)).collect();
    let (f1, fdp) = pairs::accuracy(&found.iter().copied().collect(), &truth);
    [if found.is_empty() && truth.is_empty() { 1.0 } else { f1 }, fdp]
}

/// Gives pfgraph's graphs, without the own lags, and whether they were stable.
fn fit(diary: &Diary, seed: u64, independent: bool) -> Result<(Graphs, bool)> {
    let mut analysis = Analysis::default();
    analysis.seed = seed;
    analysis.preparation.unit = vec!["person".into()];
    analysis.model.rows = independent.then_some(Rows::Independent);
    let found = analysis.temporal(diary.table(), &Timing::by("beep").within(["day"]), &Silent)?;
    ensure!(found.names().len() == diary.design.variables, "a variable was set aside");
    let pairs = |graph: &Results| graph.edges().iter().map(|edge| (edge.from, edge.to)).collect();
    let lags = found.lags().iter().filter(|lag| lag.from != lag.to).map(|lag| (lag.from, lag.to)).collect();
    Ok(([lags, pairs(found.contemporaneous()), found.between().map_or(Vec::new(), pairs)], found.converged()))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(arguments.replications > 0, "give some replications");
    ensure!(arguments.designs.iter().all(|at| (1..=DESIGNS.len()).contains(at)), "the designs are 1 to 6");
    println!(
        "| d | Persons × days × beeps | Spread | Method | Temporal | Contemporaneous | Between | Stable |"
    );
    println!("|--:|---|--:|---|---|---|---|--:|");
    for ([variables, persons, days, beeps], spread) in arguments.designs.iter().map(|at| DESIGNS[at - 1]) {
        let mut design = DiaryDesign::default();
        [design.variables, design.persons, design.days, design.beeps] = [variables, persons, days, beeps];
        design.spread = spread;
        design.levels = arguments.levels;
        design.volatility = arguments.volatility;
        design.contemporaneous_spread = arguments.contemporaneous_spread;
        let mut means = [[[0.0; 2]; 3]; 2];
        let mut stable = 0;
        for seed in 1..=arguments.replications {
            let diary = Diary::simulate(&design, seed)?;
            let (graphs, converged) = fit(&diary, seed, arguments.independent)?;
            stable += usize::from(converged);
            for (means, graphs) in means.iter_mut().zip([graphs, centred_lags::fit(&diary)?]) {
                let truths = [&diary.temporal, &diary.contemporaneous, &diary.between];
                let scores = graphs.iter().zip(truths).flat_map(|(found, truth)| score(found, truth));
                means
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(scores)
                    .for_each(|(mean, x)| *mean += x / arguments.replications as f64);
            }
        }
        for ((method, stable), means) in
            [("pfgraph", stable.to_string()), ("regressions", String::new())].into_iter().zip(means)
        {
            let mut cells = means.map(|[f1, fdp]| format!("{f1:.3} / {fdp:.3}"));
            if persons == 1 {
                cells[2].clear();
            }
            println!(
                "| {variables} | {persons} × {days} × {beeps} | {spread} | {method} | {} | {stable} |",
                cells.join(" | ")
            );
        }
    }
    Ok(())
}
