//! Where a chain without links starts.

use argmin::{
    core::{CostFunction, Executor, Gradient},
    solver::{linesearch::MoreThuenteLineSearch, quasinewton::LBFGS},
};
use faer::MatRef;
use pfgraph_parallel as parallel;
use pfgraph_priors::{Generator, Loadings};

use super::woodbury::{capacitance, weighted};
use crate::{
    Completion, Error, Factors, Result, Settings, State,
    linalg::{invert, mirror, product},
    observed::Statistic,
    random::normal,
    run::Streams,
    start::spectral,
};

pub(super) fn states(completion: &Completion, settings: &Settings, streams: Streams) -> Result<Vec<State>> {
    let variables = completion.data.variables();
    let factors = settings.most_factors(variables);
    let start = |mut rng: Generator| {
        let (loadings, delta) = match settings.factors {
            _ if settings.has_spike() => (Loadings::from_sparse_rows(factors, vec![[]; variables]), 1.0),
            Factors::Spectral(most) => (spectral(completion.data, most)?, 1.0),
            _ => penalised(completion, factors, &mut rng),
        };
        let mut prior = settings.effective_prior();
        prior.reset(variables, loadings.factors());
        if !prior.has_spike() {
            (0..10).for_each(|_| prior.warm_up(&loadings, &mut rng));
        }
        Ok(State::new(loadings, settings.effective_diagonal().start(variables, delta), None, prior, rng))
    };
    parallel::map(streams, start).into_iter().collect()
}

/// Runs L-BFGS on a penalised likelihood with one shared δ, from a random point. The objective has many
/// optima, so chains start dispersed. If the search fails, the random point serves.
fn penalised(completion: &Completion, factors: usize, rng: &mut Generator) -> (Loadings, f64) {
    let variables = completion.data.variables();
    let spread = 0.5 / (factors as f64).sqrt();
    let random: Vec<f64> = (0..variables * factors).map(|_| spread * normal(rng)).chain([0.0]).collect();
    let count = completion.count() as f64;
    let penalty = (0.2 * ((variables as f64).ln() / count).sqrt()).min(0.04);
    let objective = Objective { statistic: completion.statistic(), count, variables, factors, penalty };
    let search = Executor::new(objective, LBFGS::new(MoreThuenteLineSearch::new(), 7));
    let result = search.configure(|state| state.param(random.clone()).max_iters(60)).run();
    let best = result.ok().and_then(|result| result.state.best_param);
    let point = best.filter(|best| best.iter().all(|x| x.is_finite())).unwrap_or(random);
    let loadings = Loadings::from_fn(variables, factors, false, |j, h| point[j * factors + h]);
    (loadings, shared_delta(&point, variables))
}

/// The last coordinate is scaled so that it curves like the others.
fn shared_delta(point: &[f64], variables: usize) -> f64 {
    (point[point.len() - 1] / (variables as f64).sqrt()).exp()
}

/// This is ½ (tr SΩ/n − log det Ω) + `penalty` · Σ √(λ² + s²), a smoothed lasso.
struct Objective<'a> {
    statistic: Statistic<'a>,
    count: f64,
    variables: usize,
    factors: usize,
    penalty: f64,
}

impl Objective<'_> {
    /// This is s². The likelihood is flat at Λ = 0, so a penalty with a sharper corner would trap the search there.
    const SMOOTHING: f64 = 0.01;

    fn evaluate(&self, point: &[f64]) -> Result<(f64, Vec<f64>)> {
        let d = self.variables;
        let q = self.factors;
        let delta = shared_delta(point, self.variables);
        let transposed = MatRef::from_column_major_slice(&point[..d * q], q, d);
        let weighted = weighted(transposed, |_| 1.0 / delta);
        let mut inverse = capacitance(&weighted, transposed);
        let ln_determinant = invert(inverse.as_mut())? + d as f64 * delta.ln();
        mirror(&mut inverse);
        // ΛᵀΣ = P⁻¹ΛᵀΔ⁻¹, and δ tr Σ = d − q + tr P⁻¹.
        let (expected, observed) =
            (product(inverse.as_ref(), weighted.as_ref()), self.statistic.times(transposed));
        let own = delta * (0..d).map(|j| self.statistic.square(j)).sum::<f64>() / self.count;
        let mut value = 0.5 * (own - ln_determinant);
        let mut gradient = Vec::with_capacity(point.len());
        for (at, &x) in point[..d * q].iter().enumerate() {
            let cell = (at % q, at / q);
            let size = (x * x + Self::SMOOTHING).sqrt();
            value += 0.5 * x * observed[cell] / self.count + self.penalty * size;
            gradient.push(observed[cell] / self.count - expected[cell] + self.penalty * x / size);
        }
        let trace = d as f64 - q as f64 + (0..q).map(|h| inverse[(h, h)]).sum::<f64>();
        gradient.push(0.5 * (own - trace) / (d as f64).sqrt());
        if value.is_finite() { Ok((value, gradient)) } else { Err(Error::Numerical) }
    }
}

impl CostFunction for Objective<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        Ok(self.evaluate(point)?.0)
    }
}

impl Gradient for Objective<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, argmin::core::Error> {
        Ok(self.evaluate(point)?.1)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Data;

    #[test]
    fn the_gradient_matches_differences_and_the_search_descends() {
        let values: Vec<f64> = (0..80).map(|i| f64::from(i * i).sin() + f64::from(i / 4).cos()).collect();
        let data = Data::new(&values, 4).unwrap();
        let statistic = Statistic::Scatter(data.complete_scatter());
        let objective = Objective { statistic, count: 19.0, variables: 4, factors: 2, penalty: 0.04 };
        let point: Vec<f64> = (0..9).map(|i| f64::from(i).cos()).collect();
        let (value, gradient) = objective.evaluate(&point).unwrap();
        for at in 0..9 {
            let mut moved = point.clone();
            moved[at] += 1e-7;
            let slope = (objective.evaluate(&moved).unwrap().0 - value) / 1e-7;
            approx::assert_abs_diff_eq!(slope, gradient[at], epsilon = 1e-5);
        }
        let (loadings, delta) = penalised(&Completion::starting(&data), 2, &mut Generator::seed_from_u64(1));
        let best = [loadings.as_dense().unwrap(), &[2.0 * delta.ln()]].concat();
        assert!(objective.evaluate(&best).unwrap().1.iter().all(|slope| slope.abs() < 0.01));
    }
}
