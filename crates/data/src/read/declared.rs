//! Acting on what a file or a data frame declares of a column. Every format and every language passes through here.

use std::collections::{BTreeSet, HashMap};

use pfgraph_formats::{
    self as formats, Declared, Level, MissingCode, Role, Values, iso_time, shortest_decimal,
};
use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting, listed, quoted};

use super::{
    cells::{Lexicon, is_refusal},
    grid::{Kind, NO_VALUE, Typed, TypedCells},
};
use crate::{
    Error, Rule,
    aside::Reason,
    labels::Labels,
    remarks::{Remarks, with_names},
    sign::Sign,
    table::{Cells, Column},
};

/// So many columns with the same labels are questions with the same answers.
const BATTERY: usize = 3;

/// This is what was done to one column, or seen in it.
#[derive(Default)]
struct Findings {
    /// So many cells held one of these codes for missing.
    coded_cells: usize,
    codes: BTreeSet<String>,
    /// Some cells have these labels, which mean no answer, and are not declared missing. Each has its code, if any.
    refusals: BTreeSet<(String, Option<String>)>,
}

/// Gives the columns as a grid holds them, and says what was done.
pub(super) fn typed(
    columns: Vec<formats::Column>,
    lexicon: &Lexicon,
    remarks: &mut Remarks,
) -> Result<Vec<Typed>, Error> {
    let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    let read = parallel::map(columns, |column| one(column, lexicon));
    let (mut typed, findings): (Vec<Typed>, Vec<Findings>) =
        read.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
    tell_of_levels(&names, &typed, remarks);
    tell_of_missing(&names, findings, remarks);
    keep_batteries(&names, &mut typed, remarks);
    Ok(typed)
}

fn one(
    formats::Column { name, values, declared, .. }: formats::Column,
    lexicon: &Lexicon,
) -> Result<(Typed, Findings), Error> {
    let mut findings = Findings::default();
    let mut kind = Kind::Plain;
    let labels = |texts: &mut dyn Iterator<Item = Option<&str>>| {
        TypedCells::Text(Labels::new(texts.map(|text| text.map_or(NO_VALUE, super::grid::trimmed))))
    };
    let mut numbers = |mut numbers: Vec<f64>| {
        mark_missing(&mut numbers, &declared, lexicon, &mut findings);
        kind = labelled(&numbers, &declared, lexicon);
        TypedCells::numbers(numbers)
    };
    let cells = match values {
        Values::Numbers(all) => numbers(all),
        Values::Singles(all) => numbers(all.into_iter().map(shortest_decimal).collect()),
        Values::Text(texts) => {
            let is_code = |text: &str| {
                let is_it = |code: &MissingCode| matches!(code, MissingCode::Text(code) if code.trim() == text.trim());
                lexicon.allow(Rule::MissingCodes) && declared.missing.iter().any(is_it)
            };
            let coded = || texts.iter().flatten().filter(|text| is_code(text));
            findings.coded_cells = coded().count();
            findings.codes = coded().map(|text| text.trim().into()).collect();
            labels(&mut texts.iter().map(|text| text.as_deref().filter(|text| !is_code(text))))
        }
        Values::Times(times) => {
            let written: Vec<_> =
                times.iter().map(|&time| (!time.is_nan()).then(|| iso_time(time))).collect();
            labels(&mut written.iter().map(Option::as_deref))
        }
        Values::Ordered { codes, levels }
            if lexicon.allow(Rule::Scales) && declared.role != Some(Role::Index) =>
        {
            require_levels(&name, &codes, &levels)?;
            let steps = steps(&codes, &levels, lexicon, &mut findings);
            kind = Kind::Ordered(levels);
            TypedCells::numbers(steps)
        }
        Values::Categories { ref codes, ref levels } | Values::Ordered { ref codes, ref levels } => {
            require_levels(&name, codes, levels)?;
            if matches!(values, Values::Categories { .. }) {
                kind = Kind::Categories;
            }
            labels(&mut codes.iter().map(|code| code.map(|code| levels[code].as_str())))
        }
        other => {
            kind = Kind::Other;
            labels(&mut std::iter::repeat_n(Some("<list>"), other.rows()))
        }
    };
    let is_ordinal = matches!(kind, Kind::Ordered(_)) || declared.level == Some(Level::Ordinal);
    Ok((Typed { cells, kind, role: declared.role, is_ordinal }, findings))
}

fn require_levels(name: &str, codes: &[Option<usize>], levels: &[String]) -> Result<(), Error> {
    let Some(row) = codes.iter().position(|code| code.is_some_and(|code| code >= levels.len())) else {
        return Ok(());
    };
    Err(Error::Format(format!("the column {} has a code that is no level on row {}", quoted(name), row + 1)))
}

