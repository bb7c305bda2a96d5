//! The ways to run an analysis, and to find one again.

use std::path::Path;

use pfgraph_data::{Grouping, Timing};

use super::{Comparison, MultiComparison, Results, Temporal};
use crate::{
    Analysis, Existing, Findings, Input, Observer, Result, Shard, Structure, Task,
    folder::{files::SUMMARY, open},
};

impl Analysis {
    /// Gives the analysis that made the fit in a folder, with the selection and the categories that it has now.
    /// On the same table it gives the same edges.
    ///
    /// A setting at its default counts as not given, so it follows the fields that you then change.
    ///
    /// # Errors
    /// It fails if the folder's `summary.json` cannot be read, or the fit had a prior of its own.
    pub fn like(folder: impl AsRef<Path>) -> Result<Self> {
        open::record(folder.as_ref())?.analysis(&folder.as_ref().join(SUMMARY))
    }

    /// Checks all that can be checked without the table. Running it does so too.
    ///
    /// # Errors
    /// It fails if a setting is out of range, contradicts another, or does not suit the method.
    pub fn check(&self) -> Result<()> {
        Task::of(self).check()
    }

    /// Runs it in memory. Nothing is written until the results are [saved](Results::save).
    ///
    /// # Errors
    /// It fails if the settings or the table cannot be used, the job would not fit the memory, or the observer
    /// cancels it.
    pub fn run<'a>(&self, input: impl Into<Input<'a>>, observer: &dyn Observer) -> Result<Results> {
        Task::of(self).run(input.into(), observer).map(Results::of)
    }

    /// Runs it with checkpoints in a folder, and saves the results there. A run that was interrupted,
    /// or killed, goes on under [`Existing::Resume`] to the result that it would have had.
    ///
    /// # Errors
    /// It fails as [`run`](Self::run) does, or if the folder is in use, cannot be written, or holds a fit that
    /// `existing` does not allow for.
    pub fn run_in<'a>(
        &self,
        input: impl Into<Input<'a>>,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<Results> {
        let findings = Task::of(self).run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer)?;
        Ok(Results::of(whole(findings)))
    }

    /// Runs one shard as [`run_in`](Self::run_in) does a fit. Each needs a folder of its own, and [`Results::merge`]
    /// makes of them all the fit that one machine would have given.
    ///
    /// # Errors
    /// It fails as that does, or if the method is a baseline, the number of iterations is not given, or there are fewer
    /// chains than shards.
    pub fn run_shard<'a>(
        &self,
        input: impl Into<Input<'a>>,
        shard: Shard,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<()> {
        let task = Task { shard: Some(shard), ..Task::of(self) };
        task.run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer).map(drop)
    }

    /// Compares two groups under [the joint model](pfgraph_model::joint), in memory. They are groups of a table's rows,
    /// or [each have a table](Input::groups). That model always has links and the exact kernel.
    ///
    /// # Errors
    /// It fails as [`run`](Self::run) does, or if there are not two groups that are large enough, or the analysis asks
    /// for a baseline, a preset, another kernel or no links.
    pub fn compare<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        observer: &dyn Observer,
    ) -> Result<Comparison> {
        Task { structure: &Structure::Groups(grouping.clone(), 2), ..Task::of(self) }
            .run(input.into(), observer)
            .map(Comparison::of)
    }

    /// Compares them with checkpoints in a folder, and saves the comparison there, as [`run_in`](Self::run_in) does a fit.
    ///
    /// # Errors
    /// It fails as [`compare`](Self::compare) and [`run_in`](Self::run_in) do.
    pub fn compare_in<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<Comparison> {
        let task = Task { structure: &Structure::Groups(grouping.clone(), 2), ..Task::of(self) };
        task.run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer).map(whole).map(Comparison::of)
    }

    /// Compares from 2 to 20 groups in one model, in memory, as [`compare`](Self::compare) does two.
    ///
    /// # Errors
    /// It fails as that does, but for the number of groups.
    pub fn compare_many<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        observer: &dyn Observer,
    ) -> Result<MultiComparison> {
        let task = Task { structure: &Structure::groups(grouping.clone()), ..Task::of(self) };
        task.run(input.into(), observer).map(MultiComparison::of)
    }

    /// Compares them with checkpoints in a folder, and saves the comparison there, as [`run_in`](Self::run_in) does a fit.
    ///
    /// # Errors
    /// It fails as [`compare_many`](Self::compare_many) and [`run_in`](Self::run_in) do.
    pub fn compare_many_in<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<MultiComparison> {
        let task = Task { structure: &Structure::groups(grouping.clone()), ..Task::of(self) };
        task.run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer)
            .map(whole)
            .map(MultiComparison::of)
    }

    /// Runs one shard of a comparison of any number of groups, as [`run_shard`](Self::run_shard) does of a fit.
    /// [`Comparison::merge`] or [`MultiComparison::merge`] joins them.
    ///
    /// # Errors
    /// It fails as [`compare_many`](Self::compare_many) and [`run_shard`](Self::run_shard) do.
    pub fn compare_shard<'a>(
        &self,
        input: impl Into<Input<'a>>,
        grouping: &Grouping,
        shard: Shard,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<()> {
        let task =
            Task { analysis: self, structure: &Structure::groups(grouping.clone()), shard: Some(shard) };
        task.run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer).map(drop)
    }

    /// Learns the three graphs of a diary or a panel, in memory. The persons are the [units](pfgraph_data::Recipe::unit) of
    /// the preparation, and without any the table is one series.
    ///
    /// # Errors
    /// It fails as [`run`](Self::run) does, or if a time cannot be read, many rows have the same person and time, too few
    /// follow another, or the analysis asks for what this model lacks, such as a baseline, weights or hidden causes.
    pub fn temporal<'a>(
        &self,
        input: impl Into<Input<'a>>,
        timing: &Timing,
        observer: &dyn Observer,
    ) -> Result<Temporal> {
        Task { structure: &Structure::Diary(timing.clone()), ..Task::of(self) }
            .run(input.into(), observer)
            .map(Temporal::of)
    }

    /// Learns them with checkpoints in a folder, and saves them there, as [`run_in`](Self::run_in) does a fit.
    ///
    /// # Errors
    /// It fails as [`temporal`](Self::temporal) and [`run_in`](Self::run_in) do.
    pub fn temporal_in<'a>(
        &self,
        input: impl Into<Input<'a>>,
        timing: &Timing,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<Temporal> {
        let task = Task { structure: &Structure::Diary(timing.clone()), ..Task::of(self) };
        task.run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer).map(whole).map(Temporal::of)
    }

    /// Runs one shard of a diary, as [`run_shard`](Self::run_shard) does of a fit. [`Temporal::merge`] joins them.
    ///
    /// # Errors
    /// It fails as [`temporal`](Self::temporal) and [`run_shard`](Self::run_shard) do.
    pub fn temporal_shard<'a>(
        &self,
        input: impl Into<Input<'a>>,
        timing: &Timing,
        shard: Shard,
        folder: impl AsRef<Path>,
        existing: Existing,
        observer: &dyn Observer,
    ) -> Result<()> {
        let task = Task { analysis: self, structure: &Structure::Diary(timing.clone()), shard: Some(shard) };
        task.run_in(input.into(), folder.as_ref(), &|| Ok(existing), observer).map(drop)
    }
}

fn whole(findings: Option<Findings>) -> Findings {
    findings.expect("only a shard has none")
}
