//! Where the joint model starts: with the samples on one footing, and at the mode for their rows pooled.

use faer::Mat;
use pfgraph_parallel as parallel;

use super::{GroupState, JointState};
use crate::{
    Completion, Data, Result, Settings, State,
    linked::start::states_in_units,
    links::{LinkDesign, LinkPrior, OwnPrior, Partners},
    run::Streams,
    start::{
        first_completion,
        forward::{self, Limits, MOST_STEPS},
    },
};

pub(super) fn states(data: [&Data; 2], settings: &Settings, streams: Streams) -> Result<Vec<JointState>> {
    let completion = [first_completion(data[0], true)?, first_completion(data[1], true)?];
    let units = units(&completion);
    let pooled = pooled(&completion, &units);
    let variables = pooled.variables();
    let information = 0.5 * (data[0].information() + data[1].information());
    let split = |state: State| {
        let samples = [0, 1].map(|at| GroupState {
            units: units[at].clone(),
            diagonal: state.diagonal.clone(),
            links: Partners::new(variables),
            unknowns: completion[at].unknowns(),
        });
        let shared_prior = LinkPrior::start(LinkDesign {
            variables,
            factors: state.loadings.factors(),
            count: pooled.degrees_of_freedom(),
            share: information,
            beliefs: settings.beliefs(),
        });
        let joint = JointState::sharing(state, samples, OwnPrior::start(variables), Default::default())?;
        Some(JointState { shared_prior, ..joint })
    };
    let together = Completion::starting(&pooled);
    let states = states_in_units(&together, settings, &vec![1.0; variables], streams)?;
    Ok(states.into_iter().filter_map(split).collect())
}

/// Gives each sample's units, as for one table, but from regressions on the same neighbours: those that
/// either sample selects, or both together. By itself the smaller sample would select fewer. Its residuals
/// would be larger, its links too, and equal graphs would seem to differ in strength.
fn units(completion: &[Completion; 2]) -> [Vec<f64>; 2] {
    let [first, second] = completion.each_ref().map(|own| (own.scatter(), own.count()));
    let both = first.0 + second.0;
    let variables = first.0.nrows();
    let tables = [first, second, (&both, first.1 + second.1)]
        .map(|(scatter, count)| (scatter, forward::squares(scatter), count));
    let even = vec![1.0; variables];
    let steps = MOST_STEPS.min(first.1.min(second.1) / 4);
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
        (unit(&tables[0]), unit(&tables[1]))
    };
    parallel::map(0..variables, units).into_iter().unzip().into()
}

/// Gives the rows of both samples, each in its own units.
fn pooled(completion: &[Completion; 2], units: &[Vec<f64>; 2]) -> Data {
    let [first, second] = completion.each_ref().map(Completion::rows);
    let rows = first.nrows() + second.nrows();
    let values = Mat::from_fn(rows, first.ncols(), |row, j| match row.checked_sub(first.nrows()) {
        None => first[(row, j)] * units[0][j],
        Some(row) => second[(row, j)] * units[1][j],
    });
    let mut pooled = Data::raw(values, Mat::zeros(rows, 0), Vec::new(), Vec::new(), 0);
    pooled.count = completion[0].count() + completion[1].count();
    pooled
}
