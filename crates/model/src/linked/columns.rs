//! The columns of Λ, as candidates in a row's regression.
//!
//! Between rows this knows what the regression needs of Σ and each column λ_h. Within row j it knows
//! the same of Σ' and c_h, the column without that row.

use faer::Mat;
use pfgraph_priors::Loadings;

use crate::{
    chain::{Covariance, SparseLoadings},
    linalg::{add_scaled, dot, vectorised},
    links::LARGEST_COLUMN,
};

pub(super) enum Columns {
    /// Few columns enter a regression, so their products with Σ are made when they do.
    Sparse {
        table: SparseLoadings,
        /// This is λ_hᵀΣλ_h.
        leverages: Vec<f64>,
        members: Vec<(usize, f64)>,
    },
    /// Every column enters every regression, so ΣΛ is kept.
    Dense { values: Mat<f64>, images: Mat<f64> },
}

impl Columns {
    pub fn new(loadings: &Loadings) -> Self {
        let (variables, factors) = (loadings.variables(), loadings.factors());
        match loadings.as_dense() {
            None => Self::Sparse {
                table: SparseLoadings::new(loadings),
                leverages: vec![0.0; factors],
                members: Vec::new(),
            },
            Some(values) => Self::Dense {
                values: Mat::from_fn(variables, factors, |j, h| values[j * factors + h]),
                images: Mat::zeros(variables, factors),
            },
        }
    }

    pub fn to_loadings(&self) -> Loadings {
        match self {
            Self::Sparse { table, .. } => table.to_loadings(),
            Self::Dense { values, .. } => {
                Loadings::from_fn(values.nrows(), values.ncols(), false, |j, h| values[(j, h)])
            }
        }
    }

    /// Works out afresh what is otherwise carried from row to row.
    pub fn refresh(&mut self, covariance: &mut Covariance) {
        covariance.flush();
        match self {
            Self::Sparse { table, leverages, .. } => {
                for (h, leverage) in leverages.iter_mut().enumerate() {
                    *leverage = table.quadratic(h, |i, k| covariance.entry(i, k));
                }
            }
            Self::Dense { values, images } => covariance.multiply(values.as_ref(), images.as_mut()),
        }
    }

    /// Sets `out` to Λᵀ `vector`.
    pub fn project(&self, vector: &[f64], out: &mut [f64]) {
        match self {
            Self::Sparse { table, .. } => table.project([vector], [out]),
            Self::Dense { values, .. } => vectorised!(|| for (h, out) in out.iter_mut().enumerate() {
                *out = dot(values.col_as_slice(h), vector);
            }),
        }
    }

    /// Removes a row, whose column of Σ is `sigma`, and lists its loadings in `row`. Sparse columns
    /// put c_hᵀΣ'c_h in `squares`.
    pub fn take_out(
        &mut self,
        variable: usize,
        sigma: &[f64],
        row: &mut Vec<(usize, f64)>,
        squares: &mut [f64],
    ) {
        let gamma = 1.0 / sigma[variable];
        row.clear();
        match self {
            Self::Sparse { table, leverages, .. } => {
                row.extend(table.row(variable));
                table.project([sigma], [squares]);
                table.clear_row(variable);
                for (leverage, square) in leverages.iter_mut().zip(squares) {
                    *leverage -= gamma * *square * *square;
                    *square = *leverage;
                }
            }
            Self::Dense { values, images } => vectorised!(|| {
                for h in 0..values.ncols() {
                    row.push((h, std::mem::take(&mut values[(variable, h)])));
                    let image = images.col_as_slice_mut(h);
                    add_scaled(image, -gamma * image[variable], sigma);
                }
            }),
        }
    }

    /// Says whether a column has no room for the row that is out.
    #[inline(always)]
    pub fn is_full(&self, column: usize) -> bool {
        matches!(self, Self::Sparse { table, .. } if table.size(column) >= LARGEST_COLUMN)
    }

    /// Gives the sparse columns that hold a variable.
    pub fn holding(&self, variable: usize) -> impl Iterator<Item = usize> {
        let table = if let Self::Sparse { table, .. } = self { Some(table) } else { None };
        table.into_iter().flat_map(move |table| table.row(variable).map(|(column, _)| column))
    }

    /// Adds `scale` · Σ'c_h to `out`.
    pub fn add_image(&mut self, column: usize, scale: f64, covariance: &mut Covariance, out: &mut [f64]) {
        match self {
            Self::Sparse { table, .. } if table.size(column) == 0 => {}
            Self::Sparse { table, members, .. } => {
                members.clear();
                members.extend(table.column(column).map(|(i, x)| (i, scale * x)));
                covariance.add_product(members, out);
            }
            Self::Dense { images, .. } => add_scaled(out, scale, images.col_as_slice(column)),
        }
    }

    /// Restores a row with new loadings, as Σ = Σ' + wwᵀ/γ. `overlaps` comes as each c_hᵀw.
    pub fn put_back(
        &mut self,
        variable: usize,
        row: impl Iterator<Item = (usize, f64)>,
        w: &[f64],
        gamma: f64,
        overlaps: &mut [f64],
    ) {
        for (h, x) in row {
            overlaps[h] -= x;
            match self {
                Self::Sparse { table, .. } => table.insert(variable, h, x),
                Self::Dense { values, .. } => values[(variable, h)] = x,
            }
        }
        vectorised!(|| match self {
            Self::Sparse { leverages, .. } => {
                leverages.iter_mut().zip(overlaps).for_each(|(leverage, t)| *leverage += *t * *t / gamma);
            }
            Self::Dense { images, .. } => {
                for (h, t) in overlaps.iter().enumerate() {
                    add_scaled(images.col_as_slice_mut(h), t / gamma, w);
                }
            }
        });
    }
}
