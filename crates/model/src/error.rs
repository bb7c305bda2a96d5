//! What can go wrong.

use pfgraph_text::Message;

/// Returns the error of this `$kind`, with a formatted message, unless a condition `$holds`.
macro_rules! ensure {
    ($holds:expr, $kind:ident, $($message:tt)+) => {
        if !$holds {
            return Err($crate::Error::$kind(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// This says why a model could not be fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix cannot be modelled.
    #[error("{0}")]
    Data(String),
    /// A setting is out of range, or contradicts another.
    #[error("{0}")]
    Settings(String),
    /// A checkpoint or a stored posterior is inconsistent, or belongs to another run.
    #[error("{0}")]
    Stored(String),
    /// A matrix that must be positive definite was not, in floating point.
    #[error(
        "the sampler broke down numerically: either some variables are almost exact combinations \
         of others, or the prior gave a variance that is not positive and finite"
    )]
    Numerical,
    /// The observer asked to stop.
    #[error("the run was interrupted")]
    Cancelled,
    /// Links were asked for with a setting that cannot serve them.
    #[error("{0}")]
    Links(Box<Message>),
    /// The `pseudo` kernel was asked for with a setting or a table that it cannot serve.
    #[error("{0}")]
    Kernel(Box<Message>),
    /// A position is beyond the last variable.
    #[error("there is no variable {variable}: there are {variables}, counted from 0")]
    NoSuchVariable {
        /// This is the position.
        variable: usize,
        /// This is the number of variables.
        variables: usize,
    },
}
