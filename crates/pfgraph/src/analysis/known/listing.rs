//! Claims as they were given: in a file, by name or by number.

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::{
    Claim,
    lists::{Claims, unusable},
    table,
};
use crate::{Error, Result};

/// These are pairs of variables that are expected to be edges, or known to be edges or not. In serde it is a path, or a list
/// of [claims](Claim).
///
/// ```
/// use pfgraph::{Analysis, Claim, Known};
///
/// let mut analysis = Analysis::default();
/// analysis.model.known = Some(Known::new([
///     Claim::expected("raf", "mek").according_to("KEGG"),
///     Claim::expected("mek", "erk").according_to("KEGG"),
///     Claim::absent("raf", "erk"),
/// ]));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Known(Listing);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Listing {
    File(PathBuf),
    Named(Vec<Claim>),
    /// Each end is a place among so many variables, counted from 0.
    Numbered {
        variables: usize,
        claims: Vec<Claim>,
    },
}

/// A message calls claims this if they come from no file.
const UNNAMED: &str = "the list of known pairs";

impl Known {
    /// Takes the claims. Those that name no variable of the table get a warning, and are left out.
    pub fn new(claims: impl IntoIterator<Item = Claim>) -> Self {
        Self(Listing::Named(claims.into_iter().collect()))
    }

    /// Takes the table at a path, which is read when the analysis runs. It has the columns `from` and `to`, and perhaps
    /// `status` and `source`. It may also be an adjacency matrix with the names in both margins.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Listing::File(path.into()))
    }

    /// Takes the rows of such a table. If it has a number of `variables`, its ends are places among them.
    #[cfg(feature = "bridge")]
    pub(crate) fn of_rows(rows: &[Vec<String>], variables: Option<usize>) -> Result<Self> {
        let claims = table::claims(rows).map_err(|cause| unusable(UNNAMED, cause))?;
        Ok(Self(match variables {
            Some(variables) => Listing::Numbered { variables, claims },
            None => Listing::Named(claims),
        }))
    }

    /// Reads any file, and checks all that can be checked without the variables.
    pub(crate) fn claims(self) -> Result<Claims> {
        match self.0 {
            Listing::File(path) => Claims::new(path.display().to_string(), read(&path)?, None),
            Listing::Named(claims) => Claims::new(UNNAMED.into(), claims, None),
            Listing::Numbered { variables, claims } => Claims::new(UNNAMED.into(), claims, Some(variables)),
        }
    }
}

fn read(path: &Path) -> Result<Vec<Claim>> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
    let rows = pfgraph_data::read_text_rows(file).map_err(|cause| Error::of_table(&name, cause))?;
    table::claims(&rows).map_err(|cause| unusable(&name, cause))
}
