//! What is known of a table's rows beside their values.

use pfgraph_text::Message;

use crate::{labels::levels, order::retain};

/// Fewer sampling units than this act as common causes do, and counting their rows as fewer does not allow for that.
pub const FEWEST_SAMPLING_UNITS: usize = 12;

/// Rows can carry a unit, a time and a weight. Each list that is given has an item for every row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RowDesign {
    /// This numbers the person, school or site of each row. Each unit has its own means, and is a series of its own.
    pub units: Option<Vec<u32>>,
    /// Without units, this numbers the series that each row belongs to.
    pub series: Option<Vec<u32>>,
    /// A row follows the one before it in its series only if its time is the next whole number.
    pub times: Option<Vec<i64>>,
    /// Each unit has its own slope on these.
    pub trend: Option<Vec<f64>>,
    /// A row stands for a part of the population in proportion to its weight.
    pub weights: Option<Vec<f64>>,
    /// This names the column that the weights came from.
    pub weights_name: Option<String>,
    /// The method takes no weights, so no column gives any.
    pub ignores_weights: bool,
    /// The rows with one number here were sampled together.
    pub sampling_units: Option<Vec<u32>>,
    /// These columns may name units, though nobody said so.
    pub suspects: Vec<Suspect>,
    /// Only a diary has these. Its rows are in order, and have units and times.
    pub occasions: Option<Occasions>,
    /// This says that the table looks like a diary, though it is not taken as one.
    pub diary_advice: Option<Message>,
}

/// This is what a diary's rows have beside their units and times.
#[derive(Clone, Debug, PartialEq)]
pub struct Occasions {
    /// Each row has this place among the `labels`.
    pub persons: Vec<u32>,
    /// These name the persons, of whom some may have no row left.
    pub labels: Vec<String>,
    /// A trend is linear in these.
    pub(crate) clock: Vec<f64>,
    /// These number each row's value of the column of times, …
    pub(crate) slots: Vec<u32>,
    /// … which has this name.
    pub(crate) time: Option<String>,
}

/// A column repeats its values as identifiers of units would.
#[derive(Clone, Debug, PartialEq)]
pub struct Suspect {
    pub(crate) name: String,
    /// This numbers each row's value. A row without one has a number to itself.
    pub(crate) codes: Vec<u32>,
    /// Its name or its order leaves no doubt that it holds identifiers.
    pub(crate) is_certain: bool,
}

impl RowDesign {
    fn codes(&mut self) -> impl Iterator<Item = &mut Vec<u32>> {
        let declared = [&mut self.units, &mut self.series, &mut self.sampling_units].into_iter().flatten();
        declared.chain(self.suspects.iter_mut().map(|suspect| &mut suspect.codes))
    }

    pub(crate) fn fits(&mut self, rows: usize) -> bool {
        [&self.trend, &self.weights].into_iter().flatten().all(|list| list.len() == rows)
            && self.times.iter().all(|list| list.len() == rows)
            && self.codes().all(|list| list.len() == rows)
    }

    /// Leaves the rows that are to be kept, and numbers what remains from 0 without a break.
    pub(crate) fn keep_rows(&mut self, keep: &[bool]) {
        [&mut self.trend, &mut self.weights].into_iter().flatten().for_each(|list| retain(list, keep));
        self.times.iter_mut().for_each(|list| retain(list, keep));
        if let Some(Occasions { persons, clock, slots, .. }) = &mut self.occasions {
            retain(persons, keep);
            retain(clock, keep);
            retain(slots, keep);
        }
        for codes in self.codes() {
            retain(codes, keep);
            *codes = levels(codes.iter().copied());
        }
    }

    /// Gives the series of each row, unless they are all one.
    pub(crate) fn series(&self) -> Option<&[u32]> {
        self.units.as_deref().or(self.series.as_deref())
    }

    /// Gives, for each of so many `rows`, the one that it comes straight after in its series.
    pub(crate) fn predecessors(&self, rows: usize) -> Vec<Option<u32>> {
        let series = self.series();
        let mut last: Vec<Option<u32>> = vec![None; series.map_or(1, count)];
        let is_next = |earlier: u32, row: usize| {
            self.times.as_ref().is_none_or(|times| times[earlier as usize].checked_add(1) == Some(times[row]))
        };
        let before = |row: usize| {
            let own = series.map_or(0, |series| series[row] as usize);
            last[own].replace(row as u32).filter(|&earlier| is_next(earlier, row))
        };
        (0..rows).map(before).collect()
    }

    /// Gives each row's time, or else its place among the rows of its unit.
    pub(crate) fn clock(&self, rows: usize) -> Vec<f64> {
        if let Some(occasions) = &self.occasions {
            return occasions.clock.clone();
        }
        let mut seen = vec![0.0; self.units.as_deref().map_or(1, count)];
        let time = |row: usize| {
            let place = &mut seen[self.units.as_ref().map_or(0, |units| units[row] as usize)];
            *place += 1.0;
            self.times.as_ref().map_or(*place - 1.0, |times| times[row] as f64)
        };
        (0..rows).map(time).collect()
    }
}

/// Gives the number of groups that these codes number from 0.
pub(crate) fn count(codes: &[u32]) -> usize {
    codes.iter().max().map_or(0, |&last| last as usize + 1)
}

/// Gives the number of rows that have each code.
pub(crate) fn sizes(codes: &[u32]) -> Vec<usize> {
    let mut sizes = vec![0; count(codes)];
    codes.iter().for_each(|&code| sizes[code as usize] += 1);
    sizes
}
