//! The observer of a task. It keeps what there is to say until the caller's own thread asks.

use std::{
    mem,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use pfgraph_model::Progress;
use pfgraph_text::{Message, Spelling};

use super::{Value, describe};
use crate::{
    Observer, Stage,
    cli::progress::{Clock, Pace, with_bar},
    findings::phrases::counted,
};

/// This says how notes and progress are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Display {
    /// They are not shown at all.
    Quiet,
    /// Progress is a line now and then, as suits a log.
    Lines,
    /// Progress is a line that is redrawn.
    Bar,
}

impl Display {
    /// Makes one from `lines` or `bar`. Any other word is quiet.
    pub fn named(word: &str) -> Self {
        match word {
            "lines" => Self::Lines,
            "bar" => Self::Bar,
            _ => Self::Quiet,
        }
    }
}

pub struct Listener {
    spelling: Spelling,
    display: Display,
    cancelled: AtomicBool,
    heard: Mutex<Heard>,
}

#[derive(Default)]
struct Heard {
    /// This is yet to be shown.
    text: String,
    warnings: Vec<Message>,
    /// So many of those have been passed on.
    passed: usize,
    pace: Pace,
    clock: Option<Clock>,
    /// The edges are being selected, and no bar is wanted any more.
    is_finishing: bool,
    /// This bar is yet to be drawn.
    bar: Option<String>,
    /// The bar that stands is so wide.
    width: usize,
}

impl Listener {
    pub fn new(spelling: Spelling, display: Display) -> Self {
        Self { spelling, display, cancelled: false.into(), heard: Mutex::default() }
    }

    fn heard(&self) -> MutexGuard<'_, Heard> {
        self.heard.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Gives the text to write to the console, and the new warnings. No bar is left standing if the task has `ended`.
    pub fn drain(&self, ended: bool) -> (String, Value) {
        let Heard { text, warnings, passed, is_finishing, bar, width, .. } = &mut *self.heard();
        let new = &warnings[mem::replace(passed, warnings.len())..];
        let mut shown = String::new();
        let is_over = ended || *is_finishing;
        if *width > 0 && (is_over || !text.is_empty() || !new.is_empty()) {
            shown = format!("\r{:1$}\r", "", mem::take(width));
        }
        shown += &mem::take(text);
        if let Some(line) = bar.take().filter(|_| !is_over && new.is_empty()) {
            *width = line.len().max(*width);
            shown += &format!("\r{line:0$}", *width);
        }
        (shown, Value::List(new.iter().map(|warning| describe::message(warning, self.spelling)).collect()))
    }
}

impl Observer for Listener {
    fn note(&self, note: &str) {
        if self.display != Display::Quiet {
            self.heard().text += &format!("{note}\n");
        }
    }

    /// The results repeat those on the table, which are passed on once.
    fn warning(&self, warning: &Message) {
        let warnings = &mut self.heard().warnings;
        if !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }

    fn working(&self, step: &str, share: Option<f64>) {
        let Ok(mut heard) = self.heard.try_lock() else { return };
        match (heard.pace.tick(step, share, self.display == Display::Bar), self.display) {
            (Some(words), Display::Bar) => heard.bar = Some(words),
            (Some(words), Display::Lines) => heard.text += &format!("{words}\n"),
            _ => {}
        }
    }

    fn stage(&self, stage: Stage) {
        self.heard().clock = None;
        self.heard().bar = None;
        self.heard().is_finishing = stage == Stage::Finishing;
        if let (Stage::Sampling { chains }, Display::Lines | Display::Bar) = (stage, self.display) {
            self.note(&format!("Sampling {}.", counted(chains, "chain")));
            self.heard().clock = Some(Clock::new(chains, self.display == Display::Bar));
        }
    }

    fn progress(&self, progress: Progress) {
        let Ok(mut heard) = self.heard.try_lock() else { return };
        let Some(words) = heard.clock.as_mut().and_then(|clock| clock.tick(progress)) else { return };
        match self.display {
            Display::Bar => {
                heard.bar = Some(with_bar(progress.done as f64 / progress.next_stop.max(1) as f64, &words))
            }
            _ => heard.text += &format!("{words}\n"),
        }
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn spelling(&self) -> Spelling {
        self.spelling
    }
}
