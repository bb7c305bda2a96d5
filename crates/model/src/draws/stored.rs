//! The posterior as it is stored.

use std::borrow::Cow;

use serde::{Deserialize, Serialize, Serializer};

use super::{Draw, Posterior, Tally, links::DrawLinks};
use crate::symmetric::pair_count;

/// The fields and their order are the stored format of a fit. Changing them needs a new version. What
/// concerns links comes last, so the form from before there were links is this one without that field.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StoredDraws<'a> {
    scales: Cow<'a, [f64]>,
    chains: Cow<'a, [Vec<Draw>]>,
    /// Each chain has its own, unless the model has no links.
    #[serde(default)]
    links: Vec<ChainLinks<'a>>,
}

#[derive(Debug, Serialize, Deserialize)]
struct ChainLinks<'a> {
    draws: Vec<Cow<'a, DrawLinks>>,
    tallies: Cow<'a, [Tally]>,
}

impl<'a> StoredDraws<'a> {
    pub fn new(posterior: &'a Posterior) -> Self {
        let links = |(draws, tallies): (&'a Vec<Draw>, &'a Vec<Tally>)| ChainLinks {
            draws: draws.iter().map(|draw| Cow::Borrowed(&draw.links)).collect(),
            tallies: tallies.into(),
        };
        let linked = posterior.has_links() || posterior.tallies.iter().any(|tallies| !tallies.is_empty());
        Self {
            scales: (&posterior.scales).into(),
            chains: (&posterior.chains).into(),
            links: posterior.chains.iter().zip(&posterior.tallies).filter(|_| linked).map(links).collect(),
        }
    }

    /// Gives the posterior, however few draws it has, if its parts fit together.
    pub fn assemble(self) -> Option<Posterior> {
        let variables = self.scales.len();
        let mut chains = self.chains.into_owned();
        let mut tallies = vec![Vec::new(); chains.len()];
        (self.links.is_empty() || self.links.len() == chains.len()).then_some(())?;
        for ((chain, tallies), links) in chains.iter_mut().zip(&mut tallies).zip(self.links) {
            (links.draws.len() == chain.len()).then_some(())?;
            chain.iter_mut().zip(links.draws).for_each(|(draw, links)| draw.links = links.into_owned());
            *tallies = links.tallies.into_owned();
        }
        let valid = chains.iter().all(|chain| chain.len() == chains[0].len())
            && chains.iter().flatten().all(|draw| draw.is_valid(variables))
            && chains.iter().flatten().all(|draw| draw.has_only_links() == chains[0][0].has_only_links())
            && tallies.iter().flatten().all(|tally| tally.is_valid(pair_count(variables)));
        let scales = self.scales.into_owned();
        valid.then(|| Posterior {
            scales,
            chains,
            tallies,
            pairs: Default::default(),
            columns: None,
            beliefs: Default::default(),
        })
    }
}

impl Serialize for Posterior {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredDraws::new(self.over_columns()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Posterior {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let usable = |posterior: &Self| {
            posterior.variables() >= 2 && posterior.chains.first().is_some_and(|chain| chain.len() >= 2)
        };
        let posterior = StoredDraws::deserialize(deserializer)?.assemble().filter(usable);
        posterior.ok_or_else(|| serde::de::Error::custom("the stored draws are inconsistent"))
    }
}
