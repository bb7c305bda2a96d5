//! The share of each variable's variance that the others explain.
//!
//! It is 1 − 1/(ω_jj Σ_jj), so a draw's needs the diagonal of the inverse of Ω, scaled to have ones on its own.
//!
//! The diagonal of Σ comes from sparse elimination, or from Woodbury's identity if Λ is dense and there are no links.
//! Where that is costly it takes evenly spaced draws, and at least 60. Under the `pseudo` kernel predictability is
//! the adjusted R² of the variable's regression, and its interval adds a variance of 1/n to Fisher's z of R.

use faer::Mat;
use pfgraph_parallel as parallel;

use super::{Draw, Estimate, Posterior, draw::Scratch};
use crate::linalg::{cholesky, gram, invert, invert_lower, product};

/// Evenly spaced draws are inverted: as many as this many operations pay for, but no fewer than these.
const WORK: f64 = 3e9;
const FEWEST_DRAWS: usize = 60;

/// A variable is eliminated by itself while it has at most this many neighbours.
const MOST_NEIGHBOURS: usize = 12;

/// This is the 97.5% quantile of the standard normal.
const NORMAL_END: f64 = 1.96;

impl Posterior {
    /// Gives each variable's predictability: the share of its variance that the others explain.
    ///
    /// Of a large and tangled graph it takes evenly spaced draws, and no fewer than 60. A draw of the
    /// [`pseudo`](crate::Kernel::Pseudo) kernel need have no inverse. Then it is the adjusted R² of the variable's regression
    /// in each draw, and the interval adds the sampling error for a table with these `degrees_of_freedom`.
    pub fn predictability(&self, degrees_of_freedom: usize) -> Vec<Estimate> {
        if let Some(columns) = &self.columns {
            return columns.predictability();
        }
        let draws = self.all_draws();
        let inverted = if self.is_pseudo() { Vec::new() } else { invert_some(&draws) };
        let estimate = |j: usize| match inverted.is_empty() {
            false => {
                Estimate::of(inverted.iter().map(|own| 1.0 - 1.0 / f64::from(own[j].max(1.0))).collect())
            }
            true => from_regressions(draws.iter().map(|draw| draw.diagonal[j]), degrees_of_freedom),
        };
        parallel::map(0..self.variables(), estimate)
    }
}

/// Gives the estimate from draws of the reciprocal of a standardised variable's residual variance. Fisher's z of R has the
/// variance 1/n.
fn from_regressions(omegas: impl Iterator<Item = f32>, count: usize) -> Estimate {
    let shares: Vec<f64> = omegas.map(|omega| 1.0 - 1.0 / f64::from(omega.max(1.0))).collect();
    let size = shares.len() as f64;
    let z = |share: f64| share.sqrt().min(1.0 - 1e-9).atanh();
    let mean = shares.iter().sum::<f64>() / size;
    let variance = shares.iter().map(|&share| (z(share) - z(mean)).powi(2)).sum::<f64>() / size;
    let reach = NORMAL_END * (variance + 1.0 / count.max(1) as f64).sqrt();
    let [lower, upper] = [-reach, reach].map(|step| (z(mean) + step).max(0.0).tanh().powi(2));
    Estimate { mean, lower, upper }
}

/// Gives the distance between the draws that are inverted, among so many that each take this `work`.
pub(super) fn spacing(draws: usize, work: f64) -> usize {
    draws.div_ceil(((WORK / work) as usize).max(1)).min(draws / FEWEST_DRAWS).max(1)
}

/// Gives each ω_jj Σ_jj, in some of the draws. Rounding can leave an almost singular one indefinite, and it is left out.
fn invert_some(draws: &[&Draw]) -> Vec<Vec<f32>> {
    let work = inverse_diagonal(draws[draws.len() - 1], &mut Mat::new()).1;
    let spacing = spacing(draws.len(), work);
    // All that lasts is allocated first. Among the work space of the inversions it would pin the heap at many times its size.
    let mut diagonals = vec![Vec::new(); draws.len().div_ceil(spacing)];
    diagonals.iter_mut().for_each(|diagonal| diagonal.reserve_exact(draws[0].diagonal.len()));
    parallel::map_with(diagonals.iter_mut().enumerate(), Mat::new, |matrix, (at, diagonal)| {
        diagonal.extend(inverse_diagonal(draws[at * spacing], matrix).0.into_iter().flatten());
    });
    diagonals.retain(|diagonal| !diagonal.is_empty());
    diagonals
}

