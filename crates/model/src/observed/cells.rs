//! The cells of the latent table that were not observed exactly.

use super::layers::{Layer, Marks, Missing};

/// These are the cells that the sampler draws. All others are observed exactly.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    /// These are the rows that a chain has its own copy of. They include every row with such a cell.
    pub rows: Vec<usize>,
    /// There is one for each variable, or none if there is no such cell.
    pub columns: Vec<Column>,
}

/// These are the cells of one variable that the sampler draws.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub layer: &'static dyn Layer,
    /// These are their places among the [`rows`](Cells::rows), in order.
    pub places: Vec<u32>,
    /// The marks and the unit are as in a [`CellBatch`](super::layers::CellBatch).
    pub marks: [Vec<f32>; 2],
    pub unit: f64,
    /// A column with one cut says nothing of its own scale, so its variance is taken to have been observed as this.
    pub variance: Option<f64>,
    /// This share of an ordinal variable's latent variance lies within its levels, and so is not seen.
    pub unseen: f64,
}

impl Default for Column {
    fn default() -> Self {
        let marks = Default::default();
        Self { layer: &Missing, places: Vec::new(), marks, unit: 1.0, variance: None, unseen: 0.0 }
    }
}

impl Column {
    /// Adds a cell below the earlier ones, which is missing if it has no marks. Its place is its row until the columns
    /// [make a table](Cells::new).
    pub fn push(&mut self, row: usize, marks: Option<Marks>) {
        let marks = marks.unwrap_or(self.layer.missing());
        self.marks.iter_mut().zip(marks).for_each(|(list, mark)| list.push(mark as f32));
        self.places.push(row as u32);
    }

    /// Restates cells that were measured from their starting values, now that those have been multiplied by their
    /// rows' `roots`, divided by `scale`, and have become `start`. The marks are of the row without its root.
    pub fn standardise(&mut self, start: &[f64], roots: &[f64], scale: f64) {
        for marks in &mut self.marks[self.layer.points()] {
            for (mark, &row) in marks.iter_mut().zip(&self.places) {
                *mark = (start[row as usize] / roots[row as usize] + f64::from(*mark) / scale) as f32;
            }
        }
        self.unit *= scale;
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

    /// Gives the columns as [`new`](Self::new) takes them.
    pub fn by_row(&self) -> Vec<Column> {
        let mut columns = self.columns.clone();
        let places = columns.iter_mut().flat_map(|column| &mut column.places);
        places.for_each(|at| *at = self.rows[*at as usize] as u32);
        columns
    }

    pub fn count(&self) -> usize {
        self.columns.iter().map(|column| column.places.len()).sum()
    }

    /// Says whether they are all missing values.
    pub fn are_missing(&self) -> bool {
        self.columns.iter().all(|column| column.layer.is_gaussian())
    }

    /// Gives each cell's place and variable, column by column.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        let columns = self.columns.iter().enumerate();
        columns.flat_map(|(j, column)| column.places.iter().map(move |&place| (place as usize, j)))
    }
}
