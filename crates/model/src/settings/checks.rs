//! The settings that are refused.

use std::ops::{Range, RangeInclusive};

use pfgraph_priors::{ShrinkagePrior, SpikeSlab};
use pfgraph_text::{Message, Setting};

use super::{Factors, Kernel, Links, Settings};
use crate::{Data, Error, Indicators, Result, Standing, ensure};

/// These limits keep every count and index within 32 bits.
const MOST_CHAINS: usize = 1 << 12;
const MOST_FACTORS: usize = 1 << 24;
pub(crate) const MOST_SWEEPS: usize = 1 << 31;
pub(crate) const MOST_THINNING: usize = 1 << 24;

/// The scale of the links lies within these. Beyond them no link could be seen, or nearly none could be had.
const SLAB_SCALES: RangeInclusive<f64> = 0.1..=10.0;

/// A fixed probability of an edge lies within these.
const EDGE_PRIORS: RangeInclusive<f64> = 1e-9..=0.99;

/// The diagnostics need this many draws from a chain.
const FEWEST_DRAWS: usize = 4;

impl Settings {
    /// Refuses settings that are out of range or contradict each other.
    ///
    /// # Errors
    /// It fails with the first such setting, and its value.
    pub fn check(&self) -> Result<()> {
        let counts = [
            ("chains", Some(self.chains), MOST_CHAINS),
            ("factors", Some(self.most_factors(2)), MOST_FACTORS),
            ("candidates", self.candidates, usize::MAX),
            ("iterations", self.iterations, MOST_SWEEPS),
            ("the sweep budget", self.budget, MOST_SWEEPS),
            ("thin", self.thin, MOST_THINNING),
        ];
        for (name, count, most) in counts {
            let count = count.unwrap_or(1);
            let is_in_range = (1..=most).contains(&count);
            ensure!(is_in_range, Settings, "{name} must be between 1 and {most}, not {count}");
        }
        let epsilon = self.effective_epsilon();
        let is_in_range = (0.0..1.0).contains(&epsilon);
        ensure!(is_in_range, Settings, "epsilon must be at least 0 and below 1, not {epsilon}");
        self.check_pseudo().map_err(|message| Error::Kernel(message.into()))?;
        self.check_links().map_err(|message| Error::Links(message.into()))?;
        self.check_spike().map_err(|message| Error::Settings(message.to_string()))?;
        self.check_beliefs().map_err(|message| Error::Links(message.into()))?;
        let length = self.iterations.or(self.budget).unwrap_or(MOST_SWEEPS);
        let thin = self.thin.unwrap_or(1);
        let burn_in = self.burn_in.unwrap_or(length / 4);
        let run = format!("{length} iterations, less a burn-in of {burn_in} and thinned by {thin}");
        let draws = length.saturating_sub(burn_in) / thin;
        ensure!(draws >= FEWEST_DRAWS, Settings, "{run}, leave fewer than {FEWEST_DRAWS} draws");
        Ok(())
    }

    /// Refuses the same, a table that the kernel cannot take, and `chains` that cannot run by themselves.
    pub(crate) fn check_for(&self, samples: &[&Data], chains: &Range<usize>) -> Result<()> {
        self.check()?;
        let variables = samples[0].variables();
        for other in samples[1..].iter().map(|sample| sample.variables()) {
            ensure!(other == variables, Data, "one sample has {variables} variables, and the other {other}");
            self.check_joint()?;
        }
        let all = self.chains;
        let are_some = !chains.is_empty() && chains.end <= all;
        ensure!(are_some, Settings, "{chains:?} are not among the {all} chains");
        let can_end = chains.len() == all || self.iterations.is_some();
        ensure!(can_end, Settings, "a share of the chains needs a fixed number of iterations");
        let is_gaussian = samples[0].cells.are_missing() && samples[0].offsets.is_empty();
        ensure!(
            is_gaussian || self.kernel == Kernel::Exact,
            Settings,
            "ordinal values and compositions need the exact kernel"
        );
        let is_served = samples[0].hidden == 0 || self.kernel != Kernel::Latent;
        ensure!(is_served, Settings, "hidden causes need the exact kernel, or the pseudo kernel");
        self.known.check_width(variables)?;
        for indicators in samples.iter().flat_map(|sample| &sample.indicators) {
            ensure!(samples.len() == 1, Settings, "the joint model takes no nominal variables");
            self.check_nominal(indicators)?;
        }
        Ok(())
    }

    pub(crate) fn check_joint(&self) -> Result<()> {
        let is_served = self.kernel == Kernel::Exact && self.has_links();
        ensure!(is_served, Settings, "the joint model needs links and the exact kernel");
        Ok(())
    }

    /// Says whether the model can have nominal variables.
    #[doc(hidden)]
    pub fn takes_nominal(&self) -> bool {
        self.kernel == Kernel::Exact && self.has_links() && self.has_spike()
    }

