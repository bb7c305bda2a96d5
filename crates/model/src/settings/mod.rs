//! What the user chooses.

mod checks;

use pfgraph_priors::{DiagonalPrior, DirichletLaplace, Gated, ShrinkagePrior, SpikeSlab};
use serde::{Deserialize, Serialize};

pub(crate) use self::checks::{MOST_SWEEPS, MOST_THINNING};
use crate::{
    Indicators, KnownPairs,
    beliefs::{Beliefs, HeldOdds},
};

/// This says how Λ and Δ are updated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kernel {
    /// Samples the posterior exactly, under any prior.
    #[default]
    Exact,
    /// This is the paper's kernel, for continuous priors: linear in d, but approximate.
    Latent,
    /// Samples graphs from a pseudo-likelihood, among screened pairs. It is approximate, has a prior of its own and no
    /// Λ, and needs no d × d matrix. A missing cell gets one value, drawn from its variable's regression.
    Pseudo,
}

/// This says whether Ω has sparse links beside its factors: off the diagonal it is then ΛΛᵀ + B, with B sparse.
///
/// Without them a strongly dependent graph must be covered with cliques, which carry false edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Links {
    /// They are on if the loadings have a [spike](Spike), unless a prior for the diagonal is named. Otherwise off.
    #[default]
    Auto,
    /// They are on, under any prior. It needs the exact kernel, and has its own prior for the diagonal.
    On,
    /// This is the paper's model, Ω = ΛΛᵀ + Δ.
    Off,
}

/// This says whether a continuous prior goes behind a [gate](Gated), which gives its loadings a spike at zero.
///
/// Without one no partial correlation is exactly zero, many pass ε by chance, and the stated false discovery rate does not
/// hold. A prior with a spike of its own keeps it, whatever this says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Spike {
    /// It does, unless the settings ask for a part of the paper's model: no links, a prior for the diagonal, the `latent`
    /// kernel or the paper's number of factors.
    #[default]
    Auto,
    /// It does, with links or without.
    On,
    /// The prior is used as it is.
    Off,
}

/// This is the number of columns of Λ, q.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Factors {
    /// There are as many as the prior asks for: 3d with a spike, and otherwise min(d, 200). With links it is
    /// at most d/2 with a spike, and otherwise 20.
    #[default]
    Auto,
    /// This many.
    Fixed(usize),
    /// This is the paper's rule: of this many leading singular values of the data, as many as make up 95% of
    /// the sum of their reciprocals. Without links, Λ starts from the matching singular vectors.
    Spectral(usize),
}

/// These say what the model is, and the length of the run. Start from `default()` or [`paper`](Self::paper), and
/// change fields. `None` means "choose for me".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// This is the prior on Λ. Default: spike-and-slab.
    pub prior: Box<dyn ShrinkagePrior>,
    /// This says whether that prior goes behind a gate, if it is continuous.
    pub spike: Spike,
    /// This is the prior on Δ, in the model without links. Default: independent Exp(rate 2) with a spike, and
    /// otherwise the paper's.
    pub diagonal: Option<DiagonalPrior>,
    /// This says whether the model has links.
    pub links: Links,
    /// These pairs are expected, present or absent. It needs links. Default: none.
    pub known: KnownPairs,
    /// Every other pair is an edge with this prior probability, from 1e-9 to 0.99, before the prior is cut off to positive
    /// definite Ω. It needs links and a spike. Default: it is learned.
    pub edge_prior: Option<f64>,
    /// This multiplies the sizes that links have under their prior, which start at about 0.1. It is from 0.1 to 10. Default: 1.
    pub slab_scale: f64,
    /// This is the kernel.
    pub kernel: Kernel,
    /// This is the number of columns of Λ.
    pub factors: Factors,
    /// Under the `pseudo` kernel, each variable puts forward so many pairs in a round of screening. With d − 1 or more
    /// every pair is tried in every sweep, and memory grows with d². Default: 12,000/n, but from 24 to 192.
    pub candidates: Option<usize>,
    /// This is the number of chains. Default: 4.
    pub chains: usize,
    /// Each chain makes so many sweeps, burn-in included. Default: until the graph is stable or `budget` is spent.
    pub iterations: Option<usize>,
    /// Each chain makes at most so many sweeps when `iterations` is not given. Default: by the size of the problem.
    pub budget: Option<usize>,
    /// So many sweeps are discarded. Default: the first quarter. With links, a run that stops by itself discards no more than
    /// 100 or its first eighth, whichever is more.
    pub burn_in: Option<usize>,
    /// Every `thin`th sweep is kept. Default: enough to keep at most 500 a chain, or 1,000 without links.
    pub thin: Option<usize>,
    /// Partial correlations no larger than this count as no edge. Default: 0.02 with a spike or a gate, and
    /// otherwise 0.05.
    pub epsilon: Option<f64>,
    /// Chain c takes the c-th stream of this seed. Default: 1.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            prior: Box::new(SpikeSlab::default()),
            spike: Spike::Auto,
            diagonal: None,
            links: Links::Auto,
            known: KnownPairs::default(),
            edge_prior: None,
            slab_scale: 1.0,
            kernel: Kernel::Exact,
            factors: Factors::Auto,
            candidates: None,
            chains: 4,
            iterations: None,
            budget: None,
            burn_in: None,
            thin: None,
            epsilon: None,
            seed: 1,
        }
    }
}

