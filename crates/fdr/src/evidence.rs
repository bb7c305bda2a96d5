//! Whether an effect is present, is absent, or the data cannot tell.

/// A Bayes factor above this means present, and one below its reciprocal absent.
pub const DECISIVE: f64 = 10.0;

/// An effect is present only if about this many draws have it. Where the prior odds are tiny, one chance draw would
/// otherwise be enough.
const FEWEST_DRAWS: f64 = 5.0;

/// What a Bayes factor says of an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is above [`DECISIVE`].
    Present,
    /// It is neither, or the draws are too few to show that it is.
    Undecided,
    /// It is below 1/[`DECISIVE`].
    Absent,
}

impl Verdict {
    /// All three, from the most evidence for the effect to the least.
    pub const ALL: [Self; 3] = [Self::Present, Self::Undecided, Self::Absent];

    /// `present`, `undecided` or `absent`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Present => "present",
            Self::Undecided => "undecided",
            Self::Absent => "absent",
        }
    }
}

/// The side on which a Bayes factor lies of the most extreme one that the draws can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// Every draw has the effect, or nearly.
    AtLeast,
    /// None has it, or nearly.
    AtMost,
}

impl Bound {
    /// `at least` or `at most`.
    pub fn name(self) -> &'static str {
        if self == Self::AtLeast { "at least" } else { "at most" }
    }
}

/// The evidence for one effect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BayesFactor {
    /// Its posterior odds over its prior odds. It is positive and finite.
    pub value: f64,
    /// Whether the number of draws bounds it.
    pub bound: Option<Bound>,
    /// Its class.
    pub verdict: Verdict,
}

/// Turns probabilities into Bayes factors, where the share of real effects is learned.
///
/// The prior odds are the learned ones: the expected number of real effects to that of the others, with one added to
/// each. A hypothesis of which the data say nothing has about those odds, and so a factor of about 1. Against the odds
/// before anything was learned, it would get credit for what the others show.
///
/// ```
/// use pfgraph_fdr::{Bound, Evidence, Verdict};
///
/// let evidence = Evidence::new(&[1.0, 0.25, 0.75], 10, 100);
/// assert_eq!(evidence.prior_odds(), 3.0 / 9.0);
/// assert_eq!((evidence.of(0.25).value, evidence.of(0.25).verdict), (1.0, Verdict::Undecided));
/// assert_eq!((evidence.of(1.0).value, evidence.of(1.0).bound), (300.0, Some(Bound::AtLeast)));
/// assert_eq!(evidence.of(0.0).verdict, Verdict::Absent);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Evidence {
    prior_odds: f64,
    /// Posterior odds lie between this and its reciprocal.
    most_odds: f64,
    shows_absence: bool,
}

/// What is no probability counts as the nearest one, and NaN as 0.
fn within_range(probability: f64) -> f64 {
    if probability > 0.0 { probability.min(1.0) } else { 0.0 }
}

impl Evidence {
    /// For so many `hypotheses`, with these `probabilities` from so many `draws`. Any others have probability 0.
    pub fn new(probabilities: &[f64], hypotheses: usize, draws: usize) -> Self {
        let real: f64 = probabilities.iter().copied().map(within_range).sum();
        let others = hypotheses.max(probabilities.len()) as f64 - real;
        Self {
            prior_odds: (real + 1.0) / (others + 1.0),
            most_odds: draws.max(1) as f64,
            shows_absence: true,
        }
    }

    /// For hypotheses whose prior odds are these, and not the learned ones. Odds that are not from 1e-100 to 1e100 count as
    /// the nearer of those.
    pub fn against(self, prior_odds: f64) -> Self {
        Self { prior_odds: if prior_odds > 1e-100 { prior_odds.min(1e100) } else { 1e-100 }, ..self }
    }

    /// For a sampler that does not try every hypothesis. It calls none absent.
    pub fn screened(self) -> Self {
        Self { shows_absence: false, ..self }
    }

    /// The odds that every factor is measured against.
    pub fn prior_odds(self) -> f64 {
        self.prior_odds
    }

    /// The evidence for a hypothesis with this posterior probability. N draws show odds from 1/N to N.
    ///
    /// It stays undecided if a bound leaves its class open, or if a large factor rests on fewer than five draws.
    pub fn of(self, probability: f64) -> BayesFactor {
        let (probability, most) = (within_range(probability), self.most_odds);
        let (odds, bound) = match probability / (1.0 - probability) {
            odds if odds > most => (most, Some(Bound::AtLeast)),
            odds if odds < 1.0 / most => (1.0 / most, Some(Bound::AtMost)),
            odds => (odds, None),
        };
        let value = odds / self.prior_odds;
        let verdict = if value > DECISIVE && odds * most >= FEWEST_DRAWS {
            Verdict::Present
        } else if value < 1.0 / DECISIVE && bound != Some(Bound::AtLeast) && self.shows_absence {
            Verdict::Absent
        } else {
            Verdict::Undecided
        };
        BayesFactor { value, bound, verdict }
    }
}
