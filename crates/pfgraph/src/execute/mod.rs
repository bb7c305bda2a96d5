//! Carrying out a plan: lock, resume, run and publish.

use std::{path::Path, time::Instant};

use self::sampling::{Job, sample};
use crate::{
    Error, Existing, Findings, Input, Kind, Observer, Record, Result, Stage, Task,
    findings::{Fitted, dense, sampled::Sampled},
    folder::{
        checkpoint::{Checkpoints, earlier_kernel},
        existing::{require_absent, require_apart},
        files::{CHECKPOINT, SHARD, SUMMARY},
        identity::Identity,
        open, publish,
        shard::{self, Label},
        staging::Folder,
    },
    plan::{Plan, Request, Work},
};

mod sampling;

/// A policy may look at a folder to say what becomes of its fit.
type Policy<'a> = &'a dyn Fn() -> Result<Existing>;

/// The work leaves one of these.
enum Done {
    Sampled(Sampled),
    Solved(Findings),
}

impl Task<'_> {
    /// Runs it in memory. It must not be a shard.
    pub(crate) fn run(self, input: Input, observer: &dyn Observer) -> Result<Findings> {
        let plan = Plan::resolve(Request::new(self, Some(&input), observer)?, input, None, observer)?;
        carry_out(plan, None, observer)?.into_findings(observer)
    }

    /// Runs it with checkpoints in a folder, and saves what it gives there. A shard has no findings.
    pub(crate) fn run_in(
        self,
        input: Input,
        path: &Path,
        policy: Policy,
        observer: &dyn Observer,
    ) -> Result<Option<Findings>> {
        let request = Request::new(self, Some(&input), observer)?;
        let tables = Vec::from_iter(input.paths().into_iter().map(Path::to_path_buf));
        let admit = |kind: Kind| {
            tables.iter().try_for_each(|table| require_apart(path, kind, table))?;
            policy().and_then(|existing| existing.check(path, kind).map(|()| existing))
        };
        // This look only saves reading the table in vain. The one under the lock decides.
        let early = admit(self.structure.kind()).map_err(|error| Folder::unless_in_use(path, error))?;
        let earlier = (early == Existing::Resume).then(|| earlier_kernel(path)).flatten();
        let plan = Plan::resolve(request, input, earlier, observer)?;
        let folder = Folder::create(path)?;
        let resumes = admit(plan.record.kind())? == Existing::Resume;
        let identity = Identity::of(&plan.record, self.shard);
        if resumes && !path.join(CHECKPOINT).exists() {
            if self.shard.is_none() && path.join(SUMMARY).exists() {
                let record = self.finished(path, plan.record)?;
                let findings = publish::revised(&folder, record, observer)?;
                observer.note("This fit had finished already.");
                return Ok(Some(findings));
            }
            require_absent(path, &[if self.shard.is_some() { SUMMARY } else { SHARD }])?;
            if path.join(SHARD).exists() {
                let Label { shard, record } = shard::label(path)?;
                Identity::of(&record, Some(shard)).require_same(&identity)?;
                observer.note("This shard had finished already.");
                return Ok(None);
            }
        }
        let mut checkpoints = Checkpoints::new(&folder, identity, &plan.record);
        if resumes && !checkpoints.resume()? {
            observer.note("There is no run to resume, so this one starts from the beginning.");
        }
        let saved = match (carry_out(plan, Some(&mut checkpoints), observer)?, self.shard) {
            (Done::Sampled(sampled), Some(shard)) => shard::write(&folder, shard, sampled).map(|()| None),
            (done, _) => {
                let findings = done.into_findings(observer)?;
                publish::whole(&folder, &findings).map(|()| Some(findings))
            }
        };
        saved.map_err(|error| Error::Unsaved(error.into()))
    }

    /// Gives the folder's finished record, with any new selection or categories, if it is the one that is `wanted`.
    fn finished(self, path: &Path, mut wanted: Record) -> Result<Record> {
        let mut record = open::record(path)?;
        wanted.settings.as_meant_by(&record.settings, self.analysis);
        Identity::of(&record, None).require_same(&Identity::of(&wanted, None))?;
        record.selection = record.selection.map(|now| now.changed(self.analysis.reselection)).transpose()?;
        if self.analysis.annotation.is_some() {
            record.categories = wanted.categories;
        }
        Ok(record)
    }
}

fn carry_out(
    Plan { work, mut record }: Plan,
    mut checkpoints: Option<&mut Checkpoints>,
    observer: &dyn Observer,
) -> Result<Done> {
    let start = Instant::now();
    let earlier = checkpoints.as_ref().map_or(0.0, |own| own.seconds());
    let finish = |record: &mut Record| {
        observer.stage(Stage::Finishing);
        record.timings.insert("fitting".into(), earlier + start.elapsed().as_secs_f64());
    };
    match work {
        Work::Sample { options, chains, material, rows, limit } => {
            let job = Job { options: &options, chains, limit: &limit, if_dense: dense::so_far(&record) };
            let shares = sample(&material.subject(), job, checkpoints.take(), observer)?;
            finish(&mut record);
            Ok(Done::Sampled(Sampled { record, rows, shares }))
        }
        Work::Solve { baseline, table } => {
            observer.note(&format!("Fitting {}.", record.method.name()));
            let (point, solver) = baseline.fit(record.method.name(), &table, observer)?;
            record.solver = Some(solver);
            finish(&mut record);
            checkpoints.iter().try_for_each(|own| own.save(None))?;
            Findings::new(record, vec![Fitted::Point(point)]).map(Done::Solved)
        }
    }
}

impl Done {
    fn into_findings(self, observer: &dyn Observer) -> Result<Findings> {
        let findings = match self {
            Self::Sampled(sampled) => sampled.into_findings()?,
            Self::Solved(findings) => findings,
        };
        Ok(findings.spelt(observer.spelling()))
    }
}
