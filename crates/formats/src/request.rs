//! What a read is asked for, and what it gives.

use pfgraph_text::Message;

use crate::{DataFrame, Sheet, Watch};

/// These are the choices that a file can leave open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// This names the sheet of a workbook. It must be given if several have content.
    pub sheet: Option<String>,
    /// This lets a bgzip file be read though it lacks its end marker, and so may be cut short.
    pub allows_no_end_marker: bool,
}

/// This is what an input holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Content {
    /// It is text, whose lines all end in a line feed.
    Text(String),
    /// It is one sheet of a workbook.
    Sheet(Sheet),
    /// It is typed columns.
    Frame(DataFrame),
}

/// This is an input once it has been unpacked and decoded.
#[derive(Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// This is what it holds.
    pub content: Content,
    /// These say how it was understood.
    pub notes: Vec<Message>,
    /// These say what the user should look into.
    pub warnings: Vec<Message>,
}

/// Each stage of one read is given this.
pub(crate) struct Request<'a> {
    pub options: &'a Options,
    pub watch: &'a Watch<'a>,
    pub notes: Vec<Message>,
    pub warnings: Vec<Message>,
}

impl Request<'_> {
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(Message::new("note", note));
    }
}

/// A follower hears of the two long steps under these names.
pub(crate) const READING: &str = "Reading the input";
pub(crate) const DECODING: &str = "Reading the columns";
