//! How many hidden causes a wide table has, without any d × d matrix.
//!
//! A sparse graph can have large eigenvalues too, but its regressions leave none. So the causes are the large eigenvalues of the
//! residuals of some variables. Their neighbours are selected without the table's own large components, or they would stand in for
//! the causes.

use faer::MatRef;
use pfgraph_parallel as parallel;

use super::{
    UnitTable,
    components::Components,
    neighbourhood::{Neighbourhood, Newcomer},
    renewal::residuals,
    screen,
};
use crate::{Data, Observer, Result};

/// So many components are tried first. That is doubled while over half of them count.
const FIRST_TRIED: usize = 16;

/// One of the table's own eigenvalues is large if it is this many times the largest that independent columns would have.
const SPIKE: f64 = 1.1;

/// The residuals of neighbours are correlated, which adds up to about this much to an eigenvalue.
const OF_NEIGHBOURS: f64 = 2.0;

/// An eigenvalue of the residuals that is this many times that of chance needs no second look.
const CLEAR: f64 = 4.0;

/// So many variables, evenly spaced, have their neighbours selected.
const PROBES: usize = 768;

/// The selection has so many rounds, and in each a variable is offered so many others.
const ROUNDS: usize = 4;
const OFFERED: usize = 16;
const MOST_NEIGHBOURS: usize = 30;

/// Gives the number of causes, but at `most` so many. Each has so many `times` the largest eigenvalue of independent residuals.
/// A neighbour must have a z² above the `penalty`.
pub(crate) fn count(
    data: &Data,
    most: usize,
    times: f64,
    penalty: f64,
    observer: &dyn Observer,
) -> Result<usize> {
    let table = UnitTable::starting(data);
    let by_chance = |columns: usize| (1.0 + (columns as f64 / table.count as f64).sqrt()).powi(2);
    let mut tried = FIRST_TRIED.min(most);
    loop {
        let Components { scores, sizes } = Components::of(table.columns(), tried)?;
        let spikes = sizes.iter().filter(|&&size| size > SPIKE * by_chance(table.variables())).count();
        if spikes == 0 {
            return Ok(0);
        }
        let sizes_beside = |scores: MatRef<f64>| {
            let beside = UnitTable::beside(data, &[], &scores.to_owned());
            let probes = select(&beside, penalty, observer)?;
            let Components { scores, sizes } = Components::of_residuals(&beside, &probes, tried)?;
            let ratios =
                Vec::from_iter(sizes.iter().map(|size| (size - OF_NEIGHBOURS) / by_chance(probes.len())));
            Result::Ok((scores, ratios))
        };
        let (causes, ratios) = sizes_beside(scores.subcols(0, spikes))?;
        let above = |ratios: &[f64], bar: f64| ratios.iter().filter(|&&ratio| ratio > bar).count();
        let clear = above(&ratios, CLEAR);
        // A component of the graph has hidden some weak edges from the selection, and only goes once they are found.
        let counted = match above(&ratios, times) > clear {
            true => above(&sizes_beside(causes.subcols(0, clear))?.1, times).max(clear),
            false => clear,
        };
        if 2 * counted <= tried || tried == most {
            return Ok(counted);
        }
        tried = most.min(2 * tried);
    }
}

/// Gives each probe's regression, by forward selection.
fn select(table: &UnitTable, penalty: f64, observer: &dyn Observer) -> Result<Vec<Neighbourhood>> {
    let variables = table.variables();
    let count = PROBES.min(variables);
    let probes = Vec::from_iter((0..count).map(|probe| probe * variables / count));
    let mut regressions = Vec::from_iter(probes.iter().map(|&probe| Neighbourhood::new(probe)));
    let most = MOST_NEIGHBOURS.min(table.count / 4);
    for _ in 0..ROUNDS {
        let own = residuals(table, &regressions);
        let offers =
            screen::nearest(own.as_ref(), &probes, table.columns(), OFFERED, &|| observer.cancelled())?;
        parallel::for_each(regressions.iter_mut().zip(&probes).zip(offers), |((own, &probe), others)| {
            let mut newcomer = Newcomer::default();
            for other in others.into_iter().map(|other| other as usize) {
                if own.degree() < most && own.place(other).is_none() {
                    let correlation = table.correlations(probe, &[other])[0];
                    if f64::from(own.consider(table, other, correlation, &mut newcomer).z()).powi(2) > penalty
                    {
                        own.add(&newcomer);
                    }
                }
            }
        });
    }
    Ok(regressions)
}
