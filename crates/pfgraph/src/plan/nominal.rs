//! Nominal variables: whether the method takes them, and their columns for the sampler.

use pfgraph_data::{Prepared, staged::Draft};
use pfgraph_model::{
    KnownPairs, Observer,
    engine::{Indicators, Observations, Scrutiny, Worth},
};
use pfgraph_text::{Message, Setting, quoted};

use super::{
    Structure,
    offers::{Estimator, Need},
};
use crate::{Analysis, Result, findings::nominal::indicators, refusal};

/// Gives what keeps an analysis of one table from having nominal variables, if anything does, and the setting that would not.
fn obstacle(analysis: &Analysis) -> Option<(&'static str, Setting)> {
    let estimator = Estimator::of(analysis);
    let settings = analysis.options().settings;
    match estimator.offers(Need::Ordinal) {
        false => Some(estimator.obstacle()),
        true if !settings.has_links() => Some(("the model without links", Setting::word("links", "on"))),
        true => {
            (!settings.takes_nominal()).then(|| ("a prior without the gate", Setting::word("spike", "on")))
        }
    }
}

/// Sets aside the nominal variables that an analysis cannot take, or refuses them. It returns whether it takes any.
pub(super) fn admit(
    analysis: &Analysis,
    structure: &Structure,
    draft: &mut Draft,
) -> Result<bool, pfgraph_data::Error> {
    match obstacle(analysis) {
        Some((obstacle, way_out)) => draft.do_without_nominal(obstacle, Some(way_out)).map(|()| false),
        None => Ok(matches!(structure, Structure::Table)),
    }
}

/// Gives a warning as it must be for an analysis that can have no nominal variables.
pub(super) fn without_the_option(message: Message) -> Message {
    match message.remedy.as_ref().map(|remedy| remedy.settings().to_vec()).as_deref() {
        Some([first, centring]) if first.name == "nominal" => {
            message.advise("Take out their groups with {}.", [centring.clone()])
        }
        Some([first, others @ ..]) if first.name == "nominal" => message.advise(
            "Take out its groups with {}. If its numbers are in order, make it a variable with {}.",
            others.to_vec(),
        ),
        _ => message,
    }
}

/// Refuses known pairs that have a nominal variable.
pub(super) fn require_plain(known: &KnownPairs, table: &Prepared) -> Result<()> {
    let is_known = |variable: usize| known.pairs().any(|((i, k), _)| i == variable || k == variable);
    let Some(own) = table.nominal.iter().find(|own| is_known(own.variable)) else { return Ok(()) };
    let cause =
        format!("a known pair cannot have a nominal variable, as {} is", quoted(&table.names[own.variable]));
    Err(refusal("nominal", cause, "take its pairs out of {}", &[Setting::named("known")]))
}

/// Gives the indicators of a table's nominal variables, if it has any, and its `values` over their columns.
pub(super) fn columns(table: &Prepared, values: &[f64]) -> Result<Option<(Indicators, Vec<f64>)>> {
    let Some(indicators) = indicators(table.names.len(), &table.nominal)? else { return Ok(None) };
    let mut wide = vec![0.0; table.rows() * indicators.columns()];
    for (row, wide) in values.chunks(table.names.len()).zip(wide.chunks_mut(indicators.columns())) {
        wide[..row.len()].copy_from_slice(row);
        for (variable, value) in table.nominal.iter().map(|own| (own.variable, row[own.variable])) {
            for (column, level) in indicators.of(variable).zip(1..) {
                wide[column] = if value.is_nan() { value } else { f64::from(value == f64::from(level)) };
            }
        }
    }
    Ok(Some((indicators, wide)))
}

/// Examines the rows of a table that is `observed` over its columns. The indicators of nominal variables count as covariates, since a rare level
/// would pass for a heavy tail, and rows with the same levels for copies. If that leaves too little, only weights count.
pub(super) fn worth(
    table: &Prepared,
    observed: Observations,
    scrutiny: Scrutiny,
    observer: &dyn Observer,
) -> Result<Worth, pfgraph_model::Error> {
    if table.nominal.is_empty() && table.binary_nominal.is_empty() {
        return Worth::of(observed, scrutiny, observer);
    }
    let is_indicator = |column: &usize| {
        table.binary_nominal.contains(column) || observed.indicators.is_some_and(|own| own.has(*column))
    };
    let (indicators, plain): (Vec<usize>, Vec<usize>) = (0..observed.variables).partition(is_indicator);
    let rows = || observed.values.chunks(observed.variables);
    let values = Vec::from_iter(rows().flat_map(|row| plain.iter().map(|&column| row[column])));
    let filled =
        |&column: &usize| rows().map(|row| if row[column].is_nan() { 0.0 } else { row[column] }).collect();
    let covariates = Vec::from_iter(observed.covariates.iter().cloned().chain(indicators.iter().map(filled)));
    let mut latent = observed.latent.clone();
    for column in latent.ordinal.iter_mut().chain(latent.blocks.iter_mut().flatten()) {
        *column = plain.partition_point(|other| other < column);
    }
    let variables = plain.len();
    let beside = Observations {
        values: &values,
        variables,
        covariates: &covariates,
        latent: &latent,
        indicators: None,
        ..observed
    };
    match Worth::of(beside, scrutiny, observer) {
        Ok(mut worth) => {
            worth.count = worth.count * table.degrees_of_freedom / worth.freedom;
            worth.freedom = table.degrees_of_freedom;
            Ok(worth)
        }
        Err(cancelled @ pfgraph_model::Error::Cancelled) => Err(cancelled),
        Err(_) => Worth::of(observed, Scrutiny::Weights, observer),
    }
}
