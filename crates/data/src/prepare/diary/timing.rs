//! The columns that say when each row of a diary was recorded.

use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use crate::{
    Error, Table,
    prepare::{Recipe, choice},
    quoted,
};

/// This says when each row of a diary or a panel was recorded. Whose row it is, the [`unit`](Recipe::unit) of the recipe
/// says. By default each person's rows are one series, in the order of the table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Timing {
    /// This column orders a person's rows within a day. It has numbers, dates or timestamps.
    pub time: Option<String>,
    /// Together these columns name each row's day, and no lag crosses from one day to another. A period comes before
    /// the days that start again in it.
    pub day: Vec<String>,
}

impl Timing {
    /// Orders each person's rows by this column.
    pub fn by(time: &str) -> Self {
        Self { time: Some(time.into()), day: Vec::new() }
    }

    /// Starts the series again on each day that these columns name.
    pub fn within(self, day: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { day: day.into_iter().map(Into::into).collect(), ..self }
    }

    /// Gives a recipe under which its columns are no variables, and stay in the table.
    pub(in crate::prepare) fn keeping_columns(
        &self,
        table: &Table,
        recipe: &Recipe,
    ) -> Result<Recipe, Error> {
        for (setting, names) in [("time", self.time.as_slice()), ("day", &self.day)] {
            if let Some(name) = names.iter().find(|name| !table.names().any(|known| known == *name)) {
                return Err(choice::unknown(table, setting, name));
            }
            if let Some(name) = names.iter().find(|name| recipe.unit.contains(name)) {
                let cause = format!("{} cannot name both the persons and their times", quoted(name));
                let remedy = ["unit", setting].map(Setting::named);
                return Err(Message::new("settings", cause).advise("correct {} or {}", remedy).into());
            }
        }
        Ok(Recipe { unit: [&recipe.unit, &self.day, self.time.as_slice()].concat(), ..recipe.clone() })
    }
}
