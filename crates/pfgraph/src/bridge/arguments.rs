//! Named arguments, taken one by one as what they must be. One that is null is not given.

use std::{fmt::Display, path::PathBuf, str::FromStr};

use pfgraph_text::{Message, Setting};

use super::{Language, Value};
use crate::{Error, Result};

/// This gives what an item stands for, if it is what it must be.
type Convert<'a, T> = &'a dyn Fn(&Value) -> Option<T>;

pub struct Arguments {
    /// These are under the language's own names.
    given: Vec<(String, Value)>,
    pub language: Language,
}

impl Arguments {
    pub fn new(arguments: Value, language: Language) -> Self {
        Self { given: if let Value::Map(given) = arguments { given } else { Vec::new() }, language }
    }

    /// Gives the error of a setting whose value is as `fault` says.
    pub fn refuse(&self, name: &str, fault: impl Display) -> Error {
        Message::new("settings", format!("{} {fault}", self.spell(name))).into()
    }

    pub fn spell(&self, name: &str) -> String {
        self.language.spelling()(&Setting::named(name))
    }

    /// Refuses any that was not taken.
    pub fn finish(self) -> Result<()> {
        let Some((name, _)) = self.given.iter().find(|given| given.1 != Value::Null) else { return Ok(()) };
        Err(Message::new("settings", format!("there is no argument `{name}` here")).into())
    }

    pub fn has(&self, name: &str) -> bool {
        self.given.iter().any(|given| given.0 == self.language.argument(name) && given.1 != Value::Null)
    }

    pub fn take(&mut self, name: &str) -> Option<Value> {
        let at = self.given.iter().position(|given| given.0 == self.language.argument(name))?;
        Some(self.given.remove(at).1).filter(|value| *value != Value::Null)
    }

    /// Gives copies of those with these `names`, which stay to be taken.
    pub fn copy_of(&self, names: &[&str]) -> Self {
        let given = self.given.iter().filter(|given| names.contains(&&*given.0)).cloned().collect();
        Self { given, language: self.language }
    }

    /// An error says `what` each item must be.
    pub fn each<T>(&mut self, name: &str, what: &str, convert: Convert<T>) -> Result<Option<Vec<T>>> {
        let items = self.take(name).map(Value::into_items);
        let item = |item: &Value| {
            convert(item).ok_or_else(|| self.refuse(name, format!("must be {what}, not {item}")))
        };
        items.map(|items| items.iter().map(item).collect()).transpose()
    }

    pub fn one<T>(&mut self, name: &str, what: &str, convert: Convert<T>) -> Result<Option<T>> {
        match self.each(name, what, convert)? {
            Some(items) if items.len() != 1 => {
                Err(self.refuse(name, format!("takes one value, not {}", items.len())))
            }
            items => Ok(items.and_then(|mut items| items.pop())),
        }
    }

    pub fn required<T>(&self, name: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.refuse(name, "must be given"))
    }

    pub fn switch(&mut self, name: &str) -> Result<bool> {
        let [no, yes] = self.language.truths();
        let flag = |value: &Value| if let Value::Flag(flag) = value { Some(*flag) } else { None };
        Ok(self.one(name, &format!("{yes} or {no}"), &flag)?.unwrap_or(false))
    }

    pub fn number(&mut self, name: &str) -> Result<Option<f64>> {
        self.one(name, "a number", &|value| match *value {
            Value::Whole(whole) => Some(whole as f64),
            Value::Number(number) => Some(number),
            _ => None,
        })
    }

    pub fn count<T: TryFrom<i128>>(&mut self, name: &str) -> Result<Option<T>> {
        self.one(name, "a whole number from 0", &|value| whole(value)?.try_into().ok())
    }

    pub fn text(&mut self, name: &str) -> Result<Option<String>> {
        self.one(name, "text", &written)
    }

    /// A number is taken as it is written, since columns, groups and codes can be named by one.
    pub fn texts(&mut self, name: &str) -> Result<Vec<String>> {
        Ok(self.each(name, "text, or a list of texts", &written)?.unwrap_or_default())
    }

    /// Works as [`texts`](Self::texts) does, but a single one is split at its commas, as a flag's is.
    pub fn words(&mut self, name: &str) -> Result<Vec<String>> {
        let texts = self.texts(name)?;
        Ok(if let [list] = &texts[..] { list.split(',').map(String::from).collect() } else { texts })
    }

    pub fn path(&mut self, name: &str) -> Result<Option<PathBuf>> {
        self.one(name, "a path", &path)
    }

    pub fn paths(&mut self, name: &str) -> Result<Vec<PathBuf>> {
        Ok(self.each(name, "a list of paths", &path)?.unwrap_or_default())
    }

    pub fn parsed<T: FromStr<Err: Display>>(&mut self, name: &str) -> Result<Option<T>> {
        let parsed = self.text(name)?.map(|text| text.parse()).transpose();
        parsed.map_err(|cause| self.refuse(name, format!("cannot be used: {cause}")))
    }

    /// Gives the place of the one that is given. False and true stand for off and on, or no and yes.
    pub fn one_of(&mut self, name: &str, words: &[&str]) -> Result<Option<usize>> {
        let what =
            format!("one of {}", words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(", "));
        self.one(name, &what, &|value| {
            words.iter().position(|&word| match value {
                Value::Text(text) => text == word,
                Value::Flag(flag) => [["off", "no"], ["on", "yes"]][usize::from(*flag)].contains(&word),
                _ => false,
            })
        })
    }
}

pub fn whole(value: &Value) -> Option<i128> {
    match *value {
        Value::Whole(whole) => Some(whole),
        Value::Number(number) if number.fract() == 0.0 => Some(number as i128),
        _ => None,
    }
}

pub fn written(value: &Value) -> Option<String> {
    match value {
        Value::Text(text) => Some(text.clone()),
        Value::Whole(whole) => Some(whole.to_string()),
        Value::Number(number) if number.is_finite() => Some(number.to_string()),
        _ => None,
    }
}

pub fn path(value: &Value) -> Option<PathBuf> {
    match value {
        Value::Text(text) if !text.is_empty() => Some(text.into()),
        Value::Path(path) if !path.is_empty() => Some(path.into()),
        _ => None,
    }
}
