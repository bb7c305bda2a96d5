//! A decoder for each format, and how each format is known.

mod guard;
#[cfg(feature = "hdf5")]
pub(crate) mod hdf5;
pub(crate) mod market;
pub(crate) mod npy;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod rds;
mod spss;
mod stata;
pub(crate) mod tenx;
pub(crate) mod workbook;

use crate::{
    Content,
    error::{Error, Result},
    request::Request,
    unpack::Packing,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Text,
    Packed(Packing),
    Zip,
    Tar,
    Xls,
    Npy,
    Market,
    Stata,
    Spss,
    Rds,
    #[cfg(feature = "parquet")]
    Parquet,
    #[cfg(feature = "hdf5")]
    Hdf5,
    /// People try this kind of file, and it cannot be read.
    Foreign(&'static str),
}

/// Each of these kinds has its mark so many bytes from the start. The first few are read if the build has their feature.
const FOREIGN: [(usize, &[u8], &str); 14] = [
    (0, b"\xfd7zXZ", "xz-compressed, and this build lacks the feature \"xz\", or \"rds\" of pfgraph"),
    (0, HDF5, "an HDF5 file, and this build lacks the feature \"hdf5\""),
    (0, b"\xff\xfe\0\0", "UTF-32 text"),
    (0, b"\0\0\xfe\xff", "UTF-32 text"),
    (0, b"\x28\xb5\x2f\xfd", "zstd-compressed"),
    (0, b"7z\xbc\xaf", "a 7z archive"),
    (0, b"%PDF", "a PDF"),
    (0, b"ARROW1", "an Arrow or Feather file"),
    (0, b"MATLAB 5.0", "a MATLAB file"),
    (0, b"A\n2\n", "an R object that was saved as ASCII"),
    (0, b"A\n3\n", "an R object that was saved as ASCII"),
    (0, b"RDX2\n", "an R workspace, not one object from saveRDS"),
    (0, b"RDX3\n", "an R workspace, not one object from saveRDS"),
    (12, b"\xc2\xea\x81\x60", "a SAS data set"),
];

const HDF5: &[u8] = b"\x89HDF";

impl Format {
    /// Gives the format of a file that starts with these bytes.
    pub fn of(head: &[u8]) -> Self {
        let has = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
        // The name of a text's first column may be PAR1.
        let is_parquet = has(0, b"PAR1")
            && head.get(4..8).is_some_and(|next| next.iter().any(|&byte| byte < 9 || byte == 0x15));
        if let Some(packing) = Packing::of(head) {
            return Self::Packed(packing);
        }
        match head {
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            _ if has(257, b"ustar\0") || has(257, b"ustar  \0") => Self::Tar,
            _ if has(0, workbook::XLS_MARK) => Self::Xls,
            _ if has(0, npy::MARK) => Self::Npy,
            _ if market::is_market(head) => Self::Market,
            _ if stata::is_stata(head) => Self::Stata,
            _ if has(0, b"$FL2@") || has(0, b"$FL3@") => Self::Spss,
            _ if has(0, b"X\n\0\0\0") => Self::Rds,
            #[cfg(feature = "parquet")]
            _ if is_parquet => Self::Parquet,
            #[cfg(not(feature = "parquet"))]
            _ if is_parquet => Self::Foreign("a Parquet file, and this build lacks the feature \"parquet\""),
            #[cfg(feature = "hdf5")]
            _ if has(0, HDF5) => Self::Hdf5,
            _ => FOREIGN
                .iter()
                .find(|kind| has(kind.0, kind.1))
                .map_or(Self::Text, |kind| Self::Foreign(kind.2)),
        }
    }

    /// Says whether it is dealt with as it arrives, so that the file is never held.
    pub fn is_streamed(self) -> bool {
        matches!(self, Self::Tar | Self::Npy | Self::Market | Self::Foreign(_))
    }
}

/// Decodes a binary file that must be held whole.
pub(crate) fn whole(format: Format, bytes: Vec<u8>, request: &mut Request) -> Result<Content> {
    match format {
        Format::Xls => workbook::from_xls(&bytes, request).map(Content::Sheet),
        Format::Stata => stata::frame(&bytes, request).map(Content::Frame),
        Format::Spss => spss::frame(&bytes, request).map(Content::Frame),
        Format::Rds => rds::frame(&bytes, request).map(Content::Frame),
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::frame(std::io::Cursor::new(bytes), request).map(Content::Frame),
        #[cfg(feature = "hdf5")]
        Format::Hdf5 => hdf5::from_bytes(bytes, request).map(Content::Frame),
        _ => Err(unreadable("in no format that is known")),
    }
}

pub(crate) fn unreadable(kind: &str) -> Error {
    Error::Format(format!("the input is {kind}; save it as CSV in UTF-8, or as .xlsx"))
}
