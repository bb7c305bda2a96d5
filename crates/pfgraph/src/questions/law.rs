//! What a fit takes a row to be: a Gaussian over its columns, in each draw or under its estimate.

use std::sync::Arc;

use pfgraph_data::{Transform, staged::Frozen};
use pfgraph_model::{Posterior, Symmetric};
use pfgraph_text::{Message, Setting, quoted};

use super::gaussian::Precision;
use crate::{
    Network, Record, Result,
    findings::{Fitted, nominal::indicators, phrases::and},
    refusal,
};

/// Rows with heavy tails are taken to have at least so many degrees of freedom, so that they have a variance.
const LEAST_FREEDOM: f64 = 3.0;

/// Within these, products of the entries of Ω are numbers.
const PRECISIONS: std::ops::Range<f64> = 1e-150..1e150;

/// Gives about the reciprocal of a variable's variance.
fn own_precision(fit: &Network, variable: usize) -> f64 {
    match &fit.fitted {
        Fitted::Point(point) => point.diagonal[variable],
        Fitted::Draws { posterior, .. } => posterior.scales()[variable].powi(-2),
    }
}

pub(super) struct Law<'a> {
    pub fit: &'a Network,
    /// Each variable has these columns: its own, or the indicators of its levels.
    pub columns: Vec<Vec<usize>>,
    /// Each hidden cause adds so much to each column.
    pub effects: Vec<Vec<f64>>,
}

impl<'a> Law<'a> {
    pub fn new(fit: &'a Network) -> Result<Self> {
        let variables = fit.names().len();
        if let Some(j) = (0..variables).find(|&j| !PRECISIONS.contains(&own_precision(fit, j))) {
            let cause =
                format!("the values of {} are too large or too small to work with", quoted(&fit.names()[j]));
            return Err(refusal("inapplicable", cause, "Give them another unit, and fit again", &[]));
        }
        let indicators = indicators(variables, &fit.record.nominal)?;
        let of = |j: usize| indicators.as_ref().map_or(vec![j], |own| own.of(j).collect());
        let mut law = Self { fit, columns: (0..variables).map(of).collect(), effects: Vec::new() };
        if let Some((found, posterior)) = fit.causes().zip(fit.posterior()) {
            // The loadings are correlations, and the scales are what the causes leave.
            let loadings = &found.causes.loadings;
            let unit = |j: usize| {
                posterior.scales()[j] / (1.0 - loadings.iter().map(|own| own[j] * own[j]).sum::<f64>()).sqrt()
            };
            let is_plain = |j: usize| j < variables && !posterior.is_nominal(j);
            let units = Vec::from_iter((0..law.width()).map(|j| is_plain(j).then(|| unit(j))));
            let effect = |own: &Vec<f64>| {
                units.iter().enumerate().map(|(j, unit)| unit.map_or(0.0, |unit| unit * own[j])).collect()
            };
            law.effects = loadings.iter().map(effect).collect();
        }
        Ok(law)
    }

    /// Gives the number of columns.
    pub fn width(&self) -> usize {
        self.columns.iter().map(Vec::len).sum()
    }

    fn posterior(&self) -> Option<&Posterior> {
        self.fit.posterior().map(Posterior::over_columns)
    }

    /// Gives the estimate of Ω, which is given any hidden causes.
    pub fn estimate(&self) -> Precision {
        let with = |diagonal: Vec<f64>, entries: &mut dyn Iterator<Item = (usize, f64)>| {
            let mut precision = Precision::of_diagonal(diagonal);
            for ((i, k), entry) in entries.map(|(position, entry)| (Symmetric::pair_at(position), entry)) {
                precision.join(i, k, entry);
            }
            precision
        };
        match &self.fit.fitted {
            Fitted::Point(point) => with(
                point.diagonal.clone(),
                &mut point.entries.iter().map(|own| (own.position, own.precision)),
            ),
            Fitted::Draws { posterior, .. } => {
                let matrix = posterior.over_columns().precision();
                with((0..self.width()).map(|j| matrix.get(j, j)).collect(), &mut matrix.non_zero())
            }
        }
    }

    /// Gives the places of at `most` so many draws. A baseline's estimate is its only one.
    pub fn draws(&self, most: usize) -> Vec<usize> {
        self.posterior().map_or(vec![0], |posterior| posterior.spaced_draws(most))
    }

    pub fn draw(&self, at: usize) -> Precision {
        let Some(posterior) = self.posterior() else { return self.estimate() };
        let mut precision = Precision::of_diagonal(posterior.diagonal_of_draw(at));
        posterior.visit_draw(at, &mut |i, k, rho| precision.correlate(i, k, rho));
        precision
    }

    /// Gives the degrees of freedom of the rows' t distribution, if their tails are heavy.
    pub fn tail_freedom(&self) -> Option<f64> {
        Some(self.fit.record.worth.as_ref()?.tail_freedom?.max(LEAST_FREEDOM))
    }
}

/// Refuses a fit that has no distribution for a row of its table.
pub(super) fn require_rows(record: &Record) -> Result<()> {
    let recipe = &record.settings.analysis.preparation;
    if recipe.is_compositional() {
        let cause = "the rows of a composition have no Gaussian density";
        return Err(refusal("inapplicable", cause, "fit without {}", &[recipe.composition()]));
    }
    require_untimed(record)
}

pub(super) fn require_untimed(record: &Record) -> Result<()> {
    let cause = "one graph of a diary is no model of its rows";
    match record.is_timed() {
        true => Err(refusal(
            "inapplicable",
            cause,
            "To leave the lags out, fit the table with {}",
            &[Setting::named("unit")],
        )),
        false => Ok(()),
    }
}

/// Gives a fit's frozen preparation. That of an earlier fit follows from its means, unless it lacks more.
pub(super) fn frozen(record: &Record) -> Result<Arc<Frozen>, Message> {
    if let Some(frozen) = &record.frozen {
        return Ok(frozen.clone());
    }
    let recipe = &record.settings.analysis.preparation;
    let wants = |transform| recipe.transforms.contains(&transform);
    let lacks = [
        (
            record.margins.as_ref().is_none_or(|own| own.means.len() != record.names.len()),
            "the variables' means",
        ),
        (
            record.latent.as_ref().is_some_and(|own| !own.ordinal.is_empty()),
            "the levels of its ordinal variables",
        ),
        (!record.nominal.is_empty() || !recipe.nominal.is_empty(), "the levels of its nominal variables"),
        (wants(Transform::RankNormal), "the ranks of its table"),
        (wants(Transform::Depth), "the median depth"),
        (wants(Transform::Prewhiten), "the slopes on earlier rows"),
        (wants(Transform::Detrend), "the trends"),
        (!recipe.center_by.is_empty() || !recipe.adjust_for.is_empty(), "the effects of its covariates"),
    ];
    let lacks = Vec::from_iter(lacks.into_iter().filter(|own| own.0).map(|own| own.1.to_string()));
    match &record.margins {
        Some(margins) if lacks.is_empty() => Ok(Frozen::of_means(&margins.means, recipe).into()),
        _ => {
            let cause = format!("This fit was saved by an earlier version, and lacks {}.", and(&lacks));
            Err(Message::new("older-fit", cause)
                .advise("Repeat it with {}, and it will have all it needs.", [Setting::named("like")]))
        }
    }
}

/// Makes the warning for a fit whose Ω is not positive definite, which has this `cause`.
pub(super) fn without_distribution(cause: &str) -> Message {
    let exact = [Setting::word("method", "pf"), Setting::word("kernel", "exact")];
    Message::new("indefinite", cause).advise("A fit with {} and {} has no such fault.", exact)
}
