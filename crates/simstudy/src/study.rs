//! Running every method on every replication.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use cpu_time::ThreadTime;

use crate::{Dataset, Error, Estimate, Failure, Key, Kind, Method, Metrics, Record, Scenario, Store};

/// One scenario at one size.
#[derive(Clone)]
#[non_exhaustive]
pub struct Cell {
    /// The truth.
    pub scenario: Arc<dyn Scenario>,
    /// d.
    pub variables: usize,
    /// n.
    pub samples: usize,
    /// The number of datasets.
    pub replications: usize,
    /// What is made of the Gaussian rows before the methods see them. Default: nothing.
    pub kind: Option<Kind>,
}

impl Cell {
    /// `replications` datasets of `samples` × `variables`.
    pub fn new(scenario: Arc<dyn Scenario>, variables: usize, samples: usize, replications: usize) -> Self {
        Self { scenario, variables, samples, replications, kind: None }
    }

    /// What tables and files call it: the scenario, and the kind if there is one, as in `rsm+likert`.
    pub fn name(&self) -> String {
        self.kind
            .map_or(self.scenario.name().into(), |kind| format!("{}+{}", self.scenario.name(), kind.name()))
    }

    fn fit(&self, method: &dyn Method, dataset: &Dataset, seed: u64) -> Result<Estimate, Failure> {
        match self.kind {
            None => method.fit(&dataset.values, dataset.variables(), seed),
            Some(kind) => method.fit_dataset(dataset, seed, kind),
        }
    }
}

/// One of several disjoint parts of a study. Parses from `I/N`, where I counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The whole study.
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some((index.parse::<usize>().ok()?.checked_sub(1)?, count.parse().ok()?))
        });
        let shard =
            numbers.filter(|(index, count)| index < count).map(|(index, count)| Self { index, count });
        shard.ok_or_else(|| Error::Design(format!("a shard is I/N with I from 1 to N, not {text:?}")))
    }
}

/// A design: cells crossed with methods.
#[derive(Clone)]
#[non_exhaustive]
pub struct Study {
    /// The scenarios and sizes.
    pub cells: Vec<Cell>,
    /// The methods.
    pub methods: Vec<Arc<dyn Method>>,
    /// The share of cells hidden at random. Default: 0.
    pub missing: f64,
    /// Default: 1.
    pub seed: u64,
}

struct Task<'a> {
    key: Key,
    cell: &'a Cell,
    method: &'a dyn Method,
}

impl Study {
    /// Every method on every cell.
    pub fn new(cells: Vec<Cell>, methods: Vec<Arc<dyn Method>>) -> Self {
        Self { cells, methods, missing: 0.0, seed: 1 }
    }

    /// One replication's seed and data.
    ///
    /// # Errors
    /// As [`Dataset::simulate`].
    pub fn dataset(&self, cell: &Cell, replication: usize) -> Result<(u64, Dataset), Error> {
        let seed = self.seed_of(cell, replication);
        let mut dataset = Dataset::simulate(cell.scenario.as_ref(), cell.variables, cell.samples, seed)?;
        cell.kind.inspect(|kind| kind.apply(&mut dataset, seed));
        dataset.hide(self.missing, seed);
        Ok((seed, dataset))
    }

    fn seed_of(&self, cell: &Cell, replication: usize) -> u64 {
        let place = format!("{} {} {} {replication}", cell.scenario.name(), cell.variables, cell.samples);
        self.seed.rotate_left(32) ^ u64::from(crc32fast::hash(place.as_bytes()))
    }

    /// Replication by replication, so that an unfinished study is a smaller whole one. A dataset's
    /// methods stay in one shard, which keeps the shards' loads alike.
    fn tasks(&self, shard: Shard) -> Vec<Task<'_>> {
        let most = self.cells.iter().map(|cell| cell.replications).max().unwrap_or(0);
        let mut tasks = Vec::new();
        for replication in 0..most {
            let cells = self.cells.iter().enumerate().filter(|(at, cell)| {
                replication < cell.replications && (at + replication) % shard.count == shard.index
            });
            for (_, cell) in cells {
                tasks.extend(self.methods.iter().map(|method| {
                    let key = Key {
                        scenario: cell.name(),
                        variables: cell.variables,
                        samples: cell.samples,
                        missing: self.missing,
                        replication,
                        seed: self.seed_of(cell, replication),
                        method: method.name().into(),
                    };
                    Task { key, cell, method: method.as_ref() }
                }));
            }
        }
        tasks
    }

    /// What the store has of this study, in the study's order.
    pub fn records(&self, store: &Store) -> Vec<Record> {
        self.tasks(Shard::WHOLE).iter().filter_map(|task| store.get(&task.key)).collect()
    }

    /// What the store lacks of one shard.
    pub fn pending(&self, store: &Store, shard: Shard) -> Vec<Key> {
        self.tasks(shard).into_iter().map(|task| task.key).filter(|key| store.get(key).is_none()).collect()
    }

    /// Runs what is pending, `threads` fits at a time and each on one core. Every record is stored as
    /// it finishes, and then passed to `finished`.
    ///
    /// # Errors
    /// If a table cannot be simulated, or a record cannot be stored.
    pub fn run(
        &self,
        store: &Store,
        shard: Shard,
        threads: usize,
        finished: &(dyn Fn(&Record) + Sync),
    ) -> Result<(), Error> {
        let mut tasks = self.tasks(shard);
        tasks.retain(|task| store.get(&task.key).is_none());
        let next = AtomicUsize::new(0);
        let work = || {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(1)
                .build()
                .map_err(|cause| Error::Design(cause.to_string()))?;
            while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
                let stored = pool
                    .install(|| self.perform(task))
                    .and_then(|record| store.put(&record).map(|()| record));
                finished(&stored.inspect_err(|_| next.store(tasks.len(), Ordering::Relaxed))?);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> =
                (0..threads.clamp(1, tasks.len().max(1))).map(|_| scope.spawn(work)).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    fn perform(&self, task: &Task) -> Result<Record, Error> {
        let (seed, dataset) = self.dataset(task.cell, task.key.replication)?;
        let attempt = || {
            let clock = ThreadTime::now();
            let estimate =
                task.cell.fit(task.method, &dataset, seed).map_err(|failure| failure.to_string())?;
            let seconds = clock.elapsed().as_secs_f64() + estimate.outside_seconds;
            let metrics = Metrics { seconds, ..Metrics::of(&estimate, &dataset) };
            if estimate.partial_correlations.variables() != dataset.variables()
                || !metrics.frobenius.is_finite()
            {
                return Err("the estimate is of the wrong size, or not finite".to_string());
            }
            Ok((metrics, estimate.converged))
        };
        let outcome =
            catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(|_| Err("the method panicked".into()));
        Ok(Record {
            key: task.key.clone(),
            converged: matches!(outcome, Ok((_, true))),
            result: outcome.map(|(metrics, _)| metrics),
        })
    }
}
