//! Keeping and leaving out what the user names, on either axis.

use std::collections::HashMap;

use pfgraph_text::{Message, Setting};
use wildmatch::WildMatch;

use super::Recipe;
use crate::{Error, Table, aside::Reason, listed, order::retain, quoted, table::Column};

/// The names along one side of the table.
struct Axis<'a> {
    names: Vec<&'a str>,
    positions: HashMap<&'a str, Vec<usize>>,
}

/// For the columns and for the rows' names: those that were named, if any were.
type Marks = [Option<Vec<bool>>; 2];

impl<'a> Axis<'a> {
    fn new(names: Vec<&'a str>) -> Self {
        let mut positions = HashMap::<_, Vec<usize>>::new();
        names.iter().enumerate().for_each(|(at, name)| positions.entry(*name).or_default().push(at));
        Self { names, positions }
    }

    fn exact(&self, item: &str) -> Vec<usize> {
        self.positions.get(item).cloned().unwrap_or_default()
    }

    /// Two names and all between them in the file. A name may have a colon of its own.
    fn range(&self, item: &str) -> Vec<usize> {
        let ends = item.match_indices(':').find_map(|(at, _)| {
            Some((self.positions.get(item[..at].trim())?[0], self.positions.get(item[at + 1..].trim())?[0]))
        });
        ends.map_or(Vec::new(), |(from, to)| (from.min(to)..=from.max(to)).collect())
    }

    fn pattern(&self, item: &str) -> Vec<usize> {
        let Some(pattern) = item.contains(['*', '?']).then(|| WildMatch::new(item)) else {
            return Vec::new();
        };
        (0..self.names.len()).filter(|&at| pattern.matches(self.names[at])).collect()
    }
}

/// Leaves the table with the columns and the rows that the recipe asks for, and its covariates.
pub(super) fn apply(table: &mut Table, recipe: &Recipe) -> Result<(), Error> {
    for (setting, names) in recipe.roles() {
        if let Some(name) = names.iter().find(|name| !table.names().any(|known| known == *name)) {
            return Err(unknown(table, setting, name));
        }
    }
    if recipe.columns.is_empty() && recipe.exclude.is_empty() {
        return Ok(());
    }
    let columns = Axis::new(table.names().collect());
    // A million labels take time to index.
    let needs_rows =
        table.is_transposed() || recipe.exclude.iter().any(|item| columns.exact(item).is_empty());
    let axes = [columns, Axis::new(if needs_rows { table.row_names() } else { Vec::new() })];
    let mut warnings = Vec::new();
    let chosen = marks(table, &axes, "columns", &recipe.columns, &mut warnings)?;
    let excluded = marks(table, &axes, "exclude", &recipe.exclude, &mut warnings)?;
    let is_unchosen = |axis: usize, at: usize| {
        let is_needed = |column: &Column| column.is_kept || column.describes == Some(Reason::Weight);
        chosen[axis].as_ref().is_some_and(|chosen| !chosen[at])
            && !(axis == 0 && is_needed(&table.columns[at]))
    };
    let is_excluded = |axis: usize, at: usize| excluded[axis].as_ref().is_some_and(|excluded| excluded[at]);
    let is_reserved = |at: usize| recipe.reserves(axes[0].names[at]);
    let columns = || (0..table.columns.len()).filter(|&at| !is_reserved(at)).map(|at| (0, at));
    let rows = || (0..table.rows()).map(|row| (1, table.name_position(row)));
    let mut notes = Vec::new();
    for (deed, test) in
        [("Left out, as not chosen:", &is_unchosen as &dyn Fn(_, _) -> _), ("Excluded", &is_excluded)]
    {
        let names = |side: &mut dyn Iterator<Item = (usize, usize)>| -> Vec<&str> {
            side.filter(|&(axis, at)| test(axis, at)).map(|(axis, at)| axes[axis].names[at]).collect()
        };
        let (columns, mut rows) = (names(&mut columns()), names(&mut rows()));
        notes.extend((!columns.is_empty()).then(|| format!("{deed} {}.", listed(columns))));
        let count = rows.len();
        rows.dedup();
        notes.extend((count > 0).then(|| format!("{deed} {count} observation(s), {}.", listed(rows))));
    }
    let stays = |axis, at| !is_unchosen(axis, at) && !is_excluded(axis, at);
    let keep_columns: Vec<bool> =
        (0..table.columns.len()).map(|at| is_reserved(at) || stays(0, at)).collect();
    let keep_rows: Vec<bool> = rows().map(|(axis, at)| stays(axis, at)).collect();
    retain(&mut table.columns, &keep_columns);
    if keep_rows.contains(&false) {
        table.keep_rows(&keep_rows);
    }
    notes.into_iter().for_each(|note| table.remarks.note(note));
    table.remarks.warnings.extend(warnings);
    Ok(())
}

/// The positions of the columns that each item names.
pub(super) fn columns(table: &Table, setting: &str, items: &[String]) -> Result<Vec<Vec<usize>>, Error> {
    let axis = Axis::new(if items.is_empty() { Vec::new() } else { table.names().collect() });
    let find = |item: &String| {
        let mut ways = [Axis::exact, Axis::range, Axis::pattern].into_iter().map(|find| find(&axis, item));
        ways.find(|found| !found.is_empty()).ok_or_else(|| unknown(table, setting, item))
    };
    items.iter().map(find).collect()
}

/// A name comes before a range or a pattern, and a column before a row.
fn marks(
    table: &Table,
    axes: &[Axis; 2],
    setting: &str,
    items: &[String],
    warnings: &mut Vec<Message>,
) -> Result<Marks, Error> {
    let mut marks = Marks::default();
    for item in items {
        // The rows of a file that is not transposed are no columns, and are left out by name only.
        let reaches_rows =
            |way: usize| table.is_transposed() || (setting == "exclude" && way == 0 && !item.is_empty());
        let found =
            [Axis::exact, Axis::range, Axis::pattern].into_iter().enumerate().find_map(|(way, find)| {
                let rows = if reaches_rows(way) { find(&axes[1], item) } else { Vec::new() };
                Some([find(&axes[0], item), rows]).filter(|found| found.iter().any(|side| !side.is_empty()))
            });
        let found = found.ok_or_else(|| unknown(table, setting, item))?;
        let axis = usize::from(found[0].is_empty());
        if axis == 0 && !found[1].is_empty() && table.is_transposed() {
            let headings = listed(found[1].iter().map(|&at| axes[1].names[at]));
            let cause =
                format!("{} was applied to the variables, but also matches {headings}.", quoted(item));
            warnings.push(
                Message::new("ambiguous-name", cause)
                    .advise("Give full names in {}.", [Setting::named(setting)]),
            );
        }
        let marks = marks[axis].get_or_insert_with(|| vec![false; axes[axis].names.len()]);
        found[axis].iter().for_each(|&at| marks[at] = true);
    }
    Ok(marks)
}

pub(super) fn unknown(table: &Table, setting: &str, item: &str) -> Error {
    let headings = if table.is_transposed() { table.row_names() } else { Vec::new() };
    let alike =
        table.names().chain(headings.iter().copied()).find(|known| known.eq_ignore_ascii_case(item.trim()));
    let hint = match alike {
        Some(known) if known != item => format!("did you mean {}?", quoted(known)),
        _ if headings.is_empty() => format!("the columns are {}", listed(table.names())),
        _ => format!("the variables are {}, and the headings {}", listed(table.names()), listed(headings)),
    };
    let cause = format!("there is no column {} ({hint})", quoted(item));
    Message::new("no-such-column", cause).advise("correct {}", [Setting::named(setting)]).into()
}
