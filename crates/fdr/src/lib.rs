//! Decisions at a stated false discovery rate, from any model's posterior probabilities.
//!
//! The input is one probability per hypothesis that it is a real effect. The posterior false
//! discovery rate (FDR) of a set is the mean of 1 − p over it (Newton et al. 2004; Müller et al.
//! 2004). It is a statement under the model's prior. [`Evidence`] says of each hypothesis whether it is present, absent or
//! undecided.
//!
//! ```
//! let selection = pfgraph_fdr::select(&[0.99, 0.2, 0.85, 0.6], 0.10)?;
//! assert_eq!(selection.selected, [0, 2]);
//! assert!((selection.fdr - 0.08).abs() < 1e-12);
//! # Ok::<(), pfgraph_fdr::Error>(())
//! ```

mod evidence;

pub use evidence::{BayesFactor, Bound, DECISIVE, Evidence, Verdict};

/// Rounding in a sum of probabilities must not turn away a set that meets its target exactly.
const SLACK: f64 = 1e-12;

/// [`select`] takes no probability at or below this, whatever the target.
pub const FLOOR: f64 = 0.5;

/// Why no decision could be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A probability is not in [0, 1].
    #[error("probability {index} is {value}, which is not between 0 and 1")]
    Probability {
        /// Its position, from 0.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// The target is not in (0, 1).
    #[error("the false discovery rate must lie strictly between 0 and 1, not {0}")]
    Target(f64),
    /// [`select_on_grid`] had nothing to choose from.
    #[error("the grid is empty")]
    EmptyGrid,
}

/// The hypotheses declared real, and the error rates of that decision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// Positions of the selected probabilities, most probable first.
    pub selected: Vec<usize>,
    /// Posterior false discovery rate: the mean of 1 − p over the selected; 0 if there are none.
    pub fdr: f64,
    /// Posterior false non-discovery rate: the mean of p over the rest; 0 if there are none.
    pub fnr: f64,
}

/// One point of [`curve`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The smallest probability in the set.
    pub threshold: f64,
    /// The size of the set.
    pub discoveries: usize,
    /// Its posterior false discovery rate.
    pub fdr: f64,
}

/// The largest top set whose posterior FDR is at most `target`, among probabilities above ½.
///
/// Equal probabilities enter together or not at all, so their order does not matter. Without the
/// floor of ½, many certain discoveries would pay for others that are more likely false than true.
///
/// # Errors
/// If the target is not between 0 and 1, or a probability is outside them.
pub fn select(probabilities: &[f64], target: f64) -> Result<Selection, Error> {
    check_target(target)?;
    let mut order = ranked(probabilities, FLOOR)?;
    let last = top_sets(probabilities, &order).take_while(|point| point.fdr <= target + SLACK).last();
    order.truncate(last.map_or(0, |point| point.discoveries));
    Ok(Selection::of(probabilities, order))
}

/// Every probability above 1 − `target`. Its posterior FDR is always under the target.
///
/// # Errors
/// If the target is not between 0 and 1, or a probability is outside them.
pub fn select_certain(probabilities: &[f64], target: f64) -> Result<Selection, Error> {
    check_target(target)?;
    Ok(Selection::of(probabilities, ranked(probabilities, 1.0 - target)?))
}

/// The rule of Chandra, Müller and Sarkar, as their code runs it.
///
/// `grid` yields the probabilities under each of several null hypotheses, such as |ρ| ≤ ε for each
/// of [`paper_grid`]. This applies [`select_certain`] to each, and returns the position and the
/// selection of the one whose posterior FDR is largest (the first, in a tie).
///
/// # Errors
/// As [`select_certain`], or if the grid is empty.
pub fn select_on_grid<P: AsRef<[f64]>>(
    grid: impl IntoIterator<Item = P>,
    target: f64,
) -> Result<(usize, Selection), Error> {
    let mut best: Option<(usize, Selection)> = None;
    for (position, probabilities) in grid.into_iter().enumerate() {
        let selection = select_certain(probabilities.as_ref(), target)?;
        if best.as_ref().is_none_or(|(_, best)| selection.fdr > best.fdr) {
            best = Some((position, selection));
        }
    }
    best.ok_or(Error::EmptyGrid)
}

/// The 15 values of ε, from 0.05 to 0.30, that the paper's rule chooses among.
pub fn paper_grid() -> Vec<f64> {
    (0..15).map(|i| 0.05 + 0.25 * f64::from(i) / 14.0).collect()
}

/// Discoveries against posterior FDR: one point for each distinct positive probability, from the
/// largest down.
///
/// # Errors
/// If a probability is not from 0 to 1.
pub fn curve(probabilities: &[f64]) -> Result<Vec<CurvePoint>, Error> {
    Ok(top_sets(probabilities, &ranked(probabilities, 0.0)?).collect())
}

impl Selection {
    fn of(probabilities: &[f64], selected: Vec<usize>) -> Self {
        let found: f64 = selected.iter().map(|&i| probabilities[i]).sum();
        let missed = (probabilities.iter().sum::<f64>() - found).max(0.0);
        let rest = probabilities.len() - selected.len();
        Self {
            fdr: (selected.len() as f64 - found) / selected.len().max(1) as f64,
            fnr: if rest == 0 { 0.0 } else { missed / rest as f64 },
            selected,
        }
    }
}

fn check_target(target: f64) -> Result<(), Error> {
    if target > 0.0 && target < 1.0 { Ok(()) } else { Err(Error::Target(target)) }
}

/// Positions of the probabilities above `floor`, largest first.
fn ranked(probabilities: &[f64], floor: f64) -> Result<Vec<usize>, Error> {
    let mut order = Vec::new();
    for (index, &value) in probabilities.iter().enumerate() {
        if !(0.0..=1.0).contains(&value) {
            return Err(Error::Probability { index, value });
        }
        if value > floor {
            order.push(index);
        }
    }
    order.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
    Ok(order)
}

fn top_sets(probabilities: &[f64], order: &[usize]) -> impl Iterator<Item = CurvePoint> {
    let (mut discoveries, mut expected_false) = (0, 0.0);
    order.chunk_by(|&a, &b| probabilities[a] == probabilities[b]).map(move |ties| {
        let threshold = probabilities[ties[0]];
        discoveries += ties.len();
        expected_false += (1.0 - threshold) * ties.len() as f64;
        CurvePoint { threshold, discoveries, fdr: expected_false / discoveries as f64 }
    })
}
