//! The non-zero loadings, reachable by row, by column, and as one flat list.

use pfgraph_priors::Loadings;

#[derive(Clone, Copy)]
struct Loading {
    row: u32,
    column: u32,
    value: f64,
}

pub(crate) struct SparseLoadings {
    /// These are in no order. Products with Λᵀ run down this list without a branch.
    entries: Vec<Loading>,
    /// These are positions in `entries`.
    rows: Vec<Vec<u32>>,
    columns: Vec<Vec<u32>>,
    empty_columns: usize,
}

impl SparseLoadings {
    pub fn new(loadings: &Loadings) -> Self {
        let (rows, columns) = (vec![Vec::new(); loadings.variables()], vec![Vec::new(); loadings.factors()]);
        let mut table = Self { entries: Vec::new(), rows, columns, empty_columns: loadings.factors() };
        loadings.entries().for_each(|(row, column, value)| table.insert(row, column, value));
        table
    }

    pub fn to_loadings(&self) -> Loadings {
        Loadings::from_sparse_rows(self.factors(), (0..self.rows.len()).map(|row| self.row(row)))
    }

    pub fn factors(&self) -> usize {
        self.columns.len()
    }

    pub fn empty_columns(&self) -> usize {
        self.empty_columns
    }

    pub fn size(&self, column: usize) -> usize {
        self.columns[column].len()
    }

    fn at<'a>(&'a self, positions: &'a [u32]) -> impl Iterator<Item = Loading> + Clone {
        positions.iter().map(|&at| self.entries[at as usize])
    }

    /// Gives the column and the value of each loading in a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.at(&self.rows[row]).map(|entry| (entry.column as usize, entry.value))
    }

    /// Gives the row and the value of each loading in a column.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.at(&self.columns[column]).map(|entry| (entry.row as usize, entry.value))
    }

    /// Gives the columns that a row shares with other rows.
    pub fn shared_columns(&self, row: usize) -> impl Iterator<Item = usize> {
        self.row(row).map(|(h, _)| h).filter(|&h| self.size(h) > 1)
    }

    /// The cell must be empty.
    pub fn insert(&mut self, row: usize, column: usize, value: f64) {
        let at = self.entries.len() as u32;
        self.empty_columns -= usize::from(self.columns[column].is_empty());
        self.entries.push(Loading { row: row as u32, column: column as u32, value });
        self.rows[row].push(at);
        self.columns[column].push(at);
    }

    /// Multiplies the `nth` entry of a column.
    pub fn scale(&mut self, column: usize, nth: usize, factor: f64) {
        self.entries[self.columns[column][nth] as usize].value *= factor;
    }

    pub fn clear_row(&mut self, row: usize) {
        while let Some(&at) = self.rows[row].last() {
            self.remove(at);
        }
    }

    pub fn clear_column(&mut self, column: usize) {
        while let Some(&at) = self.columns[column].last() {
            self.remove(at);
        }
    }

    fn remove(&mut self, at: u32) {
        let gone = self.entries.swap_remove(at as usize);
        for list in [&mut self.rows[gone.row as usize], &mut self.columns[gone.column as usize]] {
            let place = list.iter().rposition(|&other| other == at).expect("every entry is listed");
            list.swap_remove(place);
        }
        self.empty_columns += usize::from(self.columns[gone.column as usize].is_empty());
        if let Some(moved) = self.entries.get(at as usize) {
            let former = self.entries.len() as u32;
            for list in [&mut self.rows[moved.row as usize], &mut self.columns[moved.column as usize]] {
                *list.iter_mut().rfind(|other| **other == former).expect("every entry is listed") = at;
            }
        }
    }

    /// Sets each of `outs` to Λᵀ times the matching vector.
    #[inline(never)]
    pub fn project<const N: usize>(&self, vectors: [&[f64]; N], outs: [&mut [f64]; N]) {
        let vectors = vectors.map(|vector| &vector[..self.rows.len()]);
        let mut outs = outs.map(|out| &mut out[..self.columns.len()]);
        outs.iter_mut().for_each(|out| out.fill(0.0));
        for &Loading { row, column, value } in &self.entries {
            for k in 0..N {
                outs[k][column as usize] += value * vectors[k][row as usize];
            }
        }
    }

    /// Sets `sums` to each column's sum of some `numbers`, of which each of its rows has one.
    pub fn add_up(&self, numbers: &[u8], sums: &mut Vec<u32>) {
        sums.clear();
        sums.resize(self.columns.len(), 0);
        self.entries
            .iter()
            .for_each(|entry| sums[entry.column as usize] += u32::from(numbers[entry.row as usize]));
    }

    /// Gives λ_hᵀXλ_h for one column h, from the entries of a symmetric X.
    pub fn quadratic(&self, column: usize, entry: impl Fn(usize, usize) -> f64) -> f64 {
        let mut total = 0.0;
        for (nth, (i, x)) in self.column(column).enumerate() {
            let earlier: f64 = self.column(column).take(nth).map(|(k, y)| y * entry(i, k)).sum();
            total += x * (2.0 * earlier + x * entry(i, i));
        }
        total
    }
}
