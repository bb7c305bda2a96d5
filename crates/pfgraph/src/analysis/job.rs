//! An analysis that is ready to run: its table, its method, and the start of its record.

use std::{borrow::Cow, collections::BTreeMap, ops::Range, time::Instant};

use pfgraph_data::{Prepared, Table};
use pfgraph_model::{Data, Kernel, Links};
use serde_json::{Value, json};

use super::{
    Analysis, Input, Shard,
    baseline::Baseline,
    input::Reading,
    kernel::{self, Circumstances},
    latent,
    memory::Limit,
    request::Request,
    sampling::sample,
};
use crate::{
    Error, Existing, FORMAT_VERSION, Observer, Options, Results, Silent, Stage,
    folder::{
        checkpoint::{self, Checkpoints},
        open,
        revise::Revisable,
        staging::Folder,
    },
    results::{
        Stored,
        record::{DataRecord, LatentRecord, Record, SelectionRecord},
        sampled::Sampled,
    },
};

/// An analysis that has its table, and has passed every check.
pub(super) struct Job<'a> {
    /// With the kernel that was chosen for it.
    analysis: Cow<'a, Analysis>,
    pub task: Task,
    shard: Option<Shard>,
    pub record: Record,
    /// The positions of the rows that are modelled, and the labels of all, for the hidden causes' scores.
    pub rows: (Vec<usize>, Vec<String>),
    observer: &'a dyn Observer,
}

/// A method, and the table in the form that it takes.
pub(super) enum Task {
    Sample(Options, Box<Data>, Limit),
    Solve(Baseline, Box<Prepared>),
}

impl Task {
    /// Refuses one that would not fit the memory. It adds to the record what the sampler takes the table to be.
    fn new(
        analysis: &Analysis,
        (request, shard): (Request, Option<Shard>),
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
        let mut running = options.clone();
        running.settings.chains = chains(shard, &options).len();
        let latent::Table { data, hidden, searched, note, warning } =
            latent::Table::new(&prepared, analysis, &running, limit, observer)?;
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

impl<'a> Job<'a> {
    /// `earlier` is the kernel of a run that it resumes.
    pub fn new(
        analysis: &'a Analysis,
        request: Request,
        input: Input,
        circumstances: (Option<Kernel>, Option<Shard>),
        observer: &'a dyn Observer,
    ) -> Result<Self, Error> {
        Self::of(
            analysis,
            request,
            input.prepare(analysis, observer, Table::prepare)?,
            circumstances,
            observer,
        )
    }

    /// As [`new`](Self::new), for a table that has been prepared.
    pub fn of(
        analysis: &'a Analysis,
        mut request: Request,
        (mut prepared, Reading { source, recipe, labels, start }): (Prepared, Reading),
        (earlier, shard): (Option<Kernel>, Option<Shard>),
        observer: &'a dyn Observer,
    ) -> Result<Self, Error> {
        let (mut analysis, circumstances) =
            (Cow::Borrowed(analysis), Circumstances { earlier, is_shard: shard.is_some() });
        if let Some((approximate, note)) = kernel::approximate(&analysis, &prepared, circumstances) {
            (request, analysis) = (Request::new(&approximate, &Silent)?, Cow::Owned(approximate));
            prepared.remarks.push(note);
        }
        latent::adapt(&mut prepared, &analysis);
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
        let mut settings = request.describe(&analysis);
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
            margins: Some(prepared.margins.clone()),
            groups: None,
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
        let task = Task::new(&analysis, (request, shard), prepared, &mut record, observer)?;
        record.timings.insert("examining".into(), start.elapsed().as_secs_f64());
        Ok(Self { analysis, task, shard, record, rows, observer })
    }

    /// Takes up the folder's checkpoint if the job is to resume.
    pub fn checkpoints<'f>(&self, folder: &'f Folder, existing: Existing) -> Result<Checkpoints<'f>, Error> {
        checkpoints(folder, existing, (&self.record, self.shard), self.observer)
    }

