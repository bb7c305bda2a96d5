//! The cells of the latent table that were not observed exactly.

/// A count above this has so little noise that it is taken as exact.
pub(crate) const EXACT_COUNT: f64 = 10_000.0;

/// What was observed of one.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell {
    Missing,
    /// It lies between these.
    Between([f64; 2]),
    /// A Poisson count, whose mean is max(count, 1) if the cell is at `origin`.
    Counted {
        count: f64,
        origin: f64,
    },
}

/// The cells that the sampler draws. All others are observed exactly.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    /// The rows that a chain has its own copy of. They include every row with such a cell.
    pub rows: Vec<usize>,
    /// One for each variable, or none if there is no such cell.
    pub columns: Vec<Column>,
}

/// Those of one variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    /// Their places among the [`rows`](Cells::rows), in order.
    pub places: Vec<u32>,
    pub known: Known,
    /// A column with one cut says nothing of its own scale, so its variance is taken to have been observed
    /// as this, with an error of [`variance_error`] in its logarithm.
    pub variance: Option<f64>,
    /// The share of an ordinal variable's latent variance that lies within its levels, and so is not seen.
    pub unseen: f64,
}

/// What was observed of each cell of a column.
#[derive(Clone, Debug)]
pub(crate) enum Known {
    Bounds {
        lower: Vec<f32>,
        upper: Vec<f32>,
    },
    /// The logarithm of a count's mean rises by `slope` for each unit of its cell. A missing one is a zero whose
    /// mean is always 0.
    Counts {
        counts: Vec<f32>,
        origins: Vec<f32>,
        slope: f64,
    },
}

impl Default for Known {
    fn default() -> Self {
        Self::Bounds { lower: Vec::new(), upper: Vec::new() }
    }
}

/// For a table with `count` degrees of freedom. It is several times the change that one sweep makes, so
/// few sweeps are refused.
pub(crate) fn variance_error(count: usize) -> f64 {
    6.0 / (count as f64).sqrt()
}

impl Column {
    /// One that takes counts, where the default takes intervals.
    pub fn of_counts(slope: f64) -> Self {
        Self { known: Known::Counts { counts: Vec::new(), origins: Vec::new(), slope }, ..Self::default() }
    }

    /// Adds a cell, below the earlier ones. Its place is its row until the columns [make a table](Cells::new).
    pub fn push(&mut self, row: usize, cell: Cell) {
        let (lists, missing) = match &mut self.known {
            Known::Bounds { lower, upper } => ([lower, upper], [f64::NEG_INFINITY, f64::INFINITY]),
            Known::Counts { counts, origins, .. } => ([counts, origins], [0.0, f64::INFINITY]),
        };
        let numbers = match cell {
            Cell::Missing => missing,
            Cell::Between(ends) => ends,
            Cell::Counted { count, origin } => [count, origin],
        };
        lists.into_iter().zip(numbers).for_each(|(list, number)| list.push(number as f32));
        self.places.push(row as u32);
    }

    /// Restates cells that were measured from their starting values, now that those have been divided by `scale`
    /// and have become `start`.
    pub fn standardise(&mut self, start: &[f64], scale: f64) {
        let restate = |marks: &mut Vec<f32>| {
            for (mark, &row) in marks.iter_mut().zip(&self.places) {
                *mark = (start[row as usize] + f64::from(*mark) / scale) as f32;
            }
        };
        match &mut self.known {
            Known::Bounds { lower, upper } => [lower, upper].into_iter().for_each(restate),
            Known::Counts { origins, slope, .. } => {
                restate(origins);
                *slope *= scale;
            }
        }
    }
}

impl Cells {
    /// If there is any cell, `whole` asks for a copy of every row. So does an observed variance.
    pub fn new(mut columns: Vec<Column>, rows: usize, whole: bool) -> Self {
        if columns.iter().all(|column| column.places.is_empty()) {
            return Self::default();
        }
        let mut open = vec![whole || columns.iter().any(|column| column.variance.is_some()); rows];
        columns.iter().flat_map(|column| &column.places).for_each(|&row| open[row as usize] = true);
        let (open, mut places): (Vec<usize>, _) =
            ((0..rows).filter(|&row| open[row]).collect(), vec![0; rows]);
        open.iter().zip(0..).for_each(|(&row, place)| places[row] = place);
        columns.iter_mut().flat_map(|column| &mut column.places).for_each(|row| *row = places[*row as usize]);
        Self { rows: open, columns }
    }

    /// The columns as [`new`](Self::new) takes them.
    pub fn by_row(&self) -> Vec<Column> {
        let mut columns = self.columns.clone();
        columns
            .iter_mut()
            .flat_map(|column| &mut column.places)
            .for_each(|at| *at = self.rows[*at as usize] as u32);
        columns
    }

    pub fn count(&self) -> usize {
        self.columns.iter().map(|column| column.places.len()).sum()
    }

    /// Whether they are all missing values.
    pub fn are_missing(&self) -> bool {
        self.columns.iter().all(|column| match &column.known {
            Known::Bounds { lower, upper } => lower.iter().chain(upper).all(|bound| bound.is_infinite()),
            Known::Counts { .. } => false,
        })
    }

    /// Each cell's place and variable, column by column.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        let columns = self.columns.iter().enumerate();
        columns.flat_map(|(j, column)| column.places.iter().map(move |&place| (place as usize, j)))
    }
}
