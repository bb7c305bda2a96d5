//! How a table differs from Gaussian rows.

use crate::{Error, Result, ensure};

/// With fewer parts than this, the unknown total could stand for any dependence between them.
const FEWEST_PARTS: usize = 3;

/// This says how the table was made from Gaussian rows that are not seen. The default is that it is those rows.
///
/// Row i of that latent table is a mean, the covariates' effects, an offset if it is compositional, the hidden
/// causes' effects, and a draw from N(0, Ω⁻¹). The sampler draws whatever of this is unknown in every sweep.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latent {
    /// These are the variables, counted from 0, that are known only by their order. Default: none.
    pub ordinal: Vec<usize>,
    /// This says whether the other variables are counts or shares of a total that says nothing. Whole
    /// numbers, and shares that were made from some, are taken as multinomial counts. Default: no.
    pub compositional: bool,
    /// This is the number of unobserved causes that act on many variables. Default: 0.
    pub hidden: usize,
}

impl Latent {
    /// Says whether each variable is ordinal, if all this suits a table with `count` degrees of freedom.
    pub(super) fn check(&self, count: usize, variables: usize) -> Result<Vec<bool>> {
        let mut ordinal = vec![false; variables];
        for &variable in &self.ordinal {
            *ordinal.get_mut(variable).ok_or(Error::NoSuchVariable { variable, variables })? = true;
        }
        let parts = ordinal.iter().filter(|&&ordinal| !ordinal).count();
        let has_parts = !self.compositional || parts >= FEWEST_PARTS;
        ensure!(has_parts, Data, "a composition needs at least {FEWEST_PARTS} parts, not {parts}");
        let most = most_hidden(count, variables, self.compositional);
        let table = format!("{variables} variables with {count} degrees of freedom");
        let hidden = self.hidden;
        ensure!(hidden <= most, Settings, "{table} allow at most {most} hidden causes, not {hidden}");
        Ok(ordinal)
    }
}

/// The causes and the offset must leave something of the table.
pub(crate) fn most_hidden(count: usize, variables: usize, compositional: bool) -> usize {
    (count.min(variables) - 1).saturating_sub(compositional.into())
}
