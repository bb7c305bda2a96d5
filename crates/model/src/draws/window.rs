//! Which sweeps a run keeps.

/// A run of some length keeps the sweeps after `burn_in` that `thin` divides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub burn_in: usize,
    /// The priors warm up in this many sweeps.
    pub warm_up: usize,
    pub thin: usize,
    /// Tallies end at the multiples of this.
    pub stretch: usize,
}

impl Window {
    pub fn keeps(&self, sweep: usize) -> bool {
        sweep > self.burn_in && sweep.is_multiple_of(self.thin)
    }

    /// Says whether a tally must end with this sweep.
    pub fn ends_tally(&self, sweep: usize) -> bool {
        sweep == self.burn_in || (sweep > self.burn_in && sweep.is_multiple_of(self.stretch))
    }
}
