//! Files as people have them give the clean table, or a message that names the cause.

mod alarms;
mod archives;
mod axes;
mod cells;
mod formats;
mod layouts;
mod reshaping;
mod screening;
mod sheet;
mod spellings;
