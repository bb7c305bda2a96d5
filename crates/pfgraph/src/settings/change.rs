//! Changing an analysis by the names of its settings.

use pfgraph_text::Message;

use super::{Entry, SETTINGS, Section};
use crate::{Analysis, Method, Result};

/// A front end was given this value for a setting.
#[derive(Clone)]
pub struct Given {
    entry: &'static Entry,
    words: Vec<String>,
}

impl Given {
    /// Takes the words for a setting.
    ///
    /// # Errors
    /// It says why, if they are no value of that setting.
    pub fn new(entry: &'static Entry, words: Vec<String>) -> Result<Self, String> {
        (entry.field.assign)(&mut Analysis::default(), &words).map(|()| Self { entry, words })
    }

    /// Gives the `analysis` with all that was `given` in place of what it had.
    pub fn apply(mut given: Vec<Self>, mut analysis: Analysis) -> Analysis {
        let replaced =
            SETTINGS.iter().filter(|entry| given.iter().any(|own| own.entry.rival == Some(entry.name)));
        replaced.for_each(|entry| (entry.field.reset)(&mut analysis));
        // Another method drops the old one's settings, and must not drop those that come with it.
        given.sort_by_key(|own| own.entry.section != Section::Method);
        for Self { entry, words } in given {
            (entry.field.assign)(&mut analysis, &words).expect("the words were tried before");
        }
        analysis
    }
}

impl Analysis {
    /// Gives the same analysis with one setting at its default. It has the name that a remedy would give it, or that
    /// of a field, such as `model`.
    ///
    /// # Errors
    /// It fails if there is no such setting.
    pub fn without(mut self, setting: &str) -> Result<Self> {
        let is_named = |entry: &&Entry| entry.name == setting || entry.field.path.contains(&setting);
        match setting {
            "method" => return Ok(self.by(Method::Pf)),
            "annotate" | "annotation" => self.annotation = None,
            _ if SETTINGS.iter().any(|entry| is_named(&entry)) => {
                SETTINGS.iter().filter(is_named).for_each(|entry| (entry.field.reset)(&mut self));
            }
            _ => return Err(Message::new("settings", format!("there is no setting {setting:?}")).into()),
        }
        Ok(self)
    }

    /// Gives the same analysis with every setting left out that the others imply.
    pub(crate) fn with_fewest_settings(mut self) -> Self {
        let meaning = self.spelled_out();
        // Leaving one out can make a later one needless, as a preset's length does its burn-in.
        for entry in SETTINGS.iter().rev().chain(SETTINGS) {
            let mut without = self.clone();
            (entry.field.reset)(&mut without);
            if without.spelled_out() == meaning {
                self = without;
            }
        }
        self
    }
}
