//! What the `pfgraph` crate calls. Nothing here is part of this crate's interface.

use std::ops::Range;

use pfgraph_priors::{Generator, Loadings};
use rand::SeedableRng;

use crate::{
    Checkpoint, Data, Error, Kernel, Result, Settings, Spike,
    chain::OneSample,
    factor,
    linked::{self, joint::Joint},
    pseudo::Pseudo,
    run::{Problem, Schedule, chains_of},
};

pub use crate::{
    contradiction::contradicted,
    observed::{Correction, Design, Observations},
    rows::{Inflation, LookAlikes, Scrutiny, Tails, Worth},
    run::Run,
};

/// Gives the model of one sample's Ω that the settings ask for. The `pseudo` kernel has none.
pub(crate) fn one_sample(settings: &Settings) -> Option<OneSample> {
    match settings.kernel {
        Kernel::Pseudo => None,
        Kernel::Latent => Some(factor::AUGMENTED),
        Kernel::Exact => Some(if settings.has_links() { linked::SINGLE } else { factor::EXACT }),
    }
}

impl<'a> Run<'a> {
    /// Starts the chains with these `numbers`, counted from 0, on one sample or on the groups of a comparison.
    ///
    /// # Errors
    /// It fails if the settings do not suit the samples or the chains, or no start can be found in floating point.
    pub fn start(samples: &[&'a Data], settings: &Settings, numbers: Range<usize>) -> Result<Self> {
        settings.check_for(samples, &numbers)?;
        Self::of(samples, settings, numbers).started()
    }

    /// Takes up a run, or a share of one, with the samples and the settings that it began with.
    ///
    /// # Errors
    /// It fails if the settings do not suit the samples, or the checkpoint does not fit them.
    pub fn resume(samples: &[&'a Data], settings: &Settings, checkpoint: Checkpoint) -> Result<Self> {
        settings.check_for(samples, &(0..settings.chains))?;
        let other_run =
            || Error::Stored("the checkpoint belongs to a run with other data or settings".into());
        settings.check_for(samples, &checkpoint.numbers).map_err(|_| other_run())?;
        Self::of(samples, settings, checkpoint.numbers.clone()).restored(checkpoint).ok_or_else(other_run)
    }

    /// This is the only place where a model is chosen.
    fn of(samples: &[&'a Data], settings: &Settings, numbers: Range<usize>) -> Self {
        let schedule = Schedule::of(settings, samples);
        let problem = Problem { samples: samples.to_vec(), settings: settings.clone(), schedule };
        let chains = match one_sample(settings) {
            _ if samples.len() > 1 => chains_of(Joint),
            Some(model) => chains_of(model),
            None => chains_of(Pseudo::new(&problem)),
        };
        Self::new(problem, numbers, chains)
    }
}

/// Gives a number that tells the prior of the settings from another, by what it says of each loading of so many
/// `variables` at its start and after an update. It goes by single precision, which machines agree on, and
/// a gate does not change it.
pub fn prior_fingerprint(settings: &Settings, variables: usize) -> u32 {
    let factors = Settings { spike: Spike::Off, ..settings.clone() }.most_factors(variables);
    let mut prior = settings.prior.clone();
    prior.reset(variables, factors);
    let loading = |j: usize, h: usize| if j % factors == h { 0.5 / (1 + j % 3) as f64 } else { 0.0 };
    let floor = if prior.has_spike() { 0.0 } else { 0.01 };
    let loadings = Loadings::from_fn(variables, factors, prior.has_spike(), |j, h| floor + loading(j, h));
    let mut fingerprint = factors as u32;
    for _ in 0..2 {
        for (j, h) in (0..variables).flat_map(|j| (0..factors).map(move |h| (j, h))) {
            for number in [prior.variance(j, h), prior.odds(j, h)] {
                fingerprint =
                    (fingerprint.rotate_left(5) ^ (number as f32).to_bits()).wrapping_mul(0x9e37_79b9);
            }
        }
        prior.update(&loadings, &mut Generator::seed_from_u64(1));
    }
    fingerprint
}
