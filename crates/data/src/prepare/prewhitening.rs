//! Taking out of each value what it owes to those before it in its series.

use pfgraph_linalg::magnitude;
use pfgraph_parallel as parallel;

use super::{
    transform::{self, Predecessors, ROUNDING},
    variable::Variable,
};
use crate::{
    frozen::{Lags, Step},
    spread::spaced,
};

/// At most so many lags are tried, and no more than leave half of the rows with them all, and so many rows for each.
const MOST_LAGS: usize = 12;
const ROWS_FOR_A_LAG: usize = 15;

/// So many rows and columns choose the number of lags.
const SAMPLE: usize = 20_000;
const COLUMNS: usize = 200;

/// These are the mean products among a value's lags, nearest first, and last the value itself. The column has length 1.
#[derive(Clone)]
struct Moments {
    products: Vec<Vec<f64>>,
    rows: usize,
}

/// This is a regression on the nearest lags.
struct Autoregression {
    slopes: Vec<f64>,
    variance: f64,
}

/// Sets `past` to the values before a row, nearest first, as far back as there are any and at most `most`.
fn look_back(values: &[f64], predecessors: Predecessors, row: usize, most: usize, past: &mut Vec<f64>) {
    let earlier = std::iter::successors(predecessors[row], |&earlier| predecessors[earlier as usize]);
    past.clear();
    past.extend(earlier.map(|row| values[row as usize]).take(most).take_while(|x| !x.is_nan()));
}

impl Moments {
    fn new(values: &[f64], predecessors: Predecessors, lags: usize) -> Self {
        let size = magnitude(values);
        let mut moments = Self { products: vec![vec![0.0; lags + 1]; lags + 1], rows: 0 };
        let mut past = Vec::new();
        for row in spaced(values.len(), SAMPLE).filter(|&row| !values[row].is_nan()) {
            look_back(values, predecessors, row, lags, &mut past);
            if past.len() == lags {
                past.push(values[row]);
                past.iter_mut().for_each(|x| *x /= size);
                for (products, x) in moments.products.iter_mut().zip(&past) {
                    products.iter_mut().zip(&past).for_each(|(product, y)| *product += x * y);
                }
                moments.rows += 1;
            }
        }
        let square = moments.products[lags][lags].max(f64::MIN_POSITIVE);
        moments.products.iter_mut().flatten().for_each(|product| *product /= square);
        moments
    }

    fn pooled(all: &[Self]) -> Self {
        let mut pooled = all[0].clone();
        for own in &all[1..] {
            pooled
                .products
                .iter_mut()
                .flatten()
                .zip(own.products.iter().flatten())
                .for_each(|(sum, x)| *sum += x);
        }
        pooled
    }

    /// Gives the regressions on 1, 2, … lags, by sweeping out one lag after another. A lag that adds nothing has no slope.
    fn regressions(&self) -> Vec<Autoregression> {
        let mut table = self.products.clone();
        let last = table.len() - 1;
        let whole = table[last][last];
        let sweep = |lag: usize| {
            let pivot = table[lag][lag];
            let scale = if pivot > ROUNDING * whole { pivot.recip() } else { 0.0 };
            let line: Vec<f64> = table[lag].iter().map(|x| x * scale).collect();
            for other in &mut table {
                let factor = other[lag];
                other.iter_mut().zip(&line).for_each(|(x, y)| *x -= factor * y);
            }
            table[lag] = line;
            let slopes = table[..=lag].iter().map(|line| line[last]).collect();
            Autoregression { slopes, variance: (table[last][last] / whole).max(ROUNDING) }
        };
        (0..last).map(sweep).collect()
    }

    /// Gives minus twice the log-likelihood under these `slopes`, up to a constant.
    fn deviance(&self, slopes: &[f64]) -> f64 {
        let last = self.products.len() - 1;
        let terms = || slopes.iter().map(|slope| -slope).enumerate().chain([(last, 1.0)]);
        let variance: f64 =
            terms().flat_map(|(a, x)| terms().map(move |(b, y)| x * y * self.products[a][b])).sum();
        self.rows as f64 * variance.max(ROUNDING).ln()
    }
}

