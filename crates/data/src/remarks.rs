//! What the rules may do, and what they did.

use pfgraph_text::{Message, Setting};

use crate::Rule;

#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub overruled: Vec<Rule>,
    pub notes: Vec<Message>,
    /// The notes in their plain spelling.
    pub plain_notes: Vec<String>,
    pub warnings: Vec<Message>,
}

impl Remarks {
    pub fn new(overruled: &[Rule]) -> Self {
        Self { overruled: overruled.to_vec(), ..Self::default() }
    }

    pub fn allow(&self, rule: Rule) -> bool {
        !self.overruled.contains(&rule)
    }

    pub fn tell(&mut self, note: Message) {
        self.plain_notes.push(note.to_string());
        self.notes.push(note);
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.tell(Message::new("note", note));
    }

    /// Notes what a rule did.
    pub fn fired(&mut self, rule: Rule, deed: impl Into<String>) {
        self.tell(undoable(&rule.to_string(), rule, deed));
    }

    pub fn warn(&mut self, warning: Message) {
        self.warnings.push(warning);
    }

    /// Warns that a rule took data out.
    pub fn set_aside(&mut self, rule: Rule, deed: impl Into<String>) {
        self.warn(undoable("set-aside", rule, deed));
    }
}

/// The setting that turns a rule off.
pub(crate) fn overrule(rule: Rule) -> Setting {
    Setting::word("overrule", &rule.to_string())
}

fn undoable(kind: &str, rule: Rule, deed: impl Into<String>) -> Message {
    Message::new(kind, deed).advise("(Undo with {}.)", [overrule(rule)])
}
