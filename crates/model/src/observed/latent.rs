//! How a table differs from Gaussian rows.

use crate::{Error, Result, ensure};

/// With fewer parts than this, the unknown total could stand for any dependence between them.
const FEWEST_PARTS: usize = 3;

/// This says how the table was made from Gaussian rows that are not seen. The default is that it is those rows.
///
/// Row i of that latent table is a mean, the covariates' effects, an offset for each block of a composition, the
/// hidden causes' effects, and a draw from N(0, Ω⁻¹). The sampler draws whatever of this is unknown in every sweep.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latent {
    /// These are the variables, counted from 0, that are known only by their order. Default: none.
    pub ordinal: Vec<usize>,
    /// This says whether the other variables are counts or shares of a total that says nothing. Whole
    /// numbers, and shares that were made from some, are taken as multinomial counts. Default: no.
    pub compositional: bool,
    /// If it is compositional and there are any of these, only they are parts, and each list has a total of its own. The
    /// variables in none are measurements. Default: none, which makes one block of all that are not ordinal.
    pub blocks: Vec<Vec<usize>>,
    /// This is the number of unobserved causes that act on many variables. Default: 0.
    pub hidden: usize,
}

/// These are the variables that are not observed as they are.
pub(crate) struct Kinds {
    pub is_ordinal: Vec<bool>,
    /// Each has the parts that share an offset.
    pub blocks: Vec<Vec<usize>>,
}

impl Latent {
    /// Gives the kinds of the variables, if all this suits a table with `count` degrees of freedom.
    pub(crate) fn check(&self, count: usize, variables: usize) -> Result<Kinds> {
        let mut is_ordinal = vec![false; variables];
        for &variable in &self.ordinal {
            *is_ordinal.get_mut(variable).ok_or(Error::NoSuchVariable { variable, variables })? = true;
        }
        let blocks = match (self.compositional, &self.blocks[..]) {
            (false, _) => Vec::new(),
            (true, []) => vec![(0..variables).filter(|&j| !is_ordinal[j]).collect()],
            (true, blocks) => blocks.to_vec(),
        };
        let mut is_taken = is_ordinal.clone();
        for block in &blocks {
            let parts = block.len();
            ensure!(
                parts >= FEWEST_PARTS,
                Data,
                "a composition needs at least {FEWEST_PARTS} parts, not {parts}"
            );
            for &variable in block {
                let is_taken =
                    is_taken.get_mut(variable).ok_or(Error::NoSuchVariable { variable, variables })?;
                let number = variable + 1;
                ensure!(
                    !std::mem::replace(is_taken, true),
                    Data,
                    "column {number} is a part twice, or ordinal too"
                );
            }
        }
        let most = most_hidden(count, variables, blocks.len());
        let table = format!("{variables} variables with {count} degrees of freedom");
        let hidden = self.hidden;
        ensure!(hidden <= most, Settings, "{table} allow at most {most} hidden causes, not {hidden}");
        Ok(Kinds { is_ordinal, blocks })
    }
}

/// The causes and the `offsets` must leave something of the table.
pub(crate) fn most_hidden(count: usize, variables: usize, offsets: usize) -> usize {
    (count.min(variables) - 1).saturating_sub(offsets)
}
