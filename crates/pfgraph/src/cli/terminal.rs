//! Text out: notes, warnings, and a progress bar, or a line now and then when standard error is no terminal.

use std::{
    io::{IsTerminal, Write},
    sync::{LazyLock, Mutex},
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pfgraph_model::Progress;
use pfgraph_text::{Message, Setting, Spelling, Value};

use super::{
    interrupt,
    progress::{Clock, Pace},
};
use crate::{Observer, Stage, findings::phrases::counted};

/// Writes a line on standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes a line of the result.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// Puts quotes around a value that a shell would split or act on, so that advice can be pasted.
fn for_shell(value: &str) -> String {
    if value.chars().all(|c| c.is_alphanumeric() || "+,-./:=@_%".contains(c)) {
        value.into()
    } else if value.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", value.replace('\'', "'\\''"))
    } else {
        format!("\"{value}\"")
    }
}

/// Gives a setting as the command takes it.
pub fn flag(setting: &Setting) -> String {
    if setting.value == Value::Command {
        return format!("`pfgraph {}`", setting.name);
    }
    let mut flag = format!("--{}", setting.name.replace('_', "-"));
    if !matches!(setting.value, Value::Open | Value::On) {
        flag += &format!(" {}", for_shell(&setting.value.to_string()));
    }
    if setting.reselect { format!("`pfgraph select DIR {flag}`") } else { flag }
}

#[derive(Default)]
pub struct Terminal {
    /// The details of a run are wanted too.
    pub is_verbose: bool,
    preparing: Mutex<Preparing>,
    sampling: Mutex<Option<Sampling>>,
}

/// This shows the steps before the sampling.
#[derive(Default)]
struct Preparing {
    pace: Pace,
    /// This line stands until something else is written.
    line: Option<ProgressBar>,
}

impl Terminal {
    pub fn new(is_verbose: bool) -> Self {
        Self { is_verbose, ..Self::default() }
    }

    fn clear_line(&self) {
        if let Ok(mut preparing) = self.preparing.lock() {
            preparing.line = None;
        }
    }
}

/// It lives while the chains run.
struct Sampling {
    bar: ProgressBar,
    clock: Clock,
    _signals: interrupt::Deferred,
}

impl Observer for Terminal {
    fn note(&self, note: &str) {
        self.clear_line();
        match self.sampling.lock().as_deref() {
            Ok(Some(sampling)) => sampling.bar.suspend(|| tell(note)),
            _ => tell(note),
        }
    }

    fn warning(&self, warning: &Message) {
        self.note(&format!("warning: {}", warning.spell(flag)));
    }

    fn working(&self, step: &str, share: Option<f64>) {
        static HAS_BAR: LazyLock<bool> = LazyLock::new(|| std::io::stderr().is_terminal());
        let Ok(mut preparing) = self.preparing.try_lock() else { return };
        match preparing.pace.tick(step, share, *HAS_BAR) {
            Some(words) if *HAS_BAR => {
                let spinner = || ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
                let line = preparing.line.get_or_insert_with(spinner);
                line.set_message(words);
                line.tick();
            }
            Some(words) => tell(&words),
            None => {}
        }
    }

    fn stage(&self, stage: Stage) {
        self.clear_line();
        let Ok(mut sampling) = self.sampling.lock() else { return };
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
        if let Ok(Some(sampling)) = self.sampling.try_lock().as_deref_mut() {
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

#[test]
fn advice_can_be_pasted_into_a_shell() {
    let written = ["-99,NA", "Don't know", "it's $5"].map(|word| flag(&Setting::word("missing", word)));
    assert_eq!(written, ["--missing -99,NA", r#"--missing "Don't know""#, r"--missing 'it'\''s $5'"]);
}
