//! The time and memory of a whole command, and the accuracy of its edges.

use std::{
    fs::{self, File},
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

use anyhow::{Result, ensure};
use wait4::Wait4;

use crate::support::pairs;

pub struct Measured {
    pub seconds: f64,
    pub cores_busy: f64,
    /// At the peak.
    pub megabytes: f64,
}

/// Its log goes into `folder`.
pub fn command(mut command: Command, folder: &Path) -> Result<Measured> {
    // On Linux a child starts with its parent's peak of memory, so that is reset.
    let _ = fs::write("/proc/self/clear_refs", "5");
    let log = folder.join("log");
    let start = Instant::now();
    let used = command.stdout(Stdio::null()).stderr(File::create(&log)?).spawn()?.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(used.status.success(), "{command:?} failed:\n{}", fs::read_to_string(log)?);
    let cores_busy = (used.rusage.utime + used.rusage.stime).as_secs_f64() / seconds;
    Ok(Measured { seconds, cores_busy, megabytes: used.rusage.maxrss as f64 / 1e6 })
}

/// The F1 and the false discovery proportion of a list of `edges`, against the folder's `true_edges.csv`.
pub fn accuracy(folder: &Path, edges: &str) -> Result<(f64, f64)> {
    let (found, truth) = (pairs::edges(&folder.join(edges))?, pairs::edges(&folder.join("true_edges.csv"))?);
    Ok(pairs::accuracy(&found, &truth))
}
