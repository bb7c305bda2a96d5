//! `cargo xtask many-groups`: how well a comparison of any number of groups finds planted differences.

use std::{collections::HashSet, path::PathBuf, time::Instant};

use anyhow::{Context, Result, ensure};
use pfgraph::{
    Analysis, MultiComparison, Silent,
    data::{Grouping, Table},
    model::{Symmetric, priors::Generator},
};
use pfgraph_simstudy::{Dataset, Scenario, Truth};
use rand::{RngExt, SeedableRng, seq::index};

use super::planted::{ATTEMPTS, REMOVED, changed, truth_of};
use crate::support::{means, pairs::accuracy, truths};

#[derive(clap::Args)]
pub struct Arguments {
    /// True graphs, each a list of edges as for `simstudy --truth`.
    #[arg(required = true, value_name = "FILE")]
    truths: Vec<PathBuf>,
    /// The rows of each group.
    #[arg(long, value_delimiter = ',', default_value = "600,400,400,300")]
    rows: Vec<usize>,
    /// The numbers of pairs to change. The groups take turns to have the change.
    #[arg(long, value_delimiter = ',', default_value = "0,12")]
    changes: Vec<usize>,
    /// So many groups have each change together.
    #[arg(long, default_value_t = 1)]
    shared_by: usize,
    /// The last group has every change instead, and each takes away an edge above 0.15.
    #[arg(long, conflicts_with = "shared_by")]
    lacking: bool,
    /// The groups have the same persons, whose rows correlate by this much between groups.
    #[arg(long, value_name = "R", default_value_t = 0.0)]
    paired: f64,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 30)]
    replications: u64,
}

/// These are the columns of the result, and their decimals. Each is a mean over the replications.
const COLUMNS: [(&str, usize); 12] = [
    ("true differences", 2),
    ("false ones", 2),
    ("FDP", 3),
    ("tables with any", 2),
    ("right groups apart", 2),
    ("contrasts' power", 2),
    ("contrasts' FDP", 3),
    ("last group's F1", 2),
    ("its FDP", 3),
    ("log10 Bayes factor for equal", 2),
    ("converged", 2),
    ("seconds", 1),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!((1..arguments.rows.len()).contains(&arguments.shared_by), "some groups must lack each change");
    ensure!((0.0..1.0).contains(&arguments.paired), "the correlation must be at least 0 and below 1");
    println!("| truth | changes | {} |", COLUMNS.map(|column| column.0).join(" | "));
    println!("|---|{}", "--:|".repeat(1 + COLUMNS.len()));
    for path in &arguments.truths {
        let truth = truths::read(path)?;
        for &changes in &arguments.changes {
            let rows = (1..=arguments.replications).map(|seed| replicate(arguments, &truth, changes, seed));
            let cells = means::cells(&rows.collect::<Result<Vec<_>>>()?, COLUMNS.map(|column| column.1));
            println!("| {} | {changes} | {cells} |", truth.name());
        }
    }
    Ok(())
}

/// Draws each group's rows, from the truth with that group's changes.
fn plant(arguments: &Arguments, truth: &Truth, changes: usize, seed: u64) -> Result<Vec<Dataset>> {
    let (variables, count) = (truth.variables(), arguments.rows.len());
    let mut rng = Generator::seed_from_u64(seed);
    let before = Dataset::simulate(truth, variables, 4, seed)?.partial_correlations.pairs().to_vec();
    let open =
        Vec::from_iter((0..before.len()).filter(|&at| !arguments.lacking || before[at].abs() > REMOVED));
    ensure!(changes <= open.len(), "there are fewer than {changes} pairs to change");
    let attempt = |_| {
        let mut groups = vec![before.clone(); count];
        for (turn, place) in index::sample(&mut rng, open.len(), changes).into_iter().enumerate() {
            let after = changed(before[open[place]], &mut rng);
            let first = if arguments.lacking { count - 1 } else { turn };
            (first..first + arguments.shared_by).for_each(|group| groups[group % count][open[place]] = after);
        }
        groups.iter().map(|pairs| truth_of(pairs)).collect::<Option<Vec<_>>>()
    };
    let truths = (0..ATTEMPTS).find_map(attempt).context("no changes leave the truth positive definite")?;
    let of_persons = rng.random();
    let draw = |(truth, &rows): (&Truth, &usize)| {
        let mut own = Dataset::simulate(truth, variables, rows, rng.random())?;
        let common = Dataset::simulate(truth, variables, rows, of_persons)?.values;
        let [shared, apart] = [arguments.paired, 1.0 - arguments.paired].map(f64::sqrt);
        own.values
            .iter_mut()
            .zip(common)
            .for_each(|(value, common)| *value = apart * *value + shared * common);
        Ok(own)
    };
    truths.iter().zip(&arguments.rows).map(draw).collect()
}

