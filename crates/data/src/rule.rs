//! The rules that change how a file is understood.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{Error, quoted};

/// Something that the reader recognises and acts on. Each rule says what it did, and can be
/// [overruled](crate::ReadOptions::overrule). It parses from, and displays as, its name in kebab case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// A bgzip file without its end marker is refused.
    EndMarker,
    /// Merged cells, and the gaps that they leave in a text file, repeat their first cell.
    MergedCells,
    /// Rows that start with `#` or `//` are skipped.
    Comments,
    /// Titles above the table, and notes below it, are skipped.
    Titles,
    /// A table ends where another begins.
    SecondTable,
    /// Several rows of words above the numbers are one header.
    HeaderRows,
    /// Totals and means of the observations, and a pipeline's counters, are set aside.
    SummaryRows,
    /// A format's declared codes, and the spellings of statistics packages and spreadsheets, are missing.
    MissingCodes,
    /// Percentages, amounts of money, and the like are numbers.
    WrittenNumbers,
    /// Answers on a known scale are numbered in its order.
    Scales,
    /// Numbers that name things are no data.
    Identifiers,
    /// Numbers that describe the variables, or the running of a survey, are set aside.
    Annotation,
    /// Totals and means of other variables are set aside.
    Totals,
    /// A correlation or covariance matrix is refused as data.
    Matrix,
}

const NAMES: [(Rule, &str); 14] = [
    (Rule::EndMarker, "end-marker"),
    (Rule::MergedCells, "merged-cells"),
    (Rule::Comments, "comments"),
    (Rule::Titles, "titles"),
    (Rule::SecondTable, "second-table"),
    (Rule::HeaderRows, "header-rows"),
    (Rule::SummaryRows, "summary-rows"),
    (Rule::MissingCodes, "missing-codes"),
    (Rule::WrittenNumbers, "written-numbers"),
    (Rule::Scales, "scales"),
    (Rule::Identifiers, "identifiers"),
    (Rule::Annotation, "annotation"),
    (Rule::Totals, "totals"),
    (Rule::Matrix, "matrix"),
];

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES[*self as usize].1)
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0).ok_or_else(|| {
            let known = NAMES.map(|entry| entry.1).join(", ");
            Error::Format(format!("there is no rule {}; choose from {known}", quoted(name)))
        })
    }
}

#[test]
fn a_rule_has_one_name_in_text_and_in_serde() {
    use serde::de::{IntoDeserializer, value};
    for (rule, name) in NAMES {
        assert_eq!(rule.to_string(), name);
        assert_eq!(Rule::deserialize(name.into_deserializer()), Ok::<_, value::Error>(rule));
    }
}