/// Gives the diagonal, if there is an inverse, and about the operations that it took. `matrix` is work space.
fn inverse_diagonal(draw: &Draw, matrix: &mut Mat<f64>) -> (Option<Vec<f32>>, f64) {
    let variables = draw.diagonal.len();
    if let Some(loadings) = draw.dense_factors().filter(|_| !draw.links.is_in_model()) {
        return (by_factors(&loadings), 3.0 * (variables * (loadings.ncols() + 10).pow(2)) as f64);
    }
    matrix.resize_with(variables, variables, |_, _| 0.0);
    let mut elimination = Elimination::new(draw, matrix);
    let core = elimination.thin_out();
    let work = (core.len() as f64).powi(3) + 1e4 * variables as f64;
    let diagonal = elimination.invert(&core);
    (diagonal, work)
}

/// Gives the diagonal of the inverse of Δ + LLᵀ, which has a unit diagonal, by Woodbury's identity.
fn by_factors(loadings: &Mat<f64>) -> Option<Vec<f32>> {
    // The loadings have single precision, so a smaller δ than its last digit is not known.
    let own: Vec<f64> =
        loadings.row_iter().map(|row| (1.0 - row.squared_norm_l2()).max(f32::EPSILON.into())).collect();
    let scaled = Mat::from_fn(own.len(), loadings.ncols(), |j, h| loadings[(j, h)] / own[j].sqrt());
    let mut inner = gram(scaled.as_ref());
    (0..inner.nrows()).for_each(|h| inner[(h, h)] += 1.0);
    cholesky(inner.as_mut()).ok()?;
    let scores = product(invert_lower(inner.as_ref()).as_ref(), scaled.transpose());
    let each = scores.col_iter().zip(own);
    Some(each.map(|(score, own)| ((1.0 - score.squared_norm_l2()) / own) as f32).collect())
}

/// This is Gaussian elimination that takes the variables with few neighbours one by one, and inverts what is left as a
/// whole. Going back, each of those needs only the entries of Σ among its neighbours (Takahashi's recursion).
struct Elimination<'a> {
    /// This is first Ω and then Σ, in the places that `neighbours` names or once named. The other entries are stale.
    matrix: &'a mut Mat<f64>,
    neighbours: Vec<Vec<usize>>,
    /// These are the variables that are gone, in order. Each keeps the neighbours that it had then.
    gone: Vec<usize>,
}

impl<'a> Elimination<'a> {
    fn new(draw: &Draw, matrix: &'a mut Mat<f64>) -> Self {
        let variables = draw.diagonal.len();
        let mut neighbours = vec![Vec::new(); variables];
        (0..variables).for_each(|j| matrix[(j, j)] = 1.0);
        draw.visit(0..variables, &mut Scratch::default(), |i, first, run| {
            for (k, &rho) in (first..).zip(run) {
                (matrix[(i, k)], matrix[(k, i)]) = (-f64::from(rho), -f64::from(rho));
                neighbours[i].push(k);
                neighbours[k].push(i);
            }
        });
        Self { matrix, neighbours, gone: Vec::new() }
    }

    /// Eliminates variables, those with the fewest neighbours first, and returns the rest.
    fn thin_out(&mut self) -> Vec<usize> {
        let mut left: Vec<usize> = (0..self.neighbours.len()).collect();
        for most in (1..=MOST_NEIGHBOURS).flat_map(|most| [most; 2]) {
            left.retain(|&j| self.neighbours[j].len() > most || !self.eliminate(j));
        }
        left
    }

