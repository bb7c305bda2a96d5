//! Refusing a job that the machine cannot hold.

use pfgraph_data::Prepared;
use pfgraph_model::{Data, Kernel};
use pfgraph_text::{Message, Setting};

use super::{baseline::Baseline, machine::available};
use crate::{Error, Options};

/// The program itself, and the report as it is put together.
const PROGRAM: f64 = 20e6;

/// Each thread's stack and buffers.
const THREAD: f64 = 1e6;

/// Reading takes this many bytes for each cell, which is the peak of a fit with very many rows.
const READING: f64 = 30.0;

/// The paper's rule counts each pair at 16 values of ε: this many bytes for each of the d² cells.
const GRID: f64 = 32.0;

/// The bytes that a job may take.
#[derive(Clone, Copy)]
pub struct Limit(f64);

fn size(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}

fn program() -> f64 {
    PROGRAM + THREAD * rayon::current_num_threads() as f64
}

/// Beside what the model needs.
fn overhead(options: &Options, variables: usize) -> f64 {
    let grid = if options.rule().epsilon().is_none() { GRID * (variables as f64).powi(2) } else { 0.0 };
    program() + grid
}

impl Limit {
    /// `gigabytes` replaces what the machine has.
    pub fn new(gigabytes: Option<f64>) -> Self {
        Self(gigabytes.map_or_else(available, |gigabytes| gigabytes * 1e9))
    }

    /// `remedy` names the `settings`.
    pub fn require(self, job: &str, needed: f64, remedy: &str, settings: &[&str]) -> Result<(), Error> {
        if needed <= self.0 {
            return Ok(());
        }
        let cause =
            format!("{job} would need about {} of memory, and {} is available", size(needed), size(self.0));
        Err(Message::new("memory", cause)
            .advise(remedy, settings.iter().map(|name| Setting::named(name)))
            .into())
    }

    fn require_fit(
        self,
        (rows, variables): (usize, usize),
        needed: f64,
        advice: &str,
        names: &[&str],
    ) -> Result<(), Error> {
        let remedy =
            ["Keep fewer variables with {}, ", advice, ", or use a larger machine. {} sets the limit"]
                .concat();
        let needed = needed.max(program() + READING * rows as f64 * variables as f64);
        let job = format!("a fit of {variables} variables and {rows} rows");
        self.require(&job, needed, &remedy, &[&["top_variance"], names, &["max_memory"]].concat())
    }

    pub(super) fn admit_baseline(
        self,
        baseline: &Baseline,
        rows: usize,
        variables: usize,
    ) -> Result<(), Error> {
        let needed = program() + baseline.memory(rows, variables, rayon::current_num_threads());
        self.require_fit((rows, variables), needed, "give {}, use fewer {}", &["lambda", "threads"])
    }

    /// The `tables` are one, or the groups of a comparison, with so many rows in all.
    pub(super) fn admit_sampler(self, options: &Options, rows: usize, tables: &[&Data]) -> Result<(), Error> {
        let (settings, variables, threads) =
            (&options.settings, tables[0].variables(), rayon::current_num_threads());
        // The table is held twice until the run starts.
        let beside = overhead(options, variables) + 8.0 * rows as f64 * variables as f64;
        // With this much to spare, a look at the table is not worth its time.
        if beside + 10.0 * settings.memory(rows, variables, threads) < self.0 {
            return Ok(());
        }
        let needed = beside + tables.iter().map(|data| settings.memory_for(data, threads)).sum::<f64>();
        if settings.kernel == Kernel::Pseudo {
            return self.require_fit((rows, variables), needed, "use fewer {} or {}", &["threads", "chains"]);
        }
        let advice = "use fewer {}, {} or {}, keep fewer draws with {}";
        self.require_fit((rows, variables), needed, advice, &["threads", "chains", "factors", "thin"])
    }

    /// Whether the sampler would be admitted on one thread, with the table taken as Gaussian rows.
    pub(super) fn could_admit(self, options: &Options, prepared: &Prepared) -> bool {
        let (settings, rows, variables) = (&options.settings, prepared.rows(), prepared.names.len());
        let left = self.0 - overhead(options, variables) - 8.0 * rows as f64 * variables as f64;
        let data = || Data::with_covariates(&prepared.values, variables, &prepared.covariates);
        10.0 * settings.memory(rows, variables, 1) < left
            || data().is_ok_and(|data| settings.memory_for(&data, 1) <= left)
    }

    /// The search for hidden causes holds a few d × d matrices and copies of the table, whatever the kernel.
    pub(super) fn admit_search(self, rows: usize, variables: usize) -> Result<(), Error> {
        let needed = program() + 8.0 * variables as f64 * (6.0 * variables as f64 + 8.0 * rows as f64);
        self.require_fit((rows, variables), needed, "give {} a number", &["hidden"])
    }

    /// Stops a run whose draws have outgrown the estimate, before the system does. Its `sampler` needs so many bytes.
    pub(super) fn admit_more(self, options: &Options, variables: usize, sampler: f64) -> Result<(), Error> {
        let remedy = "Its graph is denser than it looked. Keep fewer variables with {} or fewer draws with {}, or use \
                      a larger machine. {} sets the limit";
        let needed = overhead(options, variables) + sampler;
        self.require("going on with the run", needed, remedy, &["top_variance", "thin", "max_memory"])
    }
}