/// Numbers ordered levels from 1. The user's codes for missing are meant for the levels, and not for those numbers.
fn steps(codes: &[Option<usize>], levels: &[String], lexicon: &Lexicon, findings: &mut Findings) -> Vec<f64> {
    let is_missing: Vec<bool> =
        levels.iter().map(|level| lexicon.is_declared(level, lexicon.number(level))).collect();
    let mut is_used = vec![false; levels.len()];
    let step = |code: &Option<usize>| {
        let Some(code) = code.filter(|&code| !is_missing[code]) else { return f64::NAN };
        is_used[code] = true;
        (code + 1) as f64
    };
    let steps = codes.iter().map(step).collect();
    let used = levels.iter().zip(is_used).filter(|level| level.1).map(|level| level.0);
    findings.refusals = used.filter(|level| is_refusal(level)).map(|level| (level.clone(), None)).collect();
    steps
}

/// Makes missing what the source declares so, and what the user does, by its number or by its label.
fn mark_missing(numbers: &mut [f64], declared: &Declared, lexicon: &Lexicon, findings: &mut Findings) {
    for code in declared.missing.iter().filter(|_| lexicon.allow(Rule::MissingCodes)) {
        let &MissingCode::Between(low, high) = code else { continue };
        for number in numbers.iter_mut().filter(|number| (low..=high).contains(*number)) {
            findings.coded_cells += 1;
            findings.codes.insert(std::mem::replace(number, f64::NAN).to_string());
        }
    }
    let by_label =
        declared.labels.iter().filter(|label| lexicon.is_declared(&label.1, None)).map(|label| &label.0);
    for code in lexicon.declared_numbers().iter().chain(by_label) {
        numbers.iter_mut().filter(|number| *number == code).for_each(|number| *number = f64::NAN);
    }
    let refusals = declared.labels.iter().filter(|(code, label)| is_refusal(label) && numbers.contains(code));
    findings.refusals = refusals.map(|(code, label)| (label.clone(), Some(code.to_string()))).collect();
}

/// SPSS calls any column of few numbers nominal until it is told otherwise. So one counts as such only if it has more
/// than two categories, all of them labelled, and the labels are neither numbers nor answers on a known scale.
fn labelled(numbers: &[f64], declared: &Declared, lexicon: &Lexicon) -> Kind {
    if declared.labels.is_empty() {
        return Kind::Plain;
    }
    let is_nominal = || {
        let used: Vec<&str> = (declared.labels.iter())
            .filter(|(code, label)| !is_refusal(label) && numbers.contains(code))
            .map(|label| label.1.as_str())
            .collect();
        let is_labelled =
            |number: &f64| number.is_nan() || declared.labels.iter().any(|label| label.0 == *number);
        let steps = used.iter().filter(|label| lexicon.number(label).is_some() || lexicon.is_answer(label));
        used.len() > 2 && 2 * steps.count() <= used.len() && numbers.iter().all(is_labelled)
    };
    Kind::Labelled {
        labels: declared.labels.clone(),
        is_nominal: declared.level == Some(Level::Nominal) && is_nominal(),
    }
}

/// Takes nominal columns that share their labels for the items of a questionnaire, whose level nobody set.
fn keep_batteries(names: &[String], typed: &mut [Typed], remarks: &mut Remarks) {
    let mut sharing = HashMap::<Vec<String>, Vec<usize>>::new();
    for (at, column) in typed.iter().enumerate() {
        if let Kind::Labelled { labels, is_nominal: true } = &column.kind {
            sharing.entry(labels.iter().map(|label| label.1.clone()).collect()).or_default().push(at);
        }
    }
    let items: BTreeSet<usize> = sharing.into_values().filter(|all| all.len() >= BATTERY).flatten().collect();
    for &at in &items {
        if let Kind::Labelled { is_nominal, .. } = &mut typed[at].kind {
            *is_nominal = false;
        }
    }
    if !items.is_empty() {
        let cause = format!(
            "The file calls {} nominal, but they share their labels as questions do, so their codes were taken to be in \
             order.",
            listed(items.iter().map(|&at| &names[at]))
        );
        let remedy = "If they are in no order, leave them out with {}, or take out their groups with {}.";
        remarks.warn(
            Message::new("nominal", cause).advise(remedy, ["exclude", "center_by"].map(Setting::named)),
        );
    }
}

