//! The usual way with a diary, as a baseline: least squares on person-centred lags, pooled over the persons, and the rule of
//! Benjamini and Hochberg (1995). The other two graphs are tests of the partial correlations of the residuals and of the means.

use anyhow::{Context, Result};
use faer::Mat;
use pfgraph_linalg::{Cholesky, product};
use pfgraph_simstudy::Diary;

const FDR: f64 = 0.1;

pub type Pairs = Vec<(usize, usize)>;

/// These are the lags between variables, the contemporaneous edges, and those between persons.
pub type Graphs = [Pairs; 3];

/// Selects among pairs that each have a statistic which is standard normal if there is no edge.
fn select(mut tests: Vec<((usize, usize), f64)>) -> Pairs {
    tests.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let p_value = |z: f64| special::Error::compl_error(z.abs() / std::f64::consts::SQRT_2);
    let passes = |&count: &usize| p_value(tests[count - 1].1) <= FDR * count as f64 / tests.len() as f64;
    let count = (1..=tests.len()).rfind(passes).unwrap_or(0);
    tests[..count].iter().map(|test| test.0).collect()
}

fn inverse_scatter(rows: &Mat<f64>) -> Option<Mat<f64>> {
    Some(Cholesky::new(product(rows.transpose(), rows.as_ref()))?.inverse())
}

/// Tests the partial correlations of centred `rows` with these degrees of `freedom`, by Fisher's z.
fn partial_correlations(rows: &Mat<f64>, freedom: f64) -> Pairs {
    let left = freedom - rows.ncols() as f64;
    let Some(omega) = inverse_scatter(rows).filter(|_| left > 0.0) else { return Vec::new() };
    let test = |(j, k): (usize, usize)| {
        ((j, k), (omega[(j, k)] / (omega[(j, j)] * omega[(k, k)]).sqrt()).atanh() * left.sqrt())
    };
    select((0..rows.ncols()).flat_map(|k| (0..k).map(move |j| (j, k))).map(test).collect())
}

pub fn fit(diary: &Diary) -> Result<Graphs> {
    let d = diary.design.variables;
    let is_whole = |row: usize| diary.values[row * d..][..d].iter().all(|x| !x.is_nan());
    let whole = Vec::from_iter((0..diary.rows()).filter(|&row| is_whole(row)));
    let person = |row: usize| diary.key(row)[0];
    let persons = Vec::from_iter(whole.chunk_by(|&a, &b| person(a) == person(b)));
    let mean = |at: usize, j: usize| {
        persons[at].iter().map(|row| diary.values[row * d + j]).sum::<f64>() / persons[at].len() as f64
    };
    let means = Mat::from_fn(persons.len(), d, mean);
    let follows = |&(_, row): &(usize, usize)| diary.key(row)[2] > 1 && is_whole(row - 1);
    let placed = persons.iter().enumerate().flat_map(|(at, rows)| rows.iter().map(move |&row| (at, row)));
    let pairs = Vec::from_iter(placed.filter(follows));
    let centred = |lag: usize| {
        Mat::from_fn(pairs.len(), d, |at, j| {
            diary.values[(pairs[at].1 - lag) * d + j] - means[(pairs[at].0, j)]
        })
    };
    let [later, earlier] = [0, 1].map(centred);

    let inverse = inverse_scatter(&earlier).context("the lags are collinear")?;
    let lags = product(inverse.as_ref(), product(earlier.transpose(), later.as_ref()).as_ref());
    let residuals = later - product(earlier.as_ref(), lags.as_ref());
    let freedom = (pairs.len() - d) as f64 - persons.len() as f64;
    let error = |from: usize, to: usize| {
        (inverse[(from, from)] * residuals.col(to).squared_norm_l2() / freedom).sqrt()
    };
    let crossing = (0..d * d).map(|at| (at / d, at % d)).filter(|(from, to)| from != to);
    let temporal =
        select(crossing.map(|(from, to)| ((from, to), lags[(from, to)] / error(from, to))).collect());
    let centred_means =
        Mat::from_fn(persons.len(), d, |at, j| means[(at, j)] - means.col(j).sum() / persons.len() as f64);
    Ok([
        temporal,
        partial_correlations(&residuals, freedom),
        partial_correlations(&centred_means, persons.len() as f64 - 1.0),
    ])
}
