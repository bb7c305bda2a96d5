//! The prepared tables as the sampler takes them, with their hidden causes.

use pfgraph_data::{Prepared, formats::Follower, staged::Sign};
use pfgraph_model::{Data, Latent, engine::Observations};
use pfgraph_text::{Message, Setting};

use super::{
    memory::{Limit, Shape},
    offers::{Estimator, Need},
};
use crate::{
    Analysis, Error, Hidden, Observer, Options, Result,
    findings::{phrases::counted, record::LatentRecord},
    observer::Follow,
};

/// Unless it is asked to, a fit looks for hidden causes only among this many variables.
const MOST_CHECKED: usize = 1000;

/// This is one table, or one group, as the sampler takes it.
pub(super) struct Modelled {
    pub data: Data,
    pub latent: LatentRecord,
    /// This says how the number of causes was chosen, if it was.
    pub note: Option<Message>,
    /// This says that the table has causes which the model lacks, if it has.
    pub warning: Option<Message>,
}

/// Makes a sample of each table, and refuses them if they would not fit the memory under these `options`.
pub(super) fn of(
    tables: &[Prepared],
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
    let mut samples =
        tables.iter().map(|table| Modelled::new(table, hidden)).collect::<Result<Vec<_>, _>>()?;
    admit(&samples)?;
    let follower = Follow::new(observer);
    for (sample, table) in samples.iter_mut().zip(tables) {
        if analysis.model.hidden == Some(Hidden::Auto) {
            limit.admit_search(table)?;
            let hidden = sample
                .data
                .count_hidden_under(&Search { observer, is_cancelled: &|| observer.cancelled() })
                .map_err(stopped)?;
            if hidden > 0 {
                *sample = Modelled::new(table, hidden)?;
            }
            sample.latent.searched = true;
            sample.note = Some(choice(hidden));
        } else if is_worth_a_look(table, analysis) {
            // Only a warning hangs on it, so a search that breaks down must not end the fit.
            let found = match sample
                .data
                .shows_hidden_under(&Search { observer, is_cancelled: &|| follower.cancelled() })
            {
                Err(error @ pfgraph_model::Error::Cancelled) => return Err(stopped(error)),
                found => found.ok(),
            };
            sample.latent.searched = found.is_some();
            sample.warning = (found == Some(true)).then(suspicion);
        }
    }
    if samples.iter().any(|sample| sample.latent.hidden > hidden) {
        admit(&samples)?;
    }
    Ok(samples)
}

/// A search for hidden causes asks in each round whether to stop, and the `observer` then hears that it goes on.
struct Search<'a> {
    observer: &'a dyn Observer,
    is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl pfgraph_model::Observer for Search<'_> {
    fn cancelled(&self) -> bool {
        self.observer.working("Looking for hidden causes", None);
        (self.is_cancelled)()
    }
}

fn stopped(error: pfgraph_model::Error) -> Error {
    match error {
        pfgraph_model::Error::Cancelled => Error::Interrupted { resumable: false },
        other => other.into(),
    }
}

impl Modelled {
    fn new(table: &Prepared, hidden: usize) -> Result<Self> {
        let mut latent = Latent::default();
        latent.ordinal = table.ordinal.clone();
        latent.compositional = table.compositional;
        latent.blocks = table.blocks.clone();
        latent.hidden = hidden;
        let data = Data::of(Observations {
            values: table.observed.as_ref().unwrap_or(&table.values),
            variables: table.names.len(),
            covariates: &table.covariates,
            latent: &latent,
            design: pfgraph_model::engine::Design { weights: table.design.weights.as_deref(), ..Default::default() },
            stand_for: table.stand_for,
        }, None)?;
        let ordinal = table.ordinal.iter().map(|&j| table.names[j].clone()).collect();
        let is_all = |block: &Vec<usize>| block.len() + table.ordinal.len() == table.names.len();
        let names = |block: &Vec<usize>| block.iter().map(|&j| table.names[j].clone()).collect();
        let blocks = table.blocks.iter().filter(|block| !is_all(block)).map(names).collect();
        let latent =
            LatentRecord { ordinal, compositional: table.compositional, blocks, hidden, searched: false };
        Ok(Self { data, latent, note: None, warning: None })
    }
}

/// Says whether to look for hidden causes unasked. Most signs are of something that would pass for one.
fn is_worth_a_look(table: &Prepared, analysis: &Analysis) -> bool {
    let is_harmless = |sign: &Sign| matches!(sign, Sign::Sideways | Sign::HeavyTails | Sign::SkewedCounts);
    analysis.model.hidden.is_none()
        && Estimator::of(analysis).offers(Need::HiddenCauses)
        && table.names.len() <= MOST_CHECKED
        && table.signs.iter().all(is_harmless)
        && Limit::for_choices(analysis).admit_search(table).is_ok()
}

fn choice(hidden: usize) -> Message {
    let chosen = if hidden == 0 { "no hidden cause".into() } else { counted(hidden, "hidden cause") };
    let how = "a sparse graph was fitted beside 0, 1, 2, … of them, and this number has the best approximate \
               marginal likelihood";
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
