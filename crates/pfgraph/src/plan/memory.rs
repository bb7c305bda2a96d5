//! Refusing a job that the machine cannot hold.

use pfgraph_data::{
    Prepared,
    formats::{Follower, Watch, memory_in_words},
    staged::{Draft, preparing},
};
use pfgraph_model::{Data, Kernel, engine::Worth};
use pfgraph_text::Setting;

use super::machine::{available, resident};
use crate::{Analysis, Options, Result, Rows, refusal};

/// The program itself takes so many bytes, with the report as it is put together.
const PROGRAM: f64 = 20e6;

/// Each thread's stack and buffers take so many bytes.
const THREAD: f64 = 1e6;

/// Reading takes this many bytes for each cell, which is the peak of a fit with very many rows.
const READING: f64 = 30.0;

/// The paper's rule counts each pair at 16 values of ε: this many bytes for each of the d² cells.
const GRID: f64 = 32.0;

/// A process on one thread has mapped about this many bytes that it does not use.
const UNUSED: f64 = 160e6;

/// A job on so many threads may take so many bytes.
#[derive(Clone)]
pub struct Limit {
    bytes: f64,
    threads: usize,
    /// This setting keeps fewer variables.
    fewer: Setting,
}

/// This is the size of a table, whose rows may stand for more `observations`.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub rows: usize,
    pub observations: usize,
    pub variables: usize,
}

impl Shape {
    pub fn of(table: &Prepared) -> Self {
        Self {
            rows: table.rows(),
            observations: table.stand_for.unwrap_or(table.rows()),
            variables: table.names.len()
                + table.nominal.iter().map(|own| own.levels.len() - 2).sum::<usize>(),
        }
    }
}

/// Gives the watch under which an analysis reads and prepares its tables.
pub(crate) fn watch<'a>(analysis: &Analysis, follower: &'a dyn Follower) -> Watch<'a> {
    let Analysis { preparation, reading, max_memory, .. } = analysis;
    let limit = Limit::new(analysis);
    let mut watch = Watch::default();
    watch.limit = reading.limit;
    watch.memory = limit.bytes as u64;
    // What the machine has includes what the process holds, which may be a whole session's data.
    watch.in_use = (limit.program() + if max_memory.is_some() { 0.0 } else { resident() }) as u64;
    if preparation.takes_every_column()
        && reading.long.is_none()
        && !reading.correlations
        && !reading.transpose
    {
        watch.use_of_whole = Some(preparing);
    }
    watch.follower = follower;
    watch
}

impl Limit {
    /// Gives the analysis's own limit, or else what the machine has, on the current pool.
    pub fn new(analysis: &Analysis) -> Self {
        let bytes = analysis.max_memory.map_or_else(|| available(None), |gigabytes| gigabytes * 1e9);
        Self { bytes, threads: rayon::current_num_threads(), fewer: analysis.fewer_variables() }
    }

    /// Gives the limit on one thread. A choice that changes the result goes by this, whatever the threads are.
    pub(super) fn for_choices(analysis: &Analysis) -> Self {
        let bytes = analysis.max_memory.map_or_else(|| available(Some(UNUSED)), |gigabytes| gigabytes * 1e9);
        Self { bytes, threads: 1, fewer: analysis.fewer_variables() }
    }

    fn program(&self) -> f64 {
        PROGRAM + THREAD * self.threads as f64
    }

    /// Gives the bytes that are needed beside the model's. So many `rows` are held twice until the run starts.
    fn overhead(&self, options: &Options, rows: usize, variables: usize) -> f64 {
        let grid = if options.rule().epsilon().is_none() { GRID * (variables as f64).powi(2) } else { 0.0 };
        self.program() + grid + 8.0 * rows as f64 * variables as f64
    }

    /// Refuses a `job` that needs more. The `remedy` names the `settings`.
    pub fn require(&self, job: &str, needed: f64, remedy: &str, settings: &[&str]) -> Result<()> {
        if needed <= self.bytes {
            return Ok(());
        }
        let [needed, free] = [needed, self.bytes].map(memory_in_words);
        let cause = format!("{job} would need about {needed} of memory, and {free} is available");
        Err(refusal(
            "memory",
            cause,
            remedy,
            &Vec::from_iter(settings.iter().map(|name| Setting::named(name))),
        ))
    }

    fn require_fit(&self, tables: &[Shape], needed: f64, how: &str, names: &[&str]) -> Result<()> {
        let remedy =
            format!("Keep fewer variables with {{}}, {how}, or use a larger machine. {{}} sets the limit");
        let cells: usize = tables.iter().map(|table| table.rows * table.variables).sum();
        let rows: u128 = tables.iter().map(|table| table.observations as u128).sum();
        let job = format!("a fit of {} variables and {rows} rows", tables[0].variables);
        let needed = needed.max(self.program() + READING * cells as f64);
        self.require(&job, needed, &remedy, &[&[&*self.fewer.name], names, &["max_memory"]].concat())
    }

