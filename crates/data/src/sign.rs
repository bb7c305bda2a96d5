//! The faults that a table can show, as values that a program can act on.

use pfgraph_text::{Message, Setting};

/// A sign says in what way a table is not independent Gaussian rows, or was not read as it was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the manual describes each warning under its kind")]
pub enum Sign {
    Sideways,
    ConstantSum,
    UnequalTotals,
    FewValues,
    TiedValues,
    SkewedCounts,
    LowCounts,
    HeavyTails,
    SerialRows,
    SortedRows,
    RepeatedIdentifiers,
    SelectedRows,
    LaggedColumns,
    Trends,
    Rhythms,
    HiddenCauses,
    Categories,
    MissingCode,
    LongFormat,
    UnknownScale,
}

/// This gives the kind of each sign's message, in the order of the variants.
const KINDS: [(Sign, &str); Sign::UnknownScale as usize + 1] = [
    (Sign::Sideways, "sideways"),
    (Sign::ConstantSum, "constant-sum"),
    (Sign::UnequalTotals, "unequal-totals"),
    (Sign::FewValues, "few-values"),
    (Sign::TiedValues, "tied-values"),
    (Sign::SkewedCounts, "skewed-counts"),
    (Sign::LowCounts, "low-counts"),
    (Sign::HeavyTails, "heavy-tails"),
    (Sign::SerialRows, "serial-rows"),
    (Sign::SortedRows, "sorted-rows"),
    (Sign::RepeatedIdentifiers, "repeated-identifiers"),
    (Sign::SelectedRows, "selected-rows"),
    (Sign::LaggedColumns, "lagged-columns"),
    (Sign::Trends, "trends"),
    (Sign::Rhythms, "rhythms"),
    (Sign::HiddenCauses, "hidden-causes"),
    (Sign::Categories, "categories"),
    (Sign::MissingCode, "missing-code"),
    (Sign::LongFormat, "long-format"),
    (Sign::UnknownScale, "unknown-scale"),
];

impl Sign {
    /// Makes a message of its kind.
    pub fn message(self, cause: impl Into<String>) -> Message {
        Message::new(KINDS[self as usize].1, cause)
    }

    /// Gives the sign that a message was made from, such as one that was saved.
    pub fn of(message: &Message) -> Option<Self> {
        KINDS.iter().find(|known| known.1 == message.kind).map(|known| known.0)
    }

    pub(crate) fn shown(self, cause: impl Into<String>) -> Symptom {
        Symptom { sign: self, message: self.message(cause) }
    }
}

/// A table shows a sign, and the message says where.
#[derive(Clone, Debug)]
#[expect(missing_docs)]
pub struct Symptom {
    pub sign: Sign,
    pub message: Message,
}

impl Symptom {
    pub(crate) fn advise(self, words: &str, settings: impl IntoIterator<Item = Setting>) -> Self {
        Self { message: self.message.advise(words, settings), ..self }
    }
}

#[test]
fn each_sign_is_found_again_in_its_message() {
    assert!(KINDS.iter().all(|&(sign, _)| Sign::of(&sign.message("")) == Some(sign)));
}