fn tell_of_levels(names: &[String], typed: &[Typed], remarks: &mut Remarks) {
    let ordered = names.iter().zip(typed).filter_map(|(name, column)| match &column.kind {
        Kind::Ordered(levels) if column.role.is_none() => Some((name, levels)),
        _ => None,
    });
    for run in ordered.collect::<Vec<_>>().chunk_by(|a, b| a.1 == b.1) {
        let (names, levels) = (listed(run.iter().map(|column| column.0)), listed(run[0].1));
        remarks
            .fired(Rule::Scales, format!("Numbered the levels of {names} from 1, in their order: {levels}."));
    }
}

fn tell_of_missing(names: &[String], findings: Vec<Findings>, remarks: &mut Remarks) {
    if let coded @ 1.. = findings.iter().map(|own| own.coded_cells).sum::<usize>() {
        let codes = listed(BTreeSet::from_iter(findings.iter().flat_map(|own| &own.codes)));
        remarks.fired(
            Rule::MissingCodes,
            format!("Read {coded} cell(s) as missing, as the source declares: {codes}."),
        );
    }
    let refusals = BTreeSet::from_iter(findings.iter().flat_map(|own| &own.refusals));
    if refusals.is_empty() || !remarks.allow(Rule::MissingCodes) {
        return;
    }
    let columns =
        listed(names.iter().zip(&findings).filter(|own| !own.1.refusals.is_empty()).map(|own| own.0));
    let labels = BTreeSet::from_iter(refusals.iter().map(|own| own.0.as_str()));
    let codes = Vec::from_iter(BTreeSet::from_iter(refusals.iter().filter_map(|own| own.1.as_deref())));
    let cause = match codes.is_empty() {
        true => {
            format!("{} is a step on the scale of {columns}, though it means no answer.", listed(&labels))
        }
        false => format!(
            "The source labels {} as no answer in {columns} ({}), but does not declare that missing.",
            codes.join(","),
            listed(&labels)
        ),
    };
    // A label reaches only the columns that have it, and a code might be a real value in others.
    let remedy = [with_names("missing", &Vec::from_iter(labels).join(","))];
    remarks.warn(Sign::MissingCode.message(cause).advise("If it is missing, use {}.", remedy));
}

/// Gives the column as it is declared. `column` is what the reader made of its `texts`, or else its numbers.
pub(super) fn as_declared<'a>(
    mut column: Column,
    typed: &Typed,
    texts: impl Iterator<Item = &'a str>,
) -> Column {
    column.is_ordinal = typed.is_ordinal;
    match (&typed.kind, &mut column.cells) {
        (_, Cells::Labels(_)) if typed.role == Some(Role::Index) => {}
        _ if typed.role == Some(Role::Index) => {
            column = Column { cells: Cells::Labels(Labels::new(texts)), doubt: None, ..column };
        }
        (Kind::Other, _) => column.describes = Some(Reason::NoNumbers),
        (Kind::Ordered(levels), Cells::Numbers(steps)) => {
            column.cells = Cells::Answers(std::mem::take(steps));
            column.words = (1..).map(f64::from).zip(levels.iter().cloned()).collect();
        }
        (Kind::Labelled { labels, is_nominal }, Cells::Numbers(codes)) => {
            column.labels.clone_from(labels);
            if *is_nominal {
                column.cells = Cells::Answers(std::mem::take(codes));
                column = unordered(column);
            }
        }
        (Kind::Categories, Cells::Numbers(values)) if column.words.is_empty() => {
            let labels = Labels::new(texts.zip(values).map(|(text, x)| if x.is_nan() { "" } else { text }));
            // Two categories are in order either way.
            if labels.levels().filter(|level| !level.is_empty()).count() > 2 {
                column = unordered(Column { cells: Cells::Labels(labels), ..column });
            }
        }
        (Kind::Categories, Cells::Faulty(both)) => column.cells = Cells::Labels(both.0.clone()),
        _ => {}
    }
    match typed.role {
        None => column,
        Some(Role::Index) => Column { describes: Some(Reason::RowNames), ..column },
        Some(Role::Weight) => Column { describes: Some(Reason::Weight), doubt: None, ..column },
        Some(_) => Column { describes: Some(Reason::Description), doubt: None, ..column },
    }
}

fn unordered(column: Column) -> Column {
    let cause =
        format!("{} has categories in no order, so its numbers only name groups.", quoted(&column.name));
    let doubt = Sign::UnknownScale.message(cause).advise(
        "Make it one node with {}, or take out its groups with {}. If its numbers are in order, make it a variable with {}.",
        ["nominal", "center_by", "keep"].map(Setting::named),
    );
    Column { describes: Some(Reason::Unordered), doubt: Some(doubt.into()), ..column }
}
