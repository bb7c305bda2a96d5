//! Running an analysis on two groups of a table's rows.

use std::{path::Path, sync::Arc, time::Instant};

use pfgraph_data::{Grouping, Table};
use pfgraph_model::{Data, Kernel, Links, Share};
use pfgraph_text::{Message, Setting, Spelling};

use super::{
    Analysis, Input, Method,
    job::{self, Job, Task},
    memory::Limit,
    request::Request,
    sampling::sample_jointly,
};
use crate::{
    Comparison, Error, Existing, Observer, Options, Stage,
    folder::{
        checkpoint::Checkpoints,
        comparison, existing,
        files::{CHECKPOINT, Kind, SHARD, SUMMARY},
        open,
        staging::Folder,
    },
    results::{
        causes::Found,
        comparison::{Draws, of_both},
        record::{DataRecord, GroupRecord, Record, SelectionRecord},
    },
};

impl Analysis {
    /// Compares two groups of a table's rows under [the joint model](pfgraph_model::joint), in memory. That model always
    /// has links and the exact kernel.
    ///
    /// # Errors
    /// As [`run`](Self::run), or if the grouping does not give two groups that are large enough, or the analysis asks for a
    /// baseline, a preset, another kernel or no links.
    pub fn compare<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        observer: &dyn Observer,
    ) -> Result<Comparison, Error> {
        Pair::new(&self.joint()?, input.into(), grouping, observer)?.fit(None, observer)
    }

    /// The same with checkpoints in a folder, where it saves the comparison, as [`run_in`](Self::run_in) does a fit.
    ///
    /// # Errors
    /// As [`compare`](Self::compare) and [`run_in`](Self::run_in).
    pub fn compare_in<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<Comparison, Error> {
        let (analysis, input, path) = (self.joint()?, input.into(), folder.as_ref());
        input.path().map_or(Ok(()), |table| existing::require_apart(path, Kind::Comparison, table))?;
        // This look only saves reading the table in vain. The one under the lock decides.
        existing.check(path, Kind::Comparison)?;
        let (pair, folder) = (Pair::new(&analysis, input, grouping, observer)?, Folder::create(path)?);
        existing.check(path, Kind::Comparison)?;
        if existing == Existing::Resume && !path.join(CHECKPOINT).exists() {
            if path.join(SUMMARY).exists() {
                return job::finished(&folder, open::record(path)?, (&analysis, pair.record), observer);
            }
            existing::require_absent(path, &[SHARD])?;
        }
        let mut checkpoints = job::checkpoints(&folder, existing, (&pair.record, None), observer)?;
        let results = pair.fit(Some(&mut checkpoints), observer)?;
        comparison::whole(&folder, &results).map_err(|error| Error::Unsaved(error.into()))?;
        Ok(results)
    }

    /// The same analysis with what the joint model needs, unless it asks for something else.
    fn joint(&self) -> Result<Self, Error> {
        let unserved = [
            ("method", self.method != Method::Pf),
            ("preset", self.model.preset.is_some()),
            ("kernel", self.model.kernel.is_some_and(|kernel| kernel != Kernel::Exact)),
            ("links", self.model.links == Some(Links::Off)),
            ("diagonal", self.model.diagonal.is_some()),
        ];
        if let Some((name, _)) = unserved.into_iter().find(|given| given.1) {
            let message =
                Message::new("settings", "a comparison needs the model with links, and its exact kernel");
            return Err(message.advise("Leave out {}", [Setting::named(name)]).into());
        }
        let mut joint = self.clone();
        (joint.model.kernel, joint.model.links) = (Some(Kernel::Exact), Some(Links::On));
        joint.check().map(|()| joint)
    }
}

/// Hears nothing of one group, since what both have to say is said once.
struct Quiet<'a>(&'a dyn Observer);

impl Observer for Quiet<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }

    fn spelling(&self) -> Spelling {
        self.0.spelling()
    }
}

/// One group, as the sampler takes it.
struct Group {
    data: Box<Data>,
    /// The positions of its rows, and the labels of all, for the hidden causes' scores.
    rows: (Vec<usize>, Vec<String>),
}

/// A comparison that has its groups, and has passed every check.
struct Pair {
    groups: [Group; 2],
    options: Options,
    limit: Limit,
    record: Record,
}

