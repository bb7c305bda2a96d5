//! What the packages for Python and R call. Nothing here is part of the library's interface.
//!
//! A package starts a [`Call`] with the name of a call and its named arguments, and polls it until it ends. All that passes
//! either way is a [`Value`], so a package converts only those. Nothing is kept between calls: results come with their
//! `state`, which the package hands back to select again, save or report.
//!
//! - **A call runs on threads of its own**, which never touch the interpreter. The caller polls it every 50 ms, and
//!   so shows progress and warnings and sees Ctrl-C. A cancelled call that has not ended in 0.8 s is left to stop
//!   alone, and the next call waits for it.
//! - **Nothing lives in Rust between calls.** A fit holds its draws as bytes in the saved format, so it survives
//!   pickling and `saveRDS`. No thread pool outlives its call, so a forked worker can fit.

mod arguments;
mod call;
mod describe;
mod drawing;
mod frame;
mod language;
mod listener;
mod matrix;
mod questions;
mod settings;
mod steps;
mod value;

pub use call::Call;
pub use language::Language;
pub use listener::Display;
pub use value::Value;
