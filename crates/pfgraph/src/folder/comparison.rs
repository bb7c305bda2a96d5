//! Reading and writing the folder of a comparison.

use std::{io, path::Path, sync::Arc, time::Instant};

use pfgraph_model::{Estimate, Posterior};
use pfgraph_text::Message;
use serde::Serialize;
use serde_json::{Value, json};

use super::{
    container, existing,
    files::{DRAWS, GRAPHML, Kind, named},
    network::stage_tables,
    open, publish,
    staging::{Batch, Folder},
    tables,
};
use crate::{
    Comparison, Error, FORMAT_VERSION,
    results::{causes::Found, comparison::Draws, evidence, record::Record, sheets},
};

impl Comparison {
    /// Whether a folder holds a finished comparison, and not a fit of one table or nothing that can be read.
    pub fn is_in(folder: impl AsRef<Path>) -> bool {
        existing::held(folder.as_ref()) == Some(Kind::Comparison)
    }

    /// Reads and checks the folder, and makes its selection again from the draws.
    ///
    /// # Errors
    /// As [`Results::open`](crate::Results::open), or if the folder holds a fit of one table.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        open(folder.as_ref(), open::record(folder.as_ref())?)
    }

    /// Writes the folder that `docs/comparing-groups.md` describes, with the report and the figures.
    ///
    /// # Errors
    /// As [`Results::save`](crate::Results::save).
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = Folder::create(folder.as_ref())?;
        publish::require_same_or_none(&folder, (&self.record, Kind::Comparison), || {
            encode(&mut io::sink(), &self.draws)
        })?;
        whole(&folder, self)
    }

    /// As [`save`](Self::save), in place of any fit or comparison that the folder holds, finished or not.
    ///
    /// # Errors
    /// As [`Results::save_over`](crate::Results::save_over).
    pub fn save_over(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        whole(&Folder::create(folder.as_ref())?, self)
    }
}

/// The stored format. Changing it needs a new version.
type Payload<P, F> = ([(P, Option<F>); 2], P);

pub fn encode(out: &mut dyn io::Write, Draws { groups, differences }: &Draws) -> io::Result<u32> {
    let payload: Payload<&Posterior, &Found> =
        (groups.each_ref().map(|(posterior, causes)| (&**posterior, causes.as_deref())), differences);
    container::write(out, &payload)
}

/// The folder's draws, under its `record`. The selection in that may have been changed.
pub fn open(folder: &Path, record: Record) -> Result<Comparison, Error> {
    if record.groups.is_none() || record.selection.is_none() {
        let message = Message::new(
            "comparison",
            format!("{} holds a fit of one table, and no comparison", folder.display()),
        );
        return Err(message.advise("Open it as a fit", []).into());
    }
    let path = folder.join(DRAWS);
    decode(open::payload(&path, &record).map_err(|error| open::explain(folder, error))?, record, &path)
}

pub fn decode(payload: Vec<u8>, record: Record, path: &Path) -> Result<Comparison, Error> {
    let (groups, _) = record.groups.as_ref().zip(record.selection).ok_or_else(|| open::undecodable(path))?;
    let variables = record.names.len();
    let fits = |(stored, differences): &Payload<Posterior, Found>| {
        let mut both = stored.iter().zip(groups);
        differences.variables() == variables
            && both.all(|((posterior, causes), group)| {
                let hidden = group.latent.as_ref().map_or(0, |latent| latent.hidden);
                posterior.variables() == variables
                    && causes.as_ref().map_or(hidden == 0, |found| found.is_valid(variables, hidden))
            })
    };
    let (stored, differences) =
        postcard::from_bytes(&payload).ok().filter(fits).ok_or_else(|| open::undecodable(path))?;
    drop(payload);
    let groups = stored.map(|(posterior, causes)| (Arc::new(posterior), causes.map(Arc::new)));
    Comparison::new(record, Draws { groups, differences: differences.into() })
}

/// Writes a comparison in place of anything else, in the current format.
pub fn whole(folder: &Folder, comparison: &Comparison) -> Result<(), Error> {
    let mut batch = folder.batch();
    let stored_checksum = batch.add(DRAWS, |out| encode(out, &comparison.draws))?;
    stage(
        &mut batch,
        comparison,
        Record { format_version: FORMAT_VERSION, stored_checksum, ..comparison.record.clone() },
    )?;
    publish::replace(folder, batch, Kind::Comparison)
}

/// Rewrites all that follows from the folder's own draws.
pub fn revised(folder: &Folder, comparison: &Comparison) -> Result<(), Error> {
    let mut batch = folder.batch();
    stage(&mut batch, comparison, comparison.record.clone())?;
    batch.commit()
}

/// `summary.json`.
#[derive(Serialize)]
struct Summary<'a> {
    result: Vec<String>,
    warnings: Vec<String>,
    differences: usize,
    epsilon: f64,
    posterior_fdr: f64,
    total_strength_difference: Value,
    networks: [Value; 2],
    methods_paragraph: String,
    diagnostics: Value,
    #[serde(flatten)]
    record: &'a Record,
}

fn stage(batch: &mut Batch, comparison: &Comparison, mut record: Record) -> Result<(), Error> {
    let (start, names, groups, strengths) =
        (Instant::now(), comparison.names(), comparison.groups(), comparison.strengths());
    batch.add("differences.csv", |out| tables::sheet(out, &sheets::differences(comparison)))?;
    batch.add("strength_differences.csv", |out| tables::sheet(out, &sheets::strengths(comparison)))?;
    if record.matrices {
        let probability = |i, j| if i == j { 0.0 } else { comparison.probabilities().get(i, j) };
        batch.add("difference_probabilities.csv", |out| tables::matrix(out, "", names, probability))?;
    }
    (0..2).try_for_each(|at| stage_tables(batch, &groups[at], Some(at)).map(drop))?;
    let (page, files) = (
        comparison.page()?,
        [named(GRAPHML, Some(0)), named(GRAPHML, Some(1)), "differences.graphml".into()],
    );
    files
        .iter()
        .zip(page.networks())
        .try_for_each(|(file, network)| batch.add_bytes(file, network.graphml().as_bytes()))?;
    publish::stage_page(batch, &page.html(), &page.figures())?;
    record.timings.entry("outputs".into()).or_insert(start.elapsed().as_secs_f64());

    let estimate =
        |Estimate { mean, lower, upper, .. }| json!({ "mean": mean, "lower": lower, "upper": upper });
    let network = |at: usize| {
        let (fit, graph) = (&groups[at], groups[at].graph());
        json!({
            "label": comparison.labels()[at], "edges": fit.edge_count(), "posterior_fdr": graph.map(|graph| graph.fdr),
            "total_strength": estimate(strengths.totals[at]), "evidence": graph.map(evidence::json),
            "diagnostics": fit.diagnostics().map(|diagnostics| diagnostics.json(&[])),
        })
    };
    let mut diagnostics = comparison.diagnostics.json(&record.moves);
    diagnostics["converged"] = comparison.converged().into();
    let summary = Summary {
        result: page.summary,
        warnings: page.warnings,
        differences: comparison.differences().len(),
        epsilon: comparison.graph.epsilon,
        posterior_fdr: comparison.fdr(),
        total_strength_difference: estimate(strengths.total_difference),
        networks: [0, 1].map(network),
        methods_paragraph: page.methods,
        diagnostics,
        record: &record,
    };
    publish::stage_summary(batch, &summary)
}
