//! Columns of repeated identifiers, which name each row's person, school or site. None of them is a variable.

use pfgraph_text::{Message, Setting};

use super::{Recipe, row_design};
use crate::{
    Rule, Table,
    aside::Reason,
    design::{Suspect, sizes},
    labels::{key, levels},
    listed, order,
    remarks::{keepable, with_names},
    spread::{are_whole, has_gaps, quantile, sorted, spaced},
    table::{Cells, Column},
    vocabulary,
};

/// A column with no more values than this may well be a scale of answers, …
const FEW_VALUES: usize = 10;

/// … and one with fewer than this names groups, such as the arms of a trial.
const FEWEST_UNITS: usize = 3;

/// Numbers without a telling name are looked at only among so many columns at either end.
const AT_THE_ENDS: usize = 3;

/// At most so many columns are suspected.
const MOST_SUSPECTS: usize = 6;

/// Other columns' means jump about between a column's values if they vary this many times as much as chance would have it.
const ROUGH: f64 = 2.0;

/// So many other columns show that.
const SAMPLE: usize = 20;

/// Surveys call the columns of their design by these names.
const PRIMARY_UNITS: &str = "psu sdmvpsu varpsu vpsu";
const STRATA: &str = "stratum strata sdmvstra varstr vstrat ststr";

/// Sets aside the numbers that name units, and gives the table's design the columns that might.
pub(super) fn find(table: &mut Table, recipe: &Recipe) {
    if table.is_transposed() || !table.remarks.allow(Rule::Identifiers) {
        return;
    }
    survey(table, recipe);
    let is_open = |at: &usize| !table.columns[*at].is_kept && !recipe.reserves(&table.columns[*at].name);
    let found = (0..table.columns.len()).filter(is_open).filter_map(|at| Some((at, is_certain(table, at)?)));
    let mut found: Vec<(usize, bool)> = found.collect();
    order::sort_by_key(&mut found, |&(_, is_certain)| !is_certain);
    let mut variables = Vec::new();
    for (at, is_certain) in found.into_iter().take(MOST_SUSPECTS) {
        let column = &mut table.columns[at];
        let name = column.name.clone();
        if column.is_variable() {
            column.describes = Some(Reason::Identifier);
            column.doubt = None;
            variables.push(name.clone());
        }
        // What is said of the column's cells is said when it is used.
        let remarks = table.remarks.clone();
        let codes = row_design::codes(table, std::slice::from_ref(&name));
        table.remarks = remarks;
        table.design.suspects.extend(codes.map(|codes| Suspect { name, codes, is_certain }));
    }
    if !variables.is_empty() {
        let deed = format!("Took {} as numbers that name the rows' units.", listed(variables));
        table.remarks.tell(keepable(&Rule::Identifiers.to_string(), Rule::Identifiers, deed));
    }
}

/// Sets aside a survey's strata and primary sampling units, and warns that its design is not being used.
fn survey(table: &mut Table, recipe: &Recipe) {
    let named = |words: &str| {
        table.columns.iter().position(|own| !own.is_kept && vocabulary::is_one_of(&own.name, words))
    };
    let Some(psu) =
        named(PRIMARY_UNITS).filter(|_| recipe.sampling_units.is_empty() && recipe.unit.is_empty())
    else {
        return;
    };
    let places: Vec<usize> = named(STRATA).into_iter().chain([psu]).collect();
    let names: Vec<String> = places.iter().map(|&at| table.columns[at].name.clone()).collect();
    places.iter().for_each(|&at| table.columns[at].describes = Some(Reason::Description));
    let cause = format!(
        "The table seems to be a survey, with its design in {}. Rows that were sampled together or with unequal chances can \
         create false edges.",
        listed(&names)
    );
    let settings = [with_names("sampling_units", &names.join(",")), Setting::named("weights")];
    table
        .remarks
        .warn(Message::new("survey", cause).advise("Use {}, and name its weights with {}.", settings));
}

