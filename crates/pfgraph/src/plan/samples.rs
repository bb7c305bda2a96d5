//! The prepared tables as the sampler takes them, with the worth of their rows and their hidden causes.

use pfgraph_data::{Prepared, formats::Follower, staged::Sign};
use pfgraph_model::{
    Data, Latent,
    engine::{Observations, Scrutiny, Worth},
};
use pfgraph_text::{Message, Setting};

use super::{
    memory::{Limit, Shape},
    nominal,
    offers::{Estimator, Need},
    rows,
};
use crate::{
    Analysis, Error, Hidden, Observer, Options, Result, Rows,
    findings::{
        phrases::counted,
        record::{LatentRecord, WorthRecord},
    },
    observer::Follow,
};

/// Unless it is asked to, a fit looks for hidden causes by whole sparse fits only among this many variables.
const MOST_CHECKED: usize = 1000;

const LOOKING: &str = "Looking for hidden causes";

/// This is one table, or one group, as the sampler takes it.
pub(super) struct Modelled {
    pub data: Data,
    pub latent: LatentRecord,
    /// This says how the number of causes was chosen, if it was.
    pub note: Option<Message>,
    /// The rows behind a matrix have no worth of their own.
    pub worth: Option<Worth>,
    pub worth_record: Option<WorthRecord>,
    /// These say that the table has tails or causes which the model lacks, if it has.
    pub warnings: Vec<Message>,
}

/// Makes a sample of each table, and refuses them if they would not fit the memory under these `options`. Each table
/// may have a warning that was [`held`](rows::hold_back) back.
pub(super) fn of(
    tables: &[Prepared],
    held: Vec<Option<Message>>,
    analysis: &Analysis,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Vec<Modelled>> {
    let limit = Limit::new(analysis);
    let shapes: Vec<Shape> = tables.iter().map(Shape::of).collect();
    let admit = |samples: &[Modelled]| {
        limit.admit_sampler(options, &shapes, &Vec::from_iter(samples.iter().map(|own| &own.data)))
    };
    limit.admit_shapes(options, &shapes)?;
    observer.working("Examining the table", None);
    let hidden = if let Some(Hidden::Count(count)) = analysis.model.hidden { count } else { 0 };
    let scrutiny = match options.rows {
        Rows::Independent => Scrutiny::Weights,
        Rows::Auto if tables.len() > 1 => Scrutiny::Comparison,
        Rows::Auto => Scrutiny::Fit,
    };
    let follower = Follow::new(observer);
    let examination = Search { observer, task: "Examining the rows", is_cancelled: &|| follower.cancelled() };
    let searches = analysis.model.hidden == Some(Hidden::Auto);
    // Until the causes are counted, rows that share them would pass for related ones.
    let first = if searches && scrutiny != Scrutiny::Weights { Scrutiny::Tails } else { scrutiny };
    let sample = |table| Modelled::new(table, hidden, first, &examination);
    let mut samples = tables.iter().map(sample).collect::<Result<Vec<_>, _>>()?;
    admit(&samples)?;
    for ((sample, table), held) in samples.iter_mut().zip(tables).zip(held) {
        if searches {
            limit.admit_search(table, &sample.data)?;
            let search = Search { observer, task: LOOKING, is_cancelled: &|| observer.cancelled() };
            let count = |sample: &Modelled| sample.data.count_hidden_under(&search).map_err(stopped);
            let before = sample.data.degrees_of_freedom();
            *sample = Modelled::new(table, count(sample)?, scrutiny, &examination)?;
            // Related rows also pass for causes, so those are counted again from what the rows are worth.
            if sample.latent.hidden > 0 && sample.data.degrees_of_freedom() < before {
                *sample = Modelled::new(table, count(sample)?, scrutiny, &examination)?;
            }
            sample.latent.searched = true;
            sample.note = Some(choice(sample.latent.hidden));
        } else if is_worth_a_look(table, &sample.data, analysis) {
            // Only a warning hangs on it, so a search that breaks down must not end the fit.
            let search = Search { observer, task: LOOKING, is_cancelled: &|| follower.cancelled() };
            let found = match sample.data.shows_hidden_under(&search) {
                Err(error @ pfgraph_model::Error::Cancelled) => return Err(stopped(error)),
                found => found.ok(),
            };
            sample.latent.searched = found.is_some();
            sample.warnings.extend((found == Some(true)).then(suspicion));
        }
        if let Some(worth) = &sample.worth {
            sample.warnings.splice(..0, rows::warnings(table, worth, scrutiny, held));
        }
    }
    if samples.iter().any(|sample| sample.latent.hidden > hidden) {
        admit(&samples)?;
    }
    Ok(samples)
}

/// A search asks in each round whether to stop, and the `observer` then hears that its `task` goes on.
pub(super) struct Search<'a> {
    pub observer: &'a dyn Observer,
    pub task: &'a str,
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl pfgraph_model::Observer for Search<'_> {
    fn cancelled(&self) -> bool {
        self.observer.working(self.task, None);
        (self.is_cancelled)()
    }
}

