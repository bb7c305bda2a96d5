//! What is known of one variable.

use pfgraph_model::Estimate;

/// This is a posterior mean, or a baseline's value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measure {
    /// This is the number.
    pub value: f64,
    /// This is its central 95% interval. The baselines have none.
    pub interval: Option<(f64, f64)>,
}

impl From<Estimate> for Measure {
    fn from(estimate: Estimate) -> Self {
        Self { value: estimate.mean, interval: Some((estimate.lower, estimate.upper)) }
    }
}

impl Measure {
    /// Gives the value and the ends of its interval, which are NaN if it has none.
    pub(crate) fn with_ends(self) -> [f64; 3] {
        let (lower, upper) = self.interval.unwrap_or((f64::NAN, f64::NAN));
        [self.value, lower, upper]
    }
}

/// This says how connected one variable is. Each draw counts its partial correlations that are larger than ε,
/// selected or not. A baseline counts its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// This is the number of selected edges that it has.
    pub edges: usize,
    /// This is the number of those partial correlations.
    pub degree: Measure,
    /// This is the sum of their sizes.
    pub strength: Measure,
    /// This is their sum, with their signs.
    pub expected_influence: Measure,
    /// This is the share of its variance that the other variables explain. The baselines have none.
    pub predictability: Option<Measure>,
    /// This is its strength towards the variables of other categories, if it has a category.
    pub bridge_strength: Option<Measure>,
    /// This is its expected influence on the variables of other categories, if it has a category. In a fit without
    /// categories it is that on other communities, if it has a community.
    pub bridge_expected_influence: Option<Measure>,
    /// This is its community among the selected edges, if it has any of those. They count from 0, largest first.
    pub community: Option<usize>,
    /// This is the share of the draws in which it keeps that community. The baselines have none.
    pub community_stability: Option<f64>,
}
