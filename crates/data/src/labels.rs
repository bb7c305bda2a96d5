//! A column of text, with each distinct text stored once.

use std::{collections::HashMap, hash::Hash};

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// Each row's level. Levels are numbered by first appearance, and the empty text is missing.
    pub codes: Vec<u32>,
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    pub fn new<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let (mut text, mut ends, mut seen) = (String::new(), Vec::new(), HashMap::new());
        let code = |cell| {
            *seen.entry(cell).or_insert_with(|| {
                text.push_str(cell);
                ends.push(text.len());
                ends.len() as u32 - 1
            })
        };
        Self { codes: cells.map(code).collect(), text, ends }
    }

    fn level(&self, code: usize) -> &str {
        &self.text[code.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[code]]
    }

    /// The distinct texts, in the order of their codes.
    pub fn levels(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.ends.len()).map(|code| self.level(code))
    }

    pub fn get(&self, row: usize) -> &str {
        self.level(self.codes[row] as usize)
    }

    /// How many rows have each level.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.ends.len()];
        self.codes.iter().for_each(|&code| counts[code as usize] += 1);
        counts
    }

    /// Each level that has one of these numbers, with it.
    pub fn words(&self, numbers: &[f64]) -> Vec<(f64, String)> {
        numbers.iter().copied().zip(self.levels().map(String::from)).filter(|word| !word.0.is_nan()).collect()
    }

    /// Each row's number, given each level's.
    pub fn numbered(&self, numbers: &[f64]) -> Vec<f64> {
        self.codes.iter().map(|&code| numbers[code as usize]).collect()
    }
}

/// Numbers the distinct values by first appearance.
pub(crate) fn levels<T: Hash + Eq>(values: impl Iterator<Item = T>) -> Vec<u32> {
    let mut seen = HashMap::new();
    let number = |value: T| {
        let next = seen.len() as u32;
        *seen.entry(value).or_insert(next)
    };
    values.map(number).collect()
}

/// Whether no value comes twice.
pub(crate) fn distinct<T: Hash + Eq>(mut values: impl Iterator<Item = T>) -> bool {
    let mut seen = std::collections::HashSet::new();
    values.all(|value| seen.insert(value))
}

/// Equal for equal numbers, as a key of a map.
pub(crate) fn key(number: f64) -> u64 {
    (number + 0.0).to_bits()
}
