//! Rows that follow each other. If two columns have lag-one correlations r and s, chance alone makes their
//! correlation vary (1 + rs)/(1 − rs) times as much as the model expects.

use pfgraph_linalg::dot;
use pfgraph_parallel as parallel;
use pfgraph_text::Setting;

use crate::{
    listed,
    prepare::{Recipe, Transform, roles::Variable, transform::with_length},
    sign::{Sign, Symptom},
    spread::{quantile, sorted},
};

/// Fewer rows say nothing.
const FEWEST_ROWS: usize = 30;

/// A smaller lag-one correlation does little harm in most columns, or in a few.
const HARMFUL_IN_MOST: f64 = 0.25;
const HARMFUL_IN_FEW: f64 = 0.4;

/// It counts if most columns are this many standard errors from zero, or if two are this many further than the
/// largest of independent columns would be.
const ERRORS_OF_MOST: f64 = 3.2;
const ERRORS_BEYOND: f64 = 1.5;

/// Above this, a series wanders as prices do.
const WANDERING: f64 = 0.9;

/// Rows this far apart are about as alike as neighbours if they are sorted by group, and much less in a series.
const APART: usize = 4;

pub(super) fn warning(variables: &[Variable], recipe: &Recipe) -> Option<Symptom> {
    let rows = Some(variables[0].values.len()).filter(|&rows| rows >= FEWEST_ROWS)?;
    let correlations = |variable: &Variable| {
        let (values, length) = with_length(&variable.values);
        [1, APART].map(|lag| dot(&values[lag..], &values[..rows - lag]) / (length * length))
    };
    let all = parallel::map(variables, |variable| (variable, correlations(variable)));
    let beyond = |harmful: f64, errors: f64| -> Vec<_> {
        all.iter().filter(|(_, lags)| lags[0].abs() > harmful.max(errors / (rows as f64).sqrt())).collect()
    };
    let many = beyond(HARMFUL_IN_MOST, ERRORS_OF_MOST);
    let clear = beyond(HARMFUL_IN_FEW, ERRORS_BEYOND + (2.0 * (all.len() as f64).ln()).sqrt());
    let (serial, which) = match 2 * many.len() > all.len() {
        true => (many, "most columns".into()),
        false if clear.len() > 1 => (clear.clone(), listed(clear.iter().map(|column| &column.0.name))),
        false => return None,
    };
    let [near, far] = [0, 1].map(|lag| quantile(&sorted(serial.iter().map(|column| column.1[lag])), 0.5));
    let cause = |likeness: &str| {
        format!(
            "Neighbouring rows {likeness} in {which} (correlation {near:.2}), and the false discovery rate holds only \
             for independent rows."
        )
    };
    if (0.0..WANDERING).contains(&near) && far > 0.75 * near + 0.25 * near.powi(APART as i32) {
        return Some(Sign::SortedRows.shown(cause("are alike over long stretches")).advise(
            "If they are sorted by a group or a batch, name it with {}; if that is not recorded, use {}.",
            [Setting::named("center_by"), Setting::word("hidden", "auto")],
        ));
    }
    let message = Sign::SerialRows.shown(cause("follow each other"));
    let transform = |name| Setting::word("transform", name);
    let are_prices =
        near >= WANDERING && !recipe.takes_logarithms() && variables.iter().all(|v| v.profile.is_positive);
    Some(if recipe.is_compositional() || recipe.wants(Transform::Prewhiten) {
        message.advise(
            "Keep rows that are further apart, or name their groups with {}.",
            [Setting::named("center_by")],
        )
    } else if are_prices {
        message.advise(
            "For prices use {}, and for any other series {}.",
            ["log-returns", "prewhiten"].map(transform),
        )
    } else {
        message.advise("Take out what each value owes to the one before, with {}.", [transform("prewhiten")])
    })
}
