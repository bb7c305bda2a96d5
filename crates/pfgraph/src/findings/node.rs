//! What is known of one variable.

use pfgraph_model::Estimate;

/// A posterior mean, or a baseline's value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measure {
    /// The number.
    pub value: f64,
    /// Its central 95% interval. The baselines have none.
    pub interval: Option<(f64, f64)>,
}

impl From<Estimate> for Measure {
    fn from(estimate: Estimate) -> Self {
        Self { value: estimate.mean, interval: Some((estimate.lower, estimate.upper)) }
    }
}

impl Measure {
    /// The value and the ends of its interval, which are NaN if it has none.
    pub(crate) fn with_ends(self) -> [f64; 3] {
        let (lower, upper) = self.interval.unwrap_or((f64::NAN, f64::NAN));
        [self.value, lower, upper]
    }
}

/// How connected one variable is. Each draw counts its partial correlations that are larger than ε, selected or not. A
/// baseline counts its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The number of selected edges that it has.
    pub edges: usize,
    /// The number of those partial correlations.
    pub degree: Measure,
    /// The sum of their sizes.
    pub strength: Measure,
    /// Their sum, with their signs.
    pub expected_influence: Measure,
    /// The share of its variance that the other variables explain. The baselines have none.
    pub predictability: Option<Measure>,
    /// Its strength towards the variables of other categories, if it has a category.
    pub bridge_strength: Option<Measure>,
}
