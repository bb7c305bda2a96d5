//! How much memory a run needs. `docs/performance.md` compares these estimates with measured peaks.

mod density;

use self::density::Density;
use crate::{
    Data, Error, Factors, Kernel, Settings, evidence::Evidence, posterior::DENSE_DEGREE, schedule::Schedule,
};

/// The bytes of a link or a loading in a draw, and of a pair in a tally.
const ENTRY: f64 = 8.0;

/// The pairs that a tally gains, for each variable, in a sweep. It soon holds all of a small table's.
const TALLIED_EACH_SWEEP: f64 = 4.0;

/// The most sums of the hidden causes that a chain holds.
const SUMS: f64 = 17.0;

/// What the allocator adds to draws that come and go.
const FRAGMENTATION: f64 = 1.15;

/// When all of a variable's neighbours are clear, a draw has little more than one link for each two.
const CLEAR_ENTRIES: f64 = 0.6;

impl Settings {
    /// A generous estimate of the bytes that a run and its summaries need, on this many threads, for a
    /// table that may be dense. Counts that are out of range are taken as the nearest that are not.
    pub fn memory(&self, rows: usize, variables: usize, threads: usize) -> f64 {
        let schedule = Schedule::new(self, variables);
        self.working_memory(&schedule, (rows, variables), None, threads)
            + self.draw_memory(&schedule, variables, Density::UNKNOWN)
    }

    /// As [`memory`](Self::memory), for settings that may be out of range.
    ///
    /// # Errors
    /// If [`check`](Self::check) refuses the settings.
    pub fn try_memory(&self, rows: usize, variables: usize, threads: usize) -> Result<f64, Error> {
        self.check().map(|()| self.memory(rows, variables, threads))
    }

    /// A closer estimate than [`memory`](Self::memory), from a look at how dense this table's graph is.
    /// The look takes up to a thousand passes over the table, and little memory.
    pub fn memory_for(&self, data: &Data, threads: usize) -> f64 {
        let sparse = self.has_links() || self.prior.has_spike();
        let density = if sparse { Density::of(data) } else { Density::UNKNOWN };
        self.memory_beside_draws(data, threads)
            + self.draw_memory(&Schedule::of(self, data), data.variables(), density)
    }

    pub(crate) fn memory_beside_draws(&self, data: &Data, threads: usize) -> f64 {
        self.working_memory(&Schedule::of(self, data), data.values.shape(), Some(data), threads)
    }

    /// The table, and the larger of the chains' work space and the summaries'.
    fn working_memory(
        &self,
        schedule: &Schedule,
        (rows, variables): (usize, usize),
        data: Option<&Data>,
        threads: usize,
    ) -> f64 {
        let [n, d, q] = [rows, variables, self.most_factors(variables)].map(|count| count as f64);
        let (chains, running) = (self.chains as f64, threads.min(self.chains) as f64);
        // In numbers: what is held throughout, and what the chains add.
        let (shared, sampling) = match self.kernel {
            _ if self.has_links() => (
                d * d,
                2.3 * d * d * running + 8.0 * chains * if self.prior.has_spike() { 20.0 * d } else { d * q },
            ),
            _ if self.prior.has_spike() => (d * d, 2.0 * d * d * running + 16.0 * q * chains),
            Kernel::Exact => {
                (d * d.min(2.0 * n) + n * d, chains * 6.0 * d * q + running * (30.0 * d * q + 6.0 * q * q))
            }
            Kernel::Latent => {
                (d * d.min(2.0 * n) + n * d, chains * 6.0 * d * q + running * (3.0 * n * q + 3.0 * q * q))
            }
        };
        // Each running chain has its own rows, and each state its unknowns, twice over as a step ends or is saved.
        let completing = data.filter(|&data| Evidence::size(data) > 0).map_or(0.0, |data| {
            let [open, cells, unknowns] =
                [data.cells.rows.len(), data.cells.count(), Evidence::size(data)].map(|count| count as f64);
            let sums = SUMS * data.hidden as f64 * (n + d);
            n * d + 1.5 * cells + running * (open * d + shared) + chains * 2.0 * (unknowns + sums)
        });
        let start =
            if matches!(self.factors, Factors::Spectral(_)) { 4.0 * n.min(d).powi(2) + n * d } else { 0.0 };
        let draws = chains * schedule.most_draws(usize::MAX) as f64;
        let summaries = (d * d * if self.has_links() { 7.0 } else { 5.0 }).max(d * d + draws * d);
        8.0 * (n * d + shared + (sampling + completing).max(start).max(summaries))
    }

    /// The most that the draws and the tallies take, however long the run turns out to be.
    fn draw_memory(&self, schedule: &Schedule, variables: usize, density: Density) -> f64 {
        let (d, q) = (variables as f64, self.most_factors(variables) as f64);
        let fixed = match (self.prior.has_spike(), self.has_links()) {
            (true, false) => 8.0,
            (true, true) => 12.0,
            (false, links) => 4.0 * (q + 1.0 + f64::from(links)),
        };
        let until = |length: usize, entries: f64| {
            let entries = if self.has_links() || self.prior.has_spike() { entries.min(d) } else { 0.0 };
            let draws = schedule.draws_in_memory(length) as f64 * (fixed + ENTRY * entries);
            let (tallies, sweeps) = schedule.tallies(length);
            let tallied = (entries + TALLIED_EACH_SWEEP * sweeps as f64).min(0.5 * d);
            let tallies = if self.has_links() { tallies as f64 * ENTRY * tallied } else { 0.0 };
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
