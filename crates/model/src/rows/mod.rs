//! What a table's rows are worth, when they are not independent draws from one Gaussian.
//!
//! Heavy tails, unequal weights and related rows all widen the noise in S, and the model would explain the excess by
//! edges. Two corrections are fixed before any chain starts: a weight for each row, and the number of independent rows
//! that the table is worth. A kernel then sees only another S and n.
//!
//! | File | Job |
//! |---|---|
//! | `table`, `centred` | Take up to 512 of the columns, and weight and centre them |
//! | `whitening`, `components` | Turn those into residuals that are nearly uncorrelated |
//! | `tails` | Finds the weights for heavy tails from the residuals |
//! | `residuals` | Holds them by rows, and measures how much noise two rows share |
//! | `related` | Adds that up within units and between neighbouring rows |
//! | `copies`, `copula` | Add it up between look-alikes, less what chance gives |
//! | `subjects` | Measures how edges vary between units, for a comparison |
//! | `examination`, `assessment`, `worth` | Have the steps, take them in turn, and hold what they find |
//!
//! Both corrections use z, the residuals of each column on those before it that forward selection picks, at a penalty
//! of log m + log d. That is a sparse Cholesky factor of Ω. Up to 12 large eigenvalues that remain are flattened.
//! Ordinal values enter as their levels' latent means, and missing ones are drawn from those regressions. To count
//! the rows, any hidden causes are first taken out as principal components.
//!
//! **Heavy tails.** A row with d measured cells and the squared distance q = Σ z² has the weight (ν + d)/(ν + q/s).
//! The t likelihood chooses s, and ν from 2 to 120. The first weights come from the medians, and the regressions and
//! the weights are then worked out in turn. They are kept only if the mean of z_j² z_k² is 3% and four standard
//! errors above 1. Columns that are heavy-tailed each by itself fail that test, and weights would join them if they
//! were skewed. Weights that follow the values widen the noise by a sandwich factor, which is (ν + d + 2)/(ν + d)
//! under a true t.
//!
//! **Related rows.** With weighted z, let K_st = ((z_s·z_t)² − Σ_j z_sj² z_tj²) / (d(d − 1)). The sum of K over all
//! related s and t is the sandwich variance of a residual correlation, averaged over the pairs of variables, and m is
//! n² over it. The mean K of unrelated rows is taken off each term, so that a dense graph does not pass for related
//! rows. An excess under 5% is ignored.
//!
//! - s = t: This counts unequal weights, and never for less than Kish's formula.
//! - They are in one unit or sampling unit: None.
//! - They are at most L apart: Lags up to n/10 are taken in widening bands. L ends the last band whose mean K is 3
//!   standard errors high and follows on from nearer ones, or is 4.5 high.
//! - Their residuals have a cosine that an unrelated row would meet once in ten tables: Two tables are drawn from a
//!   Gaussian copula with the same margins. A row with a look-alike in the first is too ordinary to judge by, and
//!   what the others share with the second is subtracted. The excess must be four standard errors, and as large as
//!   what was subtracted. A looser cosine then measures it.
//!
//! In a long table the last rule sets a sample of at least 256 rows beside all others, so the time grows no faster
//! than the rows.
//!
//! The sandwich alone leaves the false discovery rate a little high in three cases, so each has a margin. Their
//! constants were chosen on the study's truths, with other seeds.
//!
//! - Few independent lumps: Their sum has heavier tails than a Gaussian. The excess is raised by 20/m, at most by
//!   half; or by 6 over the number of sampling units.
//! - Missing or ordinal cells: The sampler draws those of related rows apart, which averages away noise that they
//!   share. The excess is raised by f = 1 − h², where h is the share of the latent variance that is seen.
//! - Ordinal rows with units, weights or relations: With few rows for their variables, even independent ones are at
//!   the edge of the rate. m is divided by 1 + 2.5·f·min(d/m, 0.3), with h of the levels alone. In centred units
//!   that is 1 + 4·f·min(d/(h²m), 0.3), and h leaves out the units that are wholly at an item's lowest or highest
//!   level.
//!
//! **Groups of subjects.** In a comparison, a jackknife over units gives the variance of each selected pair's Fisher
//! z. A group is worth at most the reciprocal of those variances' mean, in which each counts by its own size.

mod assessment;
mod centred;
mod components;
mod copies;
mod copula;
mod examination;
mod related;
mod residuals;
mod subjects;
mod table;
mod tails;
mod whitening;
mod worth;

pub use self::{
    copies::LookAlikes,
    tails::Tails,
    worth::{Inflation, Scrutiny, Worth},
};

/// Gives at most `most` positions below `count`, one from each of that many equal stretches. Its place in its stretch
/// varies, so that no period of the table can keep step with them.
fn spread(count: usize, most: usize) -> Vec<usize> {
    let taken = count.min(most);
    let start = |at: usize| (at as u64 * count as u64 / taken as u64) as usize;
    let scrambled = |at: usize| ((at as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
    (0..taken).map(|at| start(at) + scrambled(at) % (start(at + 1) - start(at))).collect()
}

/// Gives the middle one of some numbers, or NaN if there are none.
fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { f64::NAN } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// Gives Φ⁻¹ of a `share`, and a finite number even at 0 and 1.
fn quantile(share: f64) -> f64 {
    std::f64::consts::SQRT_2 * special::Error::inv_error((2.0 * share - 1.0).clamp(-1.0 + 1e-15, 1.0 - 1e-15))
}
