//! Where the joint model starts: with the samples on one footing, and at the mode for their rows pooled.

use faer::Mat;
use pfgraph_parallel as parallel;

use super::{GroupState, JointState};
use crate::{
    Completion, Data, Result, Settings, State,
    linked::start::states_in_units,
    links::{Balance, LinkDesign, LinkPrior, OwnPrior, Partners},
    run::Streams,
    start::{
        first_completion,
        forward::{self, Limits, MOST_STEPS},
    },
};

pub(super) fn states(data: &[&Data], settings: &Settings, streams: Streams) -> Result<Vec<JointState>> {
    let completion = data.iter().map(|own| first_completion(own, true)).collect::<Result<Vec<_>>>()?;
    let units = units(&completion);
    let pooled = pooled(&completion, &units);
    let variables = pooled.variables();
    let information = data.iter().map(|own| own.information()).sum::<f64>() / data.len() as f64;
    let split = |state: State| {
        let samples = (0..data.len()).map(|at| GroupState {
            units: units[at].clone(),
            diagonal: state.diagonal.clone(),
            links: Partners::new(variables),
            unknowns: completion[at].unknowns(),
        });
        let samples = samples.collect();
        let shared_prior = LinkPrior::start(LinkDesign {
            scale: 1.0,
            variables,
            factors: state.loadings.factors(),
            count: pooled.degrees_of_freedom(),
            share: information,
            beliefs: settings.beliefs(),
        });
        let own_prior = OwnPrior::start(variables, data.len());
        let joint = JointState::sharing(state, samples, own_prior, Balance::even(data.len()))?;
        Some(JointState { shared_prior, ..joint })
    };
    let together = Completion::starting(&pooled);
    let states = states_in_units(&together, settings, &vec![1.0; variables], streams)?;
    Ok(states.into_iter().filter_map(split).collect())
}

/// Gives each sample's units, as for one table, but from regressions on the same neighbours: those that
/// any sample selects, or all together. By itself a smaller sample would select fewer. Its residuals
/// would be larger, its links too, and equal graphs would seem to differ in strength.
fn units(completion: &[Completion]) -> Vec<Vec<f64>> {
    let each = || completion.iter().map(|own| (own.scatter(), own.count()));
    let all = each().skip(1).fold(completion[0].scatter().clone(), |sum, own| sum + own.0);
    let variables = all.nrows();
    let tables = each().chain([(&all, each().map(|own| own.1).sum())]);
    let tables = Vec::from_iter(tables.map(|(scatter, count)| (scatter, forward::squares(scatter), count)));
    let even = vec![1.0; variables];
    let steps = each().map(|own| own.1 / 4).fold(MOST_STEPS, usize::min);
    let units = |variable: usize| {
        let mut favours = vec![0.0; variables];
        for (scatter, squares, count) in &tables {
            let limits = Limits::new(*count, forward::usual_penalty(*count, variables));
            let (chosen, _) = forward::select(limits, forward::columns(scatter), squares, variable, &even);
            chosen.into_iter().for_each(|neighbour| favours[neighbour] = 1.0);
        }
        let unit = |(scatter, squares, count): &(&Mat<f64>, Vec<f64>, usize)| {
            let limits = Limits { count: *count, penalty: 0.0, steps };
            let (chosen, residual) =
                forward::select(limits, forward::columns(scatter), squares, variable, &favours);
            ((count - chosen.len()) as f64 / residual).sqrt()
        };
        Vec::from_iter(tables[..completion.len()].iter().map(unit))
    };
    let by_variable = parallel::map(0..variables, units);
    (0..completion.len()).map(|sample| by_variable.iter().map(|units| units[sample]).collect()).collect()
}

/// Gives the rows of all the samples, each in its own units.
fn pooled(completion: &[Completion], units: &[Vec<f64>]) -> Data {
    let tables = Vec::from_iter(completion.iter().map(Completion::rows));
    let places =
        tables.iter().enumerate().flat_map(|(at, table)| (0..table.nrows()).map(move |row| (at, row)));
    let places = Vec::from_iter(places);
    let values = Mat::from_fn(places.len(), units[0].len(), |row, j| {
        let (sample, row) = places[row];
        tables[sample][(row, j)] * units[sample][j]
    });
    let mut pooled = Data::raw(values, Mat::zeros(places.len(), 0), Vec::new(), Vec::new(), 0);
    pooled.count = completion.iter().map(Completion::count).sum();
    pooled
}