    /// The baseline's `solver` needs so many bytes.
    pub(super) fn admit_baseline(&self, table: &Prepared, solver: f64) -> Result<()> {
        let needed = self.program() + solver;
        self.require_fit(&[Shape::of(table)], needed, "give {}, use fewer {}", &["lambda", "threads"])
    }

    /// Refuses the `tables` if their shapes alone are too much for the sampler.
    pub(super) fn admit_shapes(&self, options: &Options, tables: &[Shape]) -> Result<()> {
        let least = |table: &Shape| options.settings.least_memory(table.rows, table.variables, self.threads);
        let examining = |table: &Shape| {
            if options.rows == Rows::Auto { Worth::memory(table.rows, table.variables) } else { 0.0 }
        };
        self.require_sampler(
            options,
            tables,
            tables.iter().map(|table| least(table).max(examining(table))).sum(),
        )
    }

    /// Each of the `tables` has its `data`.
    pub(super) fn admit_sampler(&self, options: &Options, tables: &[Shape], data: &[&Data]) -> Result<()> {
        let rows = tables.iter().map(|table| table.rows).sum();
        let variables = tables[0].variables;
        // With this much to spare, a look at the table is not worth its time.
        if self.overhead(options, rows, variables)
            + 10.0 * options.settings.memory(rows, variables, self.threads)
            < self.bytes
        {
            return Ok(());
        }
        self.require_sampler(
            options,
            tables,
            data.iter().map(|own| options.settings.memory_for(own, self.threads)).sum(),
        )
    }

    /// The `sampler` needs so many bytes.
    fn require_sampler(&self, options: &Options, tables: &[Shape], sampler: f64) -> Result<()> {
        let needed = self.overhead(options, tables.iter().map(|table| table.rows).sum(), tables[0].variables)
            + sampler;
        if options.settings.kernel == Kernel::Pseudo {
            return self.require_fit(tables, needed, "use fewer {} or {}", &["threads", "chains"]);
        }
        let advice = "use fewer {}, {} or {}, keep fewer draws with {}";
        self.require_fit(tables, needed, advice, &["threads", "chains", "factors", "thin"])
    }

    /// A diary's sampler needs so many bytes `beside` those of its two precision matrices.
    pub(super) fn admit_diary(&self, options: &Options, table: &Prepared, beside: f64) -> Result<()> {
        let graphs = 2.0 * options.settings.memory(0, table.names.len(), self.threads);
        let needed = self.overhead(options, 2 * table.rows(), table.names.len()) + graphs + beside;
        self.require_fit(&[Shape::of(table)], needed, "use fewer {} or {}", &["threads", "chains"])
    }

    /// Says whether the sampler would be admitted, with the table taken as Gaussian rows.
    pub(super) fn could_admit(&self, options: &Options, table: &Draft) -> bool {
        let left = self.bytes - self.overhead(options, table.rows(), table.variables());
        let data = || Data::with_covariates(&table.values(), table.variables(), table.covariates());
        10.0 * options.settings.memory(table.rows(), table.variables(), self.threads) < left
            || (options.settings.least_memory(table.rows(), table.variables(), self.threads) <= left
                && data().is_ok_and(|data| options.settings.memory_for(&data, self.threads) <= left))
    }

    /// The search for hidden causes makes two fits at a time, which each hold a few d × d matrices and copies of the table. In a wide table
    /// it holds less than any sampler does.
    pub(super) fn admit_search(&self, table: &Prepared, data: &Data) -> Result<()> {
        if data.is_wide() {
            return Ok(());
        }
        let [n, d] = [table.rows(), table.names.len()].map(|count| count as f64);
        let needed = self.program() + 8.0 * d * (6.0 * d + 8.0 * n) * self.threads.min(2) as f64;
        self.require_fit(&[Shape::of(table)], needed, "give {} a number", &["hidden"])
    }

    /// Stops a run whose draws have outgrown the estimate, before the system does. Its `sampler` needs so many bytes.
    pub fn admit_more(&self, options: &Options, variables: usize, sampler: f64) -> Result<()> {
        let remedy = "Its graph is denser than it looked. Keep fewer variables with {} or fewer draws with {}, or use \
                      a larger machine. {} sets the limit";
        let needed = self.overhead(options, 0, variables) + sampler;
        self.require("going on with the run", needed, remedy, &[&self.fewer.name, "thin", "max_memory"])
    }
}
