//! How far the chains are, in words.

use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use pfgraph_model::Progress;

/// This is the time between redrawings of a bar, and between lines in its place.
const BAR_PAUSE: Duration = Duration::from_millis(100);
const LINE_PAUSE: Duration = Duration::from_secs(10);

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

    /// Gives the sweep and the time left, if it is time to show them.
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
        let mut message =
            format!("sweep {} of {}, {} left", done / self.chains, next_stop / self.chains, left(next_stop));
        if next_stop < budget {
            message += &format!(" ({} if not stable)", left(budget));
        }
        Some(message)
    }
}
