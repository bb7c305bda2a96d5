//! Finding the groups of rows that are to be compared.

mod grouping;
pub(super) mod pairing;

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};

pub use self::grouping::Grouping;
use super::{
    Recipe, Transform, choice, levels,
    parts::{Part, keep_shared},
    sparse::{self, Rows},
};
use crate::{Error, Table, listed, quoted, remarks::Remarks, table::Origin};

/// A group needs this many rows.
const FEWEST_ROWS: usize = 10;

/// A comparison takes at most so many groups.
pub const MOST_GROUPS: usize = 20;

/// These are the groups of a table that has no other rows.
pub(super) struct Groups {
    labels: Vec<String>,
    /// Each row is in the group at this place.
    members: Vec<usize>,
}

impl Grouping {
    /// Gives the recipe with the columns as covariates, which no choice of columns leaves out.
    pub(super) fn keeping_columns(&self, table: &Table, recipe: &Recipe) -> Result<Recipe, Error> {
        if matches!(table.origin, Origin::Drawn { .. }) {
            let message = Message::new("inapplicable", "a correlation matrix has no rows to put in groups");
            return Err(message
                .advise("give a matrix for each group, and their sizes in {}", [Setting::named("samples")])
                .into());
        }
        let columns = self.columns();
        for (at, column) in columns.iter().enumerate() {
            if !table.names().any(|name| name == column) {
                return Err(choice::unknown(table, "by", column));
            }
            if columns[..at].contains(column) {
                let message = Message::new("groups", format!("the column {} is given twice", quoted(column)));
                return Err(message.advise("name it once in {}", [Setting::named("by")]).into());
            }
        }
        Ok(Recipe { center_by: [&recipe.center_by[..], &columns].concat(), ..recipe.clone() })
    }

    /// Gives the rows that [`find`](Self::find) will put in each group.
    pub(super) fn rows(&self, table: &Table, recipe: &Recipe, most: usize) -> Result<Vec<Rows>, Error> {
        let names = self.columns();
        let mut alone = Table::new(
            table.columns.iter().filter(|column| names.contains(&column.name)).cloned().collect(),
            table.places.clone(),
            table.line_word,
            Origin::Rows,
            Remarks::new(&table.remarks.overruled),
        );
        alone.sparse.clone_from(&table.sparse);
        sparse::make_dense(&mut alone, &Watch::default())?;
        let groups = self.find(&mut alone, recipe, most)?.rows();
        let placed =
            |rows: Vec<usize>| Rows { table: 0, places: rows.iter().map(|&row| alone.places[row]).collect() };
        Ok(groups.into_iter().map(placed).collect())
    }

    /// Takes the columns out of the table, and the rows that are in none of at `most` so many groups.
    pub(super) fn find(&self, table: &mut Table, recipe: &Recipe, most: usize) -> Result<Groups, Error> {
        let rows = table.rows();
        let of_column = |name: String| {
            let at = table.names().position(|own| own == name).expect("the column was kept");
            levels::of(&table.columns.remove(at), &mut table.remarks)
        };
        let each = self.columns().into_iter().map(of_column);
        let all = each.reduce(|outer, inner| levels::crossed(&outer, &inner, rows)).unwrap_or_default();
        let chosen = self.choose(&all, most)?;
        let name = self.name();
        let sizes = chosen.iter().map(|level| (&*level.label, level.rows.len()));
        table.remarks.note(format!("The groups of {name} are {}.", lettered(sizes)));
        let [grouped, compared] =
            [&all, &chosen].map(|own| own.iter().map(|level| level.rows.len()).sum::<usize>());
        if grouped < rows {
            table.remarks.note(format!("Left out {} row(s) with no group in {name}.", rows - grouped));
        }
        if compared < grouped {
            table.remarks.note(format!("Left out {} row(s) of the other groups.", grouped - compared));
        }
        let members = levels::by_row(&chosen, rows);
        table.keep_rows(&Vec::from_iter(members.iter().map(Option::is_some)));
        let labels = chosen.into_iter().map(|level| level.label).collect();
        let groups = Groups { labels, members: members.into_iter().flatten().collect() };
        table.remarks.warnings.extend(groups.interleaved(recipe));
        if let Some(note) = pairing::note(&pairing::identifiers(table, &groups.rows(), recipe)) {
            table.remarks.tell(note);
        }
        Ok(groups)
    }
}

/// Lists groups by their letters, labels and numbers of rows.
fn lettered<'a>(groups: impl Iterator<Item = (&'a str, usize)>) -> String {
    let each =
        groups.zip('A'..).map(|((label, rows), letter)| format!("{letter}, {} ({rows} rows)", quoted(label)));
    let mut each = Vec::from_iter(each);
    let last = each.pop().unwrap_or_default();
    format!("{}, and {last}", each.join(", "))
}

impl Groups {
    /// Gives the rows of each.
    fn rows(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.labels.len()];
        self.members.iter().enumerate().for_each(|(row, &group)| rows[group].push(row));
        rows
    }

    /// Warns if a step takes each group for a series of its own, and their rows take turns.
    fn interleaved(&self, recipe: &Recipe) -> Option<Message> {
        let is_serial = [Transform::LogReturns, Transform::Prewhiten, Transform::Detrend]
            .into_iter()
            .any(|step| recipe.wants(step));
        (is_serial && self.members.chunk_by(|a, b| a == b).count() > self.labels.len()).then(|| {
            let cause = "The rows of the groups take turns, and each group was taken as a series of its own.";
            Message::new("interleaved", cause).advise(
                "If they are periods of one series, transform that beforehand, and leave out {}.",
                [Setting::named("transform")],
            )
        })
    }

    pub(super) fn split(self, whole: Part) -> Vec<Part> {
        let group = |(label, at): (String, usize)| {
            let keep: Vec<bool> = self.members.iter().map(|&group| group == at).collect();
            let mut part = Part { label: Some(label), ..whole.clone() };
            part.work.keep_rows(&keep);
            part.work.variables.iter_mut().for_each(|variable| variable.values.shrink_to_fit());
            part.table.keep_rows(&keep);
            part
        };
        self.labels.into_iter().zip(0..).map(group).collect()
    }
}

/// Leaves groups that each had a table with the variables that they share, and refuses one that is too small.
pub(super) fn match_tables(parts: &mut [Part]) -> Result<(), Error> {
    fn label(part: &Part) -> &str {
        part.label.as_deref().unwrap_or_default()
    }
    if let Some(small) = parts.iter().find(|part| part.observations() < FEWEST_ROWS) {
        return Err(too_small(&quoted(label(small)), small.observations()).into());
    }
    let note =
        format!("The groups are {}.", lettered(parts.iter().map(|part| (label(part), part.observations()))));
    let lost = keep_shared(parts);
    if let shared @ ..2 = parts[0].work.variables.len() {
        let names = lost.iter().map(listed).collect::<Vec<_>>().join("; and ");
        let cause =
            format!("the tables share {shared} variable(s), and a graph needs 2. The others are {names}");
        return Err(Message::new("groups", cause).advise("Give a variable the same name in each", []).into());
    }
    for (part, lost) in parts.iter_mut().zip(lost) {
        part.work.remarks.note(&note);
        part.work.remarks.lacking_in_other(&lost);
    }
    Ok(())
}

fn too_small(group: &str, rows: usize) -> Message {
    let cause = format!(
        "the group {group} is too small: it has {rows} row(s), and at least {FEWEST_ROWS} are needed"
    );
    Message::new("groups", cause)
}
