//! What the user asks to have done to a table.

use serde::{Deserialize, Serialize};

use crate::{Error, quoted};

/// The preparation of a table. Whatever order they are given in, the steps run as: columns, exclude,
/// log2, log-returns, top variance, the regression (detrend, centre and adjust, together), rank-normal.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Recipe {
    /// Keep only these, and the covariates. Each is a name, a pattern such as `Q*`, or a range such as
    /// `Q1:Q20`. One that matches no column is tried on the names of the rows, which in a transposed file are
    /// its headings. Default: all.
    pub columns: Vec<String>,
    /// Columns or rows to leave out, given in the same ways.
    pub exclude: Vec<String>,
    /// Transformations of every variable.
    pub transforms: Vec<Transform>,
    /// Keep only the most variable.
    pub top_variance: Option<TopVariance>,
    /// Columns whose values, text or numbers, name groups with means of their own.
    pub center_by: Vec<String>,
    /// Columns to regress out: linearly if they hold numbers, and as groups if they hold text.
    pub adjust_for: Vec<String>,
}

impl Recipe {
    pub(super) fn is_covariate(&self, column: &str) -> bool {
        self.center_by.iter().chain(&self.adjust_for).any(|name| name == column)
    }
}

/// A transformation of every variable. Parses from its name in kebab case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Transform {
    /// The logarithm to base 2.
    Log2,
    /// The logarithm of each row over the one before. The first row is lost.
    LogReturns,
    /// Removes a linear trend in the row number.
    Detrend,
    /// Replaces each value by the normal quantile of its rank. Covariates are regressed out both
    /// before and after.
    RankNormal,
}

impl std::str::FromStr for Transform {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "log2" => Ok(Self::Log2),
            "log-returns" => Ok(Self::LogReturns),
            "detrend" => Ok(Self::Detrend),
            "rank-normal" => Ok(Self::RankNormal),
            _ => Err(Error::Content(format!(
                "there is no transform {}; choose from log2, log-returns, detrend, rank-normal",
                quoted(name)
            ))),
        }
    }
}

/// How many of the most variable columns to keep. Parses from `544` or `2.5%`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TopVariance {
    /// This many.
    Count(usize),
    /// This percentage, rounded to the nearest whole column.
    Percent(f64),
}

impl std::str::FromStr for TopVariance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = match text.strip_suffix('%') {
            Some(percent) => percent
                .trim()
                .parse()
                .ok()
                .filter(|&percent| percent > 0.0 && percent <= 100.0)
                .map(Self::Percent),
            None => text.parse().ok().filter(|&count| count >= 2).map(Self::Count),
        };
        parsed.ok_or_else(|| {
            Error::Content(format!(
                "{} is neither a count of 2 or more nor a percentage such as 2.5%",
                quoted(text)
            ))
        })
    }
}
