//! What the rules may do, and what they did.

use pfgraph_text::{Message, Setting};

use crate::{
    Rule, SetAside,
    aside::{MOST_NAMED, Reason},
    listed_up_to,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub overruled: Vec<Rule>,
    pub notes: Vec<Message>,
    /// The notes in their plain spelling.
    pub plain_notes: Vec<String>,
    pub warnings: Vec<Message>,
    pub columns_aside: Vec<SetAside>,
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

    /// Takes back the notes of this `kind`.
    pub fn withdraw(&mut self, kind: &str) {
        self.notes.retain(|note| note.kind != kind);
        self.plain_notes = self.notes.iter().map(Message::to_string).collect();
    }

    /// Notes what a rule did.
    pub fn fired(&mut self, rule: Rule, deed: impl Into<String>) {
        self.tell(undoable(&rule.to_string(), rule, deed));
    }

    pub fn warn(&mut self, warning: Message) {
        self.warnings.push(warning);
    }

    /// Records that columns with these names were set aside.
    pub fn record<S: AsRef<str>>(&mut self, reason: Reason, names: impl IntoIterator<Item = S>) {
        self.columns_aside.extend(names.into_iter().map(|name| reason.of(name.as_ref())));
    }

    /// Warns that the variables with these names, if any, were set aside since another group's table has none such.
    pub fn lacking_in_other(&mut self, names: &[impl AsRef<str>]) {
        if !names.is_empty() {
            let cause = format!("Set aside {}, which another table lacks.", listed_up_to(MOST_NAMED, names));
            self.warn(Message::new("set-aside", cause));
            self.record(Reason::NotShared, names);
        }
    }

    /// Warns that a rule took rows out.
    pub fn set_aside(&mut self, rule: Rule, deed: impl Into<String>) {
        self.warn(undoable("set-aside", rule, deed));
    }
}

/// The setting that turns a rule off.
pub(crate) fn overrule(rule: Rule) -> Setting {
    Setting::word("overrule", &rule.to_string())
}

/// Gives a setting whose value is the user's own names or labels, without anything that a terminal would act on.
pub(crate) fn with_names(setting: &str, names: &str) -> Setting {
    Setting::word(setting, &names.replace(char::is_control, " "))
}

/// Makes the message that a rule set columns aside.
pub(crate) fn keepable(kind: &str, rule: Rule, deed: impl Into<String>) -> Message {
    Message::new(kind, deed)
        .advise("(Undo with {}.) To keep one, name it in {}.", [overrule(rule), Setting::named("keep")])
}

fn undoable(kind: &str, rule: Rule, deed: impl Into<String>) -> Message {
    Message::new(kind, deed).advise("(Undo with {}.)", [overrule(rule)])
}
