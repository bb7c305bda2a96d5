//! Finding the two groups of rows that are to be compared.

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::{
    Recipe, Transform, choice,
    parts::{Part, keep_shared},
    roles::groups_of,
    sparse::{self, Rows},
};
use crate::{
    Error, Table, listed, listed_up_to, order, quoted,
    remarks::Remarks,
    table::{Cells, Column, Origin},
};

/// A group needs this many rows.
const FEWEST_ROWS: usize = 10;

/// An error lists this many groups.
const MOST_LISTED: usize = 20;

/// Which rows of a table are compared with which.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Grouping {
    /// The column whose values, text or numbers, name the groups.
    pub by: String,
    /// The two to compare, in order. Default: the only two that it has, sorted.
    pub groups: Option<[String; 2]>,
}

/// One value of the column.
struct Level {
    code: u32,
    label: String,
    /// If the column holds numbers, or words that were read as numbers.
    number: Option<f64>,
    /// The file has the number, and gives it the label.
    is_coded: bool,
    rows: usize,
}

/// The two groups of a table that has no other rows.
pub(super) struct Groups {
    labels: [String; 2],
    is_second: Vec<bool>,
}

impl Grouping {
    /// The two groups that this column has.
    pub fn by(column: &str) -> Self {
        Self { by: column.into(), groups: None }
    }

    /// These two of its groups, in this order.
    pub fn of(self, first: &str, second: &str) -> Self {
        Self { groups: Some([first.into(), second.into()]), ..self }
    }

    /// The recipe with the column as a covariate, which no choice of columns leaves out.
    pub(super) fn keeping_column(&self, table: &Table, recipe: &Recipe) -> Result<Recipe, Error> {
        if matches!(table.origin, Origin::Drawn { .. }) {
            let message = Message::new("inapplicable", "a correlation matrix has no rows to put in groups");
            return Err(message
                .advise("give a matrix for each group, and their sizes in {}", [Setting::named("samples")])
                .into());
        }
        if !table.names().any(|name| name == self.by) {
            return Err(choice::unknown(table, "by", &self.by));
        }
        Ok(Recipe {
            center_by: [&recipe.center_by[..], std::slice::from_ref(&self.by)].concat(),
            ..recipe.clone()
        })
    }

    /// Gives the rows that [`find`](Self::find) will put in each group.
    pub(super) fn rows(&self, table: &Table, recipe: &Recipe) -> Result<Vec<Rows>, Error> {
        let column = table.columns.iter().filter(|column| column.name == self.by).cloned().collect();
        let mut alone = Table::new(
            column,
            table.places.clone(),
            table.line_word,
            Origin::Rows,
            Remarks::new(&table.remarks.overruled),
        );
        alone.sparse.clone_from(&table.sparse);
        sparse::make_dense(&mut alone, &Watch::default())?;
        let Groups { is_second, .. } = self.find(&mut alone, recipe)?;
        let places = |second: bool| {
            alone.places.iter().zip(&is_second).filter(|row| *row.1 == second).map(|row| *row.0).collect()
        };
        Ok([false, true].map(|second| Rows { table: 0, places: places(second) }).into())
    }

