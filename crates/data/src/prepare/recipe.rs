//! What the user asks to have done to a table.

use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use crate::{Error, quoted};

/// The preparation of a table. Whatever order they are given in, the steps run as: columns, exclude,
/// a logarithm, top variance, the regression (detrend, centre and adjust, together), prewhiten, rank-normal.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Recipe {
    /// Keep only these, and the covariates. Each is a name, a pattern such as `Q*`, or a range such as
    /// `Q1:Q20`. One that matches no column is tried on the names of the rows, which in a transposed file are
    /// its headings. Default: all.
    pub columns: Vec<String>,
    /// Columns or rows to leave out, given in the same ways.
    pub exclude: Vec<String>,
    /// These columns are variables, though a rule would set them aside or `columns` or `top_variance` leave them out.
    /// If one is determined by others, one of those is set aside in its place.
    pub keep: Vec<String>,
    /// One answer to each of these questions made people skip others. The values that were filled in there are missing.
    pub skipped_after: Vec<String>,
    /// Transformations of every variable.
    pub transforms: Vec<Transform>,
    /// Keep only the most variable.
    pub top_variance: Option<TopVariance>,
    /// Columns whose values, text or numbers, name groups with means of their own.
    pub center_by: Vec<String>,
    /// Columns to regress out: linearly if they hold numbers, and as groups if they hold text.
    pub adjust_for: Vec<String>,
    /// The variables that are known only by their order. Default: not said, which takes none here. An analysis
    /// then takes [`Ordinal::Auto`] if its method can.
    pub ordinal: Option<Ordinal>,
    /// Whether the table has counts, shares or centred log-ratios of an unknown total. Which variables are such parts,
    /// and whether they make several blocks with a total each, is worked out. Default: no.
    pub compositional: bool,
    /// These are the parts, and any other variable is a measurement. Each range or pattern is a block with a total of its
    /// own, and single names make one block between them. Giving any implies `compositional`.
    pub parts: Vec<String>,
    /// Together these columns name each row's person, school, site or firm. Each such unit is centred, so the graph is the one
    /// within units, and no lag, return or trend crosses from one to another. A unit's rows need not come together.
    pub unit: Vec<String>,
    /// This column has each row's survey weight. Default: the weight that the file declares, unless that is excluded or kept
    /// as a variable. An analysis applies the weights; the prepared values are not multiplied by them.
    pub weights: Option<String>,
    /// Together these columns name the rows that were sampled as one, such as a survey's stratum and primary sampling unit.
    /// They are not centred.
    pub sampling_units: Vec<String>,
    /// These columns, given as for `columns`, have categories in no order. Each is one [variable](crate::Nominal), and a binary
    /// one that is taken as a number if it has two levels. Columns of 0s and 1s among them that exclude each other make one variable together. A column
    /// of text or categories whose full name is in `columns` is taken so too, if the method can.
    pub nominal: Vec<String>,
}

/// Which variables are known only by their order. Parses from `auto`, `none`, `all`, or else a list of columns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ordinal {
    /// Those with at most 10 distinct values, of which one is repeated. So are those that their source declares ordinal.
    /// No part of a composition is, and after prewhitening no variable.
    Auto,
    /// None.
    None,
    /// Every one.
    All,
    /// These, given as for [`Recipe::columns`].
    Columns(Vec<String>),
}

impl std::str::FromStr for Ordinal {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text {
            "auto" => Self::Auto,
            "none" => Self::None,
            "all" => Self::All,
            columns => Self::Columns(vec![columns.into()]),
        })
    }
}

impl Recipe {
    /// Refuses steps that contradict each other. Preparing a table does so too.
    ///
    /// # Errors
    /// It fails if there are two ways to take logarithms, a composition is to be transformed, or ordinal variables
    /// are to be prewhitened.
    pub fn check(&self) -> Result<(), Error> {
        if self.names_ordinal() && self.wants(Transform::Prewhiten) {
            let message = Message::new("settings", "prewhitening loses the order of ordinal values");
            let remedy = [Setting::named("ordinal"), Setting::word("transform", "prewhiten")];
            return Err(message.advise("leave out {} or {}", remedy).into());
        }
        let mut logarithms = LOGARITHMS.into_iter().filter(|&transform| self.wants(transform));
        if let Some((first, second)) = logarithms.next().zip(logarithms.next()) {
            let (first, second) = (first.name(), second.name());
            return Err(Error::Content(format!(
                "{second} takes logarithms itself, so it cannot follow {first}"
            )));
        }
        match self
            .transforms
            .iter()
            .find(|&&transform| self.is_compositional() && transform != Transform::Detrend)
        {
            None => Ok(()),
            Some(transform) => {
                Err(Message::new("settings", "a composition needs the counts or shares as they are")
                    .advise(
                        "leave out {} or {}",
                        [Setting::word("transform", transform.name()), self.composition()],
                    )
                    .into())
            }
        }
    }

