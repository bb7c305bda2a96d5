//! From named arguments to an analysis, by the table of settings.

use super::{
    Value,
    arguments::{Arguments, path, whole},
};
use crate::{
    Analysis, Annotation, Result,
    cli::request,
    settings::{Entry, Given, Shape, offered},
};

pub fn analysis(given: &mut Arguments) -> Result<Analysis> {
    let like = given.path("like")?;
    let without: Vec<String> =
        given.words("without")?.iter().map(|name| given.language.setting(name.trim()).into()).collect();
    if like.is_none() && !without.is_empty() {
        return Err(given.refuse("without", format!("needs {}", given.spell("like"))));
    }
    let settings =
        offered().filter_map(|entry| setting(given, entry).transpose()).collect::<Result<_, _>>()?;
    request::analysis(like.as_deref(), &without, settings, annotation(given)?)
}

/// Takes the argument for one setting, if it is given.
fn setting(given: &mut Arguments, entry: &'static Entry) -> Result<Option<Given>> {
    let name = entry.name;
    let count = |value: &Value| Some(u64::try_from(whole(value)?).ok()?.to_string());
    let words = match entry.shape() {
        Shape::Switch => Vec::from_iter(given.switch(name)?.then(String::new)),
        Shape::Number => Vec::from_iter(given.number(name)?.map(|number| number.to_string())),
        Shape::Count => Vec::from_iter(given.one(name, "a whole number from 0", &count)?),
        Shape::Counts => given.each(name, "a whole number from 0", &count)?.unwrap_or_default(),
        Shape::Text => Vec::from_iter(given.text(name)?),
        Shape::Choice(words) => Vec::from_iter(given.one_of(name, words)?.map(|at| words[at].into())),
        Shape::Words => given.words(name)?,
        Shape::Columns => given.texts(name)?,
    };
    let setting = (!words.is_empty()).then(|| Given::new(entry, words)).transpose();
    setting.map_err(|cause| given.refuse(name, format!("cannot be used: {cause}")))
}

/// Makes the annotation from a table's path, or from categories by name.
pub fn annotation(given: &mut Arguments) -> Result<Option<Annotation>> {
    let source = given.take("annotate");
    let column = given.text("annotate_by")?;
    let file =
        source.clone().and_then(|source| if let [one] = &source.into_items()[..] { path(one) } else { None });
    let category = |(name, category): (String, Value)| match &category.into_items()[..] {
        [Value::Text(category)] => Some((name, category.clone())),
        _ => None,
    };
    match (source, file) {
        (_, Some(file)) => Annotation::read(file, column.as_deref()).map(Some),
        _ if column.is_some() => {
            Err(given.refuse("annotate_by", format!("needs a file in {}", given.spell("annotate"))))
        }
        (Some(Value::Map(pairs)), _) => Ok(Some(Annotation::new(pairs.into_iter().filter_map(category)))),
        (Some(_), _) => {
            Err(given.refuse("annotate", "must be a path, or categories by the variables' names"))
        }
        (None, _) => Ok(None),
    }
}
