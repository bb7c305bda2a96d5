//! The columns that give the rows their units and weights.

use pfgraph_text::{Message, Setting};

use super::{Recipe, Transform, levels, roles};
use crate::{
    Error, Table,
    aside::Reason,
    design::RowDesign,
    labels::levels,
    quoted,
    remarks::with_names,
    spread::{quantile, sorted, spaced},
    table::Column,
};

/// Groups are series of their own if a step from one to another is this many times a step within one.
const JUMP: f64 = 3.0;

/// So many variables show that.
const SAMPLE: usize = 20;

/// Takes the columns of units and weights out of the table, and puts what they say into the `design` of its rows.
pub(super) fn take(table: &mut Table, recipe: &Recipe, mut design: RowDesign) -> Result<RowDesign, Error> {
    design.units = codes(table, &recipe.unit).or(design.units);
    design.sampling_units = codes(table, &recipe.sampling_units).or(design.sampling_units);
    let is_weight = |column: &Column| match &recipe.weights {
        Some(name) => column.name == *name,
        None => column.describes == Some(Reason::Weight) && !recipe.reserves(&column.name),
    };
    if let Some(mut column) = table.columns.iter().find(|column| is_weight(column)).cloned() {
        let is_declared = recipe.weights.is_none();
        if design.ignores_weights {
            // Weights that the user gave are checked all the same.
            (!is_declared).then(|| weights(table, &mut column)).transpose()?;
            let cause = format!(
                "{} is the weight of the rows, but this method takes no weights. All rows count alike.",
                quoted(&column.name)
            );
            table.remarks.warn(
                Message::new("weight", cause)
                    .advise("To weight them, use {}.", [Setting::word("method", "pf")]),
            );
        } else {
            design.weights = Some(weights(table, &mut column)?);
            table.remarks.tell(weighted_by(&column.name, is_declared));
            design.weights_name = Some(column.name);
        }
    }
    if design.units.is_none()
        && [Transform::LogReturns, Transform::Prewhiten].iter().any(|&own| recipe.wants(own))
    {
        design.series = series(table, recipe);
    }
    let is_used_up = |name: &String| {
        let is_design = recipe.reserves(name) || design.weights_name.as_ref() == Some(name);
        recipe.unit.contains(name) || (is_design && !recipe.is_covariate(name))
    };
    table.columns.retain(|column| !is_used_up(&column.name));
    Ok(design)
}

/// Numbers the combinations of the values in the columns with these `names`. A row that lacks one has a number to itself.
pub(super) fn codes(table: &mut Table, names: &[String]) -> Option<Vec<u32>> {
    let Table { columns, remarks, .. } = table;
    let own = |column: &Column| {
        let (codes, is_gap) = levels::groups_of(column, remarks);
        levels((0..codes.len()).map(|row| (codes[row], if is_gap[row] { row as u32 } else { u32::MAX })))
    };
    let each = columns.iter().filter(|column| names.contains(&column.name)).map(own);
    each.reduce(|outer, inner| levels(outer.into_iter().zip(inner)))
}

fn weights(table: &Table, column: &mut Column) -> Result<Vec<f64>, Error> {
    let name = quoted(&column.name);
    let refusal = |cause: String| {
        Error::from(
            Message::new("weights", cause)
                .advise("correct it, or name another column in {}", [Setting::named("weights")]),
        )
    };
    if column.cells.numbers().is_none() && table.fault(column).is_none() {
        return Err(refusal(format!("the weights in {name} are text, from {} on", table.place(0))));
    }
    let weights = roles::numbers(table, column)?;
    if let Some(row) = weights.iter().position(|&weight| weight < 0.0) {
        return Err(refusal(format!(
            "the weight in {name} is {} on {}, and none can be negative",
            weights[row],
            table.place(row)
        )));
    }
    if !weights.is_empty() && !weights.iter().any(|&weight| weight > 0.0) {
        let (first, last) = (table.place(0), table.place(weights.len() - 1));
        return Err(refusal(format!("every weight in {name} is zero or missing, from {first} to {last}")));
    }
    Ok(weights)
}

fn weighted_by(name: &str, is_declared: bool) -> Message {
    if !is_declared {
        return Message::new("note", format!("Weighted the rows by {}.", quoted(name)));
    }
    Message::new(
        "weight",
        format!("Weighted the rows by {}, which the file declares as their weight.", quoted(name)),
    )
    .advise("(Undo with {}.)", [with_names("exclude", name)])
}

/// Gives the groups of a column that the rows are centred or were sampled by, if they are plainly series of their own, as firms' prices are.
fn series(table: &mut Table, recipe: &Recipe) -> Option<Vec<u32>> {
    recipe.center_by.iter().chain(&recipe.sampling_units).find_map(|name| {
        let design = RowDesign { series: codes(table, std::slice::from_ref(name)), ..RowDesign::default() };
        let predecessors = design.predecessors(table.rows());
        let jump = |values: &[f64]| {
            let mean = |steps: &mut dyn Iterator<Item = f64>| {
                let (total, count) = steps
                    .filter(|x| !x.is_nan())
                    .fold((0.0, 0.0), |sums, x| (sums.0 + x.abs(), sums.1 + 1.0));
                total / count
            };
            let crossings = (1..values.len()).filter(|&row| predecessors[row] != Some(row as u32 - 1));
            let within =
                (0..values.len()).filter_map(|row| Some(values[row] - values[predecessors[row]? as usize]));
            mean(&mut crossings.map(|row| values[row] - values[row - 1])) / mean(&mut { within })
        };
        let variables = spaced(table.columns.len(), SAMPLE).map(|at| &table.columns[at]);
        let jumps = sorted(
            variables.filter(|own| !recipe.reserves(&own.name)).filter_map(Column::measured).map(jump),
        );
        (!jumps.is_empty() && quantile(&jumps, 0.5) > JUMP).then_some(())?;
        table.remarks.note(format!(
            "Took each group of {} as a series of its own, since the values jump between them.",
            quoted(name)
        ));
        design.series
    })
}
