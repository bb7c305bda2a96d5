//! The columns that are set aside, and why.

use serde::{Deserialize, Serialize};

/// This is a column that was set aside though the user did not ask for that.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SetAside {
    /// This is its name.
    pub name: String,
    /// These few words say why, as "constant" or "a total of other columns" do.
    pub reason: String,
}

/// A message names up to so many such columns. The list has them all.
pub(crate) const MOST_NAMED: usize = 100;

/// A first column that has no name, and is no variable, gets this one.
pub(crate) const ROW_NAMES: &str = "row names";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    RowNames,
    Labels,
    Identifier,
    SurveyRecord,
    Weight,
    Description,
    Annotation,
    Unordered,
    NoNumbers,
    Varying,
    Summary,
    Total,
    Duplicate,
    Collinear,
    Constant,
    Steady,
    TooFewValues,
    NotShared,
}

impl Reason {
    pub fn of(self, name: &str) -> SetAside {
        let reason = match self {
            Self::RowNames => "row names",
            Self::Labels => "labels or dates",
            Self::Identifier => "an identifier",
            Self::SurveyRecord => "the survey tool's own record",
            Self::Weight => "the declared weight",
            Self::Description => "a description of the rows",
            Self::Annotation => "annotation of the variables",
            Self::Unordered => "categories in no order",
            Self::NoNumbers => "neither numbers nor text",
            Self::Varying => "differing within a row",
            Self::Summary => "a summary or a counter",
            Self::Total => "a total of other columns",
            Self::Duplicate => "a duplicate or a multiple of another column",
            Self::Collinear => "collinear with other columns",
            Self::Constant => "constant",
            Self::Steady => "never changing within a series",
            Self::TooFewValues => "fewer than 3 values",
            Self::NotShared => "lacking in the other table",
        };
        SetAside { name: name.into(), reason: reason.into() }
    }
}
