//! How far the reading and the chains are, in words.

use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use pfgraph_model::Progress;

/// This is the time between redrawings of a bar, and between lines in its place.
const BAR_PAUSE: Duration = Duration::from_millis(100);
const LINE_PAUSE: Duration = Duration::from_secs(10);

const BAR_WIDTH: usize = 20;

/// Most tables are ready for sampling in less time than this, and nothing is shown of the steps until then.
const QUIET_START: Duration = Duration::from_secs(2);

/// This paces what is shown of the steps before the sampling.
#[derive(Default)]
pub struct Pace {
    /// Something is next shown then.
    due: Option<Instant>,
}

impl Pace {
    /// Gives the words for a `step` and the `share` of it that is done, if it is time to show them.
    pub fn tick(&mut self, step: &str, share: Option<f64>, has_bar: bool) -> Option<String> {
        let now = Instant::now();
        if now < *self.due.get_or_insert(now + QUIET_START) {
            return None;
        }
        self.due = Some(now + if has_bar { BAR_PAUSE } else { LINE_PAUSE });
        let Some(share) = share else { return Some(format!("{step} ...")) };
        let words = format!("{step}: {:.0}%", 100.0 * share);
        Some(if has_bar { with_bar(share, &words) } else { words })
    }
}

/// Puts a bar of which this `share` is filled before some `words`.
pub fn with_bar(share: f64, words: &str) -> String {
    let filled = "#".repeat(((BAR_WIDTH as f64 * share) as usize).min(BAR_WIDTH));
    format!("[{filled:BAR_WIDTH$}] {words}")
}

pub struct Clock {
    chains: usize,
    pause: Duration,
    /// The first report came then, with so many sweeps done.
    first: Option<(Instant, usize)>,
    /// Something was last shown then.
    shown: Option<Instant>,
}

impl Clock {
    pub fn new(chains: usize, has_bar: bool) -> Self {
        Self { chains, pause: if has_bar { BAR_PAUSE } else { LINE_PAUSE }, first: None, shown: None }
    }

    /// Gives the iteration and the time left, if it is time to show them.
    pub fn tick(&mut self, Progress { done, next_stop, budget, .. }: Progress) -> Option<String> {
        let now = Instant::now();
        let (start, first) = self.first.get_or_insert((now, done));
        let shown = self.shown.get_or_insert(now);
        if now - *shown < self.pause || done <= *first {
            return None;
        }
        *shown = now;
        let left =
            |end: usize| HumanDuration((now - *start).mul_f64((end - done) as f64 / (done - *first) as f64));
        let mut message = format!(
            "iteration {} of {}, {} left",
            done / self.chains,
            next_stop / self.chains,
            left(next_stop)
        );
        if next_stop < budget {
            message += &format!(" ({} if not stable)", left(budget));
        }
        Some(message)
    }
}
