//! What the caller can tell the reader.

use pfgraph_formats::{LIMIT, Watch};
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use crate::{Error, Rule, labels::distinct};

/// A scale may have this many steps, so that a set of them fits in a word.
pub(super) const MOST_STEPS: usize = 64;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// This is what stands between the cells of a text file. It parses from `tab`, `comma`, `semicolon`, `bar` or
/// `whitespace`, or from one ASCII character that is no part of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Separator(pub(super) u8);

impl Separator {
    /// This is a tab.
    pub const TAB: Self = Self(b'\t');
    /// This is a semicolon.
    pub const SEMICOLON: Self = Self(b';');
    /// This is a comma.
    pub const COMMA: Self = Self(b',');
    /// This is a vertical bar.
    pub const BAR: Self = Self(b'|');
    /// This is any run of spaces and tabs.
    pub const WHITESPACE: Self = Self(b' ');

    /// The reader chooses among these, in order of preference.
    pub(super) const NAMED: [(Self, &str); 5] = [
        (Self::TAB, "tab"),
        (Self::SEMICOLON, "semicolon"),
        (Self::COMMA, "comma"),
        (Self::BAR, "bar"),
        (Self::WHITESPACE, "whitespace"),
    ];
}

impl std::str::FromStr for Separator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = match text {
            "\\t" => "tab",
            "space" => "whitespace",
            "pipe" => "bar",
            other => other,
        };
        match (Self::NAMED.iter().find(|known| known.1.eq_ignore_ascii_case(name)), text.as_bytes()) {
            (Some(known), _) => Ok(known.0),
            (_, &[mark]) if !mark.is_ascii_alphanumeric() && !b"\"\n\r\0.+-".contains(&mark) => {
                Ok(Self(mark))
            }
            _ => Err(Error::Format(format!(
                "{} is no separator; give tab, comma, semicolon, bar, whitespace, or one character that is no part of a number",
                crate::quoted(text)
            ))),
        }
    }
}

impl TryFrom<String> for Separator {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Separator> for String {
    fn from(separator: Separator) -> Self {
        let known = Separator::NAMED.iter().find(|known| known.0 == separator);
        known.map_or_else(|| char::from(separator.0).into(), |known| known.1.into())
    }
}

/// The three columns of a table in long format, which has a line for each value. Parses from
/// `ROW,VARIABLE,VALUE`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Long {
    /// The column that names the observation.
    pub row: String,
    /// The column that names the variable.
    pub variable: String,
    /// The column of values.
    pub value: String,
}

impl Long {
    /// From the names of the columns.
    pub fn new(row: &str, variable: &str, value: &str) -> Self {
        Self { row: row.into(), variable: variable.into(), value: value.into() }
    }
}

impl std::str::FromStr for Long {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            [row, variable, value] => Ok(Self::new(row, variable, value)),
            _ => Err(Error::Format(format!(
                "{} is not three columns, as in date,ticker,close",
                crate::quoted(text)
            ))),
        }
    }
}

/// What the reader would otherwise work out for itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variables are in rows. A GEO series matrix is transposed in any case.
    pub transpose: bool,
    /// Whether the first row of the table holds names.
    pub header: Option<bool>,
    /// This stands between the cells of a text file.
    pub separator: Option<Separator>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// More spellings of a missing value, such as `-999`.
    pub missing: Vec<String>,
    /// The sheet of a workbook. It must be given if several have content.
    pub sheet: Option<String>,
    /// Which of several tables, one under another, to read, from 1. Default: the first, with a warning.
    pub table: Option<usize>,
    /// The words of a scale of answers, lowest first.
    pub scale: Vec<String>,
    /// The table has a line for each value.
    pub long: Option<Long>,
    /// The table is a correlation or covariance matrix, whole or as one triangle. It is read as `samples`
    /// rows that have exactly that matrix, and are otherwise random.
    pub correlations: bool,
    /// The number of observations behind that matrix.
    pub samples: Option<usize>,
    /// Rules to turn off, in reading and in preparation.
    pub overrule: Vec<Rule>,
    /// The most bytes to take, before and after unpacking. Default, and at most: 2 GiB.
    pub limit: u64,
    /// A matrix is read as only a few more rows than variables, which stand for all of its `samples`.
    #[doc(hidden)]
    #[serde(skip)]
    pub condensed: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            transpose: false,
            header: None,
            separator: None,
            decimal: None,
            missing: Vec::new(),
            sheet: None,
            table: None,
            scale: Vec::new(),
            long: None,
            correlations: false,
            samples: None,
            overrule: Vec::new(),
            limit: LIMIT,
            condensed: false,
        }
    }
}

impl ReadOptions {
    /// Gives a watch that knows only its limit.
    pub(super) fn watch(&self) -> Watch<'static> {
        let mut watch = Watch::default();
        watch.limit = self.limit;
        watch
    }

    /// Refuses settings that contradict each other.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.long.is_some() && self.transpose {
            return Err(inapplicable("transpose", "a table in long format names its variables in a column"));
        }
        let for_observations = [
            ("transpose", self.transpose),
            ("long", self.long.is_some()),
            ("table", self.table.is_some()),
            ("scale", !self.scale.is_empty()),
        ];
        if let Some((setting, _)) = for_observations.into_iter().find(|given| given.1 && self.correlations) {
            return Err(inapplicable(setting, "a correlation matrix is not a table of observations"));
        }
        if self.correlations != self.samples.is_some() {
            let message = Message::new(
                "settings",
                "a correlation matrix, and only that, needs its number of observations",
            );
            return Err(message
                .advise("give {} and {} together", [Setting::on("correlations"), Setting::named("samples")])
                .into());
        }
        if self.scale.len() == 1
            || self.scale.len() > MOST_STEPS
            || !distinct(self.scale.iter().map(|word| word.to_lowercase()))
        {
            let message =
                Message::new("settings", format!("a scale has from 2 to {MOST_STEPS} different words"));
            return Err(message.advise("correct {}", [Setting::named("scale")]).into());
        }
        Ok(())
    }
}

/// The error for a setting that means nothing for this input.
pub(crate) fn inapplicable(setting: &str, reason: impl Into<String>) -> Error {
    Message::new("inapplicable", reason).advise("leave out {}", [Setting::named(setting)]).into()
}
