//! A setting that a remedy names.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a front end writes a setting, such as a flag or a named argument. The default is [`Setting::plain`].
pub type Spelling = fn(&Setting) -> String;

/// A setting to change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, in snake case.
    pub name: String,
    /// What to set it to.
    pub value: Value,
    /// Whether to change it by selecting again from the results, and not by a new fit.
    pub reselect: bool,
}

/// What a [`Setting`] should be. It displays as the bare word or number, or as nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Value {
    /// The user has to choose.
    Open,
    /// A switch, to be turned on.
    On,
    /// One of the setting's choices.
    Word(String),
    /// A number.
    Number(f64),
    /// It is no setting, but another command to use, such as `temporal`.
    Command,
}

impl Setting {
    fn new(name: &str, value: Value) -> Self {
        Self { name: name.into(), value, reselect: false }
    }

    /// With a value that the user has to choose.
    pub fn named(name: &str) -> Self {
        Self::new(name, Value::Open)
    }

    /// A switch, turned on.
    pub fn on(name: &str) -> Self {
        Self::new(name, Value::On)
    }

    /// With one of its choices.
    pub fn word(name: &str, word: &str) -> Self {
        Self::new(name, Value::Word(word.into()))
    }

    /// With a number.
    pub fn number(name: &str, number: f64) -> Self {
        Self::new(name, Value::Number(number))
    }

    /// Names another command, which each front end has a function or a subcommand for.
    pub fn command(name: &str) -> Self {
        Self::new(name, Value::Command)
    }

    /// The same setting, to be changed by selecting again.
    pub fn reselected(self) -> Self {
        Self { reselect: true, ..self }
    }

    /// The spelling that belongs to no front end.
    pub fn plain(&self) -> String {
        let step = if self.reselect { "a new selection at " } else { "" };
        match &self.value {
            Value::Open | Value::On | Value::Command => format!("{step}`{}`", self.name),
            value => format!("{step}`{} = {value}`", self.name),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open | Self::On | Self::Command => Ok(()),
            Self::Word(word) => f.write_str(word),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}
