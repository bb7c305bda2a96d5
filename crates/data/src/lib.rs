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

// How this crate is laid out:
//
// A file passes each stage of `read/` once. What a stage recognises and acts on is a `Rule`, which says so through
// `Remarks`.
//
// - `decode/`: Makes one `Grid` of text, a sheet or a frame. Typed numbers stay numbers in it.
// - `declared`: Acts on what any file or frame declares of a column.
// - `layout/`: Finds the table among others, and its titles, header and summaries.
// - `cells/`: Reads numbers, answers and missing values. Earlier stages ask its `Lexicon` what a cell could be.
// - `identifiers`: Chooses the columns that name the rows.
// - `orient`, `long`, `matrix/`: Give a column for each variable.
// - `sparse`: Does that for a sparse matrix, whose columns `prepare/sparse` writes out once it has chosen among
//   them.
//
// `prepare/` holds the rules that need numbers, or that must wait for the user's choice of columns: annotation,
// codes, skips, the levels of a `nominal/` variable, `repeats` of identifiers, the blocks of a `composition/`, and
// the `signs/` of a table that is not Gaussian rows. `totals/`, `derived/` and `dependent` find the columns that
// others determine, and `screening` sets them aside. Its `parts` take a table, or its `groups`, through the steps
// together, and give a `Draft` of each. The plan concludes a draft once it knows what the method can take. A
// `RowDesign` gives rows a unit, a time and a weight: no lag crosses a unit or a gap in time. `row_design` fills it
// from the recipe's columns. In a diary, `diary/` does: it reads the keys, sorts the rows by them, and turns the
// times into steps.
//
// Each step that changes a variable also records itself as a `frozen::Step`. `freeze` gathers those, `intake` reads
// new rows under them, and `frozen/` takes such rows through the steps and back.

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