/// Gives the positions of the pairs at which some `groups` are not all alike.
fn differing(groups: &[&Dataset]) -> HashSet<usize> {
    let pairs = Vec::from_iter(groups.iter().map(|group| group.partial_correlations.pairs()));
    (0..pairs[0].len()).filter(|&at| pairs.iter().any(|own| (own[at] - pairs[0][at]).abs() > 1e-9)).collect()
}

fn replicate(
    arguments: &Arguments,
    truth: &Truth,
    changes: usize,
    seed: u64,
) -> Result<[f64; COLUMNS.len()]> {
    let groups = plant(arguments, truth, changes, seed)?;
    let labels = arguments.rows.iter().zip('a'..).flat_map(|(&rows, label)| vec![label.to_string(); rows]);
    let values = Vec::from_iter(groups.iter().flat_map(|group| &group.values).copied());
    let table = Table::from_rows((1..=truth.variables()).map(|j| format!("V{j}")), &values)?
        .with_labels("group", &Vec::from_iter(labels))?;
    let mut analysis = Analysis::default();
    analysis.seed = seed;
    let start = Instant::now();
    let comparison = analysis.compare_many(table, &Grouping::by("group"), &Silent)?;
    let seconds = start.elapsed().as_secs_f64();
    let real = differing(&Vec::from_iter(&groups));
    let found =
        HashSet::from_iter(comparison.differences().iter().map(|own| Symmetric::position(own.from, own.to)));
    let right = found.intersection(&real).count() as f64;
    let [power, fdp] = contrasts(&comparison, &groups)?;
    let last = groups.len() - 1;
    let edges =
        comparison.groups()[last].edges().into_iter().map(|edge| Symmetric::position(edge.from, edge.to));
    let of_last = accuracy(&edges.collect(), &groups[last].edges.iter().copied().collect());
    Ok([
        right,
        found.len() as f64 - right,
        accuracy(&found, &real).1,
        f64::from(!found.is_empty()),
        rightly_apart(&comparison, &groups) as f64 / right,
        power,
        fdp,
        of_last.0,
        of_last.1,
        comparison.equality().bayes_factor.value.log10(),
        comparison.converged().into(),
        seconds,
    ])
}

/// Counts the differences whose groups are divided just as they truly are.
fn rightly_apart(comparison: &MultiComparison, groups: &[Dataset]) -> usize {
    let right = comparison.differences().iter().filter(|pair| {
        let value = |at: usize| groups[at].partial_correlations.get(pair.from, pair.to);
        let is_with_first = |at: usize| pair.apart.contains(&at) == pair.apart.contains(&0);
        !pair.apart.is_empty()
            && (0..groups.len()).all(|at| is_with_first(at) == ((value(at) - value(0)).abs() < 1e-9))
    });
    right.count()
}

/// Gives the share of the true differences that the contrasts of every two groups find, and their mean FDP.
fn contrasts(comparison: &MultiComparison, groups: &[Dataset]) -> Result<[f64; 2]> {
    let labels = comparison.labels();
    let count = Symmetric::position(0, groups.len());
    let (mut right, mut real, mut fdp) = (0, 0, 0.0);
    for (one, other) in (0..count).map(Symmetric::pair_at) {
        let contrast = comparison.contrast(labels[one], labels[other])?;
        let found = HashSet::from_iter(
            contrast.differences().iter().map(|own| Symmetric::position(own.from, own.to)),
        );
        let truth = differing(&[&groups[one], &groups[other]]);
        right += found.intersection(&truth).count();
        real += truth.len();
        fdp += accuracy(&found, &truth).1;
    }
    Ok([right as f64 / real as f64, fdp / count as f64])
}
