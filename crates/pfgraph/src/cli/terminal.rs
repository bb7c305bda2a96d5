//! Text out: notes, warnings, and a progress bar, or a line now and then when standard error is no terminal.

use std::{io::Write, sync::Mutex};

use indicatif::{ProgressBar, ProgressStyle};
use pfgraph_model::Progress;
use pfgraph_text::{Message, Setting, Spelling, Value};

use super::{interrupt, progress::Clock};
use crate::{Observer, Stage, findings::phrases::counted};

/// Writes a line on standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes a line of the result.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// Gives a setting as the command takes it.
pub fn flag(setting: &Setting) -> String {
    let mut flag = format!("--{}", setting.name.replace('_', "-"));
    if !matches!(setting.value, Value::Open | Value::On) {
        flag += &format!(" {}", setting.value);
    }
    if setting.reselect { format!("`pfgraph select {flag}`") } else { flag }
}

#[derive(Default)]
pub struct Terminal(Mutex<Option<Sampling>>);

/// It lives while the chains run.
struct Sampling {
    bar: ProgressBar,
    clock: Clock,
    _signals: interrupt::Deferred,
}

impl Observer for Terminal {
    fn note(&self, note: &str) {
        match self.0.lock().as_deref() {
            Ok(Some(sampling)) => sampling.bar.suspend(|| tell(note)),
            _ => tell(note),
        }
    }

    fn warning(&self, warning: &Message) {
        self.note(&format!("warning: {}", warning.spell(flag)));
    }

    fn stage(&self, stage: Stage) {
        let Ok(mut sampling) = self.0.lock() else { return };
        *sampling = None;
        if let Stage::Sampling { chains } = stage {
            let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is valid");
            let bar = ProgressBar::new(1).with_style(style);
            let clock = Clock::new(chains, !bar.is_hidden());
            *sampling = Some(Sampling { bar, clock, _signals: interrupt::defer() });
            tell(&format!("Sampling {}.", counted(chains, "chain")));
        }
    }

    fn progress(&self, progress: Progress) {
        if let Ok(Some(sampling)) = self.0.try_lock().as_deref_mut() {
            sampling.show(progress);
        }
    }

    fn cancelled(&self) -> bool {
        interrupt::is_requested()
    }

    fn spelling(&self) -> Spelling {
        flag
    }
}

impl Sampling {
    fn show(&mut self, progress: Progress) {
        let Some(message) = self.clock.tick(progress) else { return };
        if self.bar.is_hidden() {
            return tell(&message);
        }
        self.bar.set_length(progress.next_stop as u64);
        self.bar.set_position(progress.done as u64);
        self.bar.set_message(message);
    }
}

impl Drop for Sampling {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
