//! One row of the table of settings.

use pfgraph_text::Setting;
use serde_json::Value;

use super::Shape;
use crate::{Analysis, Method};

/// A section says where a setting is listed, and which methods take it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// Every method takes these.
    Method,
    /// Only the sampler takes these.
    Sampler,
    /// Only the baselines take these.
    Baseline,
    /// These say what is done to the table.
    Preparation,
    /// These say how it is read.
    Reading,
    /// The draws or the estimate do not depend on these, so they are not recorded and may change when a run resumes.
    Output,
}

/// This gives a field of an analysis the value that some words stand for, or says why it cannot.
type Assign = fn(&mut Analysis, &[String]) -> Result<(), String>;

/// This reaches one field of an [`Analysis`], whatever its type.
pub(super) struct Field {
    /// These are the names of the fields that lead to it.
    pub path: &'static [&'static str],
    pub shape: Shape,
    pub assign: Assign,
    pub reset: fn(&mut Analysis),
    pub is_default: fn(&Analysis) -> bool,
    pub store: fn(&Analysis) -> Value,
    pub load: fn(&mut Analysis, &Value) -> Result<(), serde_json::Error>,
}

/// Makes the [`Field`] at a path, such as `model.chains`.
macro_rules! field {
    ($($part:ident).+) => {
        Field {
            path: &[$(stringify!($part)),+],
            shape: shape_of(|analysis| &analysis.$($part).+),
            assign: |analysis, words| FromWords::from_words(words).map(|value| analysis.$($part).+ = value),
            reset: |analysis| analysis.$($part).+ = Analysis::default().$($part).+,
            is_default: |analysis| analysis.$($part).+ == Analysis::default().$($part).+,
            store: |analysis| serde_json::json!(analysis.$($part).+),
            load: |analysis, json| serde::Deserialize::deserialize(json).map(|value| analysis.$($part).+ = value),
        }
    };
}
pub(super) use field;

/// An entry describes one setting.
pub struct Entry {
    /// This is its name in a remedy, and so in every front end.
    pub name: &'static str,
    /// It belongs to this section.
    pub section: Section,
    /// This stands for its value in a line of usage.
    pub placeholder: &'static str,
    /// This setting says the same thing in another way, so giving either replaces both.
    pub rival: Option<&'static str>,
    /// It is empty if no front end offers the setting. Other settings are in their [plain](Setting::plain) spelling.
    pub(super) help: &'static str,
    pub(super) default: &'static str,
    pub(super) field: Field,
}

impl Section {
    pub(super) const fn has(self, name: &'static str, placeholder: &'static str, field: Field) -> Entry {
        Entry { name, section: self, placeholder, rival: None, help: "", default: "", field }
    }
}

impl Entry {
    /// Offers it in every front end. The `default` may be empty, if leaving the setting out needs no words.
    pub(super) const fn help(self, default: &'static str, help: &'static str) -> Self {
        Self { help, default, ..self }
    }

    pub(super) const fn rival(self, name: &'static str) -> Self {
        Self { rival: Some(name), ..self }
    }

    /// Has it given in another way than its field's type implies.
    pub(super) const fn given_as(self, shape: Shape, assign: Option<Assign>) -> Self {
        let assign = if let Some(assign) = assign { assign } else { self.field.assign };
        Self { field: Field { shape, assign, ..self.field }, ..self }
    }

    /// Gives the form in which a front end takes it.
    pub fn shape(&self) -> Shape {
        self.field.shape
    }

    /// Gives its help and its default as whole sentences, with other settings as `spelling` writes them.
    pub fn describe(&self, spelling: &dyn Fn(&Setting) -> String) -> String {
        let default =
            if self.default.is_empty() { String::new() } else { format!(" Default: {}.", self.default) };
        let piece = |(at, piece): (usize, &str)| match piece.split_once(" = ") {
            _ if at % 2 == 0 => piece.to_string(),
            Some((name, word)) => spelling(&Setting::word(name, word)),
            None => spelling(&Setting::named(piece)),
        };
        format!("{}{default}", self.help).split('`').enumerate().map(piece).collect()
    }

    pub(crate) fn is_given(&self, analysis: &Analysis) -> bool {
        !(self.field.is_default)(analysis)
    }

    pub(crate) fn serves(&self, method: Method) -> bool {
        self.section != if method == Method::Pf { Section::Baseline } else { Section::Sampler }
    }
}
