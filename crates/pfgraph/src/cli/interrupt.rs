//! Ctrl-C, and requests to terminate.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

/// What a shell reports for a process that Ctrl-C ended.
pub const EXIT_CODE: u8 = 130;

static DEFERRED: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// While this lives, a first signal only sets [`is_requested`]. Any other ends the process, which is
/// safe because every file is written atomically.
pub struct Deferred;

pub fn defer() -> Deferred {
    DEFERRED.store(true, SeqCst);
    // If the signals are ignored, as under nohup, this leaves them so.
    let _ = ctrlc::try_set_handler(|| {
        if REQUESTED.swap(true, SeqCst) || !DEFERRED.load(SeqCst) {
            std::process::exit(EXIT_CODE.into());
        }
    });
    Deferred
}

impl Drop for Deferred {
    fn drop(&mut self) {
        DEFERRED.store(false, SeqCst);
    }
}

pub fn is_requested() -> bool {
    REQUESTED.load(SeqCst)
}