    pub fn fit(mut self, checkpoints: Option<&mut Checkpoints>) -> Result<Results, Error> {
        let (spelling, start) = (self.observer.spelling(), Instant::now());
        let Task::Solve(baseline, prepared) = &self.task else {
            return Ok(self.sample(checkpoints)?.into_results()?.spelt(spelling));
        };
        self.observer.note(&format!("Fitting {}.", baseline.name()));
        let (point, solver) = baseline.fit(prepared, self.observer)?;
        self.observer.stage(Stage::Finishing);
        checkpoints.as_ref().map_or(Ok(()), |checkpoints| checkpoints.mark())?;
        self.record.solver = Some(solver);
        self.record.timings.insert("fitting".into(), seconds(checkpoints, start));
        Ok(Results::new(self.record, Stored::Point(point)).spelt(spelling))
    }

    /// Runs this machine's chains.
    pub fn sample(self, mut checkpoints: Option<&mut Checkpoints>) -> Result<Sampled, Error> {
        let (Self { analysis, task, shard, mut record, rows, observer }, start) = (self, Instant::now());
        let Task::Sample(options, data, limit) = task else {
            unreachable!("a baseline has no chains to run")
        };
        let share =
            sample(&data, (&options, chains(shard, &options)), limit, checkpoints.as_deref_mut(), observer)?;
        observer.stage(Stage::Finishing);
        record.selection = Some(analysis.reselection.change(SelectionRecord::of(&options))?);
        record.timings.insert("fitting".into(), seconds(checkpoints, start));
        Ok(Sampled { record, rows, share })
    }

    /// The folder's finished fit, if it is this job's, with any new selection or categories.
    pub fn finished(mut self, folder: &Folder) -> Result<Results, Error> {
        let record = open::record(folder.path())?;
        // Before there were links, the same analysis meant the model without them.
        if record.settings.get("links").is_none()
            && self.analysis.model.links.unwrap_or_default() == Links::Auto
        {
            let mut then = Analysis::clone(&self.analysis);
            then.model.links = Some(Links::Off);
            let settings = Request::new(&then, &Silent)?.describe(&then);
            for (key, value) in settings.as_object().into_iter().flatten() {
                self.record.settings[key] = value.clone();
            }
        }
        finished(folder, record, (&self.analysis, self.record), self.observer)
    }
}

/// Those of the job with this record. They take up the folder's checkpoint if it is to resume.
pub(super) fn checkpoints<'f>(
    folder: &'f Folder,
    existing: Existing,
    (record, shard): (&Record, Option<Shard>),
    observer: &dyn Observer,
) -> Result<Checkpoints<'f>, Error> {
    let mut checkpoints = Checkpoints::new(folder, record, shard.map(|shard| shard.to_string()));
    if existing == Existing::Resume && !checkpoints.resume()? {
        observer.note("There is no run to resume, so this one starts from the beginning.");
    }
    Ok(checkpoints)
}

/// The results that a folder's `record` is of, if the job with the record `wanted` would give the same.
pub(super) fn finished<T: Revisable>(
    folder: &Folder,
    mut record: Record,
    (analysis, wanted): (&Analysis, Record),
    observer: &dyn Observer,
) -> Result<T, Error> {
    checkpoint::require_same(&checkpoint::identity(&record), &checkpoint::identity(&wanted))?;
    record.selection = record.selection.map(|now| analysis.reselection.change(now)).transpose()?;
    if analysis.annotation.is_some() {
        record.categories = wanted.categories;
    }
    T::rewrite(folder, record, observer.spelling())
        .inspect(|_| observer.note("This fit had finished already."))
}

/// Spent on the fit, interrupted runs included.
pub(super) fn seconds(checkpoints: Option<&mut Checkpoints>, start: Instant) -> f64 {
    checkpoints.map_or(start.elapsed().as_secs_f64(), |checkpoints| checkpoints.seconds())
}

/// The chains that this machine runs.
fn chains(shard: Option<Shard>, options: &Options) -> Range<usize> {
    shard.map_or(0..options.settings.chains, |shard| shard.chains(options.settings.chains))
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
