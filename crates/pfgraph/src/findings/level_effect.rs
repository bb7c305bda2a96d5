//! What one level of a nominal variable does.

/// This is what one level of a nominal variable does to a variable that it has an edge to, with all the others held fixed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelEffect {
    /// This is the nominal variable's position.
    pub variable: usize,
    /// This is the level's label.
    pub level: String,
    /// So many rows have it.
    pub rows: usize,
    /// This is the other variable's position.
    pub other: usize,
    /// If that is nominal too, the effect is on the probability of this level of it.
    pub other_level: Option<String>,
    /// The other's mean is this much higher at this level than on average over the rows. It is in the units that the other was
    /// fitted in, which for an ordinal variable are latent standard deviations.
    pub effect: f64,
    /// This is its central 95% interval.
    pub interval: (f64, f64),
}
