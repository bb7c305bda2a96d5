//! `cargo xtask evidence`: what becomes of weak edges and of pairs without one, by their Bayes factors.

use std::path::PathBuf;

use anyhow::Result;
use pfgraph::{Options, fdr::Verdict};
use pfgraph_simstudy::{Dataset, Scenario, Standard};

use crate::support::truths;

/// A true edge is weak up to this size.
const WEAK: f64 = 0.15;

#[derive(clap::Args)]
pub struct Arguments {
    /// True graphs, each a list of edges as for `simstudy --truth`.
    #[arg(value_name = "FILE")]
    truths: Vec<PathBuf>,
    /// Built-in scenarios to add.
    #[arg(long, value_delimiter = ',', default_value = "random,cluster,scale-free")]
    scenarios: Vec<Standard>,
    /// Their number of variables.
    #[arg(long, default_value_t = 40)]
    variables: usize,
    /// The numbers of rows.
    #[arg(long, value_delimiter = ',', default_value = "50,150,1000")]
    samples: Vec<usize>,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 10)]
    replications: u64,
}

/// For the pairs without an edge, with a weak one and with another: how many are present, undecided and absent.
type Counts = [[usize; 3]; 3];

pub fn run(arguments: &Arguments) -> Result<()> {
    let given = arguments.truths.iter().map(|path| truths::read(path)).collect::<Result<Vec<_>>>()?;
    let given = given.iter().map(|truth| (truth as &dyn Scenario, truth.variables()));
    let built_in =
        arguments.scenarios.iter().map(|scenario| (scenario as &dyn Scenario, arguments.variables));
    println!(
        "| truth | n | weak edges: present | undecided | absent | other edges absent | non-edges absent | \
         \"absent\" is wrong | \"present\" is wrong | pairs that are edges |"
    );
    println!("|---|{}", "--:|".repeat(9));
    for (scenario, variables) in given.chain(built_in) {
        for &samples in &arguments.samples {
            let mut counts = Counts::default();
            for seed in 1..=arguments.replications {
                count(&Dataset::simulate(scenario, variables, samples, seed)?, seed, &mut counts)?;
            }
            println!("| {} | {samples} | {} |", scenario.name(), shares(counts).join(" | "));
        }
    }
    Ok(())
}

fn count(dataset: &Dataset, seed: u64, counts: &mut Counts) -> Result<()> {
    let mut options = Options::default();
    options.settings.seed = seed;
    let graph = pfgraph::fit(&dataset.values, dataset.variables(), &options)?.graph;
    for (rho, &probability) in dataset.partial_correlations.pairs().iter().zip(graph.probabilities.pairs()) {
        let kind = [graph.epsilon, WEAK].partition_point(|&end| end < rho.abs());
        let verdict = graph.evidence.of(probability).verdict;
        counts[kind]
            .iter_mut()
            .zip(Verdict::ALL)
            .for_each(|(count, class)| *count += usize::from(class == verdict));
    }
    Ok(())
}

fn shares([none, weak, other]: Counts) -> Vec<String> {
    let all = |kind: [usize; 3]| kind.iter().sum::<usize>();
    let class = |at: usize| none[at] + weak[at] + other[at];
    let shares = [
        (weak[0], all(weak)),
        (weak[1], all(weak)),
        (weak[2], all(weak)),
        (other[2], all(other)),
        (none[2], all(none)),
        (weak[2] + other[2], class(2)),
        (none[0], class(0)),
        (all(weak) + all(other), all(none) + all(weak) + all(other)),
    ];
    let percent = |(part, whole): (usize, usize)| {
        if whole == 0 { "–".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
    };
    shares.map(percent).into()
}
