//! The examination of a table's rows, and what is kept of it.

use pfgraph_data::{
    Prepared,
    staged::{FEWEST_SAMPLING_UNITS, Sign},
};
use pfgraph_model::engine::{Design, Scrutiny, Worth};
use pfgraph_text::{Message, Setting};

use crate::findings::{record::WorthRecord, rows::FittedRows};

/// With fewer units than this in a group, their spread says little of what other units would show.
const FEW_UNITS: usize = 5;

/// Ordinal values that show less than this share of their latent variance within units do not keep to the stated rate.
const COARSE: f64 = 0.58;

pub(super) fn design(table: &Prepared) -> Design<'_> {
    let design = &table.design;
    Design {
        weights: design.weights.as_deref(),
        units: design.units.as_deref(),
        trend: design.trend.as_deref(),
        sampling_units: design.sampling_units.as_deref(),
    }
}

fn count(codes: Option<&[u32]>) -> Option<usize> {
    Some(*codes?.iter().max()? as usize + 1)
}

/// Gives each variable's standard deviation under the `tail_weights`, over that without them. It is 1 for one that has levels.
fn tail_shares(table: &Prepared, tail_weights: &[f64]) -> Vec<f64> {
    let variables = table.names.len();
    let mut sums = vec![[0.0; 4]; variables];
    for (at, (row, tail)) in table.values.chunks(variables).zip(tail_weights).enumerate() {
        let survey = table.design.weights.as_ref().map_or(1.0, |all| all[at]);
        for (sums, value) in sums.iter_mut().zip(row).filter(|cell| !cell.1.is_nan()) {
            let terms = [tail * value * value, *tail, value * value, 1.0];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += survey * term);
        }
    }
    let share = |[weighted, weight, plain, count]: [f64; 4]| (weighted / weight * count / plain).sqrt();
    let mut shares =
        Vec::from_iter(sums.into_iter().map(share).map(|own| if own.is_normal() { own } else { 1.0 }));
    let nominal = table.nominal.iter().map(|own| &own.variable);
    table.ordinal.iter().chain(&table.binary_nominal).chain(nominal).for_each(|&j| shares[j] = 1.0);
    shares
}

pub(super) fn record(table: &Prepared, worth: &Worth, scrutiny: Scrutiny) -> WorthRecord {
    let design = design(table);
    WorthRecord {
        examined: scrutiny != Scrutiny::Weights,
        rows: table.rows() as f64 * worth.count as f64 / worth.freedom as f64,
        degrees_of_freedom: worth.count,
        inflation: worth.inflation,
        tail_freedom: worth.tails.as_ref().map(|tails| tails.freedom),
        tail_shares: worth.tails.as_ref().map_or(Vec::new(), |tails| tail_shares(table, &tails.weights)),
        weights: table.design.weights_name.clone(),
        units: count(design.units),
        sampling_units: count(design.sampling_units),
    }
}

/// Gives each row's weights and look-alikes. `labels` are those of all the rows that the table had as it was read.
pub(super) fn fitted(table: &Prepared, worth: &Worth, labels: &[String]) -> FittedRows {
    let relative = |weights: &[f64]| {
        let mean: f64 = weights.iter().map(|weight| weight / weights.len() as f64).sum();
        weights.iter().map(|weight| (weight / mean) as f32).collect::<Vec<f32>>()
    };
    let survey = table.design.weights.as_deref().unwrap_or_default();
    let tails = worth.tails.as_ref().map_or(&[][..], |tails| &tails.weights);
    let product = |row: usize| survey.get(row).unwrap_or(&1.0) * tails.get(row).unwrap_or(&1.0);
    let placed = |rows: &Vec<u32>| rows.iter().map(|&row| table.positions[row as usize]).collect();
    FittedRows {
        positions: table.positions.clone(),
        labels: table
            .positions
            .iter()
            .map(|&row| labels.get(row).cloned())
            .collect::<Option<_>>()
            .unwrap_or_default(),
        weights: relative(&Vec::from_iter((0..survey.len().max(tails.len())).map(product))),
        survey_weights: relative(survey),
        tail_weights: relative(tails),
        distances: worth.distances.iter().map(|&distance| distance as f32).collect(),
        look_alikes: worth.look_alikes.iter().map(placed).collect(),
    }
}

/// Takes out of a table its warning on heavy tails, which must wait for the rows' weights.
pub(super) fn hold_back(table: &mut Prepared) -> Option<Message> {
    table.messages.extract_if(.., |message| Sign::of(message) == Some(Sign::HeavyTails)).last()
}

/// Gives what is left of the warning that was `held` back, and any other that the examination calls for.
pub(super) fn warnings(
    table: &Prepared,
    worth: &Worth,
    scrutiny: Scrutiny,
    held: Option<Message>,
) -> Vec<Message> {
    let tails = held.and_then(|mut message| {
        if let Some(tails) = &worth.tails {
            message.cause = table.tails_beside(&tails.weights)?.cause;
        } else if scrutiny == Scrutiny::Weights {
            let remedy = "They can create false edges. Give outlying rows less weight, with {}.";
            return Some(message.advise(remedy, [Setting::word("rows", "auto")]));
        }
        Some(message)
    });
    tails
        .into_iter()
        .chain(few_units(design(table), scrutiny))
        .chain(coarse_units(design(table), worth))
        .collect()
}

fn coarse_units(design: Design, worth: &Worth) -> Option<Message> {
    let cause = "The items have so few levels, or the units so few rows, that the answers vary little within units. The share of \
                 false edges can then be twice the stated rate.";
    let remedy = "Take this graph as exploratory. The graph of all rows together has no such fault: for that, use {} in place of {}.";
    let message =
        Message::new("coarse-units", cause).advise(remedy, ["sampling_units", "unit"].map(Setting::named));
    (design.units.is_some() && worth.fineness < COARSE).then_some(message)
}

fn few_units(design: Design, scrutiny: Scrutiny) -> Option<Message> {
    let too_few = |units: usize| {
        Message::new(
            "few-units",
            format!("There are only {units} unit(s), which is too few to show how much units vary."),
        )
    };
    if let Some(units) =
        count(design.sampling_units).filter(|&units| units < FEWEST_SAMPLING_UNITS && design.units.is_none())
    {
        return Some(too_few(units).advise(
            "Their differences can create false edges. Take those out with {}.",
            [Setting::named("unit")],
        ));
    }
    let units = count(design.sampling_units.or(design.units))
        .filter(|&units| units < FEW_UNITS && scrutiny == Scrutiny::Comparison)?;
    Some(too_few(units).advise("Read any difference as one between these very units, or add more.", []))
}
