//! Keeping what the preparation has learned.

use pfgraph_parallel as parallel;

use super::{
    Recipe, Transform, logarithms, parts::Part, signs::ties::FEW_VALUES, slopes::Slopes, variable::Variable,
};
use crate::frozen::{Frozen, FrozenVariable, Levels, Regression, Step, Trend, Words};

/// The nominal variables must be among the others by now.
pub(super) fn freeze(Part { work, table, .. }: &Part, recipe: &Recipe) -> Frozen {
    let weights = work.design.weights.as_deref();
    let needs_slopes = work.variables.iter().any(|own| own.observed.is_some() || own.words.labels.len() > 2);
    let slopes = needs_slopes.then(|| work.slopes(weights));
    let variable = |own: &Variable| FrozenVariable {
        steps: slopes.as_ref().map_or_else(|| vec![own.steps.clone()], |slopes| steps(own, slopes, weights)),
        words: own.words.clone(),
        missing: own.values.iter().filter(|value| value.is_nan()).count() as f64 / own.values.len() as f64,
    };
    let trend = || Trend {
        rows: work.positions.last().map_or(0, |last| last + 1),
        first: work
            .variables
            .iter()
            .map(|own| if own.words.labels.is_empty() { own.first } else { f64::NAN })
            .collect(),
    };
    Frozen {
        variables: parallel::map(&work.variables, variable),
        covariates: work.frozen_covariates.clone(),
        trend: recipe.wants(Transform::Detrend).then(trend),
        intake: table.intake.clone(),
    }
}

/// A model does not take an ordinal or a nominal variable as its steps have left it, so those get others.
fn steps(variable: &Variable, slopes: &Slopes, weights: Option<&[f64]>) -> Vec<Vec<Step>> {
    if let levels @ 3.. = variable.words.labels.len() {
        let indicator = |level: usize| {
            let is_on = |&value: &f64| if value.is_nan() { value } else { f64::from(value == level as f64) };
            vec![Step::Regression(slopes.of(&Vec::from_iter(variable.values.iter().map(is_on))))]
        };
        return (1..levels).map(indicator).collect();
    }
    let Some(observed) = variable.observed.as_ref().filter(|own| own.is_ordinal) else {
        return vec![variable.steps.clone()];
    };
    let most_closed = if variable.words.words.is_empty() { FEW_VALUES } else { usize::MAX };
    let levels = Levels::new(&observed.values, weights, most_closed);
    let regression = slopes.of_latent(&observed.values, &levels);
    let earlier =
        variable.steps.iter().take_while(|step| !matches!(step, Step::Regression(_) | Step::Ranks(_)));
    vec![earlier.cloned().chain([Step::Levels(levels), Step::Regression(regression)]).collect()]
}

impl Frozen {
    /// Makes the preparation of variables of which only the `means` are known, after the logarithms of a recipe that has no
    /// other step.
    pub fn of_means(means: &[f64], recipe: &Recipe) -> Self {
        let variable = |&intercept: &f64| {
            let mut steps = logarithms::steps(recipe, &[1.0]);
            steps.push(Step::Regression(Regression { intercept, slopes: Vec::new() }));
            FrozenVariable { steps: vec![steps], words: Words::default(), missing: 0.0 }
        };
        Self { variables: means.iter().map(variable).collect(), ..Self::default() }
    }
}
