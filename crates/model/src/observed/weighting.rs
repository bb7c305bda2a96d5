//! How weighted rows are held.
//!
//! A row's log-likelihood counts in proportion to its weight, and the weights add up to what the rows are worth. So the
//! table holds each row times its weight's root, and its plain cross-product is the weighted S. What is unknown of a row
//! is drawn as if it had no weight, and is then multiplied by that root.

/// These are the factors by which the rows are held.
#[derive(Clone, Debug)]
pub(crate) struct Weighting {
    /// This has each row's whole factor.
    pub roots: Vec<f64>,
    /// This has the factor without the weight for heavy tails. That weight undoes a scale of the row's own, and so its
    /// Gaussian unknowns have the same spread as any other row's.
    pub gaussian_roots: Vec<f64>,
    /// This is the root of the mean weight.
    pub typical: f64,
}

impl Weighting {
    /// Gives the factors of these `rows` alone.
    pub fn on_rows(&self, rows: &[usize]) -> Self {
        let part = |all: &[f64]| rows.iter().map(|&row| all[row]).collect();
        Self { roots: part(&self.roots), gaussian_roots: part(&self.gaussian_roots), ..*self }
    }
}
