//! The whole examination, from a description of a sample to the worth of its rows.

use super::{
    Inflation, Scrutiny, Worth,
    centred::Weighed,
    examination::Examination,
    residuals::Residuals,
    table::{MOST_COLUMNS, Table},
};
use crate::{Data, Latent, Observer, Result, Silent, linalg::dot, observed::Observations};

/// Edges that stand in for related rows hide some of what those share. So the residuals are worked out again from the lower
/// count, at most so many times, and until that changes by less than this factor.
const MOST_PASSES: usize = 4;
const SETTLED_COUNT: f64 = 1.1;

/// A table with fewer degrees of freedom than this shows nothing of its rows.
const FEWEST: usize = 10;

impl Worth {
    /// Examines the rows. The result does not depend on any seed.
    ///
    /// # Errors
    /// It fails if [`Data::of`](crate::Data::of) would refuse the description, or the observer cancels it.
    pub fn of(observations: Observations, scrutiny: Scrutiny, observer: &dyn Observer) -> Result<Self> {
        observations.check()?;
        let plain = Weighed::new(&observations, None)?;
        let rows = observations.rows();
        let freedom = rows - plain.regressors.rank();
        let kinds = observations.latent.check(freedom, observations.variables)?;
        let mut worth = Self {
            freedom,
            count: freedom,
            inflation: Inflation::default(),
            tails: None,
            distances: Vec::new(),
            fineness: 1.0,
            look_alikes: Vec::new(),
        };
        worth.settle(Inflation {
            weights: dot(&plain.weights, &plain.weights) / rows as f64 - 1.0,
            ..worth.inflation
        });
        if freedom < FEWEST || (scrutiny == Scrutiny::Weights && observations.design.weights.is_none()) {
            return Ok(worth);
        }
        let table = Table::new(observations, &kinds)?;
        worth.fineness = table.fineness;
        let residuals = Residuals::zeros(rows, table.variables());
        let mut examination =
            Examination { observations, table, residuals, declared: &plain.weights, scrutiny, observer };
        examination.weigh(&mut worth, &plain)?;
        let with_tails = worth
            .tails
            .as_ref()
            .map(|tails| Weighed::new(&observations, Some(&tails.weights)))
            .transpose()?;
        let weighed = with_tails.as_ref().unwrap_or(&plain);
        for _ in 0..MOST_PASSES {
            let before = worth.count;
            examination.relate(&mut worth, weighed)?;
            if before as f64 <= SETTLED_COUNT * worth.count as f64 {
                break;
            }
        }
        let units = observations.design.sampling_units.or(observations.design.units);
        if let Some(units) = units.filter(|_| scrutiny == Scrutiny::Comparison) {
            examination.compare(&mut worth, weighed, units);
        }
        if scrutiny != Scrutiny::Weights
            && (units.is_some() || worth.inflation.total() > 1.0 + worth.inflation.tails)
        {
            examination.allow_for_ordinal(&mut worth);
        }
        Ok(worth)
    }

    /// Gives about the bytes that the examination of a table of this shape needs.
    pub fn memory(rows: usize, variables: usize) -> f64 {
        let columns = variables.min(MOST_COLUMNS) as f64;
        rows as f64 * (12.0 * columns + 150.0) + 100.0 * columns * columns
    }
}

impl Data {
    /// Works as [`new`](Self::new) does, for rows that may have heavy tails or be related. Outlying rows get less weight,
    /// and related ones count as fewer. A table that shows neither fault is the one that `new` gives.
    ///
    /// # Errors
    /// It fails as [`new`](Self::new) does.
    pub fn of_examined_rows(values: &[f64], variables: usize) -> Result<Self> {
        let latent = Latent::default();
        let observations = Observations::new(values, variables, &latent);
        Self::of(observations, Some(Worth::of(observations, Scrutiny::Fit, &Silent)?.correction()))
    }
}
