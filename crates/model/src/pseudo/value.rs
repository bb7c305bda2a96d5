//! An edge's partial correlation, from the regressions at its two ends.

/// No draw is ±1.
const LARGEST: f64 = 1.0 - 1e-6;

/// What one end's regression says.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// Of the other end.
    pub slope: f64,
    /// The slope's variance, over the residual variance.
    pub spread: f64,
    pub residual_variance: f64,
}

/// A draw of ρ, from a standard normal `noise` and the number of rows that the pair has.
///
/// Each end estimates ρ by its slope times σ_other/σ_own, with a variance v. The two are weighted by 1/v. Their
/// covariance is n·v₁v₂(1 − 2ρ²)/(1 − ρ²), and unequal weights let in the error of the ratio of the σs. Between two
/// variables alone the total is the usual (1 − ρ²)²/n. The noise is added to Fisher's z.
pub(super) fn draw([one, other]: [End; 2], rows: f64, noise: f64) -> f64 {
    let ratio = (other.residual_variance / one.residual_variance).sqrt();
    let (v1, v2) = (one.spread * other.residual_variance, other.spread * one.residual_variance);
    let (w1, w2) = (v2 / (v1 + v2), v1 / (v1 + v2));
    let rho = (w1 * one.slope * ratio + w2 * other.slope / ratio).clamp(-LARGEST, LARGEST);
    let left = 1.0 - rho * rho;
    let covariance = (rows * v1 * v2 * (2.0 - 1.0 / left)).clamp(-(v1 * v2).sqrt(), (v1 * v2).sqrt());
    let variance =
        w1 * w1 * v1 + w2 * w2 * v2 + 2.0 * w1 * w2 * covariance + ((w1 - w2) * rho).powi(2) * left / rows;
    // Near ±1 the formula is a small difference of large terms, but z can be no less certain than with no neighbours.
    let deviation = (variance.max(0.0).sqrt() / left).min((v1.max(v2) / left).max(1.0 / rows).sqrt());
    (rho.atanh() + deviation * noise).tanh()
}
