//! Warnings and errors as values.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Setting;

/// Something that the user should know, and what to do about it. It displays in the
/// [plain](Setting::plain) spelling.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Message {
    /// What it is about, for programs: a few words in kebab case, such as `heavy-tails`.
    pub kind: String,
    /// What is so, and where.
    pub cause: String,
    /// What to do, if anything can be done.
    pub remedy: Option<Remedy>,
}

/// Advice that names settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    words: String,
    settings: Vec<Setting>,
}

impl Remedy {
    /// The settings that it names, in order.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// The advice, with each setting as `spelling` writes it.
    pub fn spell(&self, spelling: impl Fn(&Setting) -> String) -> String {
        let (mut pieces, mut settings) = (self.words.split("{}"), self.settings.iter().map(spelling));
        let first = pieces.next().unwrap_or_default().to_string();
        pieces.fold(first, |text, piece| text + &settings.next().unwrap_or_default() + piece)
    }
}

impl Message {
    /// A message without a remedy.
    pub fn new(kind: &str, cause: impl Into<String>) -> Self {
        Self { kind: kind.into(), cause: cause.into(), remedy: None }
    }

    /// Gives it a remedy. Each `{}` in `words` stands for the next of the `settings`, so a user's own
    /// text belongs in the cause.
    pub fn advise(self, words: &str, settings: impl IntoIterator<Item = Setting>) -> Self {
        Self {
            remedy: Some(Remedy { words: words.into(), settings: settings.into_iter().collect() }),
            ..self
        }
    }

    /// Adds the remedy of another message after its own. Both must be whole sentences.
    #[doc(hidden)]
    pub fn followed_by(mut self, other: Self) -> Self {
        match (&mut self.remedy, other.remedy) {
            (Some(own), Some(more)) => {
                own.words = format!("{} {}", own.words, more.words);
                own.settings.extend(more.settings);
            }
            (None, more) => self.remedy = more,
            (_, None) => {}
        }
        self
    }

    /// The cause and then the remedy, with each setting as `spelling` writes it.
    pub fn spell(&self, spelling: impl Fn(&Setting) -> String) -> String {
        let Some(remedy) = &self.remedy else { return self.cause.clone() };
        let joint = match remedy.words.starts_with(char::is_uppercase) {
            _ if self.cause.ends_with('.') => " ",
            true => ". ",
            false => "; ",
        };
        format!("{}{joint}{}", self.cause, remedy.spell(spelling))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(Setting::plain))
    }
}

#[test]
fn only_the_remedy_is_spelt() {
    let message = Message::new("not-a-number", "\"{}\" is not a number")
        .advise("declare it with {}, or use {}", [Setting::named("missing"), Setting::number("thin", 5.0)]);
    let spelt = message.spell(|setting| format!("<{}{}>", setting.name, setting.value));
    assert_eq!(spelt, "\"{}\" is not a number; declare it with <missing>, or use <thin5>");
    let again =
        Message::new("dense", "too dense").advise("Try {}", [Setting::number("fdr", 0.01).reselected()]);
    assert_eq!(again.to_string(), "too dense. Try a new selection at `fdr = 0.01`");
}
