//! Keeping a panic in another crate's decoder from the caller.

use std::{cell::Cell, panic, sync::Once};

use crate::error::{Result, damaged};

thread_local! {
    static DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Several of those crates index by what a file claims. A panic there is an error in the file, so the
/// process's panic hook is wrapped, once, to pass over it. Every other panic reaches the hook as before.
pub(super) fn run<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    static WRAP: Once = Once::new();
    if !std::thread::panicking() {
        WRAP.call_once(|| {
            let hook = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !DECODING.get() {
                    hook(info);
                }
            }));
        });
    }
    let before = DECODING.replace(true);
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(decode));
    DECODING.set(before);
    outcome.unwrap_or_else(|_| Err(damaged(format, "its parts contradict each other")))
}
