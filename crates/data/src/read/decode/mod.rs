//! The second stage: from a file of any format to a grid of cells. The content says which format it is.

mod delimited;
mod frame;
mod geo;
mod guard;
pub(super) mod memory;
mod npy;
mod ods;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "rds")]
mod rds;
mod request;
mod separator;
#[cfg(feature = "spss")]
mod spss;
mod stata;
mod text;
mod workbook;
mod xls;
mod xlsx;

use self::request::Request;
use super::{
    ReadOptions,
    cells::Lexicon,
    grid::{Grid, Source},
    options::inapplicable,
};
use crate::{Error, remarks::Remarks};

/// A decoder, or an error that names the feature which it needs.
macro_rules! optional {
    ($feature:literal, $decoder:path) => {{
        #[cfg(feature = $feature)]
        let decoder: Decoder = $decoder;
        #[cfg(not(feature = $feature))]
        let decoder: Decoder = |request| {
            let feature = concat!("this build lacks the feature \"", $feature, "\" of pfgraph-data");
            Err(unreadable(&format!("{}, and {feature}", request.format)))
        };
        decoder
    }};
}

type Decoder = fn(Request) -> Result<Grid, Error>;

pub(super) fn decode(
    bytes: Vec<u8>,
    options: &ReadOptions,
    lexicon: &Lexicon,
    limit: u64,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    let sheet = options.sheet.as_deref();
    let grid = match binary_format(&bytes)? {
        Some((format, decoder)) => {
            guard::run(decoder, Request { format, bytes, sheet, lexicon, limit, remarks })?
        }
        None => from_text(&text::decode(bytes, remarks)?, lexicon, remarks)?,
    };
    if sheet.is_some() && grid.source != Source::Sheet {
        return Err(inapplicable("sheet", "the input is no workbook, so it has no sheets"));
    }
    Ok(grid)
}

/// The name and the decoder of the format, unless it is text.
fn binary_format(bytes: &[u8]) -> Result<Option<(&'static str, Decoder)>, Error> {
    let starts = |magic: &[u8]| bytes.starts_with(magic);
    Ok(Some(if starts(b"PK\x03\x04") && ods::is_ods(bytes) {
        ("an ods spreadsheet", ods::cells)
    } else if starts(b"PK\x03\x04") {
        ("an xlsx workbook", xlsx::cells)
    } else if starts(xls::MAGIC) {
        ("an xls workbook", xls::cells)
    } else if starts(npy::MAGIC) {
        ("a NumPy array", npy::cells)
    } else if stata::is_stata(bytes) {
        ("a Stata data set", stata::cells)
    } else if starts(b"$FL2@") || starts(b"$FL3@") {
        ("an SPSS data set", optional!("spss", spss::cells))
    } else if starts(b"X\n\0\0\0") {
        ("an R object", optional!("rds", rds::cells))
    } else if starts(b"PAR1")
        && bytes.get(4..8).is_some_and(|next| next.iter().any(|&byte| byte < 9 || byte == 0x15))
    {
        ("a Parquet file", optional!("parquet", parquet::cells))
    } else {
        return foreign(bytes).map_or(Ok(None), |kind| Err(unreadable(kind)));
    }))
}

/// What the file is, if it is a kind that people try and that cannot be read.
fn foreign(bytes: &[u8]) -> Option<&'static str> {
    let kinds: [(usize, &[u8], &str); 16] = [
        (0, b"\xff\xfe\0\0", "UTF-32 text"),
        (0, b"\0\0\xfe\xff", "UTF-32 text"),
        (0, b"\xfd7zXZ", "xz-compressed"),
        (0, b"\x28\xb5\x2f\xfd", "zstd-compressed"),
        (0, b"7z\xbc\xaf", "a 7z archive"),
        (0, b"%PDF", "a PDF"),
        (0, b"\x89HDF", "an HDF5 file"),
        (0, b"ARROW1", "an Arrow or Feather file"),
        (0, b"MATLAB 5.0", "a MATLAB file"),
        (0, b"A\n2\n", "an R object that was saved as ASCII"),
        (0, b"A\n3\n", "an R object that was saved as ASCII"),
        (0, b"RDX2\n", "an R workspace, not one object from saveRDS"),
        (0, b"RDX3\n", "an R workspace, not one object from saveRDS"),
        (12, b"\xc2\xea\x81\x60", "a SAS data set"),
        (257, b"ustar\0", "a tar archive"),
        (257, b"ustar  \0", "a tar archive"),
    ];
    let found =
        kinds.iter().find(|(at, magic, _)| bytes.get(*at..).is_some_and(|rest| rest.starts_with(magic)));
    found.map(|kind| kind.2)
}

fn unreadable(kind: &str) -> Error {
    Error::Format(format!("the input is {kind}; save it as CSV in UTF-8, or as .xlsx"))
}

fn from_text(text: &str, lexicon: &Lexicon, remarks: &mut Remarks) -> Result<Grid, Error> {
    // Looking for one character is much the faster.
    match text.contains('!').then(|| text.split_once(geo::BEGIN)).flatten() {
        Some((head, rest)) => geo::cells(head, rest, remarks),
        None if is_markup(text.trim()) => {
            Err(Error::Format("the input looks like JSON, XML or HTML; save it as CSV".into()))
        }
        None => separator::cells(text, lexicon, remarks),
    }
}

/// Whether the text is JSON, lines of JSON, XML or HTML. A table may start with "[Na]" or "<name>" too.
fn is_markup(text: &str) -> bool {
    if text.starts_with('<') {
        return text.ends_with('>') && (text.contains("</") || text.contains("/>"));
    }
    let mut depth = 0i64;
    let closes = |byte: u8| {
        depth += i64::from(b"[{".contains(&byte)) - i64::from(b"]}".contains(&byte));
        depth == 0
    };
    text.starts_with(['[', '{'])
        && text.ends_with([']', '}'])
        && text
            .bytes()
            .position(closes)
            .is_none_or(|at| text.as_bytes().get(at + 1).is_none_or(|&next| next == b'\n'))
}
