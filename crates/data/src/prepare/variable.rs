//! A variable between the steps of preparation.

use crate::{
    frozen::{Step, Words},
    table::{Cells, Column},
};

#[derive(Clone)]
pub(super) struct Variable {
    pub name: String,
    /// Its column had this place among those that were chosen.
    pub place: usize,
    pub values: Vec<f64>,
    /// The user wants it, whatever the rules find.
    pub is_kept: bool,
    /// A warning has said that others determine it.
    pub is_warned_of: bool,
    pub is_declared_ordinal: bool,
    /// It is a nominal variable of two levels, and so never ordinal.
    pub is_binary_nominal: bool,
    /// Its source or its words say that its values are in order.
    pub has_known_order: bool,
    /// It is a part of this block of a composition.
    pub block: Option<usize>,
    pub profile: Profile,
    pub observed: Option<Observed>,
    /// Only a diary keeps these: the values before anything was regressed out.
    pub uncentred: Vec<f64>,
    /// The mean and the standard deviation, before the last regression.
    pub moments: (f64, f64),
    /// Its column had these words, and this value in its first row.
    pub words: Words,
    pub first: f64,
    /// These steps have been taken from the values that were read.
    pub steps: Vec<Step>,
}

impl Variable {
    pub fn new(column: &Column, place: usize, values: Vec<f64>) -> Self {
        Self {
            name: column.name.clone(),
            place,
            words: column.levels.as_deref().cloned().unwrap_or_else(|| Words::of_scale(&column.words)),
            first: values.first().copied().unwrap_or(f64::NAN),
            steps: Vec::new(),
            values,
            is_kept: column.is_kept,
            is_warned_of: false,
            is_declared_ordinal: column.is_ordinal,
            is_binary_nominal: column.nominal.is_some() && matches!(column.cells, Cells::Answers(_)),
            has_known_order: column.is_ordinal || matches!(column.cells, Cells::Answers(_)),
            block: column.block,
            profile: Profile::default(),
            observed: None,
            uncentred: Vec::new(),
            moments: (0.0, 1.0),
        }
    }
}

/// What a variable's values were like before anything was regressed out.
#[derive(Clone, Default)]
pub(super) struct Profile {
    pub has_few_values: bool,
    pub is_piled: bool,
    pub is_positive: bool,
    pub is_count: bool,
    pub is_skewed_count: bool,
}

/// Those values, if the variable is ordinal or a part of a composition.
#[derive(Clone)]
pub(super) struct Observed {
    pub values: Vec<f64>,
    pub is_ordinal: bool,
}
