//! One thing that is known of one pair.

use serde::{Deserialize, Serialize};

/// This says how sure a claim is, and which way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    #[default]
    Expected,
    Present,
    Absent,
}

impl Status {
    pub const ALL: [Self; 3] = [Self::Expected, Self::Present, Self::Absent];

    pub fn name(self) -> &'static str {
        ["expected", "present", "absent"][self as usize]
    }

    pub fn of(standing: pfgraph_model::Standing) -> Self {
        match standing {
            pfgraph_model::Standing::Present => Self::Present,
            pfgraph_model::Standing::Absent => Self::Absent,
            _ => Self::Expected,
        }
    }
}

/// This is one line of a list of [known](crate::Known) pairs. In serde it has `from` and `to`, and perhaps `status` and
/// `source`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub(super) from: String,
    pub(super) to: String,
    #[serde(default)]
    pub(super) status: Status,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(super) source: String,
}

impl Claim {
    pub(super) fn new(from: impl Into<String>, to: impl Into<String>, status: Status) -> Self {
        Self { from: from.into(), to: to.into(), status, source: String::new() }
    }

    /// Says that the pair is likelier than others to be an edge. How much likelier is learned, so it may be wrong.
    pub fn expected(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self::new(from, to, Status::Expected)
    }

    /// Says that the pair is an edge. It is in the graph whatever the data show, and does not count as a discovery.
    pub fn present(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self::new(from, to, Status::Present)
    }

    /// Says that the pair is no edge. Its partial correlation is zero whatever the data show.
    pub fn absent(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self::new(from, to, Status::Absent)
    }

    /// Names where an expected pair comes from. How often each source is right is learned apart.
    pub fn according_to(self, source: impl Into<String>) -> Self {
        Self { source: source.into(), ..self }
    }
}
