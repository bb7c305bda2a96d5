//! What pfgraph writes for people.
//!
//! A [`Message`] is a warning or an error as a value: a cause, and a remedy that names settings. Each
//! front end spells those settings in its own way. [`csv_field`] keeps a user's text from becoming a formula.
//!
//! ```
//! use pfgraph_text::{Message, Setting};
//!
//! let message = Message::new("heavy-tails", "The tails are heavy.")
//!     .advise("Consider {}.", [Setting::word("transform", "rank-normal")]);
//! assert_eq!(message.to_string(), "The tails are heavy. Consider `transform = rank-normal`.");
//!
//! let as_argument = |setting: &Setting| format!("{}=\"{}\"", setting.name, setting.value);
//! assert_eq!(message.spell(as_argument), "The tails are heavy. Consider transform=\"rank-normal\".");
//! ```

mod cell;
mod message;
mod names;
mod setting;

pub use cell::csv_field;
pub use message::{Message, Remedy};
#[doc(hidden)]
pub use names::{listed, listed_up_to, quoted};
pub use setting::{Setting, Spelling, Value};
