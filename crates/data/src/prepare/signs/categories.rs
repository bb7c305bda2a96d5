//! Categories that are written as numbers: as whole-number codes, or as a column of 0s and 1s for each.
//!
//! Taken as ordered, codes allow only for the part of their effect that rises or falls with them. The rest joins the variables
//! that they shift to each other.

use pfgraph_parallel as parallel;

use super::ties;
use crate::{
    listed,
    prepare::{
        Ordinal, Recipe, Transform, nominal::dummies, transform::moments, variable::Variable, work::Work,
    },
    remarks::with_names,
    sign::{Sign, Symptom},
    spread::{are_whole, spaced},
    vocabulary,
};

/// Codes have from three to so many values, …
const MOST_CODES: usize = 30;

/// … of which those with fewer rows than this are passed over.
const FEWEST_ROWS: f64 = 5.0;

/// The search looks at no more than these rows and columns of codes, and at so many other variables as make this many cells.
const MOST_ROWS: usize = 5000;
const MOST_CANDIDATES: usize = 2000;
const CELLS: usize = 100_000_000;

/// No value counts as more than so many standard deviations from its mean.
const FARTHEST: f64 = 3.0;

/// The shifts that no order of rising or falling means explains must be this share of a variable's variance, …
const LEAST_SHARE: f64 = 0.02;

/// … this share of all that the codes explain of it, …
const LEAST_DISORDER: f64 = 0.2;

/// … and so large that chance would give them in one table of so many.
const TABLES: f64 = 1000.0;

/// A binary variable with such a name is a pair of categories, and no cut through a latent Gaussian.
const TWO_CATEGORIES: &str = "sex gender male female woman treatment treated arm group condition";

/// If it correlates by this much with two others, the latent Gaussian leaves a partial correlation of about 0.04 between those.
const LEAST_CORRELATION: f64 = 0.27;

/// These are the names of the columns that seem to be categories.
#[derive(Clone, Default)]
pub(crate) struct Suspects {
    variables: Vec<String>,
    covariates: Vec<String>,
    dummies: Vec<Vec<String>>,
    binary: Vec<String>,
}

impl Suspects {
    /// Looks at the values as they were read. The rows of a series are too alike for the test of codes.
    pub(in crate::prepare) fn find(
        work: &Work,
        recipe: &Recipe,
        is_named_ordinal: &dyn Fn(&Variable) -> bool,
    ) -> Self {
        let open = || {
            work.variables
                .iter()
                .enumerate()
                .filter(|own| own.1.block.is_none() && !recipe.is_compositional())
        };
        let names = |set: Vec<usize>| set.into_iter().map(|at| work.variables[at].name.clone()).collect();
        let dummies = dummies::exclusive(open().map(|(at, own)| (at, &own.values[..])));
        let mut suspects = Self { dummies: dummies.into_iter().map(names).collect(), ..Self::default() };
        if work.is_diary() || recipe.wants(Transform::LogReturns) || recipe.wants(Transform::Prewhiten) {
            return suspects;
        }
        let are_named = matches!(recipe.ordinal, Some(Ordinal::Columns(_)));
        let variables = open()
            .map(|own| own.1)
            .filter(|own| !(own.has_known_order || (are_named && is_named_ordinal(own))));
        let is_named_so = |own: &&Variable| vocabulary::is_one_of(&own.name, TWO_CATEGORIES);
        let binary = variables.clone().filter(is_named_so).filter(|own| shifts_two(own, work));
        suspects.binary = binary.map(|own| own.name.clone()).collect();
        let columns =
            work.numeric_covariates.iter().map(|own| (true, own)).chain(variables.map(|own| (false, own)));
        let rows = Vec::from_iter(spaced(work.rows(), MOST_ROWS));
        let coded = columns
            .filter_map(|(is_covariate, own)| Some((is_covariate, &own.name, codes(&own.values, &rows)?)));
        let candidates = Vec::from_iter(coded.take(MOST_CANDIDATES));
        if candidates.is_empty() {
            return suspects;
        }
        let others = spaced(work.variables.len(), (CELLS / (candidates.len() * rows.len())).max(1));
        let others = Vec::from_iter(others.map(|at| standardised(&work.variables[at].values, &rows)));
        let surprise = (TABLES * (candidates.len() * others.len()) as f64).ln();
        let shifts =
            |at: usize| others.iter().any(|other| shifts_in_no_order(&candidates[at].2, other, surprise));
        for at in parallel::positions(candidates.len(), &shifts) {
            let (is_covariate, name, _) = candidates[at];
            if is_covariate { &mut suspects.covariates } else { &mut suspects.variables }.push(name.clone());
        }
        suspects
    }

