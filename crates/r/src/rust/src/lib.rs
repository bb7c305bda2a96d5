//! The compiled part of the R package. `src/init.c` registers these functions with R.

// savvy writes them, and gives them no comments.
#![allow(missing_docs)]

mod convert;

use pfgraph::bridge::{self, Display, Language};
use savvy::{Result, Sexp, savvy};

/// A call to the library, in progress on other threads. They never touch R.
#[savvy]
struct Task(bridge::Call);

#[savvy]
impl Task {
    fn start(call: &str, arguments: Sexp, display: &str) -> Result<Self> {
        let arguments = convert::from_r(arguments, 0)?;
        Ok(Self(bridge::Call::start(Language::R, call, arguments, Display::named(display))))
    }

    fn poll(&mut self) -> Result<Sexp> {
        convert::into_r(self.0.poll())
    }

    fn cancel(&mut self) -> Result<Sexp> {
        convert::into_r(self.0.cancel())
    }
}
