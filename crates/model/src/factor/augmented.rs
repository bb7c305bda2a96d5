//! The paper's kernel. It is approximate: V depends on Λ and Δ, yet is held fixed while they move.
//!
//! With P = CCᵀ, E standard normal and G = C⁻¹ΛᵀΔ⁻¹, the latent variables are U = ECᵀ and V = Y + EG.
//! The rows of Λ are then the coefficients of a regression of U on V, scanned in blocks.
//!
//! Neither U nor V is formed. The noise enters only through Z = EᵀY and H = EᵀE: with A = [Z; G] and
//! B = [G; Z + HG], VᵀV = S + AᵀB. The residual R = U − VΛ is EK − YΛ, where K starts as C⁻¹, and with
//! N = [K; EᵀR], RᵀV = NᵀA − ΛᵀS. A change D in Λ takes BD from N.

use faer::Mat;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::woodbury::{self, capacitance, transposed, weighted};
use crate::{
    Completion, Result, State,
    chain::Transition,
    linalg::{accumulate, add_scaled, cholesky, gram, invert_lower, multiply, product, vectorised},
    observed::Statistic,
    random::{condensed_normals, normals},
};

/// A block has so many variables.
const BLOCK: usize = 24;

/// In a smaller table, waking a second thread costs more than it saves.
const THREADED_CELLS: usize = 40_000;

pub(super) struct Augmented {
    threaded: bool,
    /// This is the next sweep's noise. It does not depend on Λ, so another thread can draw it meanwhile.
    ahead: Option<Noise>,
}

struct Noise {
    /// This is Z, the noise's products with the data.
    with_data: Mat<f64>,
    /// This is H, the noise's products with itself.
    with_itself: Mat<f64>,
    /// This has one standard normal for each loading, q × d.
    shocks: Mat<f64>,
}

impl Noise {
    /// The `rows` are worth `count` independent ones. If that is more than their number, the others are zeros, whose noise
    /// adds only to H. If it is fewer, each has only its share of the noise.
    fn draw(rows: &Mat<f64>, count: usize, factors: usize, mut rng: Generator) -> Self {
        let [mut transposed, shocks] =
            [rows.nrows(), rows.ncols()].map(|width| normals(factors, width, &mut rng));
        let unheld = count.saturating_sub(rows.nrows());
        let share = (count as f64 / rows.nrows() as f64).min(1.0).sqrt();
        transposed.col_iter_mut().flat_map(|column| column.iter_mut()).for_each(|x| *x *= share);
        Self {
            with_data: product(transposed.as_ref(), rows.as_ref()),
            with_itself: gram(transposed.transpose())
                + gram(condensed_normals(unheld, factors, &mut rng).as_ref()),
            shocks,
        }
    }
}

impl Augmented {
    pub fn new(threaded: bool) -> Self {
        Self { threaded, ahead: None }
    }
}

impl Transition for Augmented {
    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64> {
        woodbury::ln_likelihood(state, completion)
    }

    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<()> {
        let (rows, factors) = (completion.rows(), state.loadings.factors());
        let statistic = completion.statistic();
        let draw = |rng| Noise::draw(rows, completion.count(), factors, rng);
        let noise = self.ahead.take().unwrap_or_else(|| draw(Generator::from_rng(&mut state.rng)));
        // Missing cells will have been drawn anew by the next sweep.
        let next = completion.is_complete().then(|| Generator::from_rng(&mut state.rng));
        let mut now = || update(state, &noise, statistic, completion.count());
        let worth_a_thread = self.threaded && rows.nrows() * rows.ncols() > THREADED_CELLS;
        let (result, ahead) =
            if worth_a_thread { rayon::join(now, || next.map(draw)) } else { (now(), next.map(draw)) };
        self.ahead = ahead;
        result
    }
}

