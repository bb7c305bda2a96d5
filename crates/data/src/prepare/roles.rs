//! Sorting a table's columns into variables, covariates, and those set aside.

use pfgraph_text::{Message, Setting};

use super::{
    Recipe,
    categories::Categories,
    levels::{self, groups_of},
    transform::moments,
    variable::Variable,
};
use crate::{
    Error, Table,
    aside::{MOST_NAMED, ROW_NAMES, Reason},
    frozen::{Covariate, Entry, Words, examples},
    labels::Labels,
    listed, listed_up_to, quoted,
    read::unknown_scale,
    remarks::Remarks,
    table::{Cells, Column},
};

/// A scale has at most this many words.
const MOST_STEPS: usize = 11;

/// The most numbers that the covariates may take up.
const MOST_COVARIATE_CELLS: usize = 200_000_000;

/// A table's columns are sorted into these.
#[derive(Default)]
pub(super) struct Roles {
    pub variables: Vec<Variable>,
    pub nominal: Vec<Categories>,
    /// This is the numeric form of all the covariates.
    pub covariates: Vec<Vec<f64>>,
    /// These are the ones that are regressed out as numbers, as they were read.
    pub numeric_covariates: Vec<Variable>,
    /// These say how that form is made.
    pub frozen_covariates: Vec<Covariate>,
}

/// Empties the table's columns into their roles.
pub(super) fn assign(table: &mut Table, recipe: &Recipe) -> Result<Roles, Error> {
    let mut roles = Roles::default();
    let mut unused = Vec::new();
    let mut headings = Vec::new();
    for (place, mut column) in std::mem::take(&mut table.columns).into_iter().enumerate() {
        if let Some(naming) = column.nominal.filter(|_| matches!(column.cells, Cells::Labels(_))) {
            roles.nominal.push(Categories::of(column, naming, place, table.rows()));
            continue;
        }
        let groups = recipe.center_by.contains(&column.name);
        let adjusts = recipe.adjust_for.contains(&column.name);
        if groups || (adjusts && matches!(column.cells, Cells::Labels(_) | Cells::Answers(_))) {
            let codes = groups_of(&column, &mut table.remarks).0;
            roles.covariates.extend(indicators(&column.name, &codes, &mut table.remarks)?);
            roles.frozen_covariates.push(grouping(&column, &codes, &table.remarks));
            continue;
        }
        table.remarks.warnings.extend(column.doubt.as_deref().cloned());
        if !adjusts && column.measured().is_none() {
            unused.push(column);
            continue;
        }
        let values = numbers(table, &mut column)?;
        if adjusts {
            let covariate = linear(&column.name, &values, &mut table.remarks);
            roles.covariates.extend(covariate.entry.regressors(&values));
            roles.frozen_covariates.push(covariate);
            roles.numeric_covariates.push(Variable::new(&column, place, values));
        } else {
            roles.variables.push(Variable::new(&column, place, values));
            headings.push(column.headings);
        }
    }
    if !unused.is_empty() {
        let names = listed_up_to(MOST_NAMED, unused.iter().map(|column| &column.name));
        table.remarks.note(format!("Set aside as labels, dates or row names: {names}."));
    }
    for column in unused.iter().filter(|column| column.name != ROW_NAMES) {
        table.remarks.record(column.describes.unwrap_or(Reason::Labels), [&column.name]);
    }
    table.remarks.warnings.extend(shared_words(&unused).into_iter().chain(crossed(&headings)));
    Ok(roles)
}

/// Takes the numbers out of a column, unless one of its cells is a word or infinite.
pub(super) fn numbers(table: &Table, column: &mut Column) -> Result<Vec<f64>, Error> {
    let fault = table.fault(column);
    let (Cells::Numbers(values) | Cells::Answers(values)) = &mut column.cells else {
        let remedy = "correct it, declare it missing with {}, or leave the column out with {}";
        let message = Message::new("not-a-number", fault.unwrap_or_default());
        return Err(message.advise(remedy, ["missing", "exclude"].map(Setting::named)).into());
    };
    if let Some(row) = values.iter().position(|x| x.is_infinite()) {
        let message =
            Message::new("infinite", format!("{} is infinite on {}", quoted(&column.name), table.place(row)));
        return Err(message
            .advise("correct it, or declare it missing with {}", [Setting::named("missing")])
            .into());
    }
    Ok(std::mem::take(values))
}

