//! Worded scales, and the order of their words.

use std::collections::HashMap;

use super::written::ordinary;

/// Steps from lowest to highest, set apart by `<`, each with its spellings, set apart by `|`.
const ONE_WAY: [&str; 8] = [
    "no|n|false|f|unchecked < yes|y|true|t|checked",
    "never|not at all < almost never|very rarely|hardly ever|very seldom < rarely|seldom|infrequently \
     < occasionally|once in a while < sometimes < about half the time|about half of the time < fairly often|quite often \
     < often|frequently < usually|mostly|most of the time|very often|very frequently < almost always|nearly always \
     < always|every time|all the time|all of the time",
    "none of the time|at no time < a little of the time|rarely|rarely or none of the time \
     < some of the time|some or a little of the time < a good bit of the time|much of the time|often \
     < most of the time|most or all of the time < all of the time|all the time",
    "not at all < several days < more than half the days|more than half of the days|over half the days \
     < nearly every day",
    "never < once or twice|less than monthly|less than once a month < monthly|once a month < a few times a month|several times a month \
     < weekly|once a week < a few times a week|several times a week < daily|every day|once a day|daily or almost daily \
     < several times a day",
    "not at all|very slightly or not at all < a little|a little bit|slightly < somewhat < moderately \
     < quite a bit|quite a lot < very|very much|a lot < extremely|a great deal",
    "none < mild < moderate < severe < very severe|extreme",
    "very poor|very bad < poor|bad < fair < good < very good < excellent",
];

/// The two ends of the scales that have a middle.
const TWO_WAY: [(&str, &str); 6] = [
    ("disagree", "agree"),
    ("dissatisfied", "satisfied"),
    ("unlikely", "likely"),
    ("inaccurate", "accurate"),
    ("unimportant", "important"),
    ("untrue", "true"),
];

/// From the middle outwards, before or after the word for the end.
const DEGREES: [&str; 7] = [
    "slightly|a little|mildly",
    "somewhat|partly|partially|tend to|rather",
    "moderately|mostly",
    "",
    "strongly|very",
    "very strongly",
    "completely|totally|entirely|fully|extremely|definitely",
];

/// Words in order. No questionnaire uses all the steps of a known one.
pub(crate) struct Scale {
    steps: HashMap<String, u8>,
    /// The user gave it, so each step counts.
    pub given: bool,
}

impl Scale {
    fn new<S: AsRef<str>>(steps: impl Iterator<Item = S>) -> Self {
        let mut known = HashMap::new();
        for (spellings, step) in steps.zip(0..) {
            known.extend(spellings.as_ref().split('|').map(|words| (simplified(words), step)));
        }
        Self { steps: known, given: false }
    }

    pub fn given(words: &[String]) -> Self {
        Self { given: true, ..Self::new(words.iter()) }
    }

    pub fn known() -> impl Iterator<Item = Self> {
        let two_way = TWO_WAY.into_iter().map(|(low, high)| {
            let side = |end: &'static str| {
                DEGREES.into_iter().map(move |degrees| {
                    let spellings = degrees.split('|').map(|degree| format!("{degree} {end}|{end} {degree}"));
                    spellings.collect::<Vec<_>>().join("|")
                })
            };
            let nor =
                ["nor", "or", ""].map(|nor| format!("neither {low} {nor} {high}|neither {high} {nor} {low}"));
            let middle = format!("neutral|neither|undecided|uncertain|{}", nor.join("|"));
            Self::new(side(low).rev().chain([middle]).chain(side(high)))
        });
        ONE_WAY.into_iter().map(|steps| Self::new(steps.split('<'))).chain(two_way)
    }

    /// `words` are [`simplified`].
    pub fn step(&self, words: &str) -> Option<u8> {
        self.steps.get(words).copied()
    }

    /// Its numbers start at 0 for yes and no, and otherwise at 1.
    pub fn first_number(&self) -> f64 {
        f64::from(self.given || self.step("yes").is_none())
    }
}

/// In lower case, with single spaces for the punctuation. A sign or a mark alone stays as it is.
pub(super) fn simplified(cell: &str) -> String {
    let lower: String = cell
        .trim()
        .chars()
        .map(ordinary)
        .filter(|c| !"'’".contains(*c))
        .flat_map(char::to_lowercase)
        .collect();
    if !lower.starts_with(char::is_alphabetic) {
        return lower;
    }
    let words: Vec<&str> =
        lower.split(|c: char| !c.is_alphanumeric() && c != '+').filter(|word| !word.is_empty()).collect();
    words.join(" ")
}
