//! Setting aside the variables that would break or mislead the model, and saying so.
//!
//! - An identifier, repeated or not, a weight, unordered codes or a counter: Its name, its values, or what the file
//!   declares. It is a variable.
//! - A sum or a mean of others: It holds in every row that has all the parts, and too often for chance. Incomplete
//!   rows speak for it only if one rule for missing parts fits them all. It stays with a warning. If it is exact, a
//!   part goes.
//! - A duplicate, a multiple or a linear combination: It holds in every row that has those columns. If few rows do,
//!   or there are more columns than rows, it must be too telling for chance. Another of them goes. If you keep them
//!   all, there is a warning.
//! - The same to within rounding, such as °F beside °C; and under a logarithm, a product or a ratio: Every such row
//!   is as close as its digits allow, and each other column counts for far more than rounding does. The same.
//! - A constant, or one with fewer than 3 values: | It cannot be kept.
//!
//! If rows that lack some of the others could not hold a linear relation with any likely values, the column stays,
//! with a warning. The last column of a relation goes, unless another is named like a ratio, a score or a change. A
//! rounded relation that is less clear, as along a smooth spectrum, or a product without a logarithm, only gets a
//! warning. So do all under `overrule = totals`.
//!
//! - Totals of neighbouring columns: Always. Above 500 variables, only at the ends of the table or under a name
//!   like `total`.
//! - Totals of scattered, reversed or weighted columns: Among up to 400 variables, with more complete rows than
//!   variables.
//! - Exact ones: Among any number, with more complete rows than variables. Otherwise duplicates, and among up to
//!   5,000 variables combinations of up to three.
//! - Rounded ones: Among up to 2,000 variables, with up to 16 others. The parts of a composition are not tried.

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};

use super::{
    Recipe,
    dependent::{self, Relation},
    derived::{self, Candidate, Derived, Scale},
    refutation::refutes,
    totals,
    variable::Variable,
    work::{FEWEST, Work},
};
use crate::{
    Error, Rule,
    aside::{MOST_NAMED, Reason},
    listed, listed_up_to, order, quoted,
    remarks::{keepable, with_names},
};

/// So many columns that are set aside get a warning each.
const SPELLED_OUT: usize = 5;

/// Beyond these standard deviations, a variance or a precision is too large or too small for a number.
const USABLE_SPREADS: std::ops::Range<f64> = 1e-150..1e150;

const KIND: &str = "set-aside";

/// A column can be determined by others in these ways.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    Multiple,
    Linear,
    Power,
    Product,
}

impl Tie {
    fn words(self) -> &'static str {
        match self {
            Self::Multiple => "a duplicate or a multiple of",
            Self::Linear => "collinear with",
            Self::Power => "a power of",
            Self::Product => "a product or a ratio of",
        }
    }
}

/// A search finds relations among columns, given the covariates.
type Search<'a> = &'a dyn Fn(&[&[f64]], &[Vec<f64>]) -> Result<Vec<Relation>, Error>;

/// A finding is that a `column` is determined by others, with the words for how: "collinear with x and y".
struct Finding {
    column: usize,
    how: String,
    /// The rows that lack some of those speak against it.
    is_refuted: bool,
}

impl Work {
    fn names_at(&self, positions: impl IntoIterator<Item = usize>) -> String {
        listed_up_to(MOST_NAMED, positions.into_iter().map(|at| &self.variables[at].name))
    }

    fn finding(&self, column: usize, tie: Tie, others: impl Iterator<Item = usize>, ending: &str) -> Finding {
        let others: Vec<&Variable> = others.map(|at| &self.variables[at]).collect();
        let names = listed(others.iter().map(|other| &other.name));
        let values: Vec<&[f64]> = others.iter().map(|other| &other.values[..]).collect();
        let is_refuted = tie == Tie::Linear && refutes(&self.variables[column].values, &values);
        let ending =
            if is_refuted { " in the rows that have them all, though not in the others" } else { ending };
        Finding { column, how: format!("{} {names}{ending}", tie.words()), is_refuted }
    }

