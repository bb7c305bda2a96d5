//! The persons' means and trends, and the covariates' effects. Each is a vector that is added to some rows in proportion
//! to a regressor, and is Gaussian given the rest.

use std::ops::Range;

use faer::Mat;
use pfgraph_priors::Generator;

use super::{Diary, Unknowns, coupling::Coupling, draw_precision, state::matrix};
use crate::{
    Result,
    linalg::{add_scaled, cholesky, dot, product, vectorised},
    random::{normal, normals, with_precision},
};

/// An effect acts on the rows of these persons, in proportion to a regressor. Without one it acts on all alike.
struct Reach<'a> {
    persons: Range<usize>,
    regressor: Option<&'a [f64]>,
}

impl Reach<'_> {
    #[inline(always)]
    fn at(&self, row: usize) -> f64 {
        self.regressor.map_or(1.0, |regressor| regressor[row])
    }
}

/// This is what the step reads, and the residuals that it keeps up to date.
struct Step<'a> {
    diary: &'a Diary,
    coupling: &'a Coupling,
    lags: &'a [f64],
    weights: &'a [f64],
    residuals: &'a mut [f64],
}

/// Draws every effect, and changes the `residuals` to match. `between` is M, if there is one.
pub(super) fn draw(
    diary: &Diary,
    unknowns: &mut Unknowns,
    (coupling, between): (&Coupling, Option<&Mat<f64>>),
    residuals: &mut [f64],
    rng: &mut Generator,
) -> Result<()> {
    let variables = diary.variables();
    let layout = &diary.layout;
    let Unknowns { means, slopes, coefficients, lags, weights, .. } = unknowns;
    let mut step = Step { diary, coupling, lags, weights, residuals };
    let wide = Mat::from_fn(variables, variables, |j, k| f64::from(j == k) / diary.widths[j]);
    let zeros = vec![0.0; variables];

    let centres = between.zip(layout.between.as_ref()).map(|(precision, basis)| {
        let noise = with_precision(normals(basis.ncols(), variables, rng), precision.clone())?;
        let coordinates = product(matrix(means, variables), basis.as_ref()) + noise.transpose();
        Ok(product(coordinates.as_ref(), basis.transpose()))
    });
    let centres: Option<Mat<f64>> = centres.transpose()?;
    for (person, mean) in means.chunks_mut(variables).enumerate() {
        let centre = centres.as_ref().map_or(&zeros[..], |centres| centres.col_as_slice(person));
        let reach = Reach { persons: person..person + 1, regressor: None };
        step.draw(mean, &reach, (centre, between.unwrap_or(&wide)), rng)?;
    }
    if let Some(clock) = &layout.clock {
        let precision = draw_precision(matrix(slopes, variables).transpose(), rng)?;
        for (person, slope) in slopes.chunks_mut(variables).enumerate() {
            let reach = Reach { persons: person..person + 1, regressor: Some(clock) };
            step.draw(slope, &reach, (&zeros, &precision), rng)?;
        }
    }
    for (effect, covariate) in coefficients.chunks_mut(variables).zip(&layout.covariates) {
        let reach = Reach { persons: 0..diary.persons(), regressor: Some(covariate) };
        step.draw(effect, &reach, (&zeros, &wide), rng)?;
    }
    Ok(())
}

impl Step<'_> {
    /// Draws an `effect`, whose prior has this centre and this precision.
    fn draw(
        &mut self,
        effect: &mut [f64],
        reach: &Reach,
        (centre, prior): (&[f64], &Mat<f64>),
        rng: &mut Generator,
    ) -> Result<()> {
        let mut precision = prior.clone();
        let gap = Vec::from_iter(centre.iter().zip(&*effect).map(|(centre, now)| centre - now));
        let mut change = Vec::from_iter((0..gap.len()).map(|j| dot(prior.col_as_slice(j), &gap)));
        for person in reach.persons.clone() {
            vectorised!(|| self.add_evidence(person, reach, &mut precision, &mut change));
        }
        cholesky(precision.as_mut())?;
        for j in 0..change.len() {
            let (solved, rest) = change.split_at_mut(j + 1);
            solved[j] /= precision[(j, j)];
            add_scaled(rest, -solved[j], &precision.col_as_slice(j)[j + 1..]);
        }
        for j in (0..change.len()).rev() {
            let known = dot(&precision.col_as_slice(j)[j + 1..], &change[j + 1..]);
            change[j] = (change[j] + normal(rng) - known) / precision[(j, j)];
        }
        add_scaled(effect, 1.0, &change);
        reach.persons.clone().for_each(|person| vectorised!(|| self.shift(person, reach, &change)));
        Ok(())
    }

    /// Adds what one person's rows say of a change to the effect: to the lower triangle of its `precision`, and to its
    /// `linear` term.
    #[inline(always)]
    fn add_evidence(&self, person: usize, reach: &Reach, precision: &mut Mat<f64>, linear: &mut [f64]) {
        let variables = linear.len();
        // These are the residuals and the squares of the regressor, summed over the first rows and over the others.
        let mut sums = [vec![0.0; variables], vec![0.0; variables]];
        let mut squares = [0.0; 2];
        // These have the regressor of the row before in its place.
        let mut earlier_sums = vec![0.0; variables];
        let mut earlier_squares = 0.0;
        let mut products = 0.0;
        for row in self.diary.layout.persons[person].clone() {
            let residual = &self.residuals[row * variables..][..variables];
            let follows = self.diary.layout.follows[row];
            add_scaled(&mut sums[usize::from(follows)], reach.at(row), residual);
            squares[usize::from(follows)] += reach.at(row).powi(2);
            if follows {
                add_scaled(&mut earlier_sums, reach.at(row - 1), residual);
                earlier_squares += reach.at(row - 1).powi(2);
                products += reach.at(row - 1) * reach.at(row);
            }
        }
        let [first, omega] = [false, true].map(|follows| self.coupling.precision(follows));
        let onward = self.coupling.onward(person);
        let returned = self.coupling.returned(person);
        let weight = self.weights[person];
        for j in 0..variables {
            let column = j * variables..(j + 1) * variables;
            let pull = dot(&first[column.clone()], &sums[0]) + dot(&omega[column.clone()], &sums[1]);
            linear[j] += weight * (pull - dot(&onward[column], &earlier_sums));
            for (k, entry) in precision.col_as_slice_mut(j).iter_mut().enumerate().skip(j) {
                let at = j * variables + k;
                let own = squares[0] * first[at] + squares[1] * omega[at] + earlier_squares * returned[at];
                *entry += weight * (own - products * (onward[at] + onward[k * variables + j]));
            }
        }
    }

    /// Takes a `change` to the effect out of one person's residuals.
    #[inline(always)]
    fn shift(&mut self, person: usize, reach: &Reach, change: &[f64]) {
        let variables = change.len();
        let mut carried = vec![0.0; variables];
        let lags = self.lags[person * variables * variables..].chunks(variables);
        change.iter().zip(lags).for_each(|(&size, column)| add_scaled(&mut carried, size, column));
        for row in self.diary.layout.persons[person].clone() {
            let residual = &mut self.residuals[row * variables..][..variables];
            add_scaled(residual, -reach.at(row), change);
            if self.diary.layout.follows[row] {
                add_scaled(residual, reach.at(row - 1), &carried);
            }
        }
    }
}
