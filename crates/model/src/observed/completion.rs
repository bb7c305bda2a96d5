//! One chain's latent table, and the scatter matrix that the kernels take from it.
//!
//! The table is Z = XB + GA + E: the means and covariates, the [common effects](super::common), and rows from N(0, Ω⁻¹).
//! Each sweep draws what is unknown of Z, G and A given Ω. A kernel then sees only the residuals of E.

use std::sync::OnceLock;

use faer::{Mat, MatRef};
use pfgraph_priors::Generator;
use serde::{Deserialize, Serialize};

use super::{Data, Operator, Statistic, common::Common, drawn::Drawn};
use crate::{
    Result,
    linalg::{accumulate, accumulate_lower, mirror},
};

/// A chain has drawn this of the latent table. Each list goes column by column, and is empty at the starting values.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Unknowns {
    cells: Vec<f64>,
    scores: Vec<f64>,
    loadings: Vec<f64>,
}

impl Unknowns {
    /// Gives the lengths of the lists for a sample.
    pub fn sizes(data: &Data) -> [usize; 3] {
        let effects = data.common_effects();
        [data.cells.count(), effects * data.values.nrows(), effects * data.variables()]
    }

    pub fn fit(&self, data: &Data) -> bool {
        [&self.cells, &self.scores, &self.loadings].map(Vec::len) == Self::sizes(data)
    }
}

pub(crate) struct Completion<'a> {
    pub data: &'a Data,
    drawn: Drawn,
    common: Common,
    scatter: OnceLock<Mat<f64>>,
    rows: OnceLock<Mat<f64>>,
}

impl<'a> Completion<'a> {
    pub fn new(data: &'a Data, unknowns: &Unknowns) -> Self {
        let mut common = Common::new(data);
        for (matrix, saved) in
            [(&mut common.scores, &unknowns.scores), (&mut common.loadings, &unknowns.loadings)]
        {
            matrix.col_iter_mut().flat_map(|column| column.iter_mut()).zip(saved).for_each(|(x, &y)| *x = y);
        }
        let drawn = Drawn::new(data, &unknowns.cells);
        Self { data, drawn, common, scatter: OnceLock::new(), rows: OnceLock::new() }
    }

    /// Gives the table at its starting values.
    pub fn starting(data: &'a Data) -> Self {
        Self::new(data, &Unknowns::default())
    }

    /// Gives the starting values, with this F and W.
    pub fn with_causes(data: &'a Data, scores: MatRef<f64>, loadings: MatRef<f64>) -> Self {
        let mut completion = Self::starting(data);
        let first = data.common_effects() - data.hidden;
        completion.common.scores.subcols_mut(first, data.hidden).copy_from(scores);
        completion.common.loadings.subrows_mut(first, data.hidden).copy_from(loadings);
        completion
    }

    pub fn unknowns(&self) -> Unknowns {
        let rows = self.drawn.parts().0;
        let [scores, loadings] = [&self.common.scores, &self.common.loadings]
            .map(|matrix| matrix.col_iter().flat_map(|column| column.iter().copied()).collect());
        Unknowns { cells: self.data.cells.iter().map(|cell| rows[cell]).collect(), scores, loadings }
    }

    /// Says whether there is nothing to draw.
    pub fn is_complete(&self) -> bool {
        self.data.cells.rows.is_empty() && self.data.common_effects() == 0
    }

    /// Says whether a variable has only two values, which say nothing of its scale.
    pub fn is_binary(&self, variable: usize) -> bool {
        self.data.cells.columns.get(variable).is_some_and(|column| column.variance.is_some())
    }

    pub fn common(&self) -> &Common {
        &self.common
    }

    /// Gives the degrees of freedom, n.
    pub fn count(&self) -> usize {
        self.data.degrees_of_freedom()
    }

    /// Gives Z, N × d.
    pub fn table(&self) -> Mat<f64> {
        let Data { values, cells, .. } = self.data;
        let rows = self.drawn.parts().0;
        let mut table = values.clone();
        cells.iter().for_each(|(place, j)| table[(cells.rows[place], j)] = rows[(place, j)]);
        table
    }