/// Warns of columns of labels that have the same few words, as the answers to a questionnaire do.
fn shared_words(unused: &[Column]) -> Option<Message> {
    let words = |column: &'_ Column| match &column.cells {
        Cells::Labels(labels)
            if column.describes.is_none()
                && column.doubt.is_none()
                && labels.levels().len() <= MOST_STEPS + 1 =>
        {
            let words: Vec<String> =
                labels.levels().filter(|word| !word.is_empty()).map(String::from).collect();
            (words.len() > 1 && 2 * words.len() <= labels.codes.len()).then_some(words)
        }
        _ => None,
    };
    let mut columns_with = std::collections::HashMap::new();
    unused.iter().filter_map(words).flatten().for_each(|word| *columns_with.entry(word).or_insert(0) += 1);
    let is_shared =
        |words: &Vec<String>| 2 * words.iter().filter(|word| columns_with[*word] > 1).count() > words.len();
    let (names, words): (Vec<&String>, Vec<_>) =
        unused.iter().filter_map(|column| Some((&column.name, words(column).filter(is_shared)?))).unzip();
    let words = Labels::new(words.iter().flatten().map(String::as_str));
    (names.len() > 1).then(|| unknown_scale(names, words.levels()))
}

/// Warns if the variables are several quantities for each of several things, such as each stock's price
/// and volume.
fn crossed(headings: &[Vec<String>]) -> Option<Message> {
    let joined = || headings.iter().filter(|headings| headings.len() > 1);
    let upper = Labels::new(joined().map(|headings| headings[0].as_str()));
    let lower = Labels::new(joined().map(|headings| headings[headings.len() - 1].as_str()));
    let cause = format!(
        "The header crosses {} with {}, and every pair of these is a variable.",
        listed(upper.levels()),
        listed(lower.levels())
    );
    (upper.levels().len() > 1 && lower.levels().len() > 1).then(|| {
        Message::new("crossed-header", cause).advise(
            "To keep one kind, give {} a pattern: its heading, and a * for the rest.",
            [Setting::named("columns")],
        )
    })
}

/// A column of 0 and 1 for each group but the first.
pub(super) fn indicators(name: &str, codes: &[u32], remarks: &mut Remarks) -> Result<Vec<Vec<f64>>, Error> {
    let groups = codes.iter().max().map_or(0, |&last| last as usize + 1);
    if groups + 2 > codes.len() || groups * codes.len() > MOST_COVARIATE_CELLS {
        let cause = format!(
            "{} has {groups} groups in {} rows, which is too many to centre within",
            quoted(name),
            codes.len()
        );
        return Err(match groups + 2 > codes.len() {
            true => Error::Content(cause),
            false => Message::new("units", cause)
                .advise("name it in {} instead, which takes any number", [Setting::named("unit")])
                .into(),
        });
    }
    remarks.note(format!("Centred within the {groups} groups of {}.", quoted(name)));
    Ok((1..groups as u32).map(|group| codes.iter().map(|&code| f64::from(code == group)).collect()).collect())
}

/// Describes a column whose rows are in the groups with these `codes`.
fn grouping(column: &Column, codes: &[u32], remarks: &Remarks) -> Covariate {
    let levels = levels::of(column, &mut Remarks::new(&remarks.overruled));
    let places = levels::by_row(&levels, codes.len());
    let words = levels.iter().map(|level| level.word(column, codes[level.rows[0]] as usize)).collect();
    let gap = places.iter().position(Option::is_none).map(|row| codes[row]);
    let values =
        Vec::from_iter(codes.iter().map(|&code| if gap == Some(code) { f64::NAN } else { code.into() }));
    Covariate {
        name: column.name.clone(),
        entry: Entry::Groups { count: crate::design::count(codes) as u32, gap },
        words: Words { words, ..Words::default() },
        examples: examples(&values),
    }
}

/// Describes a covariate that is regressed out as a number.
fn linear(name: &str, values: &[f64], remarks: &mut Remarks) -> Covariate {
    let gaps = values.iter().filter(|x| x.is_nan()).count();
    let (mean, _) = moments(values);
    let aside = if gaps > 0 {
        format!(" The {gaps} rows that lack it have a mean of their own.")
    } else {
        String::new()
    };
    remarks.note(format!("Regressed out {}.{aside}", quoted(name)));
    let entry = Entry::Linear { mean, had_gaps: gaps > 0 };
    Covariate { name: name.into(), entry, words: Words::default(), examples: examples(values) }
}
