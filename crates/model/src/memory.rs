//! How much memory a run needs.

use crate::{Error, Factors, Kernel, Settings};

impl Settings {
    /// As [`memory`](Self::memory), for settings that may be out of range.
    ///
    /// # Errors
    /// If [`check`](Self::check) refuses the settings.
    pub fn try_memory(&self, rows: usize, variables: usize, threads: usize) -> Result<f64, Error> {
        self.check().map(|()| self.memory(rows, variables, threads))
    }

    /// A generous estimate of the bytes that a run and its summaries need, on this many threads.
    pub fn memory(&self, rows: usize, variables: usize, threads: usize) -> f64 {
        let (n, d, q) = (rows as f64, variables as f64, self.most_factors(variables) as f64);
        let (chains, running) = (self.chains as f64, threads.min(self.chains) as f64);
        let schedule = crate::schedule::Schedule::new(self, variables);
        let draws = chains * schedule.most_draws() as f64 * crate::schedule::draw_bytes(self, variables);
        let sampling = match self.kernel {
            _ if self.has_links() => {
                d * d * (1.0 + 2.3 * running)
                    + 8.0 * chains * if self.prior.has_spike() { 20.0 * d } else { d * q }
            }
            _ if self.prior.has_spike() => d * d * (1.0 + 2.0 * running) + 16.0 * q * chains,
            Kernel::Exact => {
                d * d.min(2.0 * n) + chains * 6.0 * d * q + running * (30.0 * d * q + 6.0 * q * q)
            }
            Kernel::Latent => {
                d * d.min(2.0 * n)
                    + chains * 6.0 * d * q
                    + running * (30.0 * d * q + 3.0 * n * q + 3.0 * q * q)
            }
        };
        let summaries = d
            * d
            * (3.0 + 0.25 * chains + if matches!(self.factors, Factors::Spectral(_)) { 4.0 } else { 0.0 });
        8.0 * (3.0 * n * d + sampling.max(summaries)) + 2.0 * draws
    }
}
