//! How much memory and time a run needs. `docs/performance.md` compares these estimates with measured peaks.

mod density;

use self::density::Density;
use crate::{
    Data, Factors, Kernel, Result, Settings,
    draws::DENSE_DEGREE,
    observed::Unknowns,
    pseudo::Search,
    run::{Problem, Run, Schedule, sweep_cost},
};

/// These are the bytes of a link or a loading in a draw, and of a pair in a tally.
const ENTRY: f64 = 8.0;
const TALLY_ENTRY: f64 = 12.0;

/// A tally gains so many pairs in a sweep, for each variable. It soon holds all of a small table's.
const TALLIED_EACH_SWEEP: f64 = 4.0;
const TALLIED_BY_PSEUDO: f64 = 0.5;

/// A microsecond sums so many terms of the scatter matrix.
const PRODUCTS: f64 = 4e4;

/// A chain holds at most so many sums of the hidden causes.
const SUMS: f64 = 17.0;

/// This is what the allocator adds to draws that come and go.
const FRAGMENTATION: f64 = 1.15;

/// When all of a variable's neighbours are clear, a draw has little more than one link for each two.
const CLEAR_ENTRIES: f64 = 0.6;

/// Under the `pseudo` kernel, these are the bytes of a candidate as a round of the pilot ends, of a
/// variable's regression, and of a variable's share of the edges as they are written.
const PILOT: f64 = 90.0;
const REGRESSION: f64 = 1500.0;
const OUTPUTS: f64 = 5000.0;

/// A job is a table of this shape, which may have been seen, on so many threads.
#[derive(Clone, Copy)]
struct Job<'a> {
    rows: usize,
    variables: usize,
    data: Option<&'a Data>,
    threads: usize,
}

impl Settings {
    /// Gives a generous estimate of the bytes that a run and its summaries need, on this many threads, for a
    /// table that may be dense. Counts that are out of range are taken as the nearest that are not.
    pub fn memory(&self, rows: usize, variables: usize, threads: usize) -> f64 {
        let schedule = Schedule::new(self, variables);
        let density = if self.kernel == Kernel::Pseudo { Density::PSEUDO } else { Density::UNKNOWN };
        let job = Job { rows, variables, data: None, threads };
        self.working_memory(&schedule, job) + self.draw_memory(&schedule, variables, density)
    }

    /// Gives the bytes that a run needs on this many threads, however sparse its graph is.
    #[doc(hidden)]
    pub fn least_memory(&self, rows: usize, variables: usize, threads: usize) -> f64 {
        self.working_memory(&Schedule::new(self, variables), Job { rows, variables, data: None, threads })
    }

    /// Gives about the seconds that two cores need for the whole budget of sweeps, from the shape of the
    /// table alone. Counts that are out of range are taken as the nearest that are not.
    pub fn seconds(&self, rows: usize, variables: usize) -> f64 {
        let (n, d) = (rows as f64, variables as f64);
        let sweeps = Schedule::new(self, variables).budget() as f64 * self.chains.div_ceil(2) as f64;
        1e-6 * (sweeps * sweep_cost(self, variables) + n * d * d / PRODUCTS)
    }

    /// Works as [`memory`](Self::memory) does, for settings that may be out of range.
    ///
    /// # Errors
    /// It fails if [`check`](Self::check) refuses the settings.
    pub fn try_memory(&self, rows: usize, variables: usize, threads: usize) -> Result<f64> {
        self.check().map(|()| self.memory(rows, variables, threads))
    }

    /// Gives a closer estimate than [`memory`](Self::memory), from a look at how dense this table's graph is.
    /// The look takes up to a thousand passes over the table, and little memory.
    pub fn memory_for(&self, data: &Data, threads: usize) -> f64 {
        let sparse = self.has_links() || self.has_spike();
        let density = match self.kernel {
            Kernel::Pseudo => Density::PSEUDO,
            _ if sparse => Density::of(data),
            _ => Density::UNKNOWN,
        };
        self.memory_beside_draws(data, threads)
            + self.draw_memory(&Schedule::of(self, &[data]), data.variables(), density)
    }

    fn memory_beside_draws(&self, data: &Data, threads: usize) -> f64 {
        let (rows, variables) = data.values.shape();
        self.working_memory(&Schedule::of(self, &[data]), Job { rows, variables, data: Some(data), threads })
    }

