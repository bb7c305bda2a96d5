//! Running an analysis: read, prepare, fit, select, and perhaps save.

use std::{collections::BTreeMap, path::Path, sync::Arc, time::Instant};

use pfgraph_data::Prepared;
use pfgraph_model::{Data, Links};
use serde_json::{Value, json};

use super::{Analysis, Input, baseline::Baseline, latent, memory::Limit, request::Request, sampling::sample};
use crate::{
    Error, Existing, FORMAT_VERSION, Observer, Options, Results, Silent, Stage,
    folder::{
        checkpoint::{self, Checkpoints},
        existing,
        files::{CHECKPOINT, SUMMARY},
        open, publish,
        staging::Folder,
    },
    results::{
        Stored,
        causes::Found,
        record::{DataRecord, LatentRecord, Record, SelectionRecord},
    },
};

/// An analysis that has its table, and has passed every check.
struct Job<'a> {
    analysis: &'a Analysis,
    task: Task,
    record: Record,
    /// The positions of the rows that are modelled, and the labels of all, for the hidden causes' scores.
    rows: (Vec<usize>, Vec<String>),
    observer: &'a dyn Observer,
}

/// A method, and the table in the form that it takes.
enum Task {
    Sample(Options, Box<Data>, Limit),
    Solve(Baseline, Box<Prepared>),
}

impl Task {
    /// Refuses one that would not fit the memory. It adds to the record what the sampler takes the table to be.
    fn new(
        analysis: &Analysis,
        request: Request,
        prepared: Prepared,
        record: &mut Record,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let limit = Limit::new(analysis.max_memory);
        let options = match request {
            Request::Sampler(options) => options,
            Request::Baseline(baseline) => {
                limit.admit_baseline(&baseline, prepared.rows(), prepared.names.len())?;
                return Ok(Self::Solve(baseline, prepared.into()));
            }
        };
        let latent::Table { data, hidden, searched, note, warning } =
            latent::Table::new(&prepared, analysis, &options, limit)?;
        record.data.notes.extend(note.inspect(|note| observer.note(note)));
        if let Some(warning) = warning {
            observer.warning(&warning);
            record.data.warnings.push(warning.spell(observer.spelling()));
            record.data_warnings.push(warning);
        }
        let ordinal = prepared.ordinal.iter().map(|&j| prepared.names[j].clone()).collect();
        record.latent =
            Some(LatentRecord { ordinal, compositional: prepared.compositional, hidden, searched });
        Ok(Self::Sample(options, data.into(), limit))
    }
}

impl Analysis {
    /// Runs it in memory. Nothing is written until the results are [saved](Results::save).
    ///
    /// # Errors
    /// If the settings or the table cannot be used, the job would not fit the memory, or the observer
    /// cancels it.
    pub fn run<'a>(&self, input: impl Into<Input<'a>>, observer: &dyn Observer) -> Result<Results, Error> {
        Job::new(self, Request::new(self, observer)?, input.into(), observer)?.fit(None)
    }

    /// Runs it with checkpoints in a folder, and saves the results there. A run that was interrupted,
    /// or killed, goes on under [`Existing::Resume`] to the result that it would have had.
    ///
    /// # Errors
    /// As [`run`](Self::run), or if the folder is in use, cannot be written, or holds a fit that `existing`
    /// does not allow for.
    pub fn run_in<'a>(
        &self,
        input: impl Into<Input<'a>>,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<Results, Error> {
        self.run_guarded(input.into(), folder.as_ref(), &|| Ok(existing), observer)
    }

    /// `policy` may look at the folder to say what becomes of its fit.
    pub(crate) fn run_guarded(
        &self,
        input: Input,
        path: &Path,
        policy: &dyn Fn() -> Result<Existing, Error>,
        observer: &dyn Observer,
    ) -> Result<Results, Error> {
        let request = Request::new(self, observer)?;
        input.path().map_or(Ok(()), |table| existing::require_apart(path, table))?;
        let admit = || policy().and_then(|existing| existing.check(path).map(|()| existing));
        // This look only saves reading the table in vain. The one under the lock decides.
        admit()?;
        let job = Job::new(self, request, input, observer)?;

        let (folder, existing) = (Folder::create(path)?, admit()?);
        let mut checkpoints = Checkpoints::new(&folder, &job.record);
        if existing == Existing::Resume {
            if path.join(SUMMARY).exists() && !path.join(CHECKPOINT).exists() {
                return job.finished(&folder);
            }
            if !checkpoints.resume()? {
                observer.note("There is no run to resume, so this one starts from the beginning.");
            }
        }
        let results = job.fit(Some(&mut checkpoints))?;
        publish::whole(&folder, &results).map_err(|error| Error::Unsaved(error.into()))?;
        Ok(results)
    }
}

