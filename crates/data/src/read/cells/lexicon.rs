//! What one cell says, by the options and the rules that are on.

use super::{
    labelled, missing, number,
    scale::{Scale, simplified},
    written,
};
use crate::{
    Rule,
    read::{Decimal, ReadOptions, grid::Cell},
};

/// No answer on a known scale is longer.
const LONGEST_ANSWER: usize = 200;

pub(crate) struct Lexicon {
    /// The user's spellings of missing, and those of them that are numbers.
    missing: Vec<String>,
    missing_numbers: Vec<f64>,
    /// The user's, and then the known ones.
    pub scales: Vec<Scale>,
    overruled: Vec<Rule>,
    /// Whether the table is meant to hold numbers. In one of text, "Factor 1" is no sign of a separator.
    pub expects_values: bool,
}

impl Lexicon {
    pub fn new(options: &ReadOptions) -> Self {
        let given = (!options.scale.is_empty()).then(|| Scale::given(&options.scale));
        let known = Scale::known().filter(|_| !options.overrule.contains(&Rule::Scales));
        Self {
            missing: options.missing.clone(),
            missing_numbers: options.missing.iter().filter_map(|code| code.parse().ok()).collect(),
            scales: given.into_iter().chain(known).collect(),
            overruled: options.overrule.clone(),
            expects_values: true,
        }
    }

    pub fn allow(&self, rule: Rule) -> bool {
        !self.overruled.contains(&rule)
    }

    /// Whether the user declared this text missing, or the number that it is.
    pub fn is_declared(&self, cell: &str, number: Option<f64>) -> bool {
        self.missing.iter().any(|spelling| spelling == cell)
            || number.is_some_and(|number| self.is_declared_number(number))
    }

    /// Gives the numbers that the user declared missing.
    pub fn declared_numbers(&self) -> &[f64] {
        &self.missing_numbers
    }

    pub(super) fn is_declared_number(&self, number: f64) -> bool {
        self.missing_numbers.contains(&number)
    }

    pub(super) fn is_code(&self, cell: &str) -> bool {
        self.allow(Rule::MissingCodes) && missing::is_code(cell)
    }

    pub fn is_missing(&self, cell: &str) -> bool {
        if self.missing.is_empty() && !missing::may_be_spelling(cell) {
            return false;
        }
        missing::is_usual(cell)
            || self.is_code(cell)
            || (!self.missing.is_empty() && self.is_declared(cell, self.number(cell)))
    }

    pub(super) fn written<'a>(&self, cell: &'a str) -> Option<written::Written<'a>> {
        self.allow(Rule::WrittenNumbers).then(|| written::take_apart(cell)).flatten()
    }

    /// The number that the cell is under either decimal mark, before the file's is known.
    pub fn number(&self, cell: &str) -> Option<f64> {
        self.number_with(cell, Decimal::Point).or_else(|| self.number_with(cell, Decimal::Comma))
    }

    pub fn number_with(&self, cell: &str, decimal: Decimal) -> Option<f64> {
        number::parse(cell, decimal).or_else(|| {
            let written = self.written(cell)?;
            Some(written.sign() * number::parse(&written.digits, decimal)?)
        })
    }

    /// Whether the cell is a word of a scale. A letter or "none" alone could be anything.
    pub fn is_answer(&self, cell: &str) -> bool {
        let words = if cell.len() <= LONGEST_ANSWER { simplified(cell) } else { return false };
        self.scales.iter().any(|scale| {
            scale.step(&words).is_some() && (scale.given || (words.len() > 1 && words != "none"))
        })
    }

    /// Whether the cell is words with their number, like "4 - Agree".
    pub fn carries_number(&self, cell: &str) -> bool {
        self.allow(Rule::WrittenNumbers) && labelled::take_apart(cell).is_some()
    }

    /// Whether the cell is like "4 - Agree" or "Y": an answer if it is repeated, and otherwise a name.
    pub fn is_labelled(&self, cell: &str) -> bool {
        self.carries_number(cell) || (self.allow(Rule::Scales) && matches!(cell, "Y" | "N"))
    }

    /// Whether the cell would be a value in a column of its like.
    pub fn may_be_value(&self, cell: &str) -> bool {
        self.number(cell).is_some() || self.is_answer(cell) || self.is_labelled(cell)
    }

    /// Gives the number that a cell stores, or else the one that its text is.
    pub fn number_in(&self, cell: Cell) -> Option<f64> {
        cell.number.or_else(|| self.number(cell.text))
    }

    /// Says whether a cell stores a number, or [may be a value](Self::may_be_value).
    pub fn may_hold_value(&self, cell: Cell) -> bool {
        cell.number.is_some() || self.may_be_value(cell.text)
    }

    /// Says whether a cell [is missing](Self::is_missing), which the number of a typed column never is.
    pub fn lacks_value(&self, cell: Cell) -> bool {
        (cell.number.is_none() || !cell.text.is_empty()) && self.is_missing(cell.text)
    }

    /// Whether a row that starts with this cell starts like a comment. It may still be a header, or have a
    /// label like "#3".
    pub fn is_comment(&self, first: &str) -> bool {
        (first.starts_with('#') || first.starts_with("//"))
            && self.allow(Rule::Comments)
            && !missing::is_error(first)
            && !self.is_declared(first, None)
    }
}
