//! Reading tables as people have them, and preparing them for a Gaussian graphical model.
//!
//! [`read`] turns bytes into a [`Table`], and [`prepare`] turns that into a matrix. Both say what
//! they did in notes. Where a file is ambiguous they stop, and name the place. [`Table::read`] and
//! [`Table::prepare`] do the same, and give the remedy of an error as a value.
//!
//! Whatever they recognise and act on is a [`Rule`], which can be turned off. The features `spss`, `rds` and
//! `parquet` are on by default, and bring in the readers that take long to build.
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

mod design;
mod error;
mod frame;
mod labels;
mod prepare;
mod read;
mod remarks;
mod rule;
mod sign;
mod spread;
mod table;
mod vocabulary;

pub use error::Error;
pub use frame::{DataFrame, Values};
pub use pfgraph_text as text;
pub use prepare::{Grouping, Margins, Ordinal, Prepared, Recipe, TopVariance, Transform, prepare};
pub use read::{Decimal, Long, ReadOptions, read, read_text_rows};
pub use rule::Rule;
pub use table::Table;

/// The `pfgraph` crate calls this. Nothing here is part of this crate's interface.
#[doc(hidden)]
pub mod staged {
    pub use crate::{
        design::RowDesign,
        prepare::{Draft, check_reading},
        sign::{Sign, Symptom},
    };
}

/// The first few of some names, in quotes.
fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    listed_up_to(8, names)
}

fn listed_up_to<S: AsRef<str>>(most: usize, names: impl IntoIterator<Item = S>) -> String {
    let names: Vec<S> = names.into_iter().collect();
    let shown: Vec<String> = names.iter().take(most).map(|name| quoted(name.as_ref())).collect();
    let more = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    shown.join(", ") + &more
}

/// A user's text for a message: short, and with nothing that a terminal would act on.
fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{short}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}
