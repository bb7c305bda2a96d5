//! How many times as noisy a diary's estimates are as those of Gaussian rows with one Ω. Heavy tails, spells of turmoil and
//! persons with graphs of their own all add to that.

use faer::Mat;

use super::{Diary, FEWEST_PERSONS, Unknowns};
use crate::{
    diagnostics::quantile,
    linalg::{gram, product},
};

/// With few persons, the products of residuals are summed over stretches of so many rows, and not over each person.
const STRETCH: usize = 10;

/// Rows count as fewer if their products vary at least so many times as much as the model expects, and by so many
/// standard errors more.
const LEAST_INFLATION: f64 = 1.1;
const ERRORS: f64 = 3.0;

/// Gives the numbers of the rows that follow another, in each run of them that may share more than the model says.
fn clusters(diary: &Diary) -> Vec<usize> {
    let layout = &diary.layout;
    let mut sizes = Vec::new();
    for rows in &layout.persons {
        let pairs = rows.clone().filter(|&row| layout.follows[row]).count();
        let length = if diary.persons() < FEWEST_PERSONS { STRETCH } else { pairs.max(1) };
        sizes.extend((0..pairs).step_by(length).map(|first| length.min(pairs - first)));
    }
    sizes
}

/// Gives the median of some `ratios` of variances if it is clearly above 1, and otherwise 1. Each has these degrees of `freedom`.
fn beyond_chance(mut ratios: Vec<f64>, freedom: f64) -> f64 {
    // This is the median of a χ² variable over its mean, after Wilson and Hilferty.
    let usual = (1.0 - 2.0 / (9.0 * freedom)).powi(3);
    let ratio = quantile(&mut ratios, 0.5) / usual;
    let error = (std::f64::consts::PI / (freedom * ratios.len() as f64)).sqrt();
    if ratio > LEAST_INFLATION.max(1.0 + ERRORS * error) { ratio } else { 1.0 }
}

/// Says how many times as much the partial correlations vary between [`clusters`] as Gaussian rows would have
/// them. Column j of the `pulls` is what the other variables leave of variable j's residual.
pub(super) fn of_omega(diary: &Diary, pulls: &Mat<f64>) -> f64 {
    let sizes = clusters(diary);
    let variables = pulls.ncols();
    if sizes.len() < FEWEST_PERSONS {
        return 1.0;
    }
    let whole = gram(pulls.as_ref());
    let correlation =
        |own: &Mat<f64>, j: usize, k: usize| own[(j, k)] / (whole[(j, j)] * whole[(k, k)]).sqrt();
    let pairs = || (0..variables).flat_map(|j| (0..j).map(move |k| (j, k)));
    let mut ratios = vec![0.0; pairs().count()];
    let mut first = 0;
    for &size in &sizes {
        let own = gram(pulls.subrows(first, size));
        first += size;
        for (ratio, (j, k)) in ratios.iter_mut().zip(pairs()) {
            let overall = correlation(&whole, j, k);
            let influence =
                correlation(&own, j, k) - 0.5 * overall * (correlation(&own, j, j) + correlation(&own, k, k));
            *ratio += pulls.nrows() as f64 * (influence / (1.0 - overall * overall)).powi(2);
        }
    }
    let count = (pulls.nrows() as f64).powi(2) / sizes.iter().map(|&size| (size as f64).powi(2)).sum::<f64>();
    let freedom = (count - 1.0).max(1.0);
    beyond_chance(ratios.into_iter().map(|ratio| ratio * (freedom + 1.0) / freedom).collect(), freedom)
}

/// Gives the same for the lags, whose estimates vary more if large residuals follow large values.
pub(super) fn of_lags(diary: &Diary, unknowns: &Unknowns, pulls: &Mat<f64>) -> f64 {
    let variables = diary.variables();
    let rows = pulls.nrows() as f64;
    // A row of zeros in front puts each row in the place of the next.
    let shifted = [vec![0.0; variables], unknowns.deviations(diary)].concat();
    let earlier = unknowns.weighted(diary, &shifted, true);
    let [before, after] = [&earlier, pulls].map(|own| {
        let totals = Vec::from_iter(own.col_iter().map(|column| column.squared_norm_l2()));
        Mat::from_fn(own.nrows(), variables, |row, j| own[(row, j)].powi(2) / totals[j])
    });
    let products = product(before.transpose(), after.as_ref());
    beyond_chance(
        products.col_iter().flat_map(|column| column.iter().map(|x| rows * x)).collect(),
        0.5 * rows,
    )
}
