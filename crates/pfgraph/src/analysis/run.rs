//! Running an analysis: in memory, or in a folder.

use std::path::Path;

use super::{Analysis, Input, Shard, job::Job, request::Request};
use crate::{
    Error, Existing, Observer, Results,
    folder::{
        checkpoint, existing,
        files::{CHECKPOINT, Kind, SHARD, SUMMARY},
        publish,
        staging::Folder,
    },
};

impl Analysis {
    /// Runs it in memory. Nothing is written until the results are [saved](Results::save).
    ///
    /// # Errors
    /// If the settings or the table cannot be used, the job would not fit the memory, or the observer
    /// cancels it.
    pub fn run<'a>(&self, input: impl Into<Input<'a>>, observer: &dyn Observer) -> Result<Results, Error> {
        Job::new(self, Request::new(self, observer)?, input.into(), (None, None), observer)?.fit(None)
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
        let (job, folder, existing) = self.begin(input, (path, policy), None, observer)?;
        if existing == Existing::Resume && !path.join(CHECKPOINT).exists() {
            if path.join(SUMMARY).exists() {
                return job.finished(&folder);
            }
            existing::require_absent(path, &[SHARD])?;
        }
        let mut checkpoints = job.checkpoints(&folder, existing)?;
        let results = job.fit(Some(&mut checkpoints))?;
        publish::whole(&folder, &results).map_err(|error| Error::Unsaved(error.into()))?;
        Ok(results)
    }

    /// Reads the table and locks the folder. Also returns what is to become of any fit there.
    pub(super) fn begin<'a>(
        &'a self,
        input: Input,
        (path, policy): (&Path, &dyn Fn() -> Result<Existing, Error>),
        shard: Option<Shard>,
        observer: &'a dyn Observer,
    ) -> Result<(Job<'a>, Folder, Existing), Error> {
        let request = Request::new(self, observer)?;
        input.path().map_or(Ok(()), |table| existing::require_apart(path, Kind::Fit, table))?;
        let admit = || policy().and_then(|existing| existing.check(path, Kind::Fit).map(|()| existing));
        // This look only saves reading the table in vain. The one under the lock decides.
        let resumes = admit()? == Existing::Resume && self.model.kernel.is_none();
        let earlier = resumes.then(|| checkpoint::earlier_kernel(path)).flatten();
        let job = Job::new(self, request, input, (earlier, shard), observer)?;
        Ok((job, Folder::create(path)?, admit()?))
    }
}
