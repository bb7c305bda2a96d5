//! What a decoder is given, and how it fails.

use std::fmt::Display;

use crate::{Error, read::cells::Lexicon, remarks::Remarks};

/// A file in a binary format.
pub(super) struct Request<'a> {
    /// Such as "an xlsx workbook".
    pub format: &'static str,
    pub bytes: Vec<u8>,
    pub sheet: Option<&'a str>,
    #[cfg_attr(not(feature = "spss"), expect(dead_code))]
    pub lexicon: &'a Lexicon,
    pub limit: u64,
    pub remarks: &'a mut Remarks,
}

/// The error for a file that breaks its format's rules.
pub(super) fn damaged(format: &str, cause: impl Display) -> Error {
    // A cause may quote the file.
    let cause: String =
        cause.to_string().chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect();
    Error::Format(format!("the input starts as {format}, but is damaged or cut short ({cause})"))
}
