//! Bytes in, typed columns out.
//!
//! [`read`] unpacks a file and decodes it. A binary format gives a [`DataFrame`], whose numbers never pass through
//! text, and whose columns carry what the file [declares](Declared) of them. This crate acts on none of that. Text and
//! workbooks have no columns until someone finds the table in them, so they come back as they are.
//!
//! A [`Watch`] refuses what would not fit the memory before it is allocated, and can follow or stop a long read.
//!
//! ```
//! use pfgraph_formats::{Content, Options, Source, Watch, read};
//!
//! let mut file = &b"%%MatrixMarket matrix coordinate integer general\n3 2 1\n3 1 7\n"[..];
//! let decoded = read(Source::Stream(&mut file), &Options::default(), &Watch::default())?;
//! let Content::Frame(frame) = decoded.content else { unreachable!() };
//! let matrix = frame.sparse.unwrap().matrix;
//! assert_eq!((matrix.rows(), matrix.columns(), matrix.entries()), (3, 2, 1));
//! # Ok::<(), pfgraph_formats::Error>(())
//! ```
//!
//! The features `hdf5`, `parquet` and `xz` are on by default. Parquet needs a C compiler.

// How this crate is laid out:
//
// `open` takes a path or a stream through any packing and archive to a file of `decode/`. Text and sheets come back
// as they are. Any other format gives a `DataFrame`, as Python and R do: typed columns with what is `Declared` of
// each, or a `Sparse` matrix. Nothing here acts on that.
//
// Every large allocation is first counted by the `Watch`, which also passes on progress and cancellation. Other
// crates decode Parquet, HDF5, Stata and workbooks, and each size that they would take on trust is checked first. If
// one panics on a damaged file, `decode/guard` makes that an error, and wraps the process's panic hook to keep it
// quiet.

mod archive;
mod cursor;
mod decode;
mod error;
mod filling;
mod folder;
mod frame;
mod numeric;
mod open;
mod request;
mod sheet;
mod sparse;
mod stream;
mod text;
mod unpack;
mod watch;

pub use error::Error;
pub use frame::{Column, DataFrame, Declared, Level, MissingCode, Role, SparseColumns, Values, iso_time};
pub use numeric::shortest_decimal;
pub use open::{Source, read};
pub use request::{Content, Decoded, Options};
pub use sheet::{Position, Sheet, SheetCell};
pub use sparse::{Compressed, Entries, Sparse};
#[doc(hidden)]
pub use text::count_byte;
pub use watch::{Follower, LIMIT, Watch, memory_in_words};
