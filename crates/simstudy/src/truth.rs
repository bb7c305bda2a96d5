//! A scenario with one fixed precision matrix.

use std::collections::HashMap;

use pfgraph_linalg::Cholesky;
use pfgraph_model::{Symmetric, priors::Generator};

use crate::{Error, Scenario, scenario::dense};

/// The largest truth, whose d × d matrices take a few gigabytes.
const MOST_VARIABLES: usize = 20_000;

/// A given precision matrix with unit diagonal, as a scenario of that one size.
#[derive(Clone, Debug)]
pub struct Truth {
    name: String,
    precision: Symmetric,
}

impl Truth {
    /// From edges `(i, j, ρ)`, with the variables counted from 0. Then ω_ij = −ρ.
    ///
    /// # Errors
    /// If there is no edge, an edge is repeated or joins a variable to itself, or the matrix is not
    /// positive definite. The message counts edges from 1.
    pub fn new(name: &str, edges: &[(usize, usize, f64)]) -> Result<Self, Error> {
        let fail = |problem: String| Err(Error::Design(format!("the truth {name} {problem}")));
        let Some(last) = edges.iter().map(|&(i, j, _)| i.max(j)).max() else {
            return fail("has no edges".into());
        };
        if last >= MOST_VARIABLES {
            return fail(format!("has more than {MOST_VARIABLES} variables"));
        }
        let mut values = HashMap::new();
        for (number, &(i, j, rho)) in (1..).zip(edges) {
            if i == j {
                return fail(format!("joins a variable to itself in edge {number}"));
            }
            if rho.is_nan() || rho.abs() >= 1.0 {
                return fail(format!(
                    "has a partial correlation of {rho} in edge {number}; it must be between -1 and 1"
                ));
            }
            if values.insert((i.min(j), i.max(j)), -rho).is_some() {
                return fail(format!("repeats a pair in edge {number}"));
            }
        }
        let precision =
            Symmetric::from_fn(last + 1, |i, j| values.get(&(i, j)).copied().unwrap_or(f64::from(i == j)));
        match Cholesky::new(dense(&precision)) {
            Some(_) => Ok(Self { name: name.into(), precision }),
            None => fail("is not positive definite, so no data can have those partial correlations".into()),
        }
    }

    /// The number of variables, d.
    pub fn variables(&self) -> usize {
        self.precision.variables()
    }
}

impl Scenario for Truth {
    fn name(&self) -> &str {
        &self.name
    }

    fn precision(&self, _variables: usize, _rng: &mut Generator) -> Symmetric {
        self.precision.clone()
    }
}
