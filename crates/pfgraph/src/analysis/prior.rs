//! A prior that a record can name.

use pfgraph_model::priors::{self, ShrinkagePrior};
use pfgraph_text::Setting;
use serde::{Deserialize, Serialize};

use crate::{Error, Result, refuse};

/// The name of a caller's own prior starts with this, so that it is not taken for a built-in one.
const OWN_PRIOR: &str = "own:";

/// This is the prior on the loadings. It parses from, and is stored as, its name: `spike-slab`, `dl`,
/// `dl-learned`, `horseshoe` or `mgp`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Prior {
    name: String,
    pub(super) prior: Box<dyn ShrinkagePrior>,
}

impl Prior {
    /// Takes your own prior, or a built-in one with parameters that [`Model`](crate::Model) has no field for.
    /// Only its name is stored, after `own:`, with a
    /// fingerprint of how it behaves. So its fits open, and resume under the same prior, but cannot be repeated from their
    /// record.
    pub fn own(prior: impl ShrinkagePrior + 'static) -> Self {
        Self { name: format!("{OWN_PRIOR}{}", prior.name()), prior: Box::new(prior) }
    }

    /// Gives the name that is stored.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Gives the name that the caller gave it, if it is the caller's own.
    pub(crate) fn own_name(&self) -> Option<&str> {
        self.name.strip_prefix(OWN_PRIOR)
    }

    pub(crate) fn is_continuous(&self) -> bool {
        !self.prior.has_spike()
    }

    /// Gives the prior that a record names. One that is not built in has only its name, and must not be run.
    pub(crate) fn recorded(name: &str) -> Self {
        name.parse()
            .unwrap_or_else(|_| Self { name: name.into(), prior: Box::new(priors::SpikeSlab::default()) })
    }
}

/// Priors are equal if their names are.
impl PartialEq for Prior {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::str::FromStr for Prior {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = priors::built_in();
        if let Some(prior) = known.iter().find(|prior| prior.name() == name) {
            return Ok(Self { name: name.into(), prior: prior.clone() });
        }
        let names: Vec<&str> = known.iter().map(|prior| prior.name()).collect();
        let remedy = format!("for {{}}, choose from {}", names.join(", "));
        refuse(format!("there is no built-in prior {name:?}"), &remedy, &[Setting::named("prior")])
    }
}

impl TryFrom<String> for Prior {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl From<Prior> for String {
    fn from(prior: Prior) -> Self {
        prior.name
    }
}
