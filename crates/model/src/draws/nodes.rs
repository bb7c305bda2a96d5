//! How connected each variable is.

use pfgraph_parallel as parallel;

use super::{Draw, Estimate, Posterior, draw::Scratch};

/// This says how connected one variable is, counting in each draw the partial correlations larger than ε.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NodeSummary {
    /// This is their number.
    pub degree: Estimate,
    /// This is the sum of their sizes.
    pub strength: Estimate,
    /// This is their sum, with their signs: the expected influence. Those of nominal variables have none, and do not count.
    pub influence: Estimate,
}

impl Posterior {
    /// Gives, for each draw and variable, the sum of `terms(i, k, ρ)` over its partial correlations that are larger than ε.
    pub(crate) fn node_sums<const N: usize>(
        &self,
        epsilon: f64,
        terms: impl Fn(usize, usize, f32) -> [f32; N] + Sync,
    ) -> Vec<Vec<[f32; N]>> {
        let variables = self.variables();
        let tally = |scratch: &mut Scratch, draw: &Draw| {
            let mut sums = vec![[0.0; N]; variables];
            draw.visit(0..variables, scratch, |i, first, run| {
                for (k, &rho) in (first..).zip(run).filter(|(_, rho)| rho.abs() > epsilon as f32) {
                    for (at, term) in terms(i, k, rho).into_iter().enumerate() {
                        sums[i][at] += term;
                        sums[k][at] += term;
                    }
                }
            });
            sums
        };
        parallel::map_with(self.all_draws(), Scratch::default, tally)
    }

    fn node_estimates<const N: usize>(
        &self,
        epsilon: f64,
        terms: impl Fn(usize, usize, f32) -> [f32; N] + Sync,
    ) -> Vec<[Estimate; N]> {
        let sums = self.node_sums(epsilon, terms);
        let estimate =
            |j: usize, at: usize| Estimate::of(sums.iter().map(|draw| f64::from(draw[j][at])).collect());
        parallel::map(0..self.variables(), |j| std::array::from_fn(|at| estimate(j, at)))
    }

    /// Gives each variable's degree, strength and expected influence.
    pub fn nodes(&self, epsilon: f64) -> Vec<NodeSummary> {
        let estimates = self.node_estimates(epsilon, |i, k, rho| {
            [1.0, rho.abs(), if self.is_nominal(i) || self.is_nominal(k) { 0.0 } else { rho }]
        });
        let summary =
            |[degree, strength, influence]: [Estimate; 3]| NodeSummary { degree, strength, influence };
        estimates.into_iter().map(summary).collect()
    }

    /// Gives each variable's sum of `term(i, k, ρ)` over its partial correlations that are larger than ε.
    #[doc(hidden)]
    pub fn node_totals(
        &self,
        epsilon: f64,
        term: &(dyn Fn(usize, usize, f32) -> f32 + Sync),
    ) -> Vec<Estimate> {
        self.node_estimates(epsilon, |i, k, rho| [term(i, k, rho)]).concat()
    }

    /// Gives the draws of that sum, for each of some `variables`.
    #[doc(hidden)]
    pub fn node_traces(
        &self,
        variables: &[usize],
        epsilon: f64,
        term: &(dyn Fn(usize, usize, f32) -> f32 + Sync),
    ) -> Vec<Vec<f64>> {
        let sums = self.node_sums(epsilon, |i, k, rho| [term(i, k, rho)]);
        variables.iter().map(|&j| sums.iter().map(|draw| f64::from(draw[j][0])).collect()).collect()
    }

    /// Gives each variable's bridge strength: its strength over only the pairs for which `bridges` holds,
    /// such as those in two different categories.
    pub fn bridge_strengths(
        &self,
        epsilon: f64,
        bridges: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<Estimate> {
        self.node_totals(epsilon, &|i, k, rho| if bridges(i, k) { rho.abs() } else { 0.0 })
    }
}