impl<'a> Job<'a> {
    fn new(
        analysis: &'a Analysis,
        request: Request,
        input: Input,
        observer: &'a dyn Observer,
    ) -> Result<Self, Error> {
        let (start, source) = (Instant::now(), input.name.clone());
        let (mut prepared, recipe, labels) = input.prepare(analysis, observer)?;
        let notes: Vec<String> =
            prepared.remarks.iter().map(|note| note.spell(observer.spelling())).collect();
        notes.iter().for_each(|note| observer.note(note));
        prepared.messages.iter().for_each(|warning| observer.warning(warning));
        let data = DataRecord {
            source,
            rows: prepared.rows(),
            variables: prepared.names.len(),
            degrees_of_freedom: prepared.degrees_of_freedom,
            missing: prepared.missing(),
            checksum: checksum(&prepared),
            notes,
            warnings: prepared.messages.iter().map(|warning| warning.spell(observer.spelling())).collect(),
        };
        let timings = BTreeMap::from([("reading".into(), start.elapsed().as_secs_f64())]);
        let categories =
            analysis.annotation.as_ref().map(|annotation| annotation.of(&prepared.names, observer));
        let mut settings = request.describe(analysis);
        (settings["reading"], settings["preparation"]) = (recorded(&analysis.reading), recorded(&recipe));
        let mut record = Record {
            format_version: FORMAT_VERSION,
            pfgraph_version: env!("CARGO_PKG_VERSION").into(),
            method: request.method().into(),
            seed: analysis.seed,
            settings,
            data,
            data_warnings: prepared.messages.clone(),
            run: None,
            moves: Vec::new(),
            latent: None,
            causes: None,
            solver: None,
            selection: None,
            timings,
            matrices: analysis.matrices,
            stored_checksum: 0,
            names: prepared.names.clone(),
            categories: categories.transpose()?.unwrap_or_default(),
        };
        let (rows, start) = ((std::mem::take(&mut prepared.positions), labels), Instant::now());
        let task = Task::new(analysis, request, prepared, &mut record, observer)?;
        record.timings.insert("examining".into(), start.elapsed().as_secs_f64());
        Ok(Self { analysis, task, record, rows, observer })
    }

    fn fit(self, mut checkpoints: Option<&mut Checkpoints>) -> Result<Results, Error> {
        let (Self { analysis, task, mut record, rows, observer }, start) = (self, Instant::now());
        let stored = match task {
            Task::Sample(options, data, limit) => {
                let (posterior, outcome, moves, causes) =
                    sample(&data, &options, limit, checkpoints.as_deref_mut(), observer)?;
                drop(data);
                record.causes = causes.map(|causes| Arc::new(Found::new(causes, rows.0, &rows.1)));
                observer.stage(Stage::Finishing);
                let selection = analysis.reselection.change(SelectionRecord::of(&options))?;
                (record.run, record.moves, record.selection) = (Some(outcome), moves, Some(selection));
                selection.apply(Arc::new(posterior))?
            }
            Task::Solve(baseline, prepared) => {
                observer.note(&format!("Fitting {}.", baseline.name()));
                let (point, solver) = baseline.fit(&prepared)?;
                observer.stage(Stage::Finishing);
                checkpoints.as_ref().map_or(Ok(()), |checkpoints| checkpoints.save(None))?;
                record.solver = Some(solver);
                Stored::Point(point)
            }
        };
        let seconds = checkpoints.map_or(start.elapsed().as_secs_f64(), |checkpoints| checkpoints.seconds());
        record.timings.insert("fitting".into(), seconds);
        Ok(Results::new(record, stored).spelt(observer.spelling()))
    }

    /// The folder's finished fit, if it is this job's, with any new selection or categories.
    fn finished(mut self, folder: &Folder) -> Result<Results, Error> {
        let mut record = open::record(folder.path())?;
        // Before there were links, the same analysis meant the model without them.
        if record.settings.get("links").is_none()
            && self.analysis.model.links.unwrap_or_default() == Links::Auto
        {
            let mut then = self.analysis.clone();
            then.model.links = Some(Links::Off);
            let settings = Request::new(&then, &Silent)?.describe(&then);
            for (key, value) in settings.as_object().into_iter().flatten() {
                self.record.settings[key] = value.clone();
            }
        }
        checkpoint::require_same(&checkpoint::identity(&record), &checkpoint::identity(&self.record))?;
        record.selection = record.selection.map(|now| self.analysis.reselection.change(now)).transpose()?;
        if self.analysis.annotation.is_some() {
            record.categories = self.record.categories;
        }
        let results = open::results(folder.path(), record)?.spelt(self.observer.spelling());
        self.observer.note("This fit had finished already.");
        publish::revised(folder, &results).map(|()| results)
    }
}

/// Settings that format version 1 lacked are left out at their defaults, so that its fits can be resumed.
fn recorded<T: serde::Serialize + Default>(settings: &T) -> Value {
    const ALWAYS: &str =
        "transpose header decimal missing sheet limit exclude transforms top_variance center_by adjust_for";
    let (mut given, usual) = (json!(settings), json!(T::default()));
    if let Some(fields) = given.as_object_mut() {
        fields.retain(|key, value| ALWAYS.split(' ').any(|known| known == key) || usual[key] != *value);
    }
    given
}

fn checksum(prepared: &Prepared) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(prepared.names.join("\0").as_bytes());
    // The residuals tell ordinal values apart well enough, and version 1 summed only those.
    let counts = prepared.observed.as_ref().filter(|_| prepared.compositional);
    for numbers in prepared
        .covariates
        .iter()
        .chain([&prepared.values])
        .chain(counts)
        .flat_map(|column| column.chunks(1024))
    {
        hasher.update(numbers.iter().map(|x| x.to_le_bytes()).collect::<Vec<_>>().as_flattened());
    }
    hasher.finalize()
}