    /// Sets aside what was `found`, unless it is refuted or the user keeps it. A `rule` may have found it.
    fn act_on(&mut self, found: Vec<Finding>, reason: Reason, rule: Option<Rule>) -> Result<(), Error> {
        let (staying, found): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|own| own.is_refuted || self.variables[own.column].is_kept);
        self.warn_of(staying);
        let spelled_out = |Finding { column, how, .. }: &Finding| {
            format!("Set aside {}: it is {how}.", self.names_at([*column]))
        };
        let mut deeds: Vec<String> = found.iter().take(SPELLED_OUT).map(spelled_out).collect();
        let columns: Vec<usize> = found.iter().map(|own| own.column).collect();
        if columns.len() > SPELLED_OUT {
            deeds.push(format!(
                "Likewise set aside {}.",
                self.names_at(columns[SPELLED_OUT..].iter().copied())
            ));
        }
        self.remarks.warnings.extend(deeds.into_iter().map(|deed| match rule {
            Some(rule) => keepable(KIND, rule, deed),
            None => Message::new(KIND, deed).advise(
                "To keep it, name it in {}, and another goes in its place.",
                [Setting::named("keep")],
            ),
        }));
        self.set_aside(reason, &columns)
    }

    /// Warns of what was `found` in columns that stay, once for each.
    fn warn_of(&mut self, mut found: Vec<Finding>) {
        found.retain(|own| !std::mem::replace(&mut self.variables[own.column].is_warned_of, true));
        let Some((first, rest)) = found.split_first() else { return };
        let likewise = match rest {
            [] => String::new(),
            _ => format!(
                " Other columns likewise determine {}.",
                self.names_at(rest.iter().map(|own| own.column))
            ),
        };
        let cause = format!(
            "{} is {}.{likewise} Such a column joins the others by false edges, and can stop the fit.",
            quoted(&self.variables[first.column].name),
            first.how
        );
        let names: Vec<&str> = found.iter().map(|own| &*self.variables[own.column].name).collect();
        let exclude = match names.len() <= MOST_NAMED {
            true => with_names("exclude", &names.join(",")),
            false => Setting::named("exclude"),
        };
        self.remarks.warn(Message::new("collinear", cause).advise("Use {}.", [exclude]));
    }

    /// This comes before any transform, which would hide the relation.
    pub fn set_totals_aside(&mut self, watch: &Watch) -> Result<(), Error> {
        if !self.remarks.allow(Rule::Totals) {
            return Ok(());
        }
        let totals = totals::find(&self.columns(), &self.names(), watch)?;
        let finding = |total: &totals::Total| {
            let kind = match (total.kind, total.parts.iter().any(|part| part.1 < 0.0)) {
                (totals::Kind::Weighted, _) => "weighted sum",
                (totals::Kind::Difference, _) => "difference",
                (totals::Kind::Sum, false) => "sum",
                (totals::Kind::Sum, true) => "sum, with some reversed",
                (totals::Kind::Mean, false) => "mean",
                (totals::Kind::Mean, true) => "mean, with some reversed",
            };
            let parts = total.parts.iter().map(|part| part.0);
            self.finding(total.column, Tie::Linear, parts, &format!(". It is their {kind}"))
        };
        self.act_on(totals.iter().map(finding).collect(), Reason::Total, Some(Rule::Totals))
    }

    /// Names the columns that others determine to within their rounding, which only the values as they were written show.
    /// One is set aside if the proof is clear, and the model would take its relation as linear or nearly so.
    pub fn set_derived_aside(&mut self, recipe: &Recipe, watch: &Watch) -> Result<(), Error> {
        let is_open = |own: &(usize, &Variable)| own.1.block.is_none() && !own.1.is_warned_of;
        let candidates = self.variables.iter().enumerate().filter(is_open);
        let candidates = candidates.map(|(position, Variable { name, values, is_kept, .. })| Candidate {
            position,
            name,
            values,
            is_kept: *is_kept,
        });
        let found = derived::find(&Vec::from_iter(candidates), watch)?;
        let is_linear = |own: &Derived| own.scale == Scale::Linear || recipe.takes_logarithms();
        let goes = |own: &&Derived| {
            is_linear(own) && (own.is_exact || (own.is_clear && self.remarks.allow(Rule::Totals)))
        };
        let finding = |own: &Derived| {
            let tie = match (own.scale, own.others.len()) {
                (Scale::Linear, 1) => Tie::Multiple,
                (Scale::Linear, _) => Tie::Linear,
                (Scale::Logarithmic, 1) => Tie::Power,
                (Scale::Logarithmic, _) => Tie::Product,
            };
            let ending = if own.is_exact { "" } else { ", to within their rounding" };
            self.finding(own.column, tie, own.others.iter().copied(), ending)
        };
        let (going, staying): (Vec<&Derived>, Vec<&Derived>) = found.iter().partition(goes);
        let [going, staying] = [going, staying].map(|found| Vec::from_iter(found.into_iter().map(finding)));
        self.warn_of(staying);
        self.act_on(going, Reason::Collinear, None)
    }

    fn set_unusable_aside(
        &mut self,
        reason: Reason,
        words: &str,
        test: &(dyn Fn(&[f64]) -> bool + Sync),
    ) -> Result<(), Error> {
        let found = self.positions_where(test);
        if !found.is_empty() {
            self.remarks.warn(Message::new(
                KIND,
                format!("Set aside as {words}: {}.", self.names_at(found.iter().copied())),
            ));
        }
        self.set_aside(reason, &found)
    }

    /// The `search` gives the last column of each relation, so it is shown those that the user keeps first.
    fn set_dependent_aside(&mut self, reason: Reason, tie: Tie, search: Search) -> Result<(), Error> {
        let order = order::positions(self.variables.len(), &|a, b| {
            self.variables[b].is_kept.cmp(&self.variables[a].is_kept)
        });
        let columns: Vec<&[f64]> = order.iter().map(|&at| &self.variables[at].values[..]).collect();
        let finding = |Relation { column, others }| {
            self.finding(order[column], tie, others.iter().map(|&at| order[at]), "")
        };
        let found = search(&columns, &self.covariates)?.into_iter().map(finding).collect();
        self.act_on(found, reason, None)
    }

    /// Looks at the residuals.
    pub fn screen(&mut self, watch: &Watch) -> Result<(), Error> {
        let observed = |values: &[f64]| values.iter().filter(|x| !x.is_nan()).count();
        self.set_unusable_aside(Reason::TooFewValues, "having fewer than 3 values", &|values| {
            observed(values) < FEWEST
        })?;
        let constant = match self.design.units {
            Some(_) => "constant within each unit, or fixed by the covariates",
            None if self.covariates.is_empty() => "constant",
            None => "constant, or fixed by the covariates",
        };
        self.set_unusable_aside(Reason::Constant, constant, &|values| {
            values.iter().all(|&x| x == 0.0 || x.is_nan())
        })?;
        self.set_dependent_aside(Reason::Duplicate, Tie::Multiple, &|columns, _| {
            Ok(dependent::duplicates(columns))
        })?;
        self.set_dependent_aside(Reason::Collinear, Tie::Linear, &|columns, covariates| {
            dependent::collinear(columns, covariates, watch)
        })?;
        let sparse = self.names_where(&|values| 2 * observed(values) < values.len());
        if !sparse.is_empty() {
            let cause = format!("More than half of the values are missing in {}.", listed(sparse));
            self.remarks.warn(
                Message::new("mostly-missing", cause)
                    .advise("Consider leaving them out with {}.", [Setting::named("exclude")]),
            );
        }
        let is_extreme = |own: &&Variable| own.observed.is_none() && !USABLE_SPREADS.contains(&own.moments.1);
        let extreme: Vec<&String> = self.variables.iter().filter(is_extreme).map(|own| &own.name).collect();
        if !extreme.is_empty() {
            let cause = format!(
                "The values of {} are so small or so large that their precisions and covariances are beyond the range of a \
                 number. The edges and the partial correlations hold.",
                listed(extreme)
            );
            self.remarks.warn(
                Message::new("units", cause)
                    .advise("For those matrices, give the values in other units.", []),
            );
        }
        Ok(())
    }
}
