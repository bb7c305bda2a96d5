//! From flags to an analysis. A flag that is not given changes nothing.

use pfgraph_baselines::Tuning;
use pfgraph_data::{Decimal, Grouping, Ordinal, ReadOptions, Recipe};
use pfgraph_model::{Kernel, Links, priors::DiagonalPrior};
use pfgraph_text::{Message, Setting};

use super::arguments::{self as flags, Answer};
use crate::{Analysis, Annotation, Error, Method, Model, Penalty, Preset, Selection};

pub fn analysis(flags: &flags::Settings) -> Result<Analysis, Error> {
    let mut analysis = flags.like.as_ref().map(Analysis::like).transpose()?.unwrap_or_default();
    for setting in &flags.without {
        analysis = analysis.without(&setting.replace('-', "_"))?;
    }
    if let Some(method) = flags.model.method {
        analysis = analysis.by(match method {
            flags::Method::Pf => Method::Pf,
            flags::Method::Glasso => Method::Glasso,
            flags::Method::Mb => Method::Mb,
            flags::Method::Bagus => Method::Bagus,
        });
    }
    analysis = analysis.selecting(Selection { fdr: flags.model.fdr, epsilon: flags.model.epsilon });
    reading(&flags.reading, &mut analysis.reading);
    preparation(&flags.preparation, &mut analysis.preparation);
    model(&flags.model, &mut analysis.model)?;
    penalty(&flags.model, &mut analysis.penalty);
    set(&mut analysis.annotation, annotation(&flags.annotation)?);
    analysis.seed = flags.model.seed.unwrap_or(analysis.seed);
    analysis.matrices &= !flags.no_matrices;
    analysis.max_memory = flags.max_memory;
    Ok(analysis)
}

pub fn grouping(by: &str, groups: &[String]) -> Result<Grouping, Error> {
    let labels: Vec<&str> = match groups {
        [list] => list.split(',').map(str::trim).collect(),
        each => each.iter().map(String::as_str).collect(),
    };
    match labels[..] {
        [] => Ok(Grouping::by(by)),
        [first, second] => Ok(Grouping::by(by).of(first, second)),
        _ => Err(Message::new("groups", format!("a comparison takes two groups, not {}", labels.len()))
            .advise("Give them as {}", [Setting::word("groups", "A,B")])
            .into()),
    }
}

pub fn annotation(flags: &flags::Annotation) -> Result<Option<Annotation>, Error> {
    flags.annotate.as_ref().map(|path| Annotation::read(path, flags.annotate_by.as_deref())).transpose()
}

fn set<T>(field: &mut Option<T>, given: Option<T>) {
    *field = given.or(field.take());
}

/// Two fields that exclude each other: either flag replaces both.
fn set_either<T, U>(fields: (&mut Option<T>, &mut Option<U>), given: (Option<T>, Option<U>)) {
    if given.0.is_some() || given.1.is_some() {
        (*fields.0, *fields.1) = given;
    }
}

fn set_list<T: Clone>(field: &mut Vec<T>, given: &[T]) {
    if !given.is_empty() {
        *field = given.to_vec();
    }
}

fn model(flags: &flags::Model, model: &mut Model) -> Result<(), Error> {
    set(&mut model.preset, flags.preset.map(|flags::Preset::Paper| Preset::Paper));
    set(&mut model.prior, flags.prior.as_deref().map(str::parse).transpose()?);
    let links = flags.links.map(|links| match links {
        flags::Links::Auto => Links::Auto,
        flags::Links::On => Links::On,
        flags::Links::Off => Links::Off,
    });
    let diagonal = flags.diagonal.map(|diagonal| match diagonal {
        flags::Diagonal::Independent => DiagonalPrior::EXPONENTIAL,
        flags::Diagonal::Dp => DiagonalPrior::PAPER,
    });
    let kernel = flags.kernel.map(|kernel| match kernel {
        flags::Kernel::Exact => Kernel::Exact,
        flags::Kernel::Latent => Kernel::Latent,
        flags::Kernel::Pseudo => Kernel::Pseudo,
    });
    set(&mut model.links, links);
    set(&mut model.diagonal, diagonal);
    set(&mut model.kernel, kernel);
    set_either((&mut model.factors, &mut model.singular_values), (flags.factors, flags.singular_values));
    set_either((&mut model.iterations, &mut model.max_iterations), (flags.iterations, flags.max_iterations));
    set(&mut model.hidden, flags.hidden);
    set(&mut model.chains, flags.chains);
    set(&mut model.burn_in, flags.burn_in);
    set(&mut model.thin, flags.thin);
    Ok(())
}

fn penalty(flags: &flags::Model, penalty: &mut Penalty) {
    let tuning = flags.tuning.map(|tuning| match tuning {
        flags::Tuning::Cv => Tuning::CrossValidation,
        flags::Tuning::Ebic => Tuning::Ebic,
        flags::Tuning::Stars => Tuning::Stars,
        flags::Tuning::Ric => Tuning::Ric,
    });
    set_either((&mut penalty.lambda, &mut penalty.tuning), (flags.lambda, tuning));
    penalty.and_rule |= flags.and_rule;
}

fn reading(flags: &flags::Reading, options: &mut ReadOptions) {
    let decimal = flags.decimal.map(|decimal| match decimal {
        flags::Decimal::Point => Decimal::Point,
        flags::Decimal::Comma => Decimal::Comma,
    });
    options.transpose |= flags.transpose;
    set(&mut options.header, flags.header.map(|answer| answer == Answer::Yes));
    set(&mut options.decimal, decimal);
    set(&mut options.sheet, flags.sheet.clone());
    options.correlations |= flags.correlations;
    set(&mut options.samples, flags.samples);
    set(&mut options.long, flags.long.clone());
    set(&mut options.table, flags.table);
    set_list(&mut options.missing, &flags.missing);
    set_list(&mut options.scale, &flags.scale);
    set_list(&mut options.overrule, &flags.overrule);
}

fn preparation(flags: &flags::Preparation, recipe: &mut Recipe) {
    set(&mut recipe.top_variance, flags.top_variance);
    set_list(&mut recipe.transforms, &flags.transform);
    set_list(&mut recipe.columns, &flags.columns);
    set_list(&mut recipe.exclude, &flags.exclude);
    set_list(&mut recipe.center_by, &flags.center_by);
    set_list(&mut recipe.adjust_for, &flags.adjust_for);
    let ordinal = match &flags.ordinal[..] {
        [] => None,
        [one] => one.parse().ok(),
        lists => Some(Ordinal::Columns(lists.to_vec())),
    };
    set(&mut recipe.ordinal, ordinal);
    recipe.compositional |= flags.compositional;
}
