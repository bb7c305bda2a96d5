//! Rows that follow each other. If two columns have lag-one correlations r and s, chance alone makes their
//! correlation vary (1 + rs)/(1 − rs) times as much as the model expects.

use pfgraph_linalg::dot;
use pfgraph_parallel as parallel;
use pfgraph_text::Setting;

use crate::{
    listed, order,
    prepare::{Recipe, Transform, transform::with_length, variable::Variable, work::Work},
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

/// Counting the rows as fewer is enough if the columns that follow themselves most add no more than this many times the
/// usual noise.
const EVEN: f64 = 1.5;

/// If the method `examines_rows` and that is enough, there is no warning, and the work may get a note.
pub(super) fn warning(work: &mut Work, recipe: &Recipe, examines_rows: bool) -> Option<Symptom> {
    let variables = &work.variables;
    let rows = Some(work.rows()).filter(|&rows| rows >= FEWEST_ROWS)?;
    let order = work.design.series().map(|series| order::positions(rows, &|a, b| series[a].cmp(&series[b])));
    let correlations = |variable: &Variable| {
        let (mut values, length) = with_length(&variable.values);
        if let Some(order) = &order {
            values = order.iter().map(|&row| values[row]).collect();
        }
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
    // Centring within small groups makes neighbours unlike, and the degrees of freedom allow for that.
    let has_units = work.design.units.is_some() || work.design.sampling_units.is_some();
    if near < 0.0 && (has_units || !recipe.center_by.is_empty()) {
        return None;
    }
    let cause = |likeness: &str| format!("Neighbouring rows {likeness} in {which} (correlation {near:.2})");
    let harm = |likeness: &str| format!("{}, which can create false edges.", cause(likeness));
    let is_sorted = (0.0..WANDERING).contains(&near) && far > 0.75 * near + 0.25 * near.powi(APART as i32);
    if is_sorted && !has_units {
        return Some(Sign::SortedRows.shown(harm("are alike over long stretches")).advise(
            "If they are sorted by a person or a site, name it with {}, or a batch with {}; if that is not recorded, use {}.",
            [Setting::named("unit"), Setting::named("center_by"), Setting::word("hidden", "auto")],
        ));
    }
    let transform = |name| Setting::word("transform", name);
    let can_whiten = !recipe.is_compositional() && !recipe.wants(Transform::Prewhiten);
    let sizes = sorted(all.iter().map(|column| column.1[0].abs()));
    let noise = |size: f64| (1.0 + size * size) / (1.0 - size * size);
    let is_even =
        noise(quantile(&sizes, 0.9)) < EVEN * noise(quantile(&sizes, 0.5)) && 2 * serial.len() > all.len();
    // Prewhitening would lose the order of ordinal values, which does more harm.
    let are_ordinal = variables.iter().filter(|own| own.observed.is_some()).count() * 2 > variables.len();
    if examines_rows && near < WANDERING && (is_even || are_ordinal || !can_whiten || is_sorted) {
        let note =
            Sign::SerialRows.message(format!("{}, so they count as fewer.", cause("follow each other")));
        let note = note.advise(
            "If they are a series in time, more edges can be found with {}.",
            [transform("prewhiten")],
        );
        if can_whiten && !are_ordinal && !is_sorted {
            work.remarks.tell(note);
        }
        return None;
    }
    let message = Sign::SerialRows.shown(harm("follow each other"));
    let are_prices =
        near >= WANDERING && !recipe.takes_logarithms() && variables.iter().all(|v| v.profile.is_positive);
    Some(if !can_whiten {
        message.advise(
            "Keep rows that are further apart, or name their series with {}.",
            [Setting::named("unit")],
        )
    } else if are_prices {
        message.advise(
            "For prices use {}, and for any other series {}.",
            ["log-returns", "prewhiten"].map(transform),
        )
    } else {
        message.advise("Take out what each value owes to those before it, with {}.", [transform("prewhiten")])
    })
}
