//! Which rows the user wants compared.

use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::{FEWEST_ROWS, MOST_GROUPS, too_small};
use crate::{Error, listed_up_to, prepare::levels::Level, quoted};

/// This says which rows of a table are compared with which.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Grouping {
    /// This is the column whose values, text or numbers, name the groups.
    pub by: String,
    /// These are the first two groups to compare, in order. Default: all that it has, sorted.
    pub groups: Option<[String; 2]>,
    /// Any further groups follow those two. Default: none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub further_groups: Vec<String>,
    /// These columns are crossed with `by`. A group is then a combination of values, with a label such as `female/Oslo`.
    /// Default: none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub crossed_with: Vec<String>,
}

impl Grouping {
    /// Takes the groups that this column has.
    pub fn by(column: &str) -> Self {
        Self { by: column.into(), groups: None, further_groups: Vec::new(), crossed_with: Vec::new() }
    }

    /// Takes these two of its groups, in this order.
    pub fn of(self, first: &str, second: &str) -> Self {
        Self { groups: Some([first.into(), second.into()]), ..self }
    }

    /// Takes one more group, after [those two](Self::of).
    pub fn and(mut self, group: &str) -> Self {
        self.further_groups.push(group.into());
        self
    }

    /// Splits the groups by one more column.
    pub fn crossed_with(mut self, column: &str) -> Self {
        self.crossed_with.push(column.into());
        self
    }

    /// Gives all its columns.
    pub fn columns(&self) -> Vec<String> {
        [std::slice::from_ref(&self.by), &self.crossed_with].concat()
    }

    /// Gives all the groups that it names.
    pub fn named_groups(&self) -> Vec<String> {
        self.groups.iter().flatten().chain(&self.further_groups).cloned().collect()
    }

    /// Gives what a message calls its columns.
    pub(super) fn name(&self) -> String {
        Vec::from_iter(self.columns().iter().map(|column| quoted(column))).join(" by ")
    }

    /// Gives at `most` so many of the `levels`. One that has both a code and a label is called as the user did.
    pub(super) fn choose(&self, levels: &[Level], most: usize) -> Result<Vec<Level>, Error> {
        let name = self.name();
        let all = listed_up_to(MOST_GROUPS, levels.iter().map(|level| &level.label));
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
            let Some(level) = levels.iter().find(|level| level.label == *wanted).or(only) else {
                let cause = format!("{name} has no group {}: its groups are {all}", quoted(wanted));
                return Err(refusal(cause, "correct {}", "groups"));
            };
            let code = number.filter(|&code| level.is_coded && level.number == Some(code));
            Ok(Level { label: code.map_or(level.label.clone(), |code| code.to_string()), ..level.clone() })
        };
        let pick =
            if most == 2 { "Pick two with {}".into() } else { format!("Pick from 2 to {most} with {{}}") };
        let chosen: Vec<Level> = match (&self.named_groups()[..], levels.len()) {
            (_, 0) => {
                return Err(refusal(
                    format!("no row has a group in {name}"),
                    "give another column in {}",
                    "by",
                ));
            }
            (_, 1) => {
                return Err(refusal(
                    format!("{name} has only one group, {all}"),
                    "give another column in {}",
                    "by",
                ));
            }
            ([], count) if count > most => {
                return Err(refusal(format!("{name} has {count} groups: {all}"), &pick, "groups"));
            }
            ([], _) => levels.to_vec(),
            (named, _) if !(2..=most).contains(&named.len()) => {
                return Err(refusal(format!("{} group(s) are named", named.len()), &pick, "groups"));
            }
            (named, _) => named.iter().map(find).collect::<Result<_, _>>()?,
        };
        let is_repeat =
            |&at: &usize| chosen[..at].iter().any(|earlier| earlier.rows[0] == chosen[at].rows[0]);
        if let Some(at) = (0..chosen.len()).find(is_repeat) {
            let cause = format!("the group {} is given twice", quoted(&chosen[at].label));
            return Err(refusal(cause, "name each once in {}", "groups"));
        }
        let Some(small) = chosen.iter().find(|level| level.rows.len() < FEWEST_ROWS) else {
            return Ok(chosen);
        };
        let message = too_small(&format!("{} of {name}", quoted(&small.label)), small.rows.len());
        Err(match chosen.len() {
            2 => message.into(),
            _ => message.advise("Name the others in {}", [Setting::named("groups")]).into(),
        })
    }
}
