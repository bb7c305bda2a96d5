//! The one table of settings. The flags, the packages' arguments, the record, repeating a fit and the check on resuming
//! all follow from it. Nothing here is part of the library's interface.

mod change;
mod entry;
mod recorded;
mod table;
mod words;

pub(crate) use self::recorded::Asked;
pub use self::{
    change::Given,
    entry::{Entry, Section},
    table::{SETTINGS, offered},
    words::Shape,
};
