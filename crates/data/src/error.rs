//! What can go wrong.

use pfgraph_text::Message;

/// Why a table could not be used. Each message names the cause and the place.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read.
    #[error("{0}")]
    Io(#[from] std::io::Error),
    /// It is not a table, or an ambiguous one.
    #[error("{0}")]
    Format(String),
    /// It is a table, but cannot be prepared as asked.
    #[error("{0}")]
    Content(String),
    /// One of those two, with a remedy that names settings.
    /// Only the methods of [`Table`](crate::Table) give it.
    #[error("{0}")]
    Remediable(Box<Message>),
    /// Whoever followed the work asked to stop.
    #[error("interrupted")]
    Cancelled,
}

impl Error {
    /// The cause and the remedy, as a value.
    pub fn message(&self) -> Message {
        match self {
            Self::Io(cause) => Message::new("unreadable", cause.to_string()),
            Self::Format(cause) => Message::new("table-format", cause),
            Self::Content(cause) => Message::new("table-content", cause),
            Self::Remediable(message) => (**message).clone(),
            Self::Cancelled => Message::new("interrupted", "interrupted"),
        }
    }

    /// With any remedy in plain words, as the `variant` that callers of the free functions match on.
    pub(crate) fn in_words(self, variant: fn(String) -> Self) -> Self {
        if let Self::Remediable(message) = self { variant(message.to_string()) } else { self }
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self::Remediable(message.into())
    }
}

impl From<pfgraph_formats::Error> for Error {
    fn from(error: pfgraph_formats::Error) -> Self {
        match error {
            pfgraph_formats::Error::Io(cause) => Self::Io(cause),
            pfgraph_formats::Error::Remediable(message) => Self::Remediable(message),
            pfgraph_formats::Error::Cancelled => Self::Cancelled,
            other => Self::Format(other.to_string()),
        }
    }
}
