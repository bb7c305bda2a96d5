//! The calibration of the diary's model: a truth from its prior, a diary from that, and what is watched.
//!
//! With a graph between persons, their common mean and the effect of a covariate that describes them have flat priors. So,
//! as in a [table](super::table), the first row of each group of persons is observed exactly, and every cut is measured from those.
//! Nothing that is watched may depend on a group's level. A binary variable's observed variance does, so it is tested with one group.

use faer::{Mat, MatRef};
use pfgraph_priors::Generator;
use rand::{RngExt, SeedableRng};

use super::{
    Design,
    statistics::{Statistics, statistics},
    table::interval,
    truth::draw_truth,
};
use crate::{
    Completion, Result, Settings,
    linalg::{add_scaled, dot},
    observed::layers::ordinal::variance_error,
    random::{normal, normals, with_precision},
    temporal::{
        BETWEEN_RATE, Diary, DiaryChain, DiaryState, LagPrior, Layout, Unknowns, Unseen, draw_precision,
        draw_volatility,
    },
};

/// A day has so many times. The prior's lags can be explosive, which a longer series would not survive.
const TIMES: usize = 4;

/// Gives so many rows with this `precision`, one after another.
fn gaussian_rows(count: usize, precision: Mat<f64>, rng: &mut Generator) -> Result<Vec<f64>> {
    let rows = with_precision(normals(count, precision.nrows(), rng), precision)?;
    Ok(rows.row_iter().flat_map(|row| row.iter().copied()).collect())
}

/// Lays out the rows of so many `persons`. With regressors it has a trend, and a covariate of each kind.
fn lay_out(design: &Design, persons: usize) -> Layout {
    let rows = persons * design.observations;
    let column = |value: &dyn Fn(usize) -> f64| Vec::from_iter((0..rows).map(value));
    let owners = Vec::from_iter((0..rows).map(|row| (row / design.observations) as u32));
    let time = |place: usize| (100 * (place / TIMES) + place % TIMES) as i64;
    let layout = Layout::new(&owners, &Vec::from_iter((0..rows).map(|row| time(row % design.observations))));
    if !design.regressors {
        return layout.with_regressors(&[], None);
    }
    let covariates = [column(&|row| (row as f64).sin()), column(&|row| f64::from(owners[row] % 2))];
    layout.with_regressors(&covariates, Some(&column(&|row| row as f64)))
}

/// Draws a state from the prior, and a diary of so many `persons` from it.
pub(super) fn simulate(
    settings: &Settings,
    design: &Design,
    persons: usize,
    mut rng: Generator,
) -> Result<(DiaryState, Diary)> {
    let variables = design.variables;
    let layout = lay_out(design, persons);
    let mut graphs = Vec::new();
    let between = layout.between.as_ref().map(|_| (persons, Some(BETWEEN_RATE)));
    for (observations, diagonal_rate) in [(layout.pairs(), None)].into_iter().chain(between) {
        let own = Design { variables, observations, diagonal_rate, ..Design::default() };
        graphs.push(draw_truth(settings, &own, Generator::from_rng(&mut rng))?);
    }
    let mut lag_prior = LagPrior::start(variables, design.information());
    let (shared_lags, spreads) = lag_prior.draw(&mut rng);
    let spreads = if persons > 1 { spreads } else { [0.0; 2] };
    let spread = |entry: usize| spreads[usize::from(entry.is_multiple_of(variables + 1))];
    let entries = (0..persons).flat_map(|_| shared_lags.iter().enumerate());
    let lags = entries.map(|(entry, lag)| lag + spread(entry) * normal(&mut rng)).collect();
    let (weight_freedom, weights) =
        if persons > 1 { draw_volatility(persons, &mut rng) } else { (1.0, vec![1.0]) };
    let identity = || Mat::identity(variables, variables);
    let wishart =
        |rng: &mut Generator| draw_precision(MatRef::from_column_major_slice(&[], 0, variables), rng);
    let trends = if layout.clock.is_some() { persons } else { 0 };
    let mut unknowns = Unknowns {
        values: vec![0.0; layout.rows() * variables],
        means: gaussian_rows(persons, graphs.get(1).map_or_else(identity, |own| own.precision()), &mut rng)?,
        slopes: gaussian_rows(trends, wishart(&mut rng)?, &mut rng)?,
        coefficients: gaussian_rows(layout.covariates.len(), identity(), &mut rng)?,
        shared_lags,
        lags,
        spreads,
        weights,
        weight_freedom,
    };

    let firsts = gaussian_rows(layout.rows(), wishart(&mut rng)?, &mut rng)?;
    let innovations = gaussian_rows(layout.rows(), graphs[0].precision(), &mut rng)?;
    let mut values: Vec<f64> = Vec::new();
    for (person, rows) in layout.persons.iter().enumerate() {
        for row in rows.clone() {
            let noise =
                &(if layout.follows[row] { &innovations } else { &firsts })[row * variables..][..variables];
            let mut own = Vec::from_iter(noise.iter().map(|x| x / unknowns.weights[person].sqrt()));
            for (j, column) in
                unknowns.lags_of(person).chunks(variables).enumerate().filter(|_| layout.follows[row])
            {
                add_scaled(&mut own, values[(row - 1) * variables + j], column);
            }
            values.extend(own);
        }
    }
    // The deviations of a table of zeros are the effects, with their signs changed.
    let seen = Unseen { bounds: vec![None; layout.rows()], variance: None };
    let blank = Diary::raw(layout, Vec::new(), &vec![&seen; variables], false);
    add_scaled(&mut values, -1.0, &unknowns.deviations(&blank));
    let groups = groups(&blank.layout);
    let unseen = Vec::from_iter((0..variables).map(|j| hide(design, j, groups, &values, &mut rng)));
    unknowns.values.clone_from(&values);
    let diary = Diary::raw(blank.layout, values, &Vec::from_iter(&unseen), true);
    Ok((DiaryState { unknowns, lag_prior, graphs, rng }, diary))
}

