//! What a diary's model cannot take, and the prepared diary as the sampler takes it.

use pfgraph_data::{Prepared, Transform, formats::Follower};
use pfgraph_model::engine::{DiarySample, Entries};
use pfgraph_text::Setting;

use super::{
    memory::Limit,
    samples::{Search, latent_record, stopped},
};
use crate::{
    Analysis, Observer, Options, Record, Result, Rows, findings::record::DiaryRecord, observer::Follow,
    refuse, settings::SETTINGS,
};

/// The model of a diary has no place for these settings, beside those that a comparison refuses too.
pub const NOT_IN_DIARIES: [&str; 9] = [
    "hidden",
    "known",
    "singular_values",
    "weights",
    "sampling_units",
    "compositional",
    "parts",
    "correlations",
    "samples",
];

/// Refuses an analysis that needs what the model lacks.
pub(super) fn admit(analysis: &Analysis) -> Result<()> {
    if analysis.preparation.transforms.contains(&Transform::Prewhiten) {
        let cause = "prewhitening takes out the lags that a diary is fitted for";
        return refuse(cause, "Leave out {}", &[Setting::word("transform", "prewhiten")]);
    }
    let given = SETTINGS.iter().filter(|entry| entry.is_given(analysis)).map(|entry| entry.name);
    let mut needed = given.filter(|&name| name != "hidden" || analysis.model.has_causes());
    let Some(name) = needed.find(|name| NOT_IN_DIARIES.contains(name)) else { return Ok(()) };
    refuse("a setting does not apply to the model of a diary", "Leave out {}", &[Setting::named(name)])
}

/// Makes the sample of a diary's `table`, and enters it in the `record`.
pub(super) fn sample(
    table: &Prepared,
    options: &Options,
    limit: &Limit,
    record: &mut Record,
    observer: &dyn Observer,
) -> Result<DiarySample> {
    let design = &table.design;
    let (occasions, times) =
        design.occasions.as_ref().zip(design.times.as_ref()).expect("it was prepared as a diary");
    let entries = Entries {
        values: table.observed.as_ref().unwrap_or(&table.values),
        variables: table.names.len(),
        ordinal: &table.ordinal,
        persons: &occasions.persons,
        times,
        covariates: &table.covariates,
        clock: design.trend.as_deref(),
    };
    let chains = options.settings.chains;
    limit.admit_diary(
        options,
        table,
        DiarySample::memory(entries, chains, chains.min(rayon::current_num_threads())),
    )?;
    let follower = Follow::new(observer);
    let search = Search { observer, task: "Examining the diary", is_cancelled: &|| follower.cancelled() };
    let sample = DiarySample::new(entries, options.rows == Rows::Auto, &search).map_err(stopped)?;

    let mut persons = occasions.persons.clone();
    persons.dedup();
    let (degrees_of_freedom, between_degrees_of_freedom) = sample.degrees_of_freedom();
    record.diary = Some(DiaryRecord {
        persons: persons.into_iter().map(|person| occasions.labels[person as usize].clone()).collect(),
        pairs: sample.pairs(),
        skipped: sample.skipped(),
        degrees_of_freedom,
        lag_degrees_of_freedom: (sample.pairs() as f64 / sample.lag_inflation()).round() as usize,
        between_degrees_of_freedom,
    });
    record.latent = Some(latent_record(table, 0));
    Ok(sample)
}
