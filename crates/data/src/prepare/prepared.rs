//! What preparation ends with.

use pfgraph_parallel as parallel;
use pfgraph_text::Message;
use serde::{Deserialize, Serialize};

use super::{
    Nominal, Recipe, composition, freeze::freeze, latent, parts::Part, signs, variable::Variable, work::Work,
};
use crate::{
    Error, SetAside, design::RowDesign, frozen::Frozen, remarks::Remarks, sign::Sign, table::Origin,
};

/// Columns are turned into rows so many rows at a time, which stay in the cache.
const BAND: usize = 64;

/// Where the variables of a prepared table lay, once they were transformed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Margins {
    /// Each variable's mean.
    pub means: Vec<f64>,
    /// The position and the standard deviation of each ordinal variable. A model has it in units of that.
    pub ordinal: Vec<(usize, f64)>,
}

/// A matrix that is ready to be modelled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prepared {
    /// The variables' names.
    pub names: Vec<String>,
    /// The observations one after another, with the means and covariates regressed out. NaN is missing.
    pub values: Vec<f64>,
    /// What was regressed out besides the mean, as numeric columns.
    pub covariates: Vec<Vec<f64>>,
    /// The rows, less the rank of the regression.
    pub degrees_of_freedom: usize,
    /// The positions of the ordinal variables.
    pub ordinal: Vec<usize>,
    /// These are the nominal variables. Nothing is regressed out of their `values`, and their means are given as 0.
    pub nominal: Vec<Nominal>,
    /// Whether some of the others are the parts of a composition. Their `values` are then logarithms.
    pub compositional: bool,
    /// These are the positions of those parts, for each block that has a total of its own.
    pub blocks: Vec<Vec<usize>>,
    /// If either is so: as `values`, but with those variables as they were observed. The sampler needs these.
    pub observed: Option<Vec<f64>>,
    /// What new rows are measured from.
    pub margins: Margins,
    /// Each row's position in the table, from 0. There are none for the rows that stand for a correlation matrix.
    pub positions: Vec<usize>,
    /// These are all the columns that were set aside unasked.
    pub set_aside: Vec<SetAside>,
    /// What was read, what was done to it, and what was set aside.
    pub notes: Vec<String>,
    /// The same notes as values. One that tells what a [`Rule`](crate::Rule) did names the setting that undoes it.
    pub remarks: Vec<Message>,
    /// What the user should look into.
    pub warnings: Vec<String>,
    /// The same warnings as values, each with its cause and remedy.
    pub messages: Vec<Message>,
    /// These variables are nominal with two levels, and are taken as numbers.
    #[doc(hidden)]
    pub binary_nominal: Vec<usize>,
    /// The table shows these signs.
    #[doc(hidden)]
    pub signs: Vec<Sign>,
    /// The rows have these units and weights.
    #[doc(hidden)]
    pub design: RowDesign,
    /// New rows are put on the same scales by this. A diary has none.
    #[doc(hidden)]
    pub frozen: Option<std::sync::Arc<Frozen>>,
    /// The rows are those of a condensed matrix, and stand for this many.
    #[doc(hidden)]
    pub stand_for: Option<usize>,
}

impl Prepared {
    /// The number of observations.
    pub fn rows(&self) -> usize {
        self.values.len() / self.names.len().max(1)
    }

    /// The number of missing cells.
    pub fn missing(&self) -> usize {
        self.values.iter().filter(|x| x.is_nan()).count()
    }

    /// Gives the warning on heavy tails that is left once the rows have these `weights` against them.
    #[doc(hidden)]
    pub fn tails_beside(&self, weights: &[f64]) -> Option<Message> {
        let is_latent = |j: usize| {
            self.ordinal.contains(&j)
                || self.binary_nominal.contains(&j)
                || self.nominal.iter().any(|own| own.variable == j)
                || self.blocks.iter().any(|block| block.contains(&j))
        };
        signs::tails::beside_weights(&self.names, &self.values, &is_latent, weights)
            .map(|symptom| symptom.message)
    }
}

/// Gives one `column` of each variable, row after row.
pub(super) fn by_rows(variables: &[Variable], column: fn(&Variable) -> &[f64]) -> Vec<f64> {
    let columns: Vec<&[f64]> = variables.iter().map(column).collect();
    let mut values = vec![0.0; columns.first().map_or(0, |first| first.len()) * columns.len()];
    parallel::for_each(
        values.chunks_mut(BAND * columns.len().max(1)).zip((0..).step_by(BAND)),
        |(band, first)| {
            for (at, column) in columns.iter().enumerate() {
                band[at..]
                    .iter_mut()
                    .step_by(columns.len())
                    .zip(&column[first..])
                    .for_each(|(cell, value)| *cell = *value);
            }
        },
    );
    values
}

pub(super) fn assemble(mut part: Part, recipe: &Recipe, signs: Vec<Sign>) -> Result<Prepared, Error> {
    let nominal = part.work.place_nominal();
    let frozen = (!part.work.is_diary()).then(|| freeze(&part, recipe).into());
    let observations = part.observations();
    let stand_for = (observations > part.work.rows()).then_some(observations);
    let Part {
        work: Work { variables, covariates, mut positions, mut design, mut remarks, .. },
        table,
        rank,
        ..
    } = part;
    design.suspects.clear();
    design.diary_advice = None;
    if matches!(table.origin, Origin::Drawn { .. }) {
        positions.clear();
    }
    let ordinal = latent::conclude(&variables, recipe, &mut remarks);
    let blocks = composition::conclude(&variables, recipe, &mut remarks)?;
    let margins = Margins {
        means: variables.iter().map(|variable| variable.moments.0).collect(),
        ordinal: ordinal.iter().map(|&j| (j, variables[j].moments.1.min(f64::MAX))).collect(),
    };
    let Remarks { notes: remarks, plain_notes: notes, warnings: messages, columns_aside: set_aside, .. } =
        remarks;
    let observed = || {
        by_rows(&variables, |variable| match &variable.observed {
            Some(kept) => &kept.values,
            None if variable.uncentred.is_empty() => &variable.values,
            None => &variable.uncentred,
        })
    };
    Ok(Prepared {
        values: by_rows(&variables, |variable| &variable.values),
        observed: (!blocks.is_empty() || !ordinal.is_empty() || design.occasions.is_some()).then(observed),
        binary_nominal: (0..variables.len()).filter(|&j| variables[j].is_binary_nominal).collect(),
        names: variables.into_iter().map(|variable| variable.name).collect(),
        covariates,
        degrees_of_freedom: observations - rank,
        ordinal,
        nominal,
        compositional: !blocks.is_empty(),
        blocks,
        set_aside,
        margins,
        positions,
        notes,
        remarks,
        warnings: messages.iter().map(Message::to_string).collect(),
        messages,
        signs,
        design,
        frozen,
        stand_for,
    })
}
