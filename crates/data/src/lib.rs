//! Reading tables as people have them, and preparing them for a Gaussian graphical model.
//!
//! [`read`] turns bytes into a [`Table`], and [`prepare`] turns that into a matrix. Both say what
//! they did in notes. Where a file is ambiguous they stop, and name the place. [`Table::read`] and
//! [`Table::prepare`] do the same, and give the remedy of an error as a value.
//!
//! Whatever they recognise and act on is a [`Rule`], which can be turned off. The features `hdf5`,
//! `parquet` and `rds` are on by default, and bring in the parts of [`formats`] that take long to build.
//!
//! ```
//! use pfgraph_data::{ReadOptions, Recipe, prepare, read};
//!
//! let text = "id;height;weight\nA;1,62;55\nB;1,80;NA\nC;1,75;71,5\nD;1,69;80\nE;1,58;49\n";
//! let table = read(text.as_bytes(), &ReadOptions::default())?;
//! let prepared = prepare(table, &Recipe::default())?;
//! assert_eq!(prepared.names, ["height", "weight"]);
//! assert_eq!((prepared.rows(), prepared.missing()), (5, 1));
//! # Ok::<(), pfgraph_data::Error>(())
//! ```

mod aside;
mod design;
mod error;
mod frozen;
mod labels;
mod memory;
mod order;
mod prepare;
mod read;
mod remarks;
mod rule;
mod sign;
mod sparse;
mod spread;
mod table;
mod vocabulary;

pub use aside::SetAside;
pub use error::Error;
pub use pfgraph_formats as formats;
pub use pfgraph_formats::{DataFrame, Values};
pub use pfgraph_text as text;
use pfgraph_text::{listed, listed_up_to, quoted};
pub use prepare::{
    Grouping, Margins, Nominal, Ordinal, Prepared, Recipe, Timing, TopVariance, Transform, prepare,
};
pub use read::{Decimal, Long, ReadOptions, Separator, read, read_text_rows};
pub use rule::Rule;
pub use table::Table;

/// The `pfgraph` crate calls this. Nothing here is part of this crate's interface.
#[doc(hidden)]
pub mod staged {
    pub use crate::{
        design::{FEWEST_SAMPLING_UNITS, Occasions, RowDesign},
        frozen::{Deviations, Frozen, NewRows},
        memory::preparing,
        prepare::{Abilities, Draft, MOST_GROUPS, check_reading},
        sign::{Sign, Symptom},
    };
}
