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