fn update(state: &mut State, noise: &Noise, statistic: Statistic, count: usize) -> Result<()> {
    let (variables, factors) = (state.loadings.variables(), state.loadings.factors());
    let loadings = transposed(&state.loadings);
    let weighted = weighted(loadings, |j| 1.0 / state.diagonal.get(j));
    let mut root = capacitance(&weighted, loadings);
    cholesky(root.as_mut())?;
    let inverse_root = invert_lower(root.as_ref());
    // [Z; G; Z + HG]: A is its first two thirds, and B its last two.
    let mut stack = Mat::zeros(3 * factors, variables);
    let (mut top, rest) = stack.split_at_row_mut(factors);
    let (mut mixing, mut bottom) = rest.split_at_row_mut(factors);
    top.copy_from(&noise.with_data);
    multiply(mixing.as_mut(), inverse_root.as_ref(), weighted.as_ref());
    bottom.copy_from(&noise.with_data);
    accumulate(bottom, noise.with_itself.as_ref(), mixing.as_ref(), 1.0);
    let against_noise = product(noise.with_itself.as_ref(), inverse_root.as_ref())
        - product(noise.with_data.as_ref(), loadings.transpose());
    // Nᵀ.
    let mut residual = Mat::from_fn(factors, 2 * factors, |h, k| {
        if k < factors { inverse_root[(k, h)] } else { against_noise[(k - factors, h)] }
    });

    let mut scan = statistic.scan(loadings);
    let mut squares = vec![0.0; variables];
    let mut variances = vec![0.0; factors];
    let mut changes = Mat::zeros(factors, BLOCK);
    for first in (0..variables).step_by(BLOCK) {
        let width = BLOCK.min(variables - first);
        let [left, right] = [0, factors].map(|row| stack.submatrix(row, first, 2 * factors, width));
        // `pushes` is −RᵀV, and `within` is VᵀV.
        let (mut pushes, mut within) = scan.block(transposed(&state.loadings), first, width);
        accumulate(pushes.as_mut(), residual.as_ref(), left, -1.0);
        accumulate(within.as_mut(), left.transpose(), right, 1.0);
        let values = state.loadings.as_dense_mut().expect("a continuous prior's loadings are dense");
        vectorised!(|| {
            for (b, j) in (first..first + width).enumerate() {
                let row = &mut values[j * factors..][..factors];
                let change = changes.col_as_slice_mut(b);
                let square = within[(b, b)];
                (0..factors).for_each(|h| variances[h] = state.prior.variance(j, h));
                let inputs = variances.iter().zip(pushes.col_as_slice(b)).zip(noise.shocks.col_as_slice(j));
                for ((value, change), ((prior, push), shock)) in row.iter_mut().zip(&mut *change).zip(inputs)
                {
                    let variance = prior / (1.0 + square * prior);
                    let new = variance * (square * *value - push) + variance.sqrt() * shock;
                    (*change, *value) = (new - *value, new);
                }
                for later in b + 1..width {
                    add_scaled(pushes.col_as_slice_mut(later), within[(later, b)], change);
                }
                squares[j] = square;
            }
        });
        accumulate(residual.as_mut(), changes.subcols(0, width), right.transpose(), -1.0);
        scan.absorb(first, changes.subcols(0, width));
    }
    state.diagonal.update_conjugate(count, &squares, &mut state.rng);
    Ok(())
}

#[cfg(test)]
mod tests {
    use pfgraph_priors::{DiagonalPrior, DirichletLaplace, Loadings, ShrinkagePrior};

    use super::*;

    #[test]
    fn the_blocked_scan_is_the_papers_step_two() {
        let (count, variables, factors) = (9, 2 * BLOCK + 3, 4);
        let mut rng = Generator::seed_from_u64(1);
        let rows = normals(count, variables, &mut rng);
        let noise = normals(count, factors, &mut rng);
        let shocks = normals(factors, variables, &mut rng);
        let start = normals(variables, factors, &mut rng);
        let mut prior = DirichletLaplace::default();
        prior.reset(variables, factors);

        // δ = 2 throughout.
        let inner = Mat::<f64>::identity(factors, factors) + start.transpose() * &start * 0.5;
        let root = inner.llt(faer::Side::Lower).unwrap().L().to_owned();
        let u = &noise * root.transpose();
        let v = &rows + &noise * invert_lower(root.as_ref()) * start.transpose() * 0.5;
        let mut expected = start.clone();
        for j in 0..variables {
            expected.row_mut(j).fill(0.0);
            let pull = v.col(j).transpose() * (&u - &v * &expected);
            let variance = 1.0 / (v.col(j).squared_norm_l2() + 1.0 / prior.variance(j, 0));
            (0..factors)
                .for_each(|h| expected[(j, h)] = variance * pull[h] + variance.sqrt() * shocks[(h, j)]);
        }

        let noise = Noise { with_data: noise.transpose() * &rows, with_itself: gram(noise.as_ref()), shocks };
        for statistic in [Statistic::Rows(&rows), Statistic::Scatter(&gram(rows.as_ref()))] {
            let loadings = Loadings::from_fn(variables, factors, false, |j, h| start[(j, h)]);
            let diagonal = DiagonalPrior::PAPER.start(variables, 2.0);
            let mut state = State::new(loadings, diagonal, None, Box::new(prior.clone()), rng.clone());
            update(&mut state, &noise, statistic, count).unwrap();
            assert!((transposed(&state.loadings) - expected.transpose()).norm_max() < 1e-9);
        }
    }
}