/// Gives the number of groups whose level has a flat prior, or else 1. The persons belong to them in turn.
fn groups(layout: &Layout) -> usize {
    layout.between.as_ref().map_or(1, Mat::ncols)
}

/// Gives one variable's values, less their mean in each of so many `groups`.
fn centred_column(design: &Design, variable: usize, groups: usize, values: &[f64]) -> Vec<f64> {
    let column = Vec::from_iter(values[variable..].iter().step_by(design.variables));
    let centred = |group: usize| {
        let own = || column.chunks(design.observations).skip(group).step_by(groups).flatten().copied();
        let mean = own().sum::<f64>() / own().count() as f64;
        Vec::from_iter(own().map(|x| x - mean))
    };
    (0..groups).flat_map(centred).collect()
}

/// Draws what is not seen of one variable of the table.
fn hide(design: &Design, variable: usize, groups: usize, values: &[f64], rng: &mut Generator) -> Unseen {
    let mut bounds = Vec::new();
    for (row, value) in values[variable..].iter().step_by(design.variables).enumerate() {
        let first = (row / design.observations % groups) * design.observations;
        let origin = values[first * design.variables + variable];
        let ends = interval(variable, value - origin).filter(|_| design.intervals);
        let missing = rng.random_bool(design.missing).then_some([f64::NEG_INFINITY, f64::INFINITY]);
        bounds.push(missing.or(ends).filter(|_| row != first).map(|ends| ends.map(|end| origin + end)));
    }
    let column = centred_column(design, variable, groups, values);
    let error = variance_error(column.len()) * normal(rng);
    let variance = (design.is_binary(variable) && groups == 1)
        .then(|| dot(&column, &column) / column.len() as f64 * error.exp());
    Unseen { bounds, variance }
}

/// Gives the statistics of Ω, and then what the diary's model adds.
pub(super) fn watched(chain: &DiaryChain, design: &Design) -> Result<Statistics> {
    let DiaryState { unknowns, lag_prior, graphs, .. } = &chain.state;
    let ln_likelihoods = chain.ln_likelihoods()?;
    let of_graph = |at: usize| {
        statistics(&graphs[at], &Completion::starting(&chain.samples[at]), ln_likelihoods[at], design)
    };
    let mut all = of_graph(0);
    let ln_size = |list: &[f64]| dot(list, list).ln();
    let own_lags = Vec::from_iter(unknowns.shared_lags.iter().step_by(design.variables + 1));
    let cells = (0..design.variables)
        .map(|j| ln_size(&centred_column(design, j, groups(&chain.diary.layout), &unknowns.values)));
    all.extend([
        ("lags", unknowns.shared_lags.iter().filter(|&&lag| lag != 0.0).count() as f64),
        ("own lags", own_lags.iter().filter(|&&&lag| lag != 0.0).count() as f64),
        ("sum of |lags|", unknowns.shared_lags.iter().map(|lag| lag.abs()).sum()),
        ("sum of persons' |lags|", unknowns.lags.iter().map(|lag| lag.abs()).sum()),
        ("log size of x", ln_size(&unknowns.deviations(chain.diary))),
    ]);
    all.extend((design.intervals || design.missing > 0.0).then(|| ("log size of the columns", cells.sum())));
    all.extend(lag_prior.hyperparameters());
    if chain.diary.persons() > 1 {
        all.extend([
            ("log spread of lags", unknowns.spreads[0].ln()),
            ("log spread of own lags", unknowns.spreads[1].ln()),
            ("log freedom of weights", unknowns.weight_freedom.ln()),
            ("log size of weights", ln_size(&unknowns.weights)),
        ]);
    }
    if design.regressors {
        all.push(("log size of slopes", ln_size(&unknowns.slopes)));
        all.push(("log size of coefficients", ln_size(&unknowns.coefficients)));
    }
    match graphs.len() {
        1 => all.push(("log size of means", ln_size(&unknowns.means))),
        _ => {
            let names =
                ["between: log-likelihood", "between: mean log m_jj", "between: links", "between: edges"];
            all.extend(names.into_iter().zip(of_graph(1).into_iter().map(|statistic| statistic.1)));
        }
    }
    Ok(all)
}
