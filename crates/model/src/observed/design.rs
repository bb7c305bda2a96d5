//! What is known of the rows beside their values, and what was found in them.

/// This is what is known of the rows beside their values. Each list has an item for every row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Design<'a> {
    /// A row stands for a part of the population in proportion to its weight.
    pub weights: Option<&'a [f64]>,
    /// This numbers each row's unit, from 0. Each unit has its own means.
    pub units: Option<&'a [u32]>,
    /// Each unit also has its own slope on these times.
    pub trend: Option<&'a [f64]>,
    /// The rows with one number here, from 0, were sampled together. They keep the means of the whole table.
    pub sampling_units: Option<&'a [u32]>,
}

/// An examination of the rows asks for this.
#[derive(Clone, Copy, Debug)]
pub struct Correction<'a> {
    /// Each row has one of these weights against heavy tails, if there are any.
    pub tails: Option<&'a [f64]>,
    /// The rows are worth these degrees of freedom.
    pub count: usize,
}