    /// Returns whether it could.
    fn eliminate(&mut self, j: usize) -> bool {
        let Self { matrix, neighbours, gone } = self;
        if matrix[(j, j)] <= 0.0 {
            return false;
        }
        let near = std::mem::take(&mut neighbours[j]);
        for &a in &near {
            neighbours[a].retain(|&other| other != j);
            for &b in &near {
                if a != b && !neighbours[a].contains(&b) {
                    neighbours[a].push(b);
                    matrix[(b, a)] = 0.0;
                }
                matrix[(b, a)] -= matrix[(a, j)] * matrix[(b, j)] / matrix[(j, j)];
            }
        }
        neighbours[j] = near;
        gone.push(j);
        true
    }

    /// Gives the diagonal of Σ.
    fn invert(self, core: &[usize]) -> Option<Vec<f32>> {
        let Self { matrix, neighbours, gone } = self;
        let mut block = Mat::zeros(core.len(), core.len());
        let mut places = vec![0; neighbours.len()];
        core.iter().enumerate().for_each(|(place, &j)| places[j] = place);
        let entries =
            || core.iter().flat_map(|&j| neighbours[j].iter().copied().chain([j]).map(move |k| (k, j)));
        entries().for_each(|(k, j)| block[(places[k], places[j])] = matrix[(k, j)]);
        invert(block.as_mut()).ok()?;
        entries()
            .for_each(|(k, j)| matrix[(k, j)] = block[(places[k].max(places[j]), places[k].min(places[j]))]);
        let mut slopes = Vec::new();
        for &j in gone.iter().rev() {
            let pivot = matrix[(j, j)];
            slopes.clear();
            slopes.extend(neighbours[j].iter().map(|&a| (a, -matrix[(a, j)] / pivot)));
            matrix[(j, j)] = 1.0 / pivot;
            for &(a, slope) in &slopes {
                let covariance: f64 = slopes.iter().map(|&(b, other)| other * matrix[(b, a)]).sum();
                (matrix[(a, j)], matrix[(j, a)]) = (covariance, covariance);
                matrix[(j, j)] += slope * covariance;
            }
        }
        Some((0..neighbours.len()).map(|j| matrix[(j, j)] as f32).collect())
    }
}

#[cfg(test)]
mod tests {
    use pfgraph_priors::Generator;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn assert_inverts(found: Option<Vec<f32>>, mut omega: Mat<f64>) {
        invert(omega.as_mut()).unwrap();
        let found = found.unwrap();
        (0..omega.nrows())
            .for_each(|j| approx::assert_relative_eq!(found[j], omega[(j, j)] as f32, max_relative = 1e-5));
    }

    #[test]
    fn elimination_matches_a_whole_inverse_at_any_density_and_in_used_work_space() {
        let mut rng = Generator::seed_from_u64(1);
        let mut matrix = Mat::new();
        for (chance, size) in [(1.0, 0.05), (0.1, 0.2), (0.0, 0.0), (0.02, 0.3), (0.15, 0.15)] {
            let pairs = (0..70).flat_map(|i| (0..i).map(move |k| (i, k)));
            let mut link =
                |(i, k)| rng.random_bool(chance).then(|| (i, k, size * rng.random_range(-1.0..1.0)));
            let draw = Draw::of_links(0, 0.0, vec![1.0; 70], pairs.filter_map(&mut link));
            let entry = |i, k| if i == k { 1.0 } else { -f64::from(draw.partial_correlation(i, k)) };
            assert_inverts(inverse_diagonal(&draw, &mut matrix).0, Mat::from_fn(70, 70, entry));
        }
        let indefinite = Draw::of_links(0, 0.0, vec![1.0; 3], [(1, 0, 0.9), (2, 0, 0.9)].into_iter());
        assert_eq!(inverse_diagonal(&indefinite, &mut matrix).0, None);
    }

    #[test]
    fn factors_match_a_whole_inverse() {
        let loadings = Mat::from_fn(9, 3, |j, h| 0.55 * ((7 * j + h * h) as f64).sin());
        let mut omega = product(loadings.as_ref(), loadings.transpose());
        (0..9).for_each(|j| omega[(j, j)] = 1.0);
        assert_inverts(by_factors(&loadings), omega);
    }
}
