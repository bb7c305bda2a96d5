//! Files as people have them give the clean table, or a message that names the cause.

mod alarms;
mod archives;
mod axes;
mod cells;
mod compositions;
mod declared;
mod formats;
mod layouts;
mod proof;
mod reshaping;
mod screening;
mod separators;
mod sheet;
mod skips;
mod sparse;
mod spellings;
mod units;
