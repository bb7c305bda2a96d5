//! The words or the codes that a column had for its levels.

use pfgraph_formats::Values;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Word {
    pub text: String,
    /// The table had this number, and perhaps the text as its label.
    pub number: Option<f64>,
    /// Preparation had this in its place. Several words may have one code, and the first then stands for them.
    pub code: f64,
}

/// A column of plain numbers has none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Words {
    pub words: Vec<Word>,
    /// The codes of a nominal variable are places among these, which are its levels once the rare ones are merged.
    pub labels: Vec<String>,
    /// The variable was made of these columns of 0s and 1s.
    pub dummies: Vec<String>,
}

impl Words {
    /// Makes them from the numbers that some words stand for.
    pub fn of_scale(words: &[(f64, String)]) -> Self {
        let word = |(code, text): &(f64, String)| Word { text: text.clone(), number: None, code: *code };
        Self { words: words.iter().map(word).collect(), ..Self::default() }
    }

    /// Gives those of a nominal variable whose levels are now these `labels`.
    pub fn relabelled(&self, labels: &[String]) -> Self {
        let word = |word: &Word| {
            let place = labels.iter().position(|label| *label == self.labels[word.code as usize])?;
            Some(Word { code: place as f64, ..word.clone() })
        };
        let words = self.words.iter().filter_map(word).collect();
        Self { words, labels: labels.to_vec(), dummies: self.dummies.clone() }
    }

    /// Gives one word for each code, lowest first.
    pub fn distinct(&self) -> Vec<&Word> {
        let mut words = Vec::from_iter(&self.words);
        crate::order::sort_by(&mut words, |a, b| a.code.total_cmp(&b.code));
        words.dedup_by(|later, first| later.code == first.code);
        words
    }

    /// Gives some `codes` as the table had them. One between two levels is the nearer.
    pub fn values(&self, codes: Vec<f64>, are_ordered: bool) -> Values {
        let words = self.distinct();
        if words.is_empty() {
            return Values::Numbers(codes);
        }
        let middles = Vec::from_iter(words.windows(2).map(|two| 0.5 * (two[0].code + two[1].code)));
        let place = |&code: &f64| (!code.is_nan()).then(|| middles.partition_point(|&middle| middle < code));
        let places = codes.iter().map(place);
        match words.iter().map(|word| word.number).collect::<Option<Vec<f64>>>() {
            Some(numbers) => {
                Values::Numbers(places.map(|at| at.map_or(f64::NAN, |at| numbers[at])).collect())
            }
            None => Values::coded(
                places.collect(),
                words.iter().map(|word| word.text.clone()).collect(),
                are_ordered,
            ),
        }
    }
}