    pub(crate) fn check_nominal(&self, indicators: &Indicators) -> Result<()> {
        ensure!(self.takes_nominal(), Settings, "nominal variables need links, a spike and the exact kernel");
        let are_plain = self.known.pairs().all(|((i, k), _)| !indicators.has(i) && !indicators.has(k));
        ensure!(are_plain, Settings, "a known pair cannot have a nominal variable");
        Ok(())
    }

    pub(crate) fn check_diary(&self) -> Result<()> {
        let is_served = self.kernel == Kernel::Exact
            && self.has_links()
            && self.known.is_empty()
            && !matches!(self.factors, Factors::Spectral(_));
        ensure!(is_served, Settings, "a diary needs links and the exact kernel, and takes no known pairs");
        Ok(())
    }

    /// Refuses what needs a continuous prior, if the prior has a spike and the settings are otherwise of one model.
    ///
    /// # Errors
    /// It fails with the first such setting.
    #[doc(hidden)]
    pub fn check_spike(&self) -> Result<(), Message> {
        let (conflict, name) = match self.factors {
            _ if !self.has_spike() || self.check_pseudo().and(self.check_links()).is_err() => {
                return Ok(());
            }
            _ if self.kernel == Kernel::Latent => ("the latent kernel", "kernel"),
            _ if self.effective_diagonal().is_clustered() => ("a Dirichlet-process diagonal", "diagonal"),
            Factors::Spectral(_) => ("the paper's rule for the number of factors", "singular_values"),
            _ => return Ok(()),
        };
        if self.is_gated() {
            let cause = format!(
                "{conflict} needs a continuous prior, and the gate gives {} a spike",
                self.prior.name()
            );
            let remedy = ["spike", name].map(Setting::named);
            return Err(Message::new("settings", cause).advise("Leave out {}, or change {}", remedy));
        }
        let cause = format!("{conflict} needs a continuous prior, and {} has a spike", self.prior.name());
        let remedy = [Setting::word("prior", "horseshoe"), Setting::named(name)];
        Err(Message::new("settings", cause).advise("Choose one, such as {}, or change {}", remedy))
    }

    fn check_pseudo(&self) -> Result<(), Message> {
        let unserved = [
            ("prior", self.prior.name() != SpikeSlab::default().name()),
            ("diagonal", self.diagonal.is_some()),
            ("links", self.links == Links::Off),
            ("factors", matches!(self.factors, Factors::Fixed(_))),
            ("singular_values", matches!(self.factors, Factors::Spectral(_))),
        ];
        let Some((name, _)) = unserved.into_iter().find(|given| given.1 && self.kernel == Kernel::Pseudo)
        else {
            return Ok(());
        };
        Err(Message::new("settings", "the pseudo kernel has links alone, under a prior of its own")
            .advise("Leave out {}, or use {}", [Setting::named(name), Setting::word("kernel", "exact")]))
    }

    fn check_beliefs(&self) -> Result<(), Message> {
        let ranges = [
            ("edge_prior", "the prior probability of an edge", self.edge_prior, EDGE_PRIORS),
            ("slab_scale", "the scale of the slab", Some(self.slab_scale), SLAB_SCALES),
        ];
        for (name, what, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let remedy = format!("{{}} must be from {:?} to {:?}", range.start(), range.end());
                return Err(Message::new("settings", format!("{what} is {value}"))
                    .advise(&remedy, [Setting::named(name)]));
            }
        }
        // Each stands with whether it is given, and whether it needs a spike as well as links.
        let has_absent = self.known.pairs_with(Standing::Absent).next().is_some();
        let beliefs = [
            ("known", "a list of known pairs", !self.known.is_empty(), false),
            ("known", "a pair that is known to be absent", has_absent, true),
            ("edge_prior", "a fixed probability of an edge", self.edge_prior.is_some(), true),
            ("slab_scale", "the scale of the slab", self.slab_scale != 1.0, false),
        ];
        for (name, what, _, needs_spike) in beliefs.into_iter().filter(|belief| belief.2) {
            let (lack, cure) = if !self.has_links() {
                ("the model with links", Setting::word("links", "on"))
            } else if needs_spike && !self.has_spike() {
                ("loadings that can be zero", Setting::word("spike", "on"))
            } else {
                continue;
            };
            let message = Message::new("settings", format!("{what} needs {lack}"));
            return Err(message.advise("Use {}, or leave out {}", [cure, Setting::named(name)]));
        }
        Ok(())
    }

    fn check_links(&self) -> Result<(), Message> {
        let off = Setting::word("links", "off");
        if self.links == Links::On && self.kernel == Kernel::Latent {
            let settings = [Setting::word("kernel", "exact"), Setting::word("preset", "paper"), off];
            let message = Message::new("settings", "the latent kernel cannot sample links");
            return Err(message.advise("Use {} ({} has the latent one), or {}", settings));
        }
        if self.links == Links::On && self.diagonal.is_some() {
            let message = Message::new("settings", "the model with links has its own prior for the diagonal");
            return Err(message.advise("Leave out {}, or use {}", [Setting::named("diagonal"), off]));
        }
        Ok(())
    }
}
