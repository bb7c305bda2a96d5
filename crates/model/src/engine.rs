//! What the `pfgraph` crate calls. Nothing here is part of this crate's interface.
//!
//! # Adding a model
//!
//! 1. Implement `run::Model`: a chain's state, its start, one segment of sweeps, and how it is saved. `networks`
//!    says how many it samples. A new kernel for one Ω needs only a `chain::Transition`.
//! 2. Choose it in `engine`, and give its cost in `run/schedule` and `memory/`. It then has checkpoints, shards and
//!    interruption.
//! 3. Say what it can take in `plan/offers`.
//! 4. If its networks are of a new kind, give each a `Role`, its tables in `folder/network`, and the whole an
//!    `Account`. Selecting, saving, opening and merging go by the roles.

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
    draws::{GroupDraws, Spreads, require_one_run},
    indicators::Indicators,
    links::EqualityPrior,
    observed::{Correction, Design, Observations},
    rows::{Inflation, LookAlikes, Scrutiny, Tails, Worth},
    run::Run,
    temporal::{DiarySample, Entries, FEWEST_PERSONS, LONGEST_GAP},
};

/// Gives the model of one sample's Ω that the settings ask for. The `pseudo` kernel has none.
pub(crate) fn one_sample(settings: &Settings) -> Option<OneSample> {
    match settings.kernel {
        Kernel::Pseudo => None,
        Kernel::Latent => Some(factor::AUGMENTED),
        Kernel::Exact => Some(if settings.has_links() { linked::SINGLE } else { factor::EXACT }),
    }
}

/// A run is of this.
#[derive(Clone, Debug)]
pub enum Subject<'a> {
    /// This is one sample, or the groups of a comparison.
    Samples(Vec<&'a Data>),
    /// This is a diary.
    Diary(&'a DiarySample),
}

impl<'a> Subject<'a> {
    fn samples(&self) -> Vec<&'a Data> {
        match self {
            Self::Samples(samples) => samples.clone(),
            Self::Diary(diary) => diary.samples.iter().collect(),
        }
    }

    /// Gives the number of variables.
    pub fn variables(&self) -> usize {
        self.samples()[0].variables()
    }

    /// Refuses settings that do not suit it, and `chains` that cannot run by themselves.
    ///
    /// # Errors
    /// It fails with the first such setting.
    pub fn check(&self, settings: &Settings, chains: &Range<usize>) -> Result<()> {
        if let Self::Diary(_) = self {
            settings.check_diary()?;
        }
        settings.check_for(&self.samples(), chains)
    }
}

impl<'a> Run<'a> {
    /// Starts the chains with these `numbers`, counted from 0.
    ///
    /// # Errors
    /// It fails if the settings do not suit the subject or the chains, or no start can be found in floating point.
    pub fn start(subject: &Subject<'a>, settings: &Settings, numbers: Range<usize>) -> Result<Self> {
        subject.check(settings, &numbers)?;
        Self::of(subject, settings, numbers).started()
    }

    /// Takes up a run, or a share of one, with the subject and the settings that it began with.
    ///
    /// # Errors
    /// It fails if the settings do not suit the subject, or the checkpoint does not fit them.
    pub fn resume(subject: &Subject<'a>, settings: &Settings, checkpoint: Checkpoint) -> Result<Self> {
        subject.check(settings, &(0..settings.chains))?;
        let other_run =
            || Error::Stored("the checkpoint belongs to a run with other data or settings".into());
        subject.check(settings, &checkpoint.numbers).map_err(|_| other_run())?;
        Self::of(subject, settings, checkpoint.numbers.clone()).restored(checkpoint).ok_or_else(other_run)
    }

    /// This is the only place where a model is chosen.
    fn of(subject: &Subject<'a>, settings: &Settings, numbers: Range<usize>) -> Self {
        let schedule = match subject {
            Subject::Samples(samples) => Schedule::of(settings, samples),
            Subject::Diary(diary) => Schedule::of_diary(settings, subject.variables(), diary.cost(settings)),
        };
        let samples = subject.samples();
        let problem =
            Problem { settings: settings.over_columns(samples[0].indicators.as_ref()), samples, schedule };
        let chains = match (subject, one_sample(settings)) {
            (Subject::Diary(diary), _) => chains_of(diary.model.clone()),
            _ if problem.samples.len() > 1 => chains_of(Joint),
            (_, Some(model)) => chains_of(model),
            (_, None) => chains_of(Pseudo::new(&problem)),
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