pub(super) fn stopped(error: pfgraph_model::Error) -> Error {
    match error {
        pfgraph_model::Error::Cancelled => Error::Interrupted { resumable: false },
        other => other.into(),
    }
}

fn latent(table: &Prepared, hidden: usize) -> Latent {
    let mut latent = Latent::default();
    latent.ordinal = table.ordinal.clone();
    latent.compositional = table.compositional;
    latent.blocks = table.blocks.clone();
    latent.hidden = hidden;
    latent
}

fn observations<'a>(table: &'a Prepared, latent: &'a Latent) -> Observations<'a> {
    Observations {
        values: table.observed.as_ref().unwrap_or(&table.values),
        variables: table.names.len(),
        covariates: &table.covariates,
        latent,
        design: rows::design(table),
        stand_for: table.stand_for,
        indicators: None,
    }
}

impl Modelled {
    fn new(table: &Prepared, hidden: usize, scrutiny: Scrutiny, search: &Search) -> Result<Self> {
        let latent = latent(table, hidden);
        let observations = observations(table, &latent);
        let columns = nominal::columns(table, observations.values)?;
        let over_columns = match &columns {
            Some((indicators, values)) => Observations {
                values,
                variables: indicators.columns(),
                indicators: Some(indicators),
                ..observations
            },
            None => observations,
        };
        let examine = || nominal::worth(table, over_columns, scrutiny, search);
        let worth = (!table.positions.is_empty()).then(examine).transpose().map_err(stopped)?;
        let data = Data::of(over_columns, worth.as_ref().map(Worth::correction))?;
        let worth_record = worth.as_ref().map(|worth| rows::record(table, worth, scrutiny));
        let latent = latent_record(table, hidden);
        Ok(Self { data, latent, note: None, worth, worth_record, warnings: Vec::new() })
    }
}

/// Records what a `table` is taken to be, with so many `hidden` causes that were not searched for.
pub(super) fn latent_record(table: &Prepared, hidden: usize) -> LatentRecord {
    let is_all = |block: &Vec<usize>| block.len() + table.ordinal.len() == table.names.len();
    let names = |columns: &Vec<usize>| columns.iter().map(|&j| table.names[j].clone()).collect();
    let ordinal = names(&table.ordinal);
    let blocks = table.blocks.iter().filter(|block| !is_all(block)).map(names).collect();
    LatentRecord { ordinal, compositional: table.compositional, blocks, hidden, searched: false }
}

/// Says whether to look for hidden causes unasked. Most signs are of something that would pass for one.
fn is_worth_a_look(table: &Prepared, data: &Data, analysis: &Analysis) -> bool {
    let is_harmless = |sign: &Sign| {
        matches!(sign, Sign::Sideways | Sign::HeavyTails | Sign::SkewedCounts | Sign::LowCounts)
    };
    analysis.model.hidden.is_none()
        && Estimator::of(analysis).offers(Need::HiddenCauses)
        && (table.names.len() <= MOST_CHECKED || data.is_wide())
        && table.signs.iter().all(is_harmless)
        && Limit::for_choices(analysis).admit_search(table, data).is_ok()
}

fn choice(hidden: usize) -> Message {
    let chosen = if hidden == 0 { "no hidden cause".into() } else { counted(hidden, "hidden cause") };
    let how = "that many common patterns stand out in the table, beyond what a sparse graph explains";
    Message::new("note", format!("Chose {chosen}: {how}."))
}

fn suspicion() -> Message {
    let cause = "Something that is not in the table seems to drive many variables at once, as a batch or a market \
                 does: with it, far fewer edges explain the data. Edges that stand in for it are false.";
    let settings = [Setting::word("hidden", "auto"), Setting::named("adjust_for")];
    Sign::HiddenCauses
        .message(cause)
        .advise("Allow for it with {}, or, if a column records it, with {}.", settings)
}
