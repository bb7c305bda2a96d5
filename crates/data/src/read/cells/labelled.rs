//! Answers that carry their number: "4 - Agree", "Agree (4)".

use std::collections::HashMap;

use super::{missing, scale::simplified};
use crate::labels::Labels;

/// A slider from 0 to 100, with some codes.
const MOST_LEVELS: usize = 120;

/// A spreadsheet writes dates as "1-Mar".
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// The number and the words.
pub(super) fn take_apart(cell: &str) -> Option<(f64, &str)> {
    let joint = |c: char| c.is_whitespace() || "-–—=:.)]".contains(c);
    let number_first = || {
        let start = cell.strip_prefix(['(', '[']).unwrap_or(cell);
        let rest =
            start.strip_prefix(['-', '+']).unwrap_or(start).trim_start_matches(|c: char| c.is_ascii_digit());
        let words = rest.strip_prefix(joint)?.trim_start_matches(joint).trim_matches(['(', ')']);
        Some((start[..start.len() - rest.len()].parse::<i16>().ok()?, words))
    };
    let number_last = || {
        let bracketed = cell.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
        let (words, number) =
            bracketed.or_else(|| cell.rsplit_once(" - ")).or_else(|| cell.rsplit_once('='))?;
        Some((number.trim().parse::<i16>().ok()?, words.trim()))
    };
    let (number, words) = number_first().or_else(number_last)?;
    let is_month = words
        .split('-')
        .next()
        .is_some_and(|word| MONTHS.iter().any(|month| word.eq_ignore_ascii_case(month)));
    (words.starts_with(char::is_alphabetic)
        && words.chars().nth(1).is_some()
        && !is_month
        && number.unsigned_abs() < 1000)
        .then_some((f64::from(number), words))
}

/// Each level's number, if the column holds such answers and perhaps bare numbers. A refusal is missing.
///
/// A label belongs to one number, which "5 kg" and "6 kg" fail, and answers repeat, which "1. Anxiety"
/// and "2. Stress" fail.
pub(super) fn numbers(labels: &Labels) -> Option<Vec<f64>> {
    if labels.levels().len() > MOST_LEVELS {
        return None;
    }
    let (mut number_of, mut label_of, mut bare) = (HashMap::new(), HashMap::new(), 0);
    let number = |level: &str| {
        if missing::is_usual(level) || missing::is_refusal(level) {
            return Some(f64::NAN);
        }
        if let Ok(number) = level.parse::<i16>() {
            bare += 1;
            return Some(f64::from(number));
        }
        let (number, words) = take_apart(level).map(|(number, words)| (number, simplified(words)))?;
        if missing::is_refusal(&words) {
            return Some(f64::NAN);
        }
        let one_number = *number_of.entry(words.clone()).or_insert(number) == number;
        (one_number && *label_of.entry(number as i16).or_insert(words.clone()) == words).then_some(number)
    };
    let numbers: Vec<f64> = labels.levels().map(number).collect::<Option<_>>()?;
    let repeats = numbers.len() < labels.codes.len();
    (!number_of.is_empty() && number_of.len() + bare > 1 && (repeats || bare > 0)).then_some(numbers)
}