    /// Takes the column out of the table, and the rows that are in neither group.
    pub(super) fn find(&self, table: &mut Table, recipe: &Recipe) -> Result<Groups, Error> {
        let at = table.names().position(|name| name == self.by).expect("the column was kept");
        let column = table.columns.remove(at);
        let (codes, is_gap) = groups_of(&column, &mut table.remarks);
        let levels = levels(&column, &codes, &is_gap);
        let chosen = self.choose(&levels)?;
        let name = quoted(&self.by);
        let gaps = is_gap.iter().filter(|&&gap| gap).count();
        let [first, second] = chosen.map(|level| format!("{} ({} rows)", quoted(&level.label), level.rows));
        table.remarks.note(format!("The groups of {name} are A, {first}, and B, {second}."));
        if gaps > 0 {
            table.remarks.note(format!("Left out {gaps} row(s) with no group in {name}."));
        }
        if let others @ 1.. = codes.len() - gaps - chosen[0].rows - chosen[1].rows {
            table.remarks.note(format!("Left out {others} row(s) of the other groups."));
        }
        let is_chosen = |code: &u32| chosen.iter().any(|level| level.code == *code);
        table.keep_rows(&codes.iter().map(is_chosen).collect::<Vec<_>>());
        let is_second: Vec<bool> =
            codes.into_iter().filter(is_chosen).map(|code| code == chosen[1].code).collect();
        table.remarks.warnings.extend(interleaved(&is_second, recipe));
        Ok(Groups { labels: [0, 1].map(|at| self.label(chosen[at], at)), is_second })
    }

    /// Gives what the group at this place is called. One that has both a code and a label is called as the user did.
    fn label(&self, level: &Level, at: usize) -> String {
        let given = self.groups.as_ref().and_then(|groups| groups[at].trim().parse::<f64>().ok());
        given
            .filter(|&code| level.is_coded && level.number == Some(code))
            .map_or_else(|| level.label.clone(), |code| code.to_string())
    }

    fn choose<'a>(&self, levels: &'a [Level]) -> Result<[&'a Level; 2], Error> {
        let name = quoted(&self.by);
        let all = listed_up_to(MOST_LISTED, levels.iter().map(|level| &level.label));
        let refusal = |cause: String, remedy: &str, setting: &str| {
            Error::from(Message::new("groups", cause).advise(remedy, [Setting::named(setting)]))
        };
        let find = |wanted: &String| {
            let number = wanted.trim().parse::<f64>().ok();
            let mut alike = levels.iter().filter(|level| {
                level.label.to_lowercase() == wanted.trim().to_lowercase()
                    || number.is_some_and(|x| level.number == Some(x))
            });
            let only = alike.next().filter(|_| alike.next().is_none());
            levels.iter().find(|level| level.label == *wanted).or(only).ok_or_else(|| {
                refusal(
                    format!("{name} has no group {}: its groups are {all}", quoted(wanted)),
                    "correct {}",
                    "groups",
                )
            })
        };
        let chosen = match (&self.groups, levels) {
            (_, []) => {
                return Err(refusal(
                    format!("no row has a group in {name}"),
                    "give another column in {}",
                    "by",
                ));
            }
            (_, [_]) => {
                return Err(refusal(
                    format!("{name} has only one group, {all}"),
                    "give another column in {}",
                    "by",
                ));
            }
            (Some([first, second]), _) => [find(first)?, find(second)?],
            (None, [first, second]) => [first, second],
            (None, _) => {
                return Err(refusal(
                    format!("{name} has {} groups: {all}", levels.len()),
                    "Pick two with {}",
                    "groups",
                ));
            }
        };
        if chosen[0].code == chosen[1].code {
            let cause = format!("the group {} is given twice", quoted(&chosen[0].label));
            return Err(refusal(cause, "name two different ones in {}", "groups"));
        }
        match chosen.into_iter().find(|level| level.rows < FEWEST_ROWS) {
            None => Ok(chosen),
            Some(Level { label, rows, .. }) => Err(too_small(&format!("{} of {name}", quoted(label)), *rows)),
        }
    }
}

