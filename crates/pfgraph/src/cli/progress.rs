//! The progress bar, or a line now and then when standard error is no terminal.

use std::{
    sync::Mutex,
    time::{Duration, Instant},
};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use pfgraph_model::{Observer, Progress};

use super::{interrupt, tell};

pub struct Display {
    bar: ProgressBar,
    chains: usize,
    /// The first report's time and count, and when something was last shown.
    clock: Mutex<Option<(Instant, usize, Instant)>>,
}

impl Display {
    pub fn new(chains: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is valid");
        let bar = ProgressBar::new(1).with_style(style);
        tell(&format!("Sampling {chains} chain{}.", if chains == 1 { "" } else { "s" }));
        Self { bar, chains, clock: Mutex::new(None) }
    }

    /// Takes the bar down while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }
}

impl Observer for Display {
    fn progress(&self, Progress { done, next_stop, budget, .. }: Progress) {
        let Ok(mut clock) = self.clock.try_lock() else { return };
        let now = Instant::now();
        let (start, first, shown) = clock.get_or_insert((now, done, now));
        let pause = Duration::from_millis(if self.bar.is_hidden() { 10_000 } else { 100 });
        if now - *shown < pause || done <= *first {
            return;
        }
        *shown = now;
        let left =
            |end: usize| HumanDuration((now - *start).mul_f64((end - done) as f64 / (done - *first) as f64));
        let mut message =
            format!("sweep {} of {}, {} left", done / self.chains, next_stop / self.chains, left(next_stop));
        if next_stop < budget {
            message += &format!(" ({} if not stable)", left(budget));
        }
        if self.bar.is_hidden() {
            return tell(&message);
        }
        self.bar.set_length(next_stop as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(message);
    }

    fn cancelled(&self) -> bool {
        interrupt::is_requested()
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
