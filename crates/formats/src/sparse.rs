//! A matrix that stores only the cells that are not zero.

use std::ops::Range;

use crate::{
    error::{Error, Result},
    shortest_decimal,
};

/// A sparse matrix has each cell at most once. The others are zero.
#[derive(Clone, Debug)]
pub struct Sparse {
    compressed: Compressed,
    /// The lines are the rows, and not the columns.
    by_rows: bool,
}

/// These are the lines of a matrix one after another, as in SciPy's and R's compressed forms.
#[derive(Clone, Debug)]
pub struct Compressed {
    /// Each line has so many cells, stored or not.
    pub length: usize,
    /// The entries of each line start here. One more item says where those of the last end.
    pub starts: Vec<usize>,
    /// Each entry has this place in its line, from 0.
    pub places: Vec<u32>,
    /// Each has this value.
    pub entries: Entries,
}

/// These are the values that a sparse matrix stores. NaN is missing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Entries {
    /// They are in double precision.
    Numbers(Vec<f64>),
    /// Each stands for its [shortest decimal](shortest_decimal). Counts take half the memory in this form.
    Singles(Vec<f32>),
}

impl Entries {
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Singles(values) => values.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, at: usize) -> f64 {
        match self {
            Self::Numbers(values) => values[at],
            Self::Singles(values) => shortest_decimal(values[at]),
        }
    }

    /// Gives the bytes of each.
    pub(crate) fn size(&self) -> usize {
        if matches!(self, Self::Numbers(_)) { 8 } else { 4 }
    }
}

impl Compressed {
    fn lines(&self) -> usize {
        self.starts.len() - 1
    }

    fn span(&self, line: usize) -> Range<usize> {
        self.starts[line]..self.starts[line + 1]
    }

    fn check(&self) -> Result<()> {
        let count = self.places.len();
        let fault = if self.starts.first() != Some(&0)
            || self.starts.last() != Some(&count)
            || !self.starts.is_sorted()
        {
            format!("its list of starts does not run from 0 up to its {count} entries")
        } else if self.entries.count() != count {
            format!("it has {} values for {count} places", self.entries.count())
        } else if self.length.max(self.lines()) > u32::MAX as usize {
            format!("it has more than {} rows or columns", u32::MAX)
        } else if let Some(at) = self.places.iter().position(|&place| place as usize >= self.length) {
            format!("entry {} lies outside it", at + 1)
        } else {
            return Ok(());
        };
        Err(Error::Format(format!("the sparse matrix is impossible: {fault}")))
    }

    /// Makes one entry of those that have the same place, whose sum they stand for.
    fn without_repeats(self) -> Self {
        let mut sorted = Vec::new();
        let has_repeat = |line: usize| {
            let places = &self.places[self.span(line)];
            !places.is_sorted_by(|a, b| a < b) && {
                places.clone_into(&mut sorted);
                sorted.sort_unstable();
                sorted.windows(2).any(|pair| pair[0] == pair[1])
            }
        };
        if !(0..self.lines()).any(has_repeat) {
            return self;
        }
        let mut starts = vec![0];
        let mut places = Vec::with_capacity(self.places.len());
        let mut sums = Vec::with_capacity(self.places.len());
        for line in 0..self.lines() {
            let mut order: Vec<usize> = self.span(line).collect();
            order.sort_by_key(|&at| self.places[at]);
            for same in order.chunk_by(|&a, &b| self.places[a] == self.places[b]) {
                places.push(self.places[same[0]]);
                sums.push(same.iter().map(|&at| self.entries.get(at)).sum());
            }
            starts.push(places.len());
        }
        Self { length: self.length, starts, places, entries: Entries::Numbers(sums) }
    }
}

impl Sparse {
    /// Makes a matrix whose rows are these lines. Entries with the same place are added up.
    ///
    /// # Errors
    /// It fails if the parts contradict each other, or an entry lies outside the matrix.
    pub fn from_rows(rows: Compressed) -> Result<Self> {
        rows.check()?;
        Ok(Self { compressed: rows.without_repeats(), by_rows: true })
    }

    /// Makes a matrix whose columns are these lines.
    ///
    /// # Errors
    /// It fails as [`from_rows`](Self::from_rows) does.
    pub fn from_columns(columns: Compressed) -> Result<Self> {
        Self::from_rows(columns).map(Self::transposed)
    }

    /// Exchanges its rows and its columns, which takes no time.
    pub fn transposed(self) -> Self {
        Self { by_rows: !self.by_rows, ..self }
    }

    /// Gives the number of rows.
    pub fn rows(&self) -> usize {
        if self.by_rows { self.compressed.lines() } else { self.compressed.length }
    }

    /// Gives the number of columns.
    pub fn columns(&self) -> usize {
        if self.by_rows { self.compressed.length } else { self.compressed.lines() }
    }

    /// Gives the number of cells that it stores.
    pub fn entries(&self) -> usize {
        self.compressed.places.len()
    }

    /// Gives the bytes that it takes.
    pub fn bytes(&self) -> u64 {
        (self.entries() * (4 + self.compressed.entries.size()) + 8 * self.compressed.starts.len()) as u64
    }

    /// Calls `visit` with the row, the column and the value of each cell that it stores in one of the `wanted` columns.
    /// `report` hears now and then of the share that is done.
    ///
    /// # Errors
    /// It fails, and stops, as soon as `report` does.
    pub fn visit(
        &self,
        wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, usize, f64),
        report: &dyn Fn(f64) -> Result<()>,
    ) -> Result<()> {
        const LINES_PER_REPORT: usize = 1024;
        let Compressed { places, entries, .. } = &self.compressed;
        for line in 0..self.compressed.lines() {
            if line.is_multiple_of(LINES_PER_REPORT) {
                report(line as f64 / self.compressed.lines() as f64)?;
            }
            for at in self.compressed.span(line) {
                let place = places[at] as usize;
                let (row, column) = if self.by_rows { (line, place) } else { (place, line) };
                if wanted(column) {
                    visit(row, column, entries.get(at));
                }
            }
        }
        Ok(())
    }
}
