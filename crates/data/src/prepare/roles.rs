//! Sorting a table's columns into variables, covariates, and those set aside.

use pfgraph_text::{Message, Setting};

use super::{Recipe, transform::moments};
use crate::{
    Error, Table, listed, quoted,
    table::{Cells, Column, levels},
};

/// The most numbers that the covariates may take up.
const MOST_COVARIATE_CELLS: usize = 200_000_000;

pub(super) struct Variable {
    pub name: String,
    pub values: Vec<f64>,
}

/// Empties the table's columns into the variables and the numeric form of the covariates.
pub(super) fn assign(table: &mut Table, recipe: &Recipe) -> Result<(Vec<Variable>, Vec<Vec<f64>>), Error> {
    let requests =
        [("exclude", &recipe.exclude), ("center_by", &recipe.center_by), ("adjust_for", &recipe.adjust_for)];
    for (setting, name) in
        requests.iter().flat_map(|(setting, names)| names.iter().map(move |name| (setting, name)))
    {
        if !table.names().any(|known| known == name) {
            let alike = table.names().find(|known| known.eq_ignore_ascii_case(name.trim()));
            let hint = alike.map_or_else(
                || format!("the columns are {}", listed(table.names())),
                |known| format!("did you mean {}?", quoted(known)),
            );
            let cause = format!("there is no column {} ({hint})", quoted(name));
            return Err(Message::new("no-such-column", cause)
                .advise("correct {}", [Setting::named(setting)])
                .into());
        }
    }
    let (mut variables, mut covariates, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for Column { name, cells } in std::mem::take(&mut table.columns) {
        let (groups, adjusts) = (recipe.center_by.contains(&name), recipe.adjust_for.contains(&name));
        match cells {
            Cells::Labels(codes) | Cells::Faulty(codes, _) if groups => {
                covariates.extend(indicators(&name, &codes, &mut table.notes)?)
            }
            Cells::Numbers(values) | Cells::Identifiers(values) if groups => {
                covariates.extend(indicators(
                    &name,
                    &levels(values.iter().map(|x| (x + 0.0).to_bits())),
                    &mut table.notes,
                )?);
            }
            _ if recipe.exclude.contains(&name) && !adjusts => {}
            Cells::Faulty(_, fault) => {
                let remedy = "correct it, declare it missing with {}, or leave the column out with {}";
                let message = Message::new("not-a-number", format!("{fault}, in {}", quoted(&name)));
                return Err(message.advise(remedy, ["missing", "exclude"].map(Setting::named)).into());
            }
            Cells::Labels(codes) if adjusts => {
                covariates.extend(indicators(&name, &codes, &mut table.notes)?)
            }
            Cells::Labels(_) => labels.push(name),
            Cells::Identifiers(_) if !adjusts => labels.push(name),
            Cells::Numbers(values) | Cells::Identifiers(values) => {
                if let Some(row) = values.iter().position(|x| x.is_infinite()) {
                    let place = format!("{} {}", table.place_word, table.places[row]);
                    let message =
                        Message::new("infinite", format!("{} is infinite on {place}", quoted(&name)));
                    let remedy = "correct it, or declare it missing with {}";
                    return Err(message.advise(remedy, [Setting::named("missing")]).into());
                }
                if adjusts {
                    covariates.extend(linear(&name, &values, &mut table.notes));
                } else {
                    variables.push(Variable { name, values });
                }
            }
        }
    }
    if !labels.is_empty() {
        table.notes.push(format!("Set aside as labels, dates or row names: {}.", listed(labels)));
    }
    if !recipe.exclude.is_empty() {
        table.notes.push(format!("Excluded {}.", listed(&recipe.exclude)));
    }
    Ok((variables, covariates))
}

/// A column of 0 and 1 for each group but the first.
fn indicators(name: &str, codes: &[u32], notes: &mut Vec<String>) -> Result<Vec<Vec<f64>>, Error> {
    let groups = codes.iter().max().map_or(0, |&last| last as usize + 1);
    if groups + 2 > codes.len() || groups * codes.len() > MOST_COVARIATE_CELLS {
        return Err(Error::Content(format!(
            "{} has {groups} groups in {} rows, which is too many to centre within",
            quoted(name),
            codes.len()
        )));
    }
    notes.push(format!("Centred within the {groups} groups of {}.", quoted(name)));
    Ok((1..groups as u32).map(|group| codes.iter().map(|&code| f64::from(code == group)).collect()).collect())
}

/// The covariate itself and, if it has gaps, a column that gives those rows a mean of their own.
fn linear(name: &str, values: &[f64], notes: &mut Vec<String>) -> Vec<Vec<f64>> {
    let (gaps, (mean, _)) = (values.iter().filter(|x| x.is_nan()).count(), moments(values));
    let aside = if gaps > 0 {
        format!(" The {gaps} rows that lack it have a mean of their own.")
    } else {
        String::new()
    };
    notes.push(format!("Regressed out {}.{aside}", quoted(name)));
    let filled = values.iter().map(|x| if x.is_nan() { 0.0 } else { x - mean }).collect();
    [filled]
        .into_iter()
        .chain((gaps > 0).then(|| values.iter().map(|x| f64::from(x.is_nan())).collect()))
        .collect()
}
