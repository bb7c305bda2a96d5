//! A column that is filled cell by cell.

use crate::{Values, Watch, error::Result};

/// A double holds every whole number up to this exactly.
const EXACT: i128 = 1 << 53;

/// A cell of text takes so many bytes beside its letters, here and once it has been read as a label.
pub(crate) const TEXT_CELL: u64 = 100;

/// Text is counted in lots of about this many bytes.
const LOT: u64 = 1 << 16;

/// Room grows by this factor, so that memory follows the rows that there are, and not those that a file claims.
const GROWTH: usize = 8;

/// This is one cell.
pub(crate) enum Value<'a> {
    Missing,
    Double(f64),
    Single(f32),
    Integer(i128),
    Text(&'a str),
}

/// This is what a column is to hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Numbers,
    Singles,
    Text,
    /// The cells are seconds since 1970.
    Times,
}

pub(crate) struct Filling {
    values: Values,
    /// The file claims so many rows.
    claimed: usize,
    /// These are the rows and the values of whole numbers that a double would round.
    large: Vec<(usize, i128)>,
    /// The watch has yet to hear of so many bytes of text.
    uncounted: u64,
}

/// Makes room for `more` items, on the way to the number that is `claimed`.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize, claimed: usize) {
    let needed = items.len() + more;
    if needed > items.capacity() {
        let room = if needed > claimed { 2 * needed } else { claimed.min(GROWTH * needed) };
        items.reserve_exact(room - items.len());
    }
}

#[inline]
fn append<T>(items: &mut Vec<T>, item: T, claimed: usize) {
    if items.len() == items.capacity() {
        reserve(items, 1, claimed);
    }
    items.push(item);
}

impl Filling {
    pub fn new(kind: Kind, claimed: usize) -> Self {
        let values = match kind {
            Kind::Numbers => Values::Numbers(Vec::new()),
            Kind::Singles => Values::Singles(Vec::new()),
            Kind::Text => Values::Text(Vec::new()),
            Kind::Times => Values::Times(Vec::new()),
        };
        Self { values, claimed, large: Vec::new(), uncounted: 0 }
    }

    #[cfg(feature = "parquet")]
    pub fn rows(&self) -> usize {
        self.values.rows()
    }

    /// Appends a cell. One that does not suit the column is missing.
    #[inline(always)]
    pub fn push(&mut self, value: Value, watch: &Watch) -> Result<()> {
        match (&mut self.values, value) {
            (Values::Numbers(all) | Values::Times(all), Value::Double(x)) => append(all, x, self.claimed),
            (Values::Numbers(all), Value::Integer(whole)) if (-EXACT..=EXACT).contains(&whole) => {
                append(all, whole as i64 as f64, self.claimed);
            }
            (Values::Singles(all), Value::Single(x)) => append(all, x, self.claimed),
            (_, value) => return self.push_other(value, watch),
        }
        Ok(())
    }

    fn push_other(&mut self, value: Value, watch: &Watch) -> Result<()> {
        match (&mut self.values, value) {
            (Values::Numbers(all), Value::Integer(whole)) => {
                self.large.push((all.len(), whole));
                self.uncounted += 2 * TEXT_CELL;
                append(all, whole as f64, self.claimed);
            }
            (Values::Numbers(all) | Values::Times(all), _) => append(all, f64::NAN, self.claimed),
            (Values::Singles(all), _) => append(all, f32::NAN, self.claimed),
            (Values::Text(all), value) => {
                let text = if let Value::Text(text) = value { Some(text) } else { None };
                self.uncounted += TEXT_CELL + 2 * text.map_or(0, str::len) as u64;
                append(all, text.map(String::from), self.claimed);
            }
            _ => {}
        }
        if self.uncounted > LOT {
            watch.hold_text(std::mem::take(&mut self.uncounted))?;
        }
        Ok(())
    }

    /// Appends many numbers at once. Other columns than of numbers take none.
    pub fn extend(&mut self, numbers: impl ExactSizeIterator<Item = f64>) {
        if let Values::Numbers(all) = &mut self.values {
            reserve(all, numbers.len(), self.claimed);
            all.extend(numbers);
        }
    }

    /// Whole numbers that a double would round are identifiers, and keep every digit as text.
    pub fn finish(self) -> Values {
        if self.large.is_empty() {
            return self.values;
        }
        let mut texts = self.values.into_labels();
        self.large.into_iter().for_each(|(row, whole)| texts[row] = Some(whole.to_string()));
        Values::Text(texts)
    }
}
