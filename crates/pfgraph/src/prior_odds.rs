//! The prior odds that each pair's Bayes factor is measured against.
//!
//! A pair's Bayes factor for |ρ| > ε is its posterior odds, p/(1 − p), over the prior odds. Since the share of edges
//! is learned, those are the learned odds: (E + 1)/(P − E + 1), where E is the sum of p over all P pairs. A pair of
//! which the data say nothing has about those odds, and so a factor of about 1. Against the odds before anything was
//! learned, every pair of a dense graph would get credit for the others. Each class of expected pairs has odds of its
//! own by the same formula, in which b replaces the last 1, and `edge_prior` fixes the others'. At an ε above 0.02,
//! its P is multiplied by the share of the edges that are beyond ε. Otherwise one number serves all pairs, so a
//! pair's factor includes what its group says of it.
//!
//! N draws can show posterior odds from 1/N to N. Beyond that the factor is given as that bound, which decides only
//! its own side: a pair that no draw has is absent only if the bound is below 1/10. Nor is a pair present on odds
//! below 5/N, since under tiny prior odds one chance draw would be enough.

use pfgraph_fdr::Evidence;
use pfgraph_model::{KnownPairs, Posterior, Settings, Standing, Symmetric};

/// These are so many pairs, with so many edges expected among them.
#[derive(Clone, Copy, Default)]
struct Tally {
    pairs: f64,
    edges: f64,
}

impl Tally {
    /// Gives the odds of an edge, with one added to the edges and this much `doubt` to the others.
    fn odds(self, doubt: f64) -> f64 {
        (self.edges + 1.0) / (self.pairs - self.edges + doubt)
    }
}

/// Unlisted pairs have one prior odds, and each class of expected pairs has its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PriorOdds {
    /// The model could join so many pairs, known ones included.
    pub pairs: usize,
    pub known: KnownPairs,
    pub unlisted: Evidence,
    classes: Vec<Evidence>,
    /// This is the learned probability of an edge among the unlisted pairs, if there are any.
    pub unlisted_probability: Option<f64>,
}

impl PriorOdds {
    /// Learns them from every pair's probability of a partial correlation beyond ε, but for odds that the prior fixed.
    /// If the model could join only some pairs, they are so many `hypotheses`, and it tried them all.
    pub fn new(
        posterior: &Posterior,
        probabilities: &Symmetric,
        epsilon: f64,
        hypotheses: Option<usize>,
    ) -> Self {
        let known = posterior.known().clone();
        let all = hypotheses.unwrap_or(Symmetric::position(0, posterior.variables()));
        let mut unlisted = Tally { pairs: all as f64, edges: probabilities.listed().iter().sum() };
        let mut listed = Tally::default();
        let mut classes = vec![Tally::default(); known.class_sizes().len()];
        for ((i, k), standing) in known.pairs() {
            let probability = probabilities.get(i, k);
            unlisted.pairs -= 1.0;
            unlisted.edges = (unlisted.edges - probability).max(0.0);
            if let Standing::Expected(class) = standing {
                for tally in [&mut classes[class], &mut listed] {
                    tally.pairs += 1.0;
                    tally.edges += probability;
                }
            }
        }
        // As in the prior, a short list among several borrows the doubt of them all.
        let doubt = if classes.len() > 1 { listed.odds(1.0).recip().max(1.0) } else { 1.0 };
        let evidence = Evidence::new(&[], all, posterior.draws());
        let evidence =
            if posterior.is_pseudo() && hypotheses.is_none() { evidence.screened() } else { evidence };
        let fixed =
            posterior.edge_prior().map(|fixed| fixed * share_beyond(posterior, probabilities, epsilon));
        let learned = unlisted.odds(1.0);
        Self {
            pairs: all,
            known,
            unlisted: evidence.against(fixed.map_or(learned, |fixed| fixed / (1.0 - fixed))),
            classes: classes.iter().map(|class| evidence.against(class.odds(doubt))).collect(),
            unlisted_probability: (unlisted.pairs > 0.0).then(|| learned / (1.0 + learned)),
        }
    }

    /// Gives the evidence for a pair with this standing, unless that settles the matter.
    pub fn of(&self, standing: Option<Standing>) -> Option<Evidence> {
        match standing {
            None => Some(self.unlisted),
            Some(Standing::Expected(class)) => Some(self.classes[class]),
            Some(_) => None,
        }
    }
}

/// Gives the share of the edges that are beyond ε. A fixed probability is that of an edge at the default ε, and the edges' sizes
/// are learned.
fn share_beyond(posterior: &Posterior, probabilities: &Symmetric, epsilon: f64) -> f64 {
    let usual = Settings::default().effective_epsilon();
    if epsilon <= usual {
        return 1.0;
    }
    let edges = |probabilities: &Symmetric| 1.0 + probabilities.listed().iter().sum::<f64>();
    (edges(probabilities) / edges(&posterior.edge_probabilities(usual))).min(1.0)
}