/// Says whether the column at this place surely names units. It is `None` if it does not even seem to.
fn is_certain(table: &Table, at: usize) -> Option<bool> {
    let column = &table.columns[at];
    let name = &*column.name;
    let repeats = |values: usize| (FEWEST_UNITS..table.rows()).contains(&values);
    match &column.cells {
        Cells::Labels(labels) if repeats(labels.levels().len()) => {
            let is_named = vocabulary::names_units(name) || vocabulary::may_name_units(name);
            let is_many = labels.levels().len() > FEW_VALUES;
            (is_named || is_many).then_some(vocabulary::names_units(name) || (is_named && is_many))
        }
        Cells::Numbers(values) if are_whole(values) => {
            let is_at_an_end = at < AT_THE_ENDS || at + AT_THE_ENDS >= table.columns.len();
            let is_named = vocabulary::names_units(name) || vocabulary::may_name_units(name);
            let is_possible = is_named || (is_at_an_end && !vocabulary::is_design_variable(name));
            is_possible.then_some(())?;
            let layout = Layout::of(values);
            (repeats(layout.values) && names_units(table, column, layout)).then_some(true)
        }
        _ => None,
    }
}

/// This is how a column's values are spread over the rows.
#[derive(Clone, Copy)]
struct Layout {
    values: usize,
    /// They all come equally often.
    is_balanced: bool,
    /// The rows of each come together.
    is_in_runs: bool,
    /// They come in one order, again and again.
    is_cyclic: bool,
    is_sorted: bool,
}

impl Layout {
    fn of(column: &[f64]) -> Self {
        let codes = levels(column.iter().map(|&x| key(x)));
        let sizes = sizes(&codes);
        Self {
            values: sizes.len(),
            is_balanced: sizes.iter().all(|&size| size == sizes[0]),
            is_in_runs: codes.is_sorted(),
            is_cyclic: codes.iter().enumerate().all(|(row, &code)| code as usize == row % sizes.len()),
            is_sorted: column.is_sorted() || column.iter().rev().is_sorted(),
        }
    }
}

/// Says whether a column of repeated whole numbers names units. The weaker its name, the more its values must show.
fn names_units(table: &Table, column: &Column, layout: Layout) -> bool {
    let Layout { values, is_balanced, is_in_runs, is_cyclic, is_sorted } = layout;
    let is_many = values > FEW_VALUES;
    let is_rough = || is_rough(table, column);
    if column.describes.is_some() {
        vocabulary::names_units(&column.name)
    } else if vocabulary::names_units(&column.name) {
        is_many || is_in_runs || is_balanced
    } else if vocabulary::may_name_units(&column.name) {
        is_in_runs || is_cyclic || (is_many && (is_balanced || is_rough()))
    } else {
        // A table may be sorted by a real variable, such as age.
        let is_arranged = (is_in_runs && (is_balanced || !is_sorted)) || (is_cyclic && is_balanced);
        let is_complete = !column.cells.numbers().is_some_and(has_gaps);
        is_many
            && is_complete
            && 2 * values <= table.rows()
            && (is_arranged || ((is_in_runs || is_balanced) && is_rough()))
    }
}

/// Says whether the other columns' means jump about from each value of a `column` to the next. Along a real variable they
/// change smoothly.
fn is_rough(table: &Table, column: &Column) -> bool {
    let Some(own) = column.cells.numbers() else { return false };
    let rows = order::positions(own.len(), &|a, b| own[a].total_cmp(&own[b]));
    let others = spaced(table.columns.len(), SAMPLE)
        .map(|at| &table.columns[at])
        .filter(|other| other.name != column.name);
    let mut squares = Vec::new();
    for values in others.filter_map(Column::measured) {
        let mut within = [0.0; 2];
        // These are each value's mean, and the reciprocal of its number of rows.
        let mut groups: Vec<[f64; 2]> = Vec::new();
        for group in rows.chunk_by(|&a, &b| own[a] == own[b]) {
            let seen = || group.iter().map(|&row| values[row]).filter(|x| !x.is_nan());
            let count = seen().count() as f64;
            let mean = seen().sum::<f64>() / count;
            within[0] += seen().map(|x| (x - mean).powi(2)).sum::<f64>();
            within[1] += (count - 1.0).max(0.0);
            groups.push([mean, count.recip()]);
        }
        squares.extend(groups.windows(3).map(|three| {
            let bend = three[0][0] - 2.0 * three[1][0] + three[2][0];
            bend * bend / (three[0][1] + 4.0 * three[1][1] + three[2][1]) * within[1] / within[0]
        }));
    }
    // The median of a squared normal is 0.455.
    let squares = sorted(squares.into_iter());
    !squares.is_empty() && quantile(&squares, 0.5) > ROUGH * 0.455
}
