//! How often the intervals of imputed cells cover them, and their error beside that of the Ledoit–Wolf covariance.

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use faer::Mat;
use pfgraph::{
    Results, Silent,
    data::{DataFrame, ReadOptions, Table, Values},
    model::priors::Generator,
};
use pfgraph_linalg::{Cholesky, product};
use pfgraph_simstudy::{Dataset, Scenario};
use rand::{RngExt, SeedableRng};

use super::tables::{fit, share, table};
use crate::support::{means, truths};

/// This share of the cells of so many new rows is hidden.
const HIDDEN: f64 = 0.2;
const NEW_ROWS: usize = 250;

const STOCKS: usize = 60;

/// So many sets of stocks are tried.
const PORTFOLIOS: usize = 5;

/// Gives the means of some rows, and their covariance shrunk towards a multiple of I (Ledoit and Wolf, 2004).
fn ledoit_wolf(values: &[f64], variables: usize) -> (Vec<f64>, Mat<f64>) {
    let rows = (values.len() / variables) as f64;
    let means =
        Vec::from_iter((0..variables).map(|j| values.iter().skip(j).step_by(variables).sum::<f64>() / rows));
    let centred = Mat::from_fn(values.len() / variables, variables, |i, j| {
        (values[i * variables + j] - means[j]) / rows.sqrt()
    });
    let plain = product(centred.transpose(), centred.as_ref());
    let level = (0..variables).map(|j| plain[(j, j)]).sum::<f64>() / variables as f64;
    let distance = plain.squared_norm_l2() - variables as f64 * level * level;
    let noise = centred.row_iter().map(|row| row.squared_norm_l2().powi(2)).sum::<f64>()
        - plain.squared_norm_l2() / rows;
    let shrinkage = (noise / distance).min(1.0);
    (
        means,
        Mat::from_fn(variables, variables, |i, j| {
            (1.0 - shrinkage) * plain[(i, j)] + shrinkage * level * f64::from(i == j)
        }),
    )
}

/// Gives a row with each gap at its conditional mean.
fn filled(row: &[f64], means: &[f64], covariance: &Mat<f64>) -> Result<Vec<f64>> {
    let seen = Vec::from_iter((0..row.len()).filter(|&j| !row[j].is_nan()));
    let factor = Cholesky::new(Mat::from_fn(seen.len(), seen.len(), |a, b| covariance[(seen[a], seen[b])]));
    let weights = factor
        .context("the covariance is singular")?
        .solve(Mat::from_fn(seen.len(), 1, |a, _| row[seen[a]] - means[seen[a]]));
    Ok((0..row.len())
        .map(|j| means[j] + (0..seen.len()).map(|a| covariance[(j, seen[a])] * weights[(a, 0)]).sum::<f64>())
        .collect())
}

fn numbers(frame: &DataFrame) -> Result<Vec<&[f64]>> {
    let numbers = frame.columns.iter().map(|column| match &column.values {
        Values::Numbers(numbers) => Ok(&numbers[..]),
        _ => bail!("{} has no numbers", column.name),
    });
    numbers.collect()
}

/// Hides cells of the `new` rows. It gives the coverage, and the root mean squared error over that of Ledoit and Wolf's
/// estimate from the `fitted` rows.
fn judge(results: &Results, fitted: &[f64], new: &[f64], seed: u64) -> Result<[f64; 2]> {
    let variables = results.names().len();
    let mut rng = Generator::seed_from_u64(seed);
    let shown =
        Vec::from_iter(new.iter().map(|&value| if rng.random_bool(HIDDEN) { f64::NAN } else { value }));
    let cells = results.impute(table(&shown, variables)?, &Silent)?.cells;
    let [values, lower, upper] = [numbers(&cells.values)?, numbers(&cells.lower)?, numbers(&cells.upper)?];
    let (means, covariance) = ledoit_wolf(fitted, variables);
    let peer =
        shown.chunks(variables).map(|row| filled(row, &means, &covariance)).collect::<Result<Vec<_>>>()?;
    let gaps = || {
        (0..new.len()).filter(|&at| shown[at].is_nan()).map(|at| (at / variables, at % variables, new[at]))
    };
    let error = |guess: &dyn Fn(usize, usize) -> f64| {
        gaps().map(|(row, j, truth)| (guess(row, j) - truth).powi(2)).sum::<f64>()
    };
    Ok([
        share(gaps().map(|(row, j, truth)| (lower[j][row]..=upper[j][row]).contains(&truth))),
        (error(&|row, j| values[j][row]) / error(&|row, j| peer[row][j])).sqrt(),
    ])
}

pub fn gaussian(paths: &[PathBuf], replications: u64) -> Result<()> {
    println!("| truth | n | covered | error over Ledoit–Wolf's |\n|---|--:|--:|--:|");
    for path in paths {
        let truth = truths::read(path)?;
        let variables = truth.variables();
        for rows in [50, 200, 1000] {
            let replicate = |seed: u64| {
                let dataset = Dataset::simulate(&truth, variables, rows + NEW_ROWS, seed)?;
                let (fitted, new) = dataset.values.split_at(rows * variables);
                judge(&fit(fitted, variables, seed)?, fitted, new, seed)
            };
            let all = (1..=replications).map(replicate).collect::<Result<Vec<_>>>()?;
            println!("| {} | {rows} | {} |", truth.name(), means::cells(&all, [3; 2]));
        }
    }
    Ok(())
}

/// Fits the log returns of some days, and imputes those of the last days, which follow them.
pub fn stocks(path: &Path) -> Result<()> {
    let prices = Table::read(File::open(path)?, &ReadOptions::default())?;
    let is_whole = |own: &&[f64]| own.iter().all(|&price| price > 0.0);
    let columns = Vec::from_iter(prices.names().filter_map(|name| prices.numbers(name)).filter(is_whole));
    let days = prices.rows().saturating_sub(1 + NEW_ROWS);
    ensure!(columns.len() >= PORTFOLIOS * STOCKS && days >= 250, "the table has too few stocks or days");
    println!("| stocks | days fitted | covered | error over Ledoit–Wolf's |\n|--:|--:|--:|--:|");
    for rows in [120, 250, days] {
        for portfolio in 0..PORTFOLIOS {
            let chosen = || columns[portfolio..].iter().step_by(PORTFOLIOS).take(STOCKS);
            let of_day = |day: usize| chosen().map(move |own| (own[day + 1] / own[day]).ln());
            let returns = Vec::from_iter((days - rows..days + NEW_ROWS).flat_map(of_day));
            let (fitted, new) = returns.split_at(rows * STOCKS);
            let found = judge(&fit(fitted, STOCKS, 1)?, fitted, new, 1)?;
            println!("| set {} | {rows} | {} |", portfolio + 1, means::cells(&[found], [3; 2]));
        }
    }
    Ok(())
}