    /// Gives S, both triangles.
    pub fn scatter(&self) -> &Mat<f64> {
        if self.is_complete() {
            return self.data.complete_scatter();
        }
        self.scatter.get_or_init(|| {
            let (rows, coefficients) = self.drawn.parts();
            let variables = self.data.variables();
            let mut scatter = match rows.nrows() < self.data.values.nrows() {
                true => self.data.complete_scatter().clone(),
                false => Mat::zeros(variables, variables),
            };
            for (part, sign) in [(rows, 1.0), (coefficients, -1.0)] {
                accumulate_lower(scatter.as_mut(), part.transpose(), part, sign);
            }
            if self.data.common_effects() > 0 {
                self.common.remove_from(whole(self.data, &self.drawn), &mut scatter);
            }
            mirror(&mut scatter);
            scatter
        })
    }

    /// Gives a matrix Y with YᵀY = S.
    pub fn rows(&self) -> &Mat<f64> {
        if self.is_complete() {
            return self.data.rotated();
        }
        self.rows.get_or_init(|| {
            let mut table = self.table();
            let Common { scores, loadings, .. } = &self.common;
            accumulate(table.as_mut(), scores.as_ref(), loadings.as_ref(), -1.0);
            self.data.basis.rotate(table)
        })
    }

    /// Gives S or Y, whichever is cheaper to multiply by.
    pub fn statistic(&self) -> Statistic<'_> {
        match 2 * self.count() < self.data.variables() {
            true => Statistic::Rows(self.rows()),
            false => Statistic::Scatter(self.scatter()),
        }
    }

    /// Makes the latent step, which draws the common effects and then the cells, given Ω.
    pub fn draw(&mut self, omega: &Operator, rng: &mut Generator) -> Result<()> {
        (self.scatter, self.rows) = (OnceLock::new(), OnceLock::new());
        if self.data.common_effects() > 0 {
            self.common.draw(whole(self.data, &self.drawn), self.data, omega, rng)?;
        }
        self.drawn.draw(self.data, omega, &self.common, rng)
    }
}

/// Gives Z, for a table with common effects: either all of its rows are drawn, or none.
fn whole<'a>(data: &'a Data, drawn: &'a Drawn) -> MatRef<'a, f64> {
    if data.cells.rows.is_empty() { data.values.as_ref() } else { drawn.parts().0 }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{
        Latent,
        linalg::gram,
        observed::{cells::Column, orthonormal_basis},
    };

    #[test]
    fn a_missing_cell_follows_its_predictive_distribution() {
        // Ω = [[2, 1], [1, 2]], so y₀ + y₁/2 has variance ½ about an unknown mean. The complete rows
        // give it the values 2 and 3, and the last row has y₁ = 4.
        let values = faer::mat![[1.0, 2.0], [3.0, 0.0], [0.0, 4.0]];
        let mut columns = vec![Column::default(); 2];
        columns[0].push(2, None);
        let data = Data::raw(values, orthonormal_basis(&[1.0; 3], &[]), columns, Vec::new(), 0);
        let mut omega = Operator::independent(vec![2.0; 2]);
        omega.join(0, 1, 1.0);
        let mut completion = Completion::starting(&data);
        let mut rng = Generator::seed_from_u64(1);
        let (mut sum, mut squares) = (0.0, 0.0);
        for _ in 0..80_000 {
            completion.draw(&omega, &mut rng).unwrap();
            sum += completion.unknowns().cells[0];
            squares += (completion.unknowns().cells[0] - 0.5).powi(2);
        }
        approx::assert_abs_diff_eq!(sum / 8e4, 0.5, epsilon = 0.02);
        approx::assert_abs_diff_eq!(squares / 8e4, 0.75, epsilon = 0.02);
    }

    #[test]
    fn the_rows_and_the_scatter_agree_and_are_restored_for_every_kind() {
        let mut values: Vec<f64> =
            (0..120).map(|i| (1.0 + 2.0 * f64::from(i * i).sin()).exp().floor()).collect();
        let trend = [(0..20).map(f64::from).collect()];
        let mut rng = Generator::seed_from_u64(1);
        for kind in 0..16 {
            values[7] = if kind & 8 > 0 { f64::NAN } else { 1.0 };
            let latent = Latent {
                ordinal: vec![1; kind & 1],
                compositional: kind & 2 > 0,
                hidden: (kind & 4) / 2,
                blocks: Vec::new(),
            };
            let data = Data::with_latent(&values, 6, &trend, &latent).unwrap();
            let mut completion = Completion::starting(&data);
            (0..3).for_each(|_| completion.draw(&Operator::independent(vec![2.0; 6]), &mut rng).unwrap());
            assert!(completion.unknowns().fit(&data));
            let restored = Completion::new(&data, &completion.unknowns());
            assert!((gram(completion.rows().as_ref()) - restored.scatter()).norm_max() < 1e-9, "{latent:?}");
        }
    }
}
