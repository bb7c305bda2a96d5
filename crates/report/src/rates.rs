//! The false discovery rates that a page offers, and what it says at each.

/// The page's control stops at these, and at the rate of the selected edges.
const ROUND_RATES: [f64; 10] = [0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5];

/// Gives the rates that a page offers beside the `target` at which its edges were selected, from the lowest.
pub fn other_rates(target: f64) -> impl Iterator<Item = f64> {
    ROUND_RATES.into_iter().filter(move |&rate| rate != target)
}

/// A page says this in place of its own words while the reader has chosen one of the [`other_rates`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AtRate {
    /// This is the false discovery rate.
    pub rate: f64,
    /// The page opens with this sentence.
    pub headline: String,
    /// This is the result, in plain words.
    pub summary: Vec<String>,
    /// This is the paragraph for a methods section.
    pub methods: String,
    /// Each network has so many edges. That of the differences or the lags comes first.
    pub edge_counts: Vec<usize>,
    /// On the page of one network, each variable has so many edges.
    pub degrees: Vec<usize>,
    /// On the page of a comparison, this is the table of [totals](crate::Comparison::totals).
    pub totals: Vec<Vec<String>>,
}
