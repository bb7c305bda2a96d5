//! What can go wrong.

use std::{fmt::Display, io};

use pfgraph_text::Message;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// This says why an input could not be read. Each message names the cause and the place.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not give its bytes.
    #[error("{0}")]
    Io(io::Error),
    /// It is damaged, too large, or in no format that is known.
    #[error("{0}")]
    Format(String),
    /// A setting would cure this. A refusal for want of memory has the kind `memory`.
    #[error("{0}")]
    Remediable(Box<Message>),
    /// The [`Follower`](crate::Follower) asked to stop.
    #[error("interrupted")]
    Cancelled,
}

/// One of these errors can travel through a reader, inside one of the system's.
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        cause.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self::Remediable(message.into())
    }
}

/// Makes the error for a file that breaks the rules of its `format`, such as "an xlsx workbook".
pub(crate) fn damaged(format: &str, cause: impl Display) -> Error {
    // A cause may quote the file.
    let cause: String =
        cause.to_string().chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect();
    Error::Format(format!("the input starts as {format}, but is damaged or cut short ({cause})"))
}
