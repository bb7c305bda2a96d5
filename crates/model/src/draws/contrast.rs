//! The second sample less the first, draw by draw.

use pfgraph_parallel as parallel;

use crate::{Estimate, Posterior, Result, ensure};

/// These are the two samples' draws from one run of the joint model. Every difference is the second's value less the
/// first's.
#[derive(Clone, Copy, Debug)]
pub struct Contrast<'a>([&'a Posterior; 2]);

/// This says how the strength of two graphs differs: the sum of the sizes of the partial correlations that are larger than
/// ε.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Strengths {
    /// These are the strengths over all pairs, in each sample.
    pub totals: [Estimate; 2],
    /// This is the difference between those.
    pub total_difference: Estimate,
    /// This is the difference over each variable's pairs.
    pub differences: Vec<Estimate>,
}

fn between(first: impl Iterator<Item = f64>, second: impl Iterator<Item = f64>) -> Estimate {
    Estimate::of(first.zip(second).map(|(first, second)| second - first).collect())
}

/// Checks that the draws of some `networks` can be paired.
///
/// # Errors
/// It fails if any two differ in their numbers of variables, chains or draws.
pub fn require_one_run(networks: &[&Posterior]) -> Result<()> {
    let shape = |own: &Posterior| (own.variables(), own.chains(), own.draws());
    ensure!(
        networks.iter().all(|own| shape(own) == shape(networks[0])),
        Stored,
        "the draws are not of one run"
    );
    Ok(())
}

impl<'a> Contrast<'a> {
    /// Pairs the draws.
    ///
    /// # Errors
    /// It fails if the two differ in their numbers of variables, chains or draws.
    pub fn new(samples: [&'a Posterior; 2]) -> Result<Self> {
        require_one_run(&samples)?;
        Ok(Self(samples))
    }

    /// Gives the difference in each given pair's partial correlation.
    ///
    /// # Errors
    /// It fails if a pair names a variable that there is not.
    pub fn pairs(self, pairs: &[(usize, usize)]) -> Result<Vec<Estimate>> {
        let mut estimates = Vec::with_capacity(pairs.len());
        // A batch at a time, so that few traces are held.
        for batch in pairs.chunks(256) {
            let [first, second] = self.0.map(|own| own.try_map_traces(batch, |trace| trace.concat()));
            estimates
                .extend(first?.into_iter().zip(second?).map(|(a, b)| between(a.into_iter(), b.into_iter())));
        }
        Ok(estimates)
    }

    /// Gives the differences in strength.
    pub fn strengths(self, epsilon: f64) -> Strengths {
        Spreads::of(&self.0, epsilon).of_two()
    }
}

/// These are the [`Strengths`] of any number of samples. Among more than two, a difference is between the samples with the
/// largest and the least mean.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs)]
pub struct Spreads {
    pub totals: Vec<Estimate>,
    pub total_difference: Estimate,
    pub differences: Vec<Estimate>,
}

impl Spreads {
    /// The `samples` must be of one run.
    pub fn of(samples: &[&Posterior], epsilon: f64) -> Self {
        let sums = Vec::from_iter(samples.iter().map(|own| own.node_sums(epsilon, |_, _, rho| [rho.abs()])));
        let traces = |value: &dyn Fn(&[[f32; 1]]) -> f64| {
            Vec::from_iter(sums.iter().map(|own| Vec::from_iter(own.iter().map(|draw| value(draw)))))
        };
        // Each pair is in the sums of both its variables.
        let totals = traces(&|draw| 0.5 * draw.iter().map(|sum| f64::from(sum[0])).sum::<f64>());
        let differences =
            parallel::map(0..samples[0].variables(), |j| Self::gap(&traces(&|draw| f64::from(draw[j][0]))));
        Self {
            total_difference: Self::gap(&totals),
            totals: totals.into_iter().map(Estimate::of).collect(),
            differences,
        }
    }

    /// They must be of two samples.
    pub fn of_two(&self) -> Strengths {
        let Self { totals, total_difference, differences } = self.clone();
        Strengths { totals: [totals[0], totals[1]], total_difference, differences }
    }

    /// Gives the difference in one quantity, from each sample's draws of it.
    pub fn gap(traces: &[Vec<f64>]) -> Estimate {
        let mut order = Vec::from_iter(traces.iter().map(|trace| (trace.iter().sum::<f64>(), trace)));
        if order.len() > 2 {
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        between(order[0].1.iter().copied(), order[order.len() - 1].1.iter().copied())
    }
}
