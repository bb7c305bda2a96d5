//! What the caller can tell the reader.

use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::limit::LIMIT;
use crate::{Error, Rule};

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

/// What the reader would otherwise work out for itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variables are in rows. A GEO series matrix is transposed in any case.
    pub transpose: bool,
    /// Whether the first row of the table holds names.
    pub header: Option<bool>,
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
    /// Rules to turn off, in reading and in preparation.
    pub overrule: Vec<Rule>,
    /// The most bytes to take, before and after unpacking. Default, and at most: 2 GiB.
    pub limit: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            transpose: false,
            header: None,
            decimal: None,
            missing: Vec::new(),
            sheet: None,
            table: None,
            scale: Vec::new(),
            overrule: Vec::new(),
            limit: LIMIT,
        }
    }
}

/// The error for a setting that means nothing for this input.
pub(super) fn inapplicable(setting: &str, reason: impl Into<String>) -> Error {
    Message::new("inapplicable", reason).advise("leave out {}", [Setting::named(setting)]).into()
}