    /// Whether it names ordinal variables, or takes all as such.
    pub fn names_ordinal(&self) -> bool {
        matches!(self.ordinal, Some(Ordinal::All | Ordinal::Columns(_)))
    }

    /// Says whether it takes some variables as the parts of a composition.
    pub fn is_compositional(&self) -> bool {
        self.compositional || !self.parts.is_empty()
    }

    /// Says whether every column that can be a variable is to be one.
    #[doc(hidden)]
    pub fn takes_every_column(&self) -> bool {
        self.columns.is_empty()
            && self.nominal.is_empty()
            && self.exclude.is_empty()
            && self.top_variance.is_none()
    }

    /// Gives the setting that asks for a composition.
    #[doc(hidden)]
    pub fn composition(&self) -> Setting {
        if self.parts.is_empty() { Setting::on("compositional") } else { Setting::named("parts") }
    }

    pub(super) fn wants(&self, transform: Transform) -> bool {
        self.transforms.contains(&transform)
    }

    pub(super) fn takes_logarithms(&self) -> bool {
        LOGARITHMS.into_iter().any(|transform| self.wants(transform))
    }

    /// Says whether it gives a column another role than that of a variable.
    pub(super) fn reserves(&self, column: &str) -> bool {
        self.roles().iter().any(|role| role.1.iter().any(|name| name == column))
    }

    /// Gives each setting that names such columns, with those.
    #[doc(hidden)]
    pub fn roles(&self) -> [(&'static str, &[String]); 5] {
        [
            ("center_by", &self.center_by),
            ("adjust_for", &self.adjust_for),
            ("unit", &self.unit),
            ("weights", self.weights.as_slice()),
            ("sampling_units", &self.sampling_units),
        ]
    }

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
    /// Removes a linear trend in the row number, from each unit by itself if there are units.
    Detrend,
    /// Replaces each value by the normal quantile of its rank. Covariates are regressed out both
    /// before and after.
    RankNormal,
    /// Replaces each value by its residual on the column's previous ones, of which BIC chooses up to 12. The first row of
    /// each series is lost, and so is a value that follows a gap. Covariates are regressed out both before and after.
    Prewhiten,
    /// The natural logarithm of 1 + x, for counts with zeros.
    Log1p,
    /// For counts at unequal depth: divides each by its row's total over the median total, and takes log(1 + x). The logarithm of that
    /// depth and its square are then regressed out. The totals are over all the columns that are not excluded, chosen or not.
    Depth,
}

const LOGARITHMS: [Transform; 4] =
    [Transform::Log2, Transform::Log1p, Transform::Depth, Transform::LogReturns];

impl Transform {
    const ALL: [Self; 7] = [
        Self::Log2,
        Self::Log1p,
        Self::Depth,
        Self::LogReturns,
        Self::Detrend,
        Self::Prewhiten,
        Self::RankNormal,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Log2 => "log2",
            Self::Log1p => "log1p",
            Self::Depth => "depth",
            Self::LogReturns => "log-returns",
            Self::Detrend => "detrend",
            Self::Prewhiten => "prewhiten",
            Self::RankNormal => "rank-normal",
        }
    }
}

impl std::str::FromStr for Transform {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|transform| transform.name() == name).ok_or_else(|| {
            let known = Self::ALL.map(Self::name).join(", ");
            Error::Content(format!("there is no transform {}; choose from {known}", quoted(name)))
        })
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

impl TopVariance {
    /// Gives the number that it keeps of `all` variables.
    pub(super) fn of(self, all: usize) -> usize {
        match self {
            Self::Count(count) => count.min(all),
            Self::Percent(percent) => (percent / 100.0 * all as f64).round() as usize,
        }
    }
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
