//! How the rows of a table belong together.

use pfgraph_data::{Grouping, Timing, staged::MOST_GROUPS};

use crate::Kind;

/// This says how the rows of a task's input belong together.
#[derive(Clone, Debug)]
pub enum Structure {
    /// They are one table.
    Table,
    /// They are in groups, of which there may be at most so many.
    Groups(Grouping, usize),
    /// They are a diary.
    Diary(Timing),
}

impl Structure {
    /// Gives that of a comparison of any number of groups that one can have.
    pub fn groups(grouping: Grouping) -> Self {
        Self::Groups(grouping, MOST_GROUPS)
    }

    pub(crate) fn is_diary(&self) -> bool {
        matches!(self, Self::Diary(_))
    }

    /// Gives the kind of its result. Until the table is read, a comparison is known only to have two groups.
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Table => Kind::Fit,
            Self::Groups(..) => Kind::Comparison(2),
            Self::Diary(_) => Kind::Diary,
        }
    }
}
