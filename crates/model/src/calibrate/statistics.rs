//! What the calibration watches.

use super::Design;
use crate::{
    Completion, Result, State,
    linked::joint::{GroupState, JointChain},
};

/// The statistic `edges` counts the partial correlations larger than this.
const EDGE: f64 = 0.05;

pub(super) type Statistics = Vec<(&'static str, f64)>;

pub(super) fn statistics(
    state: &State,
    completion: &Completion,
    ln_likelihood: f64,
    design: &Design,
) -> Statistics {
    let omega = state.precision();
    let variables = design.variables;
    let size = |(i, j): (usize, usize)| omega[(j, i)].abs() / (omega[(i, i)] * omega[(j, j)]).sqrt();
    let sizes = || (0..variables).flat_map(|j| (0..j).map(move |i| (i, j))).map(size);
    let mean = |value: &dyn Fn(usize) -> f64| (0..variables).map(value).sum::<f64>() / variables as f64;
    let mut all = vec![
        ("log-likelihood", ln_likelihood),
        ("mean log omega_jj", mean(&|j| omega[(j, j)].ln())),
        match &state.links {
            None => ("mean log delta", mean(&|j| state.diagonal.get(j).ln())),
            Some(links) => ("links", links.partners.iter().count() as f64),
        },
        ("edges", sizes().filter(|&size| size > EDGE).count() as f64),
        ("sum of |rho|", sizes().sum()),
    ];
    if state.prior.has_spike() {
        let columns = state.column_sizes();
        all.push(("non-zero loadings", columns.iter().sum::<usize>() as f64));
        all.push(("columns of 2", columns.iter().filter(|&&size| size == 2).count() as f64));
        all.push(("columns of 3 or more", columns.iter().filter(|&&size| size > 2).count() as f64));
    }
    if let Some(concentration) = state.diagonal.concentration() {
        all.push(("log concentration", concentration.ln()));
        all.push(("clusters", state.diagonal.clusters().len() as f64));
    }
    if design.missing > 0.0 || design.is_latent() {
        let scatter = completion.scatter();
        all.push(("mean log S_jj, completed", mean(&|j| scatter[(j, j)].ln())));
        all.push(("log sum of S, completed", scatter.sum().ln()));
    }
    if design.hidden > 0 {
        let (scores, loadings) = completion.common().causes();
        all.extend([("log size of F", scores.norm_l2().ln()), ("log size of W", loadings.norm_l2().ln())]);
    }
    all.extend(state.prior.hyperparameters());
    all.extend(state.links.iter().flat_map(|links| links.prior.hyperparameters()));
    all.extend(
        state
            .links
            .iter()
            .flat_map(|links| links.nominal.iter().flat_map(|own| own.watched(&links.partners))),
    );
    all
}

/// Gives the first sample's statistics with the log-likelihood of all, and then what the joint model adds.
pub(super) fn joint_statistics(chain: &JointChain, design: &Design) -> Result<Statistics> {
    let ln_likelihoods = chain.ln_likelihoods()?;
    let parameters = &chain.state;
    let mut all = statistics(&chain.apart[0], &chain.completion[0], ln_likelihoods.iter().sum(), design);
    let other = statistics(&chain.apart[1], &chain.completion[1], ln_likelihoods[1], design);
    let names = ["second: log-likelihood", "second: mean log omega_jj", "second: links", "second: edges"];
    all.extend(names.into_iter().zip(other.into_iter().map(|statistic| statistic.1)));
    let differences = chain.draws(0)?.swap_remove(ln_likelihoods.len());
    let sizes =
        chain.state.pairs_apart().into_iter().map(|(i, k)| differences.partial_correlation(i, k).abs());
    all.extend([
        ("shared links", parameters.shared.iter().count() as f64),
        ("first sample's own links", parameters.samples[0].links.iter().count() as f64),
        ("second sample's own links", parameters.samples[1].links.iter().count() as f64),
        ("balance", parameters.balance.0[0]),
        ("sum of |differences|", sizes.map(f64::from).sum()),
    ]);
    if let [first, second, .., last] = &parameters.samples[..] {
        let together = |one: &GroupState, other: &GroupState| {
            one.links.iter().filter(|&(i, k, value)| other.links.get(i, k) == Some(value)).count() as f64
        };
        all.extend([
            ("last sample's own links", last.links.iter().count() as f64),
            ("last: log-likelihood", ln_likelihoods[ln_likelihoods.len() - 1]),
            ("own links of first and last", together(first, last)),
            ("those of first and second", together(first, second)),
            ("last balance", parameters.balance.0[ln_likelihoods.len() - 2]),
        ]);
    }
    all.extend(parameters.own_prior.hyperparameters());
    Ok(all)
}