/// Gives the most lags that the series are long enough for.
fn most_lags(columns: &[&[f64]], predecessors: Predecessors) -> usize {
    let mut with_lags = [0; MOST_LAGS + 1];
    let mut past = Vec::new();
    for values in columns {
        for row in spaced(values.len(), SAMPLE / 10).filter(|&row| !values[row].is_nan()) {
            look_back(values, predecessors, row, MOST_LAGS, &mut past);
            with_lags[..=past.len()].iter_mut().for_each(|count| *count += 1);
        }
    }
    let is_covered = |&lags: &usize| {
        2 * with_lags[lags] >= with_lags[1] && with_lags[lags] >= ROWS_FOR_A_LAG * lags * columns.len()
    };
    (2..=MOST_LAGS).take_while(is_covered).last().unwrap_or(1)
}

/// Chooses the number of lags by BIC, and whether all columns share their slopes, in which case it gives those. Slopes that
/// differ only by chance would blur the graph.
fn choose(columns: &[&[f64]], predecessors: Predecessors) -> (usize, Option<Vec<Autoregression>>) {
    let most = most_lags(columns, predecessors);
    let each = parallel::map(columns, |values| Moments::new(values, predecessors, most));
    let own: Vec<Vec<Autoregression>> = each.iter().map(Moments::regressions).collect();
    let shared = Moments::pooled(&each).regressions();
    let cost = (each.iter().map(|own| own.rows).sum::<usize>() as f64 / each.len() as f64).max(2.0).ln();
    // Columns are not independent, so even slopes that they share are paid for by each, though by less.
    let score = |&(lags, is_shared): &(usize, bool)| {
        let of_column = |(moments, own): (&Moments, &Vec<Autoregression>)| {
            moments.deviance(&(if is_shared { &shared } else { own })[lags - 1].slopes)
                + if is_shared { 0.5 } else { 1.0 } * cost * lags as f64
        };
        each.iter().zip(&own).map(of_column).sum::<f64>()
    };
    let choices = (1..=most).flat_map(|lags| [(lags, false), (lags, true)]);
    let (lags, is_shared) = choices.min_by(|a, b| score(a).total_cmp(&score(b))).unwrap_or((1, false));
    (lags, is_shared.then_some(shared))
}

/// Replaces each value of some centred variables by its residual on those before it, and gives the number of lags. A value
/// with fewer before it takes those, and is scaled to match. One with none becomes missing.
pub(super) fn prewhiten(variables: &mut [Variable], predecessors: Predecessors) -> usize {
    let sample: Vec<&[f64]> = spaced(variables.len(), COLUMNS).map(|at| &variables[at].values[..]).collect();
    let (lags, shared) = choose(&sample, predecessors);
    parallel::for_each(variables, |Variable { values, steps, .. }| {
        let (residuals, step) = match (lags, &shared) {
            (1, _) => transform::prewhiten(&transform::pairs(values, predecessors)),
            (_, Some(shared)) => residuals(values, predecessors, &shared[..lags]),
            _ => residuals(values, predecessors, &Moments::new(values, predecessors, lags).regressions()),
        };
        steps.push(Step::Lags(Lags { last: transform::last_seen(values), ..step }));
        *values = residuals;
    });
    lags
}

/// Gives the residuals under the `regressions` on 1, 2, … lags, and that step.
fn residuals(values: &[f64], predecessors: Predecessors, regressions: &[Autoregression]) -> (Vec<f64>, Lags) {
    let lags = regressions.len();
    let order =
        |fit: &Autoregression| (fit.slopes.clone(), (regressions[lags - 1].variance / fit.variance).sqrt());
    let orders = Vec::from_iter(regressions.iter().map(order));
    let mut past = Vec::new();
    let residual = |row: usize| {
        look_back(values, predecessors, row, lags, &mut past);
        let Some((slopes, factor)) = past.len().checked_sub(1).map(|at| &orders[at]) else { return f64::NAN };
        (values[row] - pfgraph_linalg::dot(slopes, &past)) * factor
    };
    ((0..values.len()).map(residual).collect(), Lags { intercept: 0.0, orders, last: 0.0 })
}