/// The column's groups, sorted.
fn levels(column: &Column, codes: &[u32], is_gap: &[bool]) -> Vec<Level> {
    let level = |row: usize| {
        let (label, number) = match &column.cells {
            Cells::Labels(labels) => (labels.get(row).into(), None),
            Cells::Sparse(_) => unreachable!("a column that groups the rows has been written out"),
            Cells::Faulty(both) => (both.0.get(row).into(), Some(both.1[row]).filter(|x| !x.is_nan())),
            Cells::Numbers(values) | Cells::Answers(values) => {
                let word = column.words.iter().chain(&column.labels).find(|word| word.0 == values[row]);
                (
                    word.map_or_else(|| (values[row] + 0.0).to_string(), |word| word.1.clone()),
                    Some(values[row]),
                )
            }
        };
        Level { code: codes[row], label, number, is_coded: !column.labels.is_empty(), rows: 0 }
    };
    let mut levels = std::collections::BTreeMap::new();
    for row in (0..codes.len()).filter(|&row| !is_gap[row]) {
        levels.entry(codes[row]).or_insert_with(|| level(row)).rows += 1;
    }
    let (mut levels, number): (Vec<Level>, _) =
        (levels.into_values().collect(), |level: &Level| level.number.unwrap_or(f64::INFINITY));
    // Several codes may have one label.
    for at in 1..levels.len() {
        if let Some(code) = levels[at]
            .number
            .filter(|_| levels[at].is_coded && levels[..at].iter().any(|own| own.label == levels[at].label))
        {
            levels[at].label += &format!(" ({code})");
        }
    }
    order::sort_by(&mut levels, |a, b| number(a).total_cmp(&number(b)).then_with(|| a.label.cmp(&b.label)));
    levels
}

/// Warns if a step takes each group for a series of its own, and their rows take turns.
fn interleaved(is_second: &[bool], recipe: &Recipe) -> Option<Message> {
    let is_serial = [Transform::LogReturns, Transform::Prewhiten, Transform::Detrend]
        .into_iter()
        .any(|step| recipe.wants(step));
    (is_serial && is_second.chunk_by(|a, b| a == b).count() > 2).then(|| {
        let cause = "The rows of the two groups take turns, and each group was taken as a series of its own.";
        Message::new("interleaved", cause).advise(
            "If they are periods of one series, transform that beforehand, and leave out {}.",
            [Setting::named("transform")],
        )
    })
}

impl Groups {
    pub(super) fn split(self, whole: Part) -> Vec<Part> {
        let group = |(label, at): (String, usize)| {
            let keep: Vec<bool> =
                self.is_second.iter().map(|&is_second| usize::from(is_second) == at).collect();
            let mut part = Part { label: Some(label), ..whole.clone() };
            part.work.keep_rows(&keep);
            part.table.keep_rows(&keep);
            part
        };
        self.labels.into_iter().zip(0..).map(group).collect()
    }
}

/// Leaves groups that each had a table with the variables that they share, and refuses one that is too small.
pub(super) fn match_tables(parts: &mut [Part]) -> Result<(), Error> {
    let label = |part: &Part| quoted(part.label.as_deref().unwrap_or_default());
    if let Some(small) = parts.iter().find(|part| part.observations() < FEWEST_ROWS) {
        return Err(too_small(&label(small), small.observations()));
    }
    let each = parts
        .iter()
        .zip('A'..)
        .map(|(part, at)| format!("{at}, {} ({} rows)", label(part), part.observations()));
    let note = format!("The groups are {}.", each.collect::<Vec<_>>().join(", and "));
    let lost = keep_shared(parts);
    if let shared @ ..2 = parts[0].work.variables.len() {
        let names = lost.iter().map(listed).collect::<Vec<_>>().join("; and ");
        let cause =
            format!("the tables share {shared} variable(s), and a graph needs 2. The others are {names}");
        return Err(Message::new("groups", cause).advise("Give a variable the same name in both", []).into());
    }
    for (part, lost) in parts.iter_mut().zip(lost) {
        part.work.remarks.note(&note);
        part.work.remarks.lacking_in_other(&lost);
    }
    Ok(())
}

fn too_small(group: &str, rows: usize) -> Error {
    let cause = format!(
        "the group {group} is too small: it has {rows} row(s), and at least {FEWEST_ROWS} are needed"
    );
    Message::new("groups", cause).into()
}
