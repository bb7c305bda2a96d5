//! Rows that come in units which nobody has declared.

use crate::{
    design::{FEWEST_SAMPLING_UNITS, Suspect, sizes},
    prepare::{Recipe, Transform, work::Work},
    quoted,
    remarks::with_names,
    sign::{Sign, Symptom},
    spread::spaced,
};

/// Identifiers are repeated if at least this share of the rows have one that an earlier row had.
const REPEATED: f64 = 0.05;

/// A column that only might name units does so if its rows correlate by this much, and by this many standard errors.
const ALIKE: f64 = 0.05;
const ERRORS: f64 = 5.0;

/// The rows of a unit are copies if this share of their cells are those of its first row, and they differ from it far less
/// often than from other rows.
const COPIED: f64 = 0.6;

/// So many variables show these.
const SAMPLE: usize = 50;

pub(super) fn warning(work: &Work, recipe: &Recipe) -> Option<Symptom> {
    if work.design.units.is_some() || work.design.sampling_units.is_some() {
        return None;
    }
    let rows = work.rows();
    let columns: Vec<&[f64]> =
        spaced(work.variables.len(), SAMPLE).map(|at| &work.variables[at].values[..]).collect();
    let judged = work.design.suspects.iter().filter_map(|suspect| {
        let sizes = sizes(&suspect.codes);
        let pairs: f64 = sizes.iter().map(|&size| 0.5 * size as f64 * (size as f64 - 1.0)).sum();
        let likeness = columns.iter().map(|column| correlation(column, &suspect.codes, &sizes)).sum::<f64>()
            / columns.len() as f64;
        let is_repeated = sizes.len() > 1 && (rows - sizes.len()) as f64 >= REPEATED * rows as f64;
        let is_alike = likeness.abs() > ALIKE.max(ERRORS / (2.0 * pairs).sqrt());
        (is_repeated && (suspect.is_certain || is_alike)).then_some((suspect, sizes.len(), likeness.abs()))
    });
    let (Suspect { name, codes, .. }, units, _) =
        judged.max_by(|a, b| a.0.is_certain.cmp(&b.0.is_certain).then(a.2.total_cmp(&b.2)))?;
    let found = format!("{} has {units} values in {rows} rows", quoted(name));
    let [unit, sampling_units] = ["unit", "sampling_units"].map(|setting| with_names(setting, name));
    if are_copies(&columns, codes, units) && !recipe.takes_logarithms() {
        let cause = format!(
            "{found}, and the rows with one value are near copies, as stacked imputations are. Copies can create false edges."
        );
        let remedy =
            "Count each set once with {}. With {} only the differences between the copies would be left.";
        return Some(Sign::RepeatedIdentifiers.shown(cause).advise(remedy, [sampling_units, unit]));
    }
    let cause = format!(
        "{found}, so it seems to name each row's person, school or site. Rows of one unit are not independent, and can create \
         false edges."
    );
    if recipe.wants(Transform::LogReturns) || recipe.wants(Transform::Prewhiten) {
        return Some(
            Sign::RepeatedIdentifiers.shown(cause).advise("Make each a series of its own with {}.", [unit]),
        );
    }
    if units < FEWEST_SAMPLING_UNITS {
        return Some(
            Sign::RepeatedIdentifiers.shown(cause).advise("Use {} for the graph within the units.", [unit]),
        );
    }
    let remedy = "Use {} for the graph within the units, or {} for the graph of all rows together.";
    Some(Sign::RepeatedIdentifiers.shown(cause).advise(remedy, [unit, sampling_units]))
}

/// Gives the mean product of two rows of one unit, over the mean square, in a centred column. The units have these `sizes`.
fn correlation(column: &[f64], codes: &[u32], sizes: &[usize]) -> f64 {
    let direction = pfgraph_linalg::unit(column);
    let mut sums = vec![0.0; sizes.len()];
    direction.iter().zip(codes).for_each(|(x, &code)| sums[code as usize] += x);
    let pairs: f64 = sizes.iter().map(|&size| size as f64 * (size as f64 - 1.0)).sum();
    (pfgraph_linalg::dot(&sums, &sums) - 1.0) * column.len() as f64 / pairs.max(1.0)
}

fn are_copies(columns: &[&[f64]], codes: &[u32], units: usize) -> bool {
    let mut first = vec![None; units];
    let firsts: Vec<usize> =
        (0..codes.len()).map(|row| *first[codes[row] as usize].get_or_insert(row)).collect();
    let later: Vec<usize> = (0..codes.len()).filter(|&row| firsts[row] != row).collect();
    let share = |other: &dyn Fn(usize) -> usize| {
        let equal = |column: &&[f64]| later.iter().filter(|&&row| column[row] == column[other(row)]).count();
        columns.iter().map(equal).sum::<usize>() as f64 / (later.len() * columns.len()) as f64
    };
    let within = share(&|row| firsts[row]);
    let between = share(&|row| first[(codes[row] as usize + 1) % units].unwrap_or(row));
    within > COPIED && 1.0 - within < 0.4 * (1.0 - between)
}
