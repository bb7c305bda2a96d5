//! Running some of an analysis's chains on each of several machines.

use std::{fmt, ops::Range};

use pfgraph_text::Message;

use crate::{Error, Result};

/// This is one of several parts of a fit, each with an even share of the chains. It parses from `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) number: usize,
    pub(crate) count: usize,
}

impl Shard {
    /// Makes part `number` of `count`, counted from 1.
    ///
    /// # Errors
    /// It fails if there is no such part.
    pub fn new(number: usize, count: usize) -> Result<Self> {
        let shard = Self { number, count };
        if (1..=count).contains(&number) { Ok(shard) } else { Err(unknown(&shard.to_string())) }
    }

    /// Gives its share of so many chains, which are no fewer than the shards.
    pub(crate) fn chains(self, chains: usize) -> Range<usize> {
        (self.number - 1) * chains / self.count..self.number * chains / self.count
    }
}

fn unknown(text: &str) -> Error {
    Message::new("settings", format!("a shard is I/N with I from 1 to N, not {text:?}")).into()
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        numbers.map_or_else(|| Err(unknown(text)), |(number, count)| Self::new(number, count))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
