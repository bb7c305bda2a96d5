//! Each row's depth: the total of its counts, over that of the median row.

use pfgraph_formats::Watch;
use pfgraph_parallel as parallel;
use pfgraph_text::Setting;

use super::{Recipe, Transform, choice, work::Work};
use crate::{
    Error, Table,
    frozen::{Depth, examples, of_depths},
    sign::Sign,
    spread::{quantile, sorted},
    table::Cells,
};

/// A total must rest on as many columns as so many equal ones, or to divide by it would tie them to each other.
const FEWEST_COLUMNS: f64 = 50.0;

/// Gives a count as the model takes it, in a row of this depth. It is missing if the row has no counts.
pub(super) fn normalised(count: f64, depth: f64) -> f64 {
    (count / depth).ln_1p()
}

/// Gives the totals of the rows over the columns at these places, and then those of the columns.
pub(super) fn totals(table: &Table, counted: &[usize], watch: &Watch) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let mut totals = vec![0.0; table.rows()];
    let mut column_totals = Vec::new();
    let mut sparse = Vec::new();
    for column in counted.iter().map(|&at| &table.columns[at]) {
        if let Cells::Sparse(at) = column.cells {
            sparse.push(at);
        } else if let Some(values) = column.measured() {
            totals.iter_mut().zip(values).for_each(|(total, x)| *total += x.max(0.0));
            column_totals.push(values.iter().map(|x| x.max(0.0)).sum());
        }
    }
    if let Some(cells) = &table.sparse {
        let first = column_totals.len();
        column_totals.resize(first + sparse.len(), 0.0);
        cells.visit(&sparse, &table.places, watch, |column, row, value| {
            totals[row] += value.max(0.0);
            column_totals[first + column] += value.max(0.0);
        })?;
    }
    Ok((totals, column_totals))
}

/// Gives the table its depths, if the recipe asks for them. It comes before any column is chosen, since a row's depth is in all of its
/// counts. The columns that are excluded, have another role or have a negative value are left out of it.
pub(super) fn measure(table: &mut Table, recipe: &Recipe, watch: &Watch) -> Result<(), Error> {
    if !recipe.wants(Transform::Depth) {
        return Ok(());
    }
    let mut counts =
        Vec::from_iter(table.columns.iter().map(|own| own.is_variable() && !recipe.reserves(&own.name)));
    // An item that names no column may name a row.
    let excluded = recipe.exclude.chunks(1).filter_map(|item| choice::columns(table, "exclude", item).ok());
    excluded.flatten().flatten().for_each(|at| counts[at] = false);
    let is_count = |at: &usize| {
        counts[*at] && table.columns[*at].measured().is_none_or(|own| !own.iter().any(|&x| x < 0.0))
    };
    let counted = Vec::from_iter((0..counts.len()).filter(is_count));
    let (totals, column_totals) = totals(table, &counted, watch)?;
    let positive = sorted(totals.iter().copied().filter(|&total| total > 0.0));
    if positive.is_empty() || positive.iter().any(|total| total.is_infinite()) {
        return Err(Error::Content(
            "the transform depth needs counts, and the rows have no totals above 0 that can be used".into(),
        ));
    }
    let median = quantile(&positive, 0.5);
    table.depths = totals.iter().map(|total| total / median).collect();
    table.intake.depth = Some(Depth { counted, median_total: median, examples: examples(&table.depths) });
    let columns = column_totals.len();
    table.remarks.note(format!(
        "A row's depth is its total over {columns} columns, beside the median of {median:.0}."
    ));
    let whole: f64 = column_totals.iter().sum();
    let effective = column_totals.iter().map(|total| (total / whole).powi(2)).sum::<f64>().recip();
    if effective < FEWEST_COLUMNS {
        let cause = format!(
            "The depths rest mostly on about {effective:.0} column(s). To divide by them ties the variables to each other, and can \
             create false edges."
        );
        let remedy = [Setting::on("compositional"), Setting::word("transform", "depth")];
        table.remarks.warn(Sign::ConstantSum.message(cause).advise("Use {} in place of {}.", remedy));
    }
    Ok(())
}

impl Work {
    /// Divides each count by its row's depth, and takes log(1 + x). A small count still goes with the depth after that, so the
    /// logarithm of the depth and its square become covariates.
    pub fn take_out_depths(&mut self) {
        let depths = std::mem::take(&mut self.depths);
        parallel::for_each(&mut self.variables, |variable| {
            variable.values.iter_mut().zip(&depths).for_each(|(x, &depth)| *x = normalised(*x, depth));
        });
        self.covariates.extend(of_depths(&depths));
        self.remarks.note("Divided each count by its row's depth, took log(1 + x), and regressed out what still goes with the depth.");
    }
}