    /// Gives the warnings on those that are still in use. Each remedy names `center_by` last.
    pub(in crate::prepare) fn warnings(mut self, work: &Work) -> Vec<Symptom> {
        let is_variable = |name: &String| work.variables.iter().any(|own| own.name == *name);
        self.variables.retain(is_variable);
        self.binary
            .retain(|name| work.variables.iter().any(|own| own.name == *name && own.observed.is_some()));
        self.dummies.retain(|set| set.iter().filter(|name| is_variable(name)).count() > 1);
        let settings =
            |names: &[String]| ["nominal", "center_by"].map(|setting| with_names(setting, &names.join(",")));
        let codes = |names: &[String], role: &str, remedy: &str| {
            let cause = format!(
                "The whole numbers of {} shift other variables in no order, as the codes of categories do. {role} they can create \
                 false edges.",
                listed(names)
            );
            (!names.is_empty()).then(|| Sign::Categories.shown(cause).advise(remedy, settings(names)))
        };
        let of_variables = codes(
            &self.variables,
            "Taken as ordered,",
            "Make each one node with {}, or take out its groups with {}.",
        );
        let of_binary = (!self.binary.is_empty()).then(|| {
            let cause = format!(
                "The two values of {} seem to be categories that shift other variables. Taken as ordinal, they can create false edges.",
                listed(&self.binary)
            );
            let remedy = "Take them as categories with {}, or take out their groups with {}.";
            Sign::Categories.shown(cause).advise(remedy, settings(&self.binary))
        });
        let instead =
            "In place of adjusting for it, make it one node with {}, or take out its groups with {}.";
        let of_dummies = (!self.dummies.is_empty()).then(|| {
            let sets = Vec::from_iter(self.dummies.iter().map(listed)).join("; nor of ");
            let cause = format!(
                "No row has a 1 in more than one of {sets}. They seem to be the levels of one variable, and as several they \
                 create false edges."
            );
            let remedy = "Make them one node with {}, or take out their groups with {}.";
            Sign::Categories.shown(cause).advise(remedy, settings(&self.dummies.concat()))
        });
        [of_variables, codes(&self.covariates, "Regressed out as a number,", instead), of_dummies, of_binary]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// Gives the rank of each of some `rows` among the column's values, if those could be codes. A gap has [`MOST_CODES`].
fn codes(values: &[f64], rows: &[usize]) -> Option<Vec<u8>> {
    let mut levels: Vec<f64> = Vec::new();
    for value in rows.iter().map(|&row| values[row]).filter(|x| !x.is_nan()) {
        if let Err(at) = levels.binary_search_by(|level| level.total_cmp(&value)) {
            (levels.len() < MOST_CODES && are_whole(&[value])).then(|| levels.insert(at, value))?;
        }
    }
    let code = |&row: &usize| {
        levels.binary_search_by(|level| level.total_cmp(&values[row])).unwrap_or(MOST_CODES) as u8
    };
    (levels.len() > 2).then(|| rows.iter().map(code).collect())
}

/// Says whether a variable has two values, and correlates clearly with two others.
fn shifts_two(variable: &Variable, work: &Work) -> bool {
    let rows = Vec::from_iter(spaced(work.rows(), MOST_ROWS));
    let own = standardised(&variable.values, &rows);
    let least =
        LEAST_CORRELATION.max((2.0 * (TABLES * work.variables.len() as f64).ln() / rows.len() as f64).sqrt());
    let is_shifted = |other: &&Variable| {
        let products = standardised(&other.values, &rows).into_iter().zip(&own).map(|(x, y)| x * y);
        other.name != variable.name && moments(&Vec::from_iter(products)).0.abs() > least
    };
    ties::levels_and_pile(&variable.values).0 == 2
        && work.variables.iter().filter(is_shifted).nth(1).is_some()
}

fn standardised(values: &[f64], rows: &[usize]) -> Vec<f64> {
    let (mean, deviation) = moments(values);
    rows.iter().map(|&row| ((values[row] - mean) / deviation).clamp(-FARTHEST, FARTHEST)).collect()
}

/// Says whether the means of some `values` neither rise nor fall with the `codes`. Chance gives as much with a probability of
/// at most e^−`surprise`, by the bound of Laurent and Massart (2000) on χ².
fn shifts_in_no_order(codes: &[u8], values: &[f64], surprise: f64) -> bool {
    let mut sums = [[0.0; 3]; MOST_CODES + 1];
    for (&code, &x) in codes.iter().zip(values).filter(|cell| !cell.1.is_nan()) {
        let [count, sum, squares] = sums[code as usize];
        sums[code as usize] = [count + 1.0, sum + x, squares + x * x];
    }
    let levels = Vec::from_iter(sums[..MOST_CODES].iter().filter(|level| level[0] >= FEWEST_ROWS));
    let [count, sum, squares] = [0, 1, 2].map(|at| levels.iter().map(|level| level[at]).sum::<f64>());
    let explained: f64 = levels.iter().map(|level| level[1] * level[1] / level[0]).sum();
    let [total, between] = [squares, explained].map(|own| own - sum * sum / count);
    let in_order = [1.0, -1.0].map(|sign| rising(levels.iter().map(|level| [level[0], sign * level[1]])));
    let disorder = explained - in_order[0].max(in_order[1]);
    // A level may vary more than the others, as the high values of a skewed variable do.
    let spread = |level: &&[f64; 3]| (level[2] - level[1] * level[1] / level[0]) / (level[0] - 1.0);
    let noise = (levels.iter().map(spread).sum::<f64>() / levels.len() as f64).max((total - between) / count);
    let freedom = levels.len() as f64 - 2.0;
    freedom > 0.0
        && disorder > noise * (freedom + 2.0 * (freedom * surprise).sqrt() + 2.0 * surprise)
        && disorder - freedom * noise > LEAST_SHARE * total
        && disorder > LEAST_DISORDER * between
}

/// Gives the sum of squares that rising means explain of some `levels`, each a count and a sum, by pooling adjacent violators.
fn rising(levels: impl Iterator<Item = [f64; 2]>) -> f64 {
    let mut pools: Vec<[f64; 2]> = Vec::new();
    for mut pool in levels {
        while let Some(last) = pools.pop_if(|last| last[1] * pool[0] > pool[1] * last[0]) {
            pool = [pool[0] + last[0], pool[1] + last[1]];
        }
        pools.push(pool);
    }
    pools.iter().map(|pool| pool[1] * pool[1] / pool[0]).sum()
}
