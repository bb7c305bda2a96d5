//! `cargo xtask known`: what lists of expected pairs gain when they are right, and lose when they are wrong.

use std::path::PathBuf;

use anyhow::{Context, Result};
use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_model::{Kernel, KnownPairs, Settings, Symmetric, priors::Generator};
use pfgraph_simstudy::{Bayesian, Dataset, Method, Metrics, Scenario, Standard};
use rand::{SeedableRng, seq::SliceRandom};
use rayon::prelude::*;

use super::sectors;
use crate::support::truths;

/// Each list has this share of the true edges, and false pairs that number this share of them.
const LISTS: [[f64; 2]; 4] = [[0.0, 0.0], [0.5, 0.5], [0.8, 0.4], [0.0, 1.0]];

#[derive(clap::Args)]
pub struct Arguments {
    /// True graphs, each as FILE:N for N rows, as for `simstudy --truth`.
    #[arg(value_name = "FILE:N", value_parser = truths::argument)]
    truths: Vec<truths::Argument>,
    /// Built-in scenarios to add, with 100 variables and 100 rows.
    #[arg(long, value_delimiter = ',')]
    scenarios: Vec<Standard>,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 20)]
    replications: u64,
    /// Use the pseudo kernel.
    #[arg(long)]
    pseudo: bool,
    /// Give each listed pair a source of its own.
    #[arg(long)]
    one_source_each: bool,
    /// Take as the false pairs those that are most correlated, which the data can least tell from edges.
    #[arg(long)]
    plausible: bool,
    /// Score a list of the pairs in one sector on held-out returns, from a table of prices and one of tickers and sectors.
    #[arg(long, num_args = 2, value_names = ["PRICES", "SECTORS"])]
    stocks: Vec<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if let [prices, sectors] = &arguments.stocks[..] {
        return sectors::run(prices, sectors);
    }
    println!("| truth | n | no list | 50%, 50% | 80%, 40% | 0%, 100% |\n|---|--:|---|---|---|---|");
    for truths::Argument { path, samples } in &arguments.truths {
        let truth = truths::read(path)?;
        row(&truth, truth.variables(), samples.context("give each truth as FILE:N")?, arguments)?;
    }
    arguments.scenarios.iter().try_for_each(|scenario| row(scenario, 100, 100, arguments))
}

/// Prints the mean F1 and false discovery proportion under each list.
fn row(scenario: &dyn Scenario, variables: usize, samples: usize, arguments: &Arguments) -> Result<()> {
    let mut cells = Vec::new();
    for shares in LISTS {
        let replicate =
            |seed| fit(&Dataset::simulate(scenario, variables, samples, seed)?, shares, seed, arguments);
        let all: Vec<Metrics> =
            (1..=arguments.replications).into_par_iter().map(replicate).collect::<Result<_>>()?;
        let mean = |value: fn(&Metrics) -> f64| all.iter().map(value).sum::<f64>() / all.len() as f64;
        cells.push(format!("{:.3} / {:.3}", mean(|own| own.f1.unwrap_or(0.0)), mean(|own| own.fdp)));
    }
    println!("| {} | {samples} | {} |", scenario.name(), cells.join(" | "));
    Ok(())
}

fn fit(dataset: &Dataset, shares: [f64; 2], seed: u64, arguments: &Arguments) -> Result<Metrics> {
    let list = list(dataset, shares, arguments.plausible, &mut Generator::seed_from_u64(seed))?;
    let size = if arguments.one_source_each { 1 } else { list.len().max(1) };
    let mut settings = Settings::default();
    settings.known = KnownPairs::new(&Vec::from_iter(list.chunks(size).map(<[_]>::to_vec)), &[], &[])?;
    settings.kernel = if arguments.pseudo { Kernel::Pseudo } else { Kernel::Exact };
    let estimate = Bayesian::new("known", settings).fit(&dataset.values, dataset.variables(), seed);
    Ok(Metrics::of(&estimate.map_err(anyhow::Error::from_boxed)?, dataset))
}

/// Draws true and false pairs, in these `shares` of the number of true edges.
fn list(
    dataset: &Dataset,
    shares: [f64; 2],
    plausible: bool,
    rng: &mut Generator,
) -> Result<Vec<(usize, usize)>> {
    let variables = dataset.variables();
    let pairs = (0..Symmetric::position(0, variables)).map(Symmetric::pair_at);
    let is_edge = |&(i, k): &(usize, usize)| dataset.edges.contains(&Symmetric::position(i, k));
    let (mut edges, mut others): (Vec<_>, Vec<_>) = pairs.partition(is_edge);
    edges.shuffle(rng);
    others.shuffle(rng);
    if plausible {
        let precision = Mat::from_fn(variables, variables, |i, k| dataset.precision.get(i, k));
        let covariance = Cholesky::new(precision).context("the truth is not positive definite")?.inverse();
        let square =
            |&(i, k): &(usize, usize)| covariance[(k, i)].powi(2) / (covariance[(i, i)] * covariance[(k, k)]);
        others.sort_by(|a, b| square(b).total_cmp(&square(a)));
    }
    let [right, wrong] = shares.map(|share| (share * dataset.edges.len() as f64).round() as usize);
    Ok(edges.into_iter().take(right).chain(others.into_iter().take(wrong)).collect())
}