    /// Gives the bytes of the table, and the larger of the chains' work space and the summaries'.
    fn working_memory(&self, schedule: &Schedule, job @ Job { rows, variables, data, threads }: Job) -> f64 {
        if self.kernel == Kernel::Pseudo {
            return self.pseudo_memory(schedule, job);
        }
        let [n, d, q] = [rows, variables, self.most_factors(variables)].map(|count| count as f64);
        let chains = self.chains as f64;
        let running = threads.min(self.chains) as f64;
        // In numbers: what is held throughout, and what the chains add.
        let (shared, sampling) = match self.kernel {
            _ if self.has_links() => (
                d * d,
                2.3 * d * d * running
                    + chains * if self.has_spike() { 160.0 * d + 0.75 * d * d } else { 8.0 * d * q },
            ),
            _ if self.has_spike() => (d * d, 2.0 * d * d * running + 16.0 * q * chains),
            Kernel::Exact => {
                (d * d.min(2.0 * n) + n * d, chains * 6.0 * d * q + running * (30.0 * d * q + 6.0 * q * q))
            }
            _ => (d * d.min(2.0 * n) + n * d, chains * 6.0 * d * q + running * (3.0 * n * q + 3.0 * q * q)),
        };
        // Behind a gate, each state has a number for every loading, twice over as a step ends. An update draws them all.
        let gate = if self.is_gated() { (2.0 * chains + running) * d * q } else { 0.0 };
        // Each running chain has its own rows, and each state its unknowns, twice over as a step ends or is saved.
        let completing = data.filter(|&data| Unknowns::sizes(data) != [0; 3]).map_or(0.0, |data| {
            let [open, cells, unknowns] =
                [data.cells.rows.len(), data.cells.count(), Unknowns::sizes(data).iter().sum()]
                    .map(|count| count as f64);
            let sums = SUMS * data.hidden as f64 * (n + d);
            n * d + 1.5 * cells + running * (open * d + shared) + chains * 2.0 * (unknowns + sums)
        });
        let start =
            if matches!(self.factors, Factors::Spectral(_)) { 4.0 * n.min(d).powi(2) + n * d } else { 0.0 };
        let draws = chains * schedule.most_draws(usize::MAX) as f64;
        let summaries = (d * d * if self.has_links() { 7.0 } else { 5.0 }).max(d * d + 1.5 * draws * d);
        8.0 * (n * d + shared + (sampling + gate + completing).max(start).max(summaries))
    }

    /// Gives the same under the `pseudo` kernel.
    fn pseudo_memory(&self, schedule: &Schedule, Job { rows, variables, data, threads }: Job) -> f64 {
        let (n, d) = (rows as f64, variables as f64);
        let running = threads.min(self.chains) as f64;
        let candidates = Search::new(self, rows, variables).candidates(variables) + self.known.count() as f64;
        let gaps = data.map_or(0, |data| data.cells.count());
        let causes = data.map_or(0, |data| data.hidden) as f64 * 8.0 * (n + d) * (4 + 2 * self.chains) as f64;
        let table =
            16.0 * n * d + causes + 28.0 * gaps as f64 + if variables <= rows { 8.0 * d * d } else { 0.0 };
        let pilot = PILOT * candidates + 2.0 * REGRESSION * d;
        let sampling = (14.0 + 5.0 * running) * candidates + running * REGRESSION * d;
        let summaries = 12.0 * (self.chains * schedule.most_draws(usize::MAX)) as f64 * d + OUTPUTS * d;
        table + pilot.max(sampling).max(summaries)
    }

    /// Gives the most that the draws and the tallies take, however long the run turns out to be.
    fn draw_memory(&self, schedule: &Schedule, variables: usize, density: Density) -> f64 {
        let (d, q) = (variables as f64, self.most_factors(variables) as f64);
        let fixed = match (self.has_spike(), self.has_links()) {
            (true, false) => 8.0,
            (true, true) => 12.0,
            (false, links) => 4.0 * (q + 1.0 + f64::from(links)),
        };
        let until = |length: usize, entries: f64| {
            let entries = if self.has_links() || self.has_spike() { entries.min(d) } else { 0.0 };
            let draws = schedule.draws_in_memory(length) as f64 * (fixed + ENTRY * entries);
            let (tallies, sweeps) = schedule.tallies(length);
            let gained = if self.kernel == Kernel::Pseudo { TALLIED_BY_PSEUDO } else { TALLIED_EACH_SWEEP };
            let tallied = (entries + gained * sweeps as f64).min(0.5 * d);
            let tallies = if self.has_links() { tallies as f64 * TALLY_ENTRY * tallied } else { 0.0 };
            FRAGMENTATION * self.chains as f64 * d * (draws + tallies)
        };
        if !self.has_links() || density.clear <= 0.5 * DENSE_DEGREE {
            return until(usize::MAX, density.entries);
        }
        // With so many neighbours, either most are weak and the run soon gives up on a dense graph, or
        // they are clear, the draws have few others, and it settles as soon as it may.
        let [dense, settled] =
            [schedule.patience, schedule.mature].map(|length| schedule.next_stop(length - 1));
        until(dense, density.entries).max(until(settled, CLEAR_ENTRIES * density.clear))
    }
}

impl Run<'_> {
    /// Estimates the bytes that the run needs with the draws that it has now, on the current pool. That can pass
    /// [the first estimate](Settings::memory_for) if the graph is denser than it looked.
    pub fn memory(&self) -> f64 {
        let Problem { samples, settings, .. } = &self.problem;
        let beside =
            samples.iter().map(|data| settings.memory_beside_draws(data, rayon::current_num_threads()));
        beside.sum::<f64>() + self.draw_memory()
    }
}
