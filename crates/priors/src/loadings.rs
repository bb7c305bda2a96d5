//! The matrix Λ, dense or sparse.

use serde::{Deserialize, Serialize};

/// The loadings Λ: a row per variable and a column per factor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Loadings {
    variables: usize,
    factors: usize,
    /// Row after row. If `sparse` is set, only the non-zero ones.
    values: Vec<f64>,
    sparse: Option<Pattern>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pattern {
    row_starts: Vec<usize>,
    factors: Vec<u32>,
}

/// The fields of [`Loadings`], as they were read.
#[derive(Deserialize)]
#[serde(rename = "Loadings")]
struct Unchecked {
    variables: usize,
    factors: usize,
    values: Vec<f64>,
    sparse: Option<Pattern>,
}

impl TryFrom<Unchecked> for Loadings {
    type Error = &'static str;

    fn try_from(Unchecked { variables, factors, values, sparse }: Unchecked) -> Result<Self, Self::Error> {
        let valid = match &sparse {
            None => variables.checked_mul(factors) == Some(values.len()),
            Some(Pattern { row_starts, factors: columns }) => {
                row_starts.len().checked_sub(1) == Some(variables)
                    && row_starts.is_sorted()
                    && [row_starts[variables], columns.len()] == [values.len(); 2]
                    && columns.iter().all(|&column| (column as usize) < factors)
            }
        };
        valid
            .then_some(Self { variables, factors, values, sparse })
            .ok_or("the stored loadings are inconsistent")
    }
}

impl Loadings {
    /// Calls `value(variable, factor)` row by row. A `sparse` matrix stores no zeros.
    pub fn from_fn(
        variables: usize,
        factors: usize,
        sparse: bool,
        mut value: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        if sparse {
            let rows = (0..variables)
                .map(|j| (0..factors).map(|h| (h, value(j, h))).filter(|e| e.1 != 0.0).collect::<Vec<_>>());
            return Self::from_sparse_rows(factors, rows);
        }
        let mut values = Vec::with_capacity(variables * factors);
        (0..variables).for_each(|j| values.extend((0..factors).map(|h| value(j, h))));
        Self { variables, factors, values, sparse: None }
    }

    /// A sparse matrix from each row's `(factor, value)` pairs, each factor at most once. Pairs that
    /// are zero, or lie beyond the last factor, are left out.
    pub fn from_sparse_rows<R: IntoIterator<Item = (usize, f64)>>(
        factors: usize,
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        let mut pattern = Pattern { row_starts: vec![0], factors: Vec::new() };
        let mut values = Vec::new();
        for row in rows {
            for (factor, value) in row.into_iter().filter(|&(factor, value)| factor < factors && value != 0.0)
            {
                pattern.factors.push(factor as u32);
                values.push(value);
            }
            pattern.row_starts.push(values.len());
        }
        Self { variables: pattern.row_starts.len() - 1, factors, values, sparse: Some(pattern) }
    }

    /// The number of rows, d.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of columns, q.
    pub fn factors(&self) -> usize {
        self.factors
    }

    /// The stored `(factor, value)` pairs of one row: all of them if the matrix is dense, the
    /// non-zero ones if it is sparse, and none beyond the last row.
    #[inline]
    pub fn row(&self, variable: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let range = match &self.sparse {
            _ if variable >= self.variables => 0..0,
            Some(pattern) => pattern.row_starts[variable]..pattern.row_starts[variable + 1],
            None => variable * self.factors..(variable + 1) * self.factors,
        };
        let factors = self.sparse.as_ref().map(|pattern| &pattern.factors[range.clone()]);
        self.values[range]
            .iter()
            .enumerate()
            .map(move |(i, &value)| (factors.map_or(i, |f| f[i] as usize), value))
    }

    /// The stored `(variable, factor, value)` triples, row by row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.variables)
            .flat_map(|variable| self.row(variable).map(move |(factor, value)| (variable, factor, value)))
    }

    /// All d × q values, row after row, if the matrix is dense.
    pub fn as_dense(&self) -> Option<&[f64]> {
        self.sparse.is_none().then_some(&self.values)
    }

    /// As [`as_dense`](Self::as_dense), for changing the values.
    pub fn as_dense_mut(&mut self) -> Option<&mut [f64]> {
        self.sparse.is_none().then_some(&mut self.values)
    }
}