impl Settings {
    /// Gives the method of Chandra, Müller and Sarkar: DL(0.5, 2), the `latent` kernel and one chain of 5,500
    /// sweeps.
    pub fn paper() -> Self {
        Self {
            prior: Box::new(DirichletLaplace::default()),
            spike: Spike::Off,
            kernel: Kernel::Latent,
            factors: Factors::Spectral(25),
            chains: 1,
            iterations: Some(5500),
            burn_in: Some(1250),
            thin: Some(5),
            ..Self::default()
        }
    }

    /// Says whether the prior is a continuous one that goes behind a gate.
    pub fn is_gated(&self) -> bool {
        let asks_for_paper = self.links == Links::Off
            || self.diagonal.is_some()
            || self.kernel == Kernel::Latent
            || matches!(self.factors, Factors::Spectral(_));
        match self.spike {
            _ if self.prior.has_spike() => false,
            Spike::Auto => !asks_for_paper,
            Spike::On => true,
            Spike::Off => false,
        }
    }

    /// Says whether loadings can be exactly zero, by the prior's own spike or by a gate.
    pub fn has_spike(&self) -> bool {
        self.prior.has_spike() || self.is_gated()
    }

    /// Gives the prior on Λ in force, which has yet to be reset.
    pub(crate) fn effective_prior(&self) -> Box<dyn ShrinkagePrior> {
        let mut prior = self.prior.clone();
        if self.is_gated() {
            prior = Box::new(Gated::new(prior));
        }
        match self.edge_prior {
            Some(edge_prior) if prior.has_spike() => Box::new(HeldOdds::new(prior, edge_prior)),
            _ => prior,
        }
    }

    /// Gives the settings of a chain over the columns of a table, which may have `indicators`.
    pub(crate) fn over_columns(&self, indicators: Option<&Indicators>) -> Self {
        Self {
            known: indicators.map_or(self.known.clone(), |own| own.withhold_from(&self.known)),
            ..self.clone()
        }
    }

    pub(crate) fn beliefs(&self) -> Beliefs {
        Beliefs { known: self.known.clone(), edge_prior: self.edge_prior, slab_scale: self.slab_scale }
    }

    /// Gives the ε in force.
    pub fn effective_epsilon(&self) -> f64 {
        self.epsilon.unwrap_or(if self.has_spike() { 0.02 } else { 0.05 })
    }

    /// Says whether the model in force has links.
    pub fn has_links(&self) -> bool {
        match self.links {
            Links::Auto => self.has_spike() && self.diagonal.is_none(),
            Links::On => true,
            Links::Off => false,
        }
    }

    /// Gives the prior on Δ in force, if the model has no links.
    pub fn effective_diagonal(&self) -> DiagonalPrior {
        let usual = if self.has_spike() { DiagonalPrior::EXPONENTIAL } else { DiagonalPrior::PAPER };
        self.diagonal.unwrap_or(usual)
    }

    /// Gives the most columns that Λ can have for this many variables.
    pub(crate) fn most_factors(&self, variables: usize) -> usize {
        match self.factors {
            Factors::Auto if self.has_links() => {
                let most = if self.has_spike() { variables / 2 } else { 20 };
                self.effective_prior().default_factors(variables).min(most).max(1)
            }
            Factors::Auto => self.effective_prior().default_factors(variables).max(1),
            Factors::Fixed(count) | Factors::Spectral(count) => count,
        }
    }
}