impl Pair {
    fn new(
        analysis: &Analysis,
        input: Input,
        grouping: &Grouping,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let ([first, second], reading) = input
            .prepare(analysis, observer, |table, recipe| Table::prepare_groups(table, recipe, grouping))?;
        let (labels, quiet) = ([first.0, second.0], Quiet(observer));
        let plain = Analysis { annotation: None, ..analysis.clone() };
        let group = |prepared| {
            let request = Request::new(&plain, &quiet)?;
            let Job { task, record, rows, .. } =
                Job::of(&plain, request, (prepared, reading.clone()), (None, None), &quiet)?;
            let Task::Sample(options, data, limit) = task else {
                unreachable!("a comparison refuses a baseline")
            };
            Ok::<_, Error>((Group { data, rows }, record, options, limit))
        };
        let ((first, one, options, limit), (second, other, ..)) = (group(first.1)?, group(second.1)?);
        let mut record = joined([one, other], labels, observer.spelling());
        record.settings["by"] = grouping.by.as_str().into();
        record.selection = Some(analysis.reselection.change(SelectionRecord::of(&options))?);
        record.data.notes.iter().for_each(|note| observer.note(note));
        record.data_warnings.iter().for_each(|warning| observer.warning(warning));
        if let Some(annotation) = &analysis.annotation {
            record.categories = annotation.of(&record.names, observer)?;
        }
        limit.admit_sampler(&options, record.data.rows, &[&first.data, &second.data])?;
        Ok(Self { groups: [first, second], options, limit, record })
    }

    fn fit(
        self,
        mut checkpoints: Option<&mut Checkpoints>,
        observer: &dyn Observer,
    ) -> Result<Comparison, Error> {
        let (Self { groups, options, limit, mut record }, start) = (self, Instant::now());
        let data = groups.each_ref().map(|group| &*group.data);
        let ([one, other], differences) =
            sample_jointly(data, &options, limit, checkpoints.as_deref_mut(), observer)?;
        observer.stage(Stage::Finishing);
        record.timings.insert("fitting".into(), job::seconds(checkpoints, start));
        let [first, second] = groups;
        let groups = [(first, one), (second, other)].map(|(Group { rows, .. }, share): (_, Share)| {
            let causes = share.causes().map(|causes| Arc::new(Found::new(causes, rows.0, &rows.1)));
            record.moves = share.acceptance();
            let (posterior, outcome) = share.into_posterior();
            record.run = Some(outcome);
            (Arc::new(posterior), causes)
        });
        Ok(Comparison::new(record, Draws { groups, differences: differences.into() })?
            .spelt(observer.spelling()))
    }
}

/// The record of a comparison, from those that its groups would have by themselves.
fn joined(records: [Record; 2], labels: [String; 2], spelling: Spelling) -> Record {
    let notes = records
        .each_ref()
        .map(|record| record.data.notes.iter().map(|note| Message::new("note", note)).collect::<Vec<_>>());
    let mut notes: Vec<String> =
        of_both(&labels, [&notes[0], &notes[1]]).into_iter().map(|note| note.cause).collect();
    notes.dedup();
    let data_warnings = of_both(&labels, records.each_ref().map(|record| &record.data_warnings[..]));
    let groups = [0, 1].map(|at| {
        let Record {
            data: DataRecord { rows, degrees_of_freedom, missing, .. },
            ref latent,
            ref margins,
            ..
        } = records[at];
        GroupRecord {
            label: labels[at].clone(),
            rows,
            degrees_of_freedom,
            missing,
            latent: latent.clone(),
            margins: margins.clone(),
        }
    });
    let [mut record, other] = records;
    record.settings["groups"] = labels.to_vec().into();
    record.timings.entry("examining".into()).and_modify(|seconds| *seconds += other.timings["examining"]);
    let (one, other) = (record.data, other.data);
    let data = DataRecord {
        rows: one.rows + other.rows,
        degrees_of_freedom: one.degrees_of_freedom + other.degrees_of_freedom,
        missing: one.missing + other.missing,
        checksum: crc32fast::hash([one.checksum, other.checksum].map(u32::to_le_bytes).as_flattened()),
        notes,
        warnings: data_warnings.iter().map(|warning| warning.spell(spelling)).collect(),
        ..one
    };
    Record { data, data_warnings, latent: None, margins: None, groups: Some(groups), ..record }
}
