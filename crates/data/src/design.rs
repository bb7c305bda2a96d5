//! What is known of a table's rows beside their values.

/// Rows can carry a unit, a time and a weight. Each list that is given has an item for every row of the table.
#[derive(Clone, Debug, Default)]
pub struct RowDesign {
    /// This numbers the person, school or site of each row. Each unit has its own means, and is a series of its own.
    pub units: Option<Vec<u32>>,
    /// A row follows the one above it only if its time is the next whole number. A trend is in these times.
    pub times: Option<Vec<i64>>,
    /// A row's precision is in proportion to its weight.
    pub weights: Option<Vec<f64>>,
}

impl RowDesign {
    pub(crate) fn fits(&self, rows: usize) -> bool {
        let lengths = [
            self.units.as_ref().map(Vec::len),
            self.times.as_ref().map(Vec::len),
            self.weights.as_ref().map(Vec::len),
        ];
        lengths.into_iter().flatten().all(|length| length == rows)
    }

    /// Says whether the row at the position `later` comes straight after the one at `earlier` in a series.
    pub(crate) fn follows(&self, earlier: usize, later: usize) -> bool {
        self.units.as_ref().is_none_or(|units| units[earlier] == units[later])
            && self.times.as_ref().is_none_or(|times| times[earlier].checked_add(1) == Some(times[later]))
    }
}
