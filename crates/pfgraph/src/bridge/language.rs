//! How each language spells a setting.

use pfgraph_text::{Setting, Spelling, Value};

/// This is the language of the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// The caller is Python.
    Python,
    /// The caller is R.
    R,
}

/// These are the settings whose names Python reserves, or that scikit-learn has its own for.
const IN_PYTHON: [(&str, &str); 3] = [("seed", "random_state"), ("threads", "n_jobs"), ("lambda", "lambda_")];

impl Language {
    /// Gives the way in which it writes a setting in a sentence.
    pub fn spelling(self) -> Spelling {
        match self {
            Self::Python => |setting| Self::Python.spell(setting),
            Self::R => |setting| Self::R.spell(setting),
        }
    }

    /// Gives the name of the argument for a setting.
    pub fn argument(self, setting: &str) -> &str {
        self.renamed().iter().find(|names| names.0 == setting).map_or(setting, |names| names.1)
    }

    /// Gives the setting for an argument.
    pub(super) fn setting(self, argument: &str) -> &str {
        self.renamed().iter().find(|names| names.1 == argument).map_or(argument, |names| names.0)
    }

    fn renamed(self) -> &'static [(&'static str, &'static str)] {
        if self == Self::Python { &IN_PYTHON } else { &[] }
    }

    /// Says how it writes false and true.
    pub(super) fn truths(self) -> [&'static str; 2] {
        if self == Self::Python { ["False", "True"] } else { ["FALSE", "TRUE"] }
    }

    fn spell(self, Setting { name, value, reselect, .. }: &Setting) -> String {
        let name = self.argument(name);
        let equals = if self == Self::Python { "=" } else { " = " };
        let argument = match value {
            Value::On => format!("{name}{equals}{}", self.truths()[1]),
            Value::Word(word) if name == "header" => {
                format!("{name}{equals}{}", self.truths()[usize::from(word == "yes")])
            }
            // Both languages read a string of JSON as JSON does.
            Value::Word(word) => format!("{name}{equals}{}", serde_json::json!(word)),
            Value::Number(number) => format!("{name}{equals}{number}"),
            Value::Command => format!("pfgraph{}{name}()", if self == Self::Python { "." } else { "_" }),
            _ => name.into(),
        };
        match (reselect, self) {
            (false, _) => format!("`{argument}`"),
            (true, Self::Python) => format!("`select({argument})`"),
            (true, Self::R) => format!("`pfgraph_select(fit, {argument})`"),
        }
    }
}

#[test]
fn a_setting_is_spelt_as_an_argument() {
    let cases = [
        (Setting::on("resume"), "`resume=True`", "`resume = TRUE`"),
        (Setting::word("header", "no"), "`header=False`", "`header = FALSE`"),
        (Setting::word("long", "a\"b,c"), r#"`long="a\"b,c"`"#, r#"`long = "a\"b,c"`"#),
        (Setting::command("temporal"), "`pfgraph.temporal()`", "`pfgraph_temporal()`"),
        (Setting::named("lambda"), "`lambda_`", "`lambda`"),
        (
            Setting::number("fdr", 0.01).reselected(),
            "`select(fdr=0.01)`",
            "`pfgraph_select(fit, fdr = 0.01)`",
        ),
    ];
    for (setting, python, r) in cases {
        assert_eq!([Language::Python, Language::R].map(|language| language.spell(&setting)), [python, r]);
    }
}
