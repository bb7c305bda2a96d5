//! Merging the rare levels of a nominal variable.
//!
//! Two rare levels of different variables that meet in a row or two correlate far more than Gaussian columns would by chance.
//! The least number of rows that keeps that in bounds grows as the root of the table's.

use crate::{listed, order, prepare::levels::Level, quoted, remarks::Remarks};

/// A variable may keep so many levels.
const MOST_LEVELS: usize = 30;

/// A level is rare if it has fewer rows than this, or than half the root of all the rows.
const FEWEST_ROWS: usize = 5;

/// A merged level's label names up to so many.
const MOST_NAMED: usize = 3;

/// Gives the `levels` with the rare ones merged into one, and with the next rarest if that is still rare. It is `None` if too
/// many remain, or most rows are in rare ones.
pub(super) fn merged(name: &str, mut levels: Vec<Level>, remarks: &mut Remarks) -> Option<Vec<Level>> {
    if levels.len() <= 2 {
        return Some(levels);
    }
    let rows: usize = levels.iter().map(|level| level.rows.len()).sum();
    let least = FEWEST_ROWS.max((0.5 * (rows as f64).sqrt()).ceil() as usize);
    let mut rare = Vec::from_iter(levels.extract_if(.., |level| level.rows.len() < least));
    let in_rare: usize = rare.iter().map(|level| level.rows.len()).sum();
    if 2 * in_rare > rows {
        return None;
    }
    if in_rare > 0 && in_rare < least && levels.len() > 1 {
        let rarest = (0..levels.len()).min_by_key(|&at| (levels[at].rows.len(), levels[at].rows[0]))?;
        rare.push(levels.remove(rarest));
    }
    if !rare.is_empty() {
        order::sort_by_key(&mut rare, |level| std::cmp::Reverse(level.rows.len()));
        let labels = Vec::from_iter(rare.iter().map(|level| &*level.label));
        let label = match labels.len() {
            ..=MOST_NAMED => labels.join(" + "),
            count => format!("{count} rare levels"),
        };
        remarks.note(format!(
            "Merged the levels {} of {} into one, since a level needs {least} rows.",
            listed(&labels),
            quoted(name)
        ));
        // It stands where its commonest part would, so that a few stray rows do not turn a binary variable round.
        let key = |level: &Level| (level.number.unwrap_or(f64::INFINITY), level.label.clone());
        let place = levels.iter().take_while(|level| key(level) < key(&rare[0])).count();
        let rows = rare.iter().flat_map(|level| &level.rows).copied().collect();
        levels.insert(place, Level { label, number: None, is_coded: false, rows });
    }
    (levels.len() <= MOST_LEVELS).then_some(levels)
}
