//! From named arguments to an analysis, by way of the command's own settings. A new flag does not compile until it is here.

use pfgraph_data::Long;
use pfgraph_text::{Message, Setting};

use super::{
    Value,
    arguments::{Arguments, path},
};
use crate::{
    Analysis, Annotation, Error, Existing,
    cli::{arguments as flags, request},
};

pub fn analysis(given: &mut Arguments) -> Result<Analysis, Error> {
    let without = given.words("without")?;
    let flags = flags::Settings {
        like: given.path("like")?,
        without: without.iter().map(|name| given.language.setting(name.trim()).into()).collect(),
        no_matrices: given.switch("no_matrices")?,
        max_memory: given.number("max_memory")?,
        // It need not be a file here.
        annotation: flags::Annotation { annotate: None, annotate_by: None },
        model: model(given)?,
        preparation: preparation(given)?,
        reading: reading(given)?,
    };
    if flags.like.is_none() && !without.is_empty() {
        return Err(given.refuse("without", format!("needs {}", given.spell("like"))));
    }
    let mut analysis = request::analysis(&flags)?;
    analysis.annotation = annotation(given)?.or(analysis.annotation);
    Ok(analysis)
}

/// From a table's path, or from categories by name.
pub fn annotation(given: &mut Arguments) -> Result<Option<Annotation>, Error> {
    let (source, column) = (given.take("annotate"), given.text("annotate_by")?);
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

pub fn existing(given: &mut Arguments) -> Result<Existing, Error> {
    match (given.switch("resume")?, given.switch("overwrite")?) {
        (true, true) => Err(Message::new("settings", "a fit cannot be both resumed and replaced")
            .advise("leave out {} or {}", ["resume", "overwrite"].map(Setting::on))
            .into()),
        (true, false) => Ok(Existing::Resume),
        (false, true) => Ok(Existing::Overwrite),
        (false, false) => Ok(Existing::Refuse),
    }
}

fn model(given: &mut Arguments) -> Result<flags::Model, Error> {
    Ok(flags::Model {
        fdr: given.number("fdr")?,
        epsilon: given.number("epsilon")?,
        seed: given.count("seed")?,
        hidden: given.parsed("hidden")?,
        preset: given.choice("preset")?,
        prior: given.one_of("prior", &flags::PRIORS)?.map(|at| flags::PRIORS[at].into()),
        links: given.choice("links")?,
        diagonal: given.choice("diagonal")?,
        kernel: given.choice("kernel")?,
        factors: given.count("factors")?,
        singular_values: given.count("singular_values")?,
        chains: given.count("chains")?,
        iterations: given.count("iterations")?,
        max_iterations: given.count("max_iterations")?,
        burn_in: given.count("burn_in")?,
        thin: given.count("thin")?,
        method: given.choice("method")?,
        lambda: given.number("lambda")?,
        tuning: given.choice("tuning")?,
        and_rule: given.switch("and_rule")?,
    })
}

fn preparation(given: &mut Arguments) -> Result<flags::Preparation, Error> {
    Ok(flags::Preparation {
        columns: given.texts("columns")?,
        exclude: given.texts("exclude")?,
        transform: given.each_parsed("transform")?,
        top_variance: given.parsed("top_variance")?,
        center_by: given.texts("center_by")?,
        adjust_for: given.texts("adjust_for")?,
        ordinal: given.texts("ordinal")?,
        compositional: given.switch("compositional")?,
    })
}

fn reading(given: &mut Arguments) -> Result<flags::Reading, Error> {
    let long = match &given.texts("long")?[..] {
        [] => None,
        [row, variable, value] => Some(Long::new(row, variable, value)),
        others => Some(given.parse("long", &others.join(","))?),
    };
    Ok(flags::Reading {
        transpose: given.switch("transpose")?,
        long,
        correlations: given.switch("correlations")?,
        samples: given.count("samples")?,
        header: given.choice("header")?,
        decimal: given.choice("decimal")?,
        missing: given.words("missing")?,
        sheet: given.text("sheet")?,
        table: given.count("table")?,
        scale: given.words("scale")?,
        overrule: given.each_parsed("overrule")?,
    })
}
