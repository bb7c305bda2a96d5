//! Low counts. A count is a noisy measure of its level, so it only partly stands between its neighbours, and they are joined to each other.

use pfgraph_parallel as parallel;

use crate::{
    prepare::{Recipe, Transform, depth, transform::moments, variable::Variable, work::Work},
    sign::{Sign, Symptom},
    spread::{are_whole, quantile, sorted, spaced},
};

/// A variable is noisy if counting makes more than this share of the variance of its logarithms.
const NOISY: f64 = 0.1;

/// The sign needs more than this share of the variables to be noisy.
const MANY: f64 = 0.1;

/// A composition has a model of this noise, which holds unless over half of its parts have a mean count below this.
const LEAST_IN_COMPOSITIONS: f64 = 7.0;

/// So many variables are looked at, evenly spaced.
const SAMPLE: usize = 2000;

/// Unless a transform says that they are counts, there must be so many, and one must go beyond this, as answers seldom do.
const FEWEST_UNDECLARED: usize = 20;
const LARGEST_ANSWER: f64 = 10.0;

/// Looks at the values as they were read.
pub(in crate::prepare) fn warning(work: &Work, recipe: &Recipe) -> Option<Symptom> {
    let is_composition = recipe.is_compositional();
    let parts = Vec::from_iter(work.variables.iter().filter(|own| !is_composition || own.block.is_some()));
    let sample = Vec::from_iter(spaced(parts.len(), SAMPLE).map(|at| parts[at]));
    let is_count = |own: &&Variable| are_whole(&own.values) && !own.values.iter().any(|&x| x < 0.0);
    let counts = Vec::from_iter(sample.iter().copied().filter(is_count));
    let are_declared = is_composition || recipe.wants(Transform::Depth) || recipe.wants(Transform::Log1p);
    if 5 * counts.len() < 4 * sample.len() || !(are_declared || look_counted(&counts)) {
        return None;
    }
    let is_noisy = |Variable { values, .. }: &&Variable| {
        if is_composition {
            return moments(values).0 < LEAST_IN_COMPOSITIONS;
        }
        let depths = work.depths.iter().copied().chain(std::iter::repeat(1.0));
        let cells = values.iter().zip(depths).filter(|cell| cell.1 > 0.0);
        // The reciprocal is about the variance of the logarithm of a Poisson count.
        let (noises, logarithms): (Vec<f64>, Vec<f64>) =
            cells.map(|(&x, depth)| (1.0 / (1.0 + x), depth::normalised(x, depth))).unzip();
        moments(&noises).0 > NOISY * moments(&logarithms).1.powi(2)
    };
    let noisy = counts.iter().zip(parallel::map(&counts, is_noisy)).filter(|own| own.1);
    let means = sorted(noisy.map(|(own, _)| moments(&own.values).0));
    let share = means.len() as f64 / sample.len() as f64;
    (share > if is_composition { 0.5 } else { MANY }).then(|| {
        let cause = format!(
            "In {:.0}% of the variables the counts are low, with a typical mean of {:.1}. The chance in counting then creates edges \
             between variables that only share a neighbour, and the share of false edges can be several times the stated rate.",
            100.0 * share,
            quantile(&means, 0.5)
        );
        Sign::LowCounts.shown(cause).advise(
            "No setting cures the lowest counts. Read an edge as a sign that two variables go together, and not that they do so directly.",
            [],
        )
    })
}

/// Says whether whole numbers are skewed as counts are, and have no upper end in common as the answers on a scale do.
fn look_counted(variables: &[&Variable]) -> bool {
    let greatest = sorted(variables.iter().map(|own| own.values.iter().copied().fold(0.0, f64::max)));
    variables.len() >= FEWEST_UNDECLARED
        && greatest[greatest.len() - 1] > LARGEST_ANSWER.max(quantile(&greatest, 0.75))
        && 2 * variables.iter().filter(|own| super::tails::is_skewed(&own.values)).count() > variables.len()
}
