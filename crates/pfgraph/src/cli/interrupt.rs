//! Ctrl-C, and requests to terminate.

use std::{
    ffi::c_int,
    io::IsTerminal,
    sync::{
        Arc, LazyLock, Once,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use signal_hook::{consts::*, flag};

/// What a shell reports for a process that Ctrl-C ended.
pub const EXIT_CODE: u8 = 130;

/// Batch schedulers end a job, or warn it, with all but the first two.
#[cfg(unix)]
const SIGNALS: [c_int; 6] = [SIGINT, SIGHUP, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU];
#[cfg(not(unix))]
const SIGNALS: [c_int; 2] = [SIGINT, SIGTERM];

static AT_ONCE: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// While this lives, a signal only sets [`is_requested`], though a second Ctrl-C ends the process. At
/// other times any signal does, which is safe because every file is written atomically.
pub struct Deferred;

pub fn defer() -> Deferred {
    static INSTALL: Once = Once::new();
    AT_ONCE.store(false, SeqCst);
    // A signal that cannot be caught keeps its default, and the last checkpoint serves.
    INSTALL.call_once(|| {
        SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)).for_each(|signal| drop(catch(signal)))
    });
    Deferred
}

fn catch(signal: c_int) -> std::io::Result<()> {
    flag::register_conditional_shutdown(signal, EXIT_CODE.into(), AT_ONCE.clone())?;
    // Only a person insists. A scheduler may send one signal twice: to the process and to its group.
    if signal == SIGINT {
        flag::register_conditional_shutdown(signal, EXIT_CODE.into(), REQUESTED.clone())?;
    }
    flag::register(signal, REQUESTED.clone()).map(drop)
}

/// Whether the caller asked for this signal to be ignored, as `nohup` does for a hang-up.
fn is_ignored(signal: c_int) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Where the system does not say, the terminal's two signals are left alone unless there is one.
    let detached = || SIGNALS[..2].contains(&signal) && signal != SIGTERM && !std::io::stderr().is_terminal();
    mask.map_or_else(detached, |mask| mask >> (signal - 1) & 1 == 1)
}

impl Drop for Deferred {
    fn drop(&mut self) {
        AT_ONCE.store(true, SeqCst);
    }
}

pub fn is_requested() -> bool {
    REQUESTED.load(SeqCst)
}
