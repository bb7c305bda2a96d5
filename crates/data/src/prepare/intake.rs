//! Taking in a table of new rows, under a frozen preparation.

use std::collections::{HashMap, HashSet};

use pfgraph_formats::{self as formats, Values, Watch};
use pfgraph_text::{Message, Setting};

use super::{
    Recipe, categories::levels_of, choice, depth, keep, levels, nominal::dummies, roles, row_design, sparse,
};
use crate::{
    Error, Table,
    aside::ROW_NAMES,
    design::RowDesign,
    frozen::{Covariate, Entry, Frozen, FrozenVariable, NewRows, Trend, Words, text},
    listed, quoted,
    table::{Cells, Column},
};

impl Frozen {
    /// Takes the rows of a table. The `recipe` is the one that was frozen, and its variables have these `names`.
    ///
    /// # Errors
    /// It fails if the table lacks a column that is needed, has one that the fitted table had not, or has a level or a
    /// value that the steps cannot take.
    pub fn rows_of(
        &self,
        mut table: Table,
        recipe: &Recipe,
        names: &[String],
        watch: &Watch,
    ) -> Result<NewRows<'_>, Error> {
        self.require_columns(&table, recipe, names)?;
        self.take_depths(&mut table, watch)?;
        if table.is_transposed() {
            // Its headings need not be the ones that were chosen or left out, and then all of them stay.
            let _ = choice::apply(&mut table, recipe);
        }
        let wanted: HashSet<&str> = names
            .iter()
            .chain(self.variables.iter().flat_map(|own| &own.words.dummies))
            .map(String::as_str)
            .collect();
        table.columns.retain(|own| {
            !matches!(own.cells, Cells::Sparse(_))
                || wanted.contains(&*own.name)
                || recipe.reserves(&own.name)
        });
        sparse::make_dense(&mut table, watch)?;
        let first_labels = table.columns.iter().find(|own| matches!(own.cells, Cells::Labels(_)));
        let name_rows = table.is_transposed() || first_labels.is_some_and(|own| !wanted.contains(&*own.name));
        let labels = table.row_labels().into_iter().filter(|_| name_rows).map(String::from).collect();
        self.join_dummies(&mut table, names);
        self.empty_skipped(&mut table);
        let mut columns =
            Vec::from_iter(table.columns.iter().map(|own| formats::Column::new(&own.name, as_read(own))));

        let places: HashMap<&str, &Column> = table.columns.iter().map(|own| (&*own.name, own)).collect();
        let column = |name: &String| places.get(&**name).copied().ok_or_else(|| lacking([name]));
        let variable = |(own, name)| self.values_of(own, column(name)?, &table);
        let values = self.variables.iter().zip(names).map(variable).collect::<Result<Vec<_>, _>>()?;
        let covariate = |own: &Covariate| covariate(own, column(&own.name)?, &table);
        let covariates = self.covariates.iter().map(covariate).collect::<Result<Vec<_>, _>>()?;

        let first = self.trend.as_ref().map_or(0, |trend| first_number(trend, &values));
        let design = RowDesign { ignores_weights: true, ..RowDesign::default() };
        let design = row_design::take(&mut table, &Recipe { weights: None, ..recipe.clone() }, design)?;
        let context =
            self.context(&covariates, std::mem::take(&mut table.depths), design, first..first + table.rows());
        let mut rows = NewRows::new(self, context, values);
        if let Some((name, row)) = (0..names.len()).find_map(|at| Some((&names[at], rows.unknown_level(at)?)))
        {
            let level = columns.iter().find(|own| own.name == *name).and_then(|own| text(&own.values, row));
            let remedy = "Correct it, or make it missing. To take the column as numbers, use {}";
            let message = unknown_level(name, &level.unwrap_or_default(), &table.place(row));
            return Err(message.advise(remedy, [Setting::word("ordinal", "none")]).into());
        }
        columns.iter_mut().filter(|own| own.name == ROW_NAMES).for_each(|own| own.name.clear());
        (rows.table.columns, rows.labels) = (columns, labels);
        Ok(rows)
    }

    fn require_columns(&self, table: &Table, recipe: &Recipe, names: &[String]) -> Result<(), Error> {
        let header = &self.intake.header;
        let present: HashSet<&str> = table.names().collect();
        let variables =
            self.variables.iter().zip(names).flat_map(|(own, name)| match &own.words.dummies[..] {
                dummies @ [_, ..] if !present.contains(&**name) => dummies,
                _ => std::slice::from_ref(name),
            });
        let counts = self.intake.depth.iter().flat_map(|depth| &depth.counted).map(|&at| &header[at]);
        let all =
            variables.chain(self.covariates.iter().map(|own| &own.name)).chain(&recipe.unit).chain(counts);
        let mut named = HashSet::new();
        let absent =
            Vec::from_iter(all.filter(|name| !present.contains(name.as_str()) && named.insert(*name)));
        let known: HashSet<&str> =
            header.iter().chain(names).map(String::as_str).chain([ROW_NAMES]).collect();
        let extra = Vec::from_iter(table.names().filter(|name| !header.is_empty() && !known.contains(name)));
        let beside = format!("it has {}, which the fitted table had not", listed(&extra));
        match (&absent[..], &extra[..]) {
            ([], []) => Ok(()),
            ([], _) => {
                Err(Message::new("extra-column", beside).advise("Leave out any such column", []).into())
            }
            (_, []) => Err(lacking(absent)),
            _ => {
                let mut message = lacking(absent).message();
                message.cause += &format!(", and {beside}");
                Err(message.into())
            }
        }
    }

    /// Gives the rows their depths beside the fitted table's median.
    fn take_depths(&self, table: &mut Table, watch: &Watch) -> Result<(), Error> {
        let Some(depth) = &self.intake.depth else { return Ok(()) };
        let names: HashSet<&str> = depth.counted.iter().map(|&at| &*self.intake.header[at]).collect();
        let counted =
            Vec::from_iter((0..table.columns.len()).filter(|&at| names.contains(&*table.columns[at].name)));
        counted.iter().for_each(|&at| _ = keep::restore(&mut table.columns[at]));
        table.depths =
            depth::totals(table, &counted, watch)?.0.iter().map(|total| total / depth.median_total).collect();
        Ok(())
    }

    /// Puts each variable that was made of columns of 0s and 1s in the place of those.
    fn join_dummies(&self, table: &mut Table, names: &[String]) {
        for (own, name) in self.variables.iter().zip(names).filter(|both| !both.0.words.dummies.is_empty()) {
            let is_dummy = |column: &Column| own.words.dummies.contains(&column.name);
            let Some(first) = table.columns.iter().position(is_dummy) else { continue };
            let cells = dummies::joined(
                &Vec::from_iter(table.columns.iter().filter(|own| is_dummy(own))),
                table.rows(),
            );
            table.columns[first] = Column::new(name, cells, first + 1);
            table.columns.retain(|column| !is_dummy(column));
        }
    }

    fn empty_skipped(&self, table: &mut Table) {
        for skip in &self.intake.skips {
            let answers = table.numbers(&skip.gate).unwrap_or_default();
            let rows = Vec::from_iter((0..answers.len()).filter(|&row| answers[row] == skip.answer));
            for column in table.columns.iter_mut().filter(|own| skip.followers.contains(&own.name)) {
                if let Cells::Numbers(values) | Cells::Answers(values) = &mut column.cells {
                    rows.iter().for_each(|&row| values[row] = f64::NAN);
                }
            }
        }
    }

    fn values_of(
        &self,
        variable: &FrozenVariable,
        column: &Column,
        table: &Table,
    ) -> Result<Vec<f64>, Error> {
        if !variable.words.words.is_empty() {
            return codes(&variable.words, column, levels_of(column), table);
        }
        // A fit that does not know its table's columns does not know their words, and takes them as they were read.
        let values = match (&column.cells, as_read(column)) {
            (Cells::Answers(steps), _) if self.intake.header.is_empty() => steps.clone(),
            (Cells::Answers(_) | Cells::Labels(_), written) => parsed(&column.name, &written, table)?,
            _ => roles::numbers(table, &mut column.clone())?,
        };
        let first_step = variable.steps[0].first();
        match values.iter().position(|&value| first_step.is_some_and(|step| step.has_no_logarithm_of(value)))
        {
            None => Ok(values),
            Some(row) => Err(Error::Content(format!(
                "the fit takes the logarithm of {}, and {} on {} has none",
                quoted(&column.name),
                values[row],
                table.place(row)
            ))),
        }
    }
}

fn lacking<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Error {
    let message = Message::new("no-such-column", format!("it lacks {}, which the fit needs", listed(names)));
    message.advise("Add any such column. That of a variable may be empty", []).into()
}

fn unknown_level(name: &str, level: &str, place: &str) -> Message {
    let cause = format!("{} is {} on {place}, a level that the fit never saw", quoted(name), quoted(level));
    Message::new("unknown-level", cause)
}

/// Gives a column's cells as its table had them.
fn as_read(column: &Column) -> Values {
    match &column.cells {
        Cells::Numbers(numbers) if column.words.is_empty() => Values::Numbers(numbers.clone()),
        cells => {
            let rows = match cells {
                Cells::Labels(labels) => labels.codes.len(),
                Cells::Faulty(both) => both.1.len(),
                other => other.numbers().map_or(0, <[f64]>::len),
            };
            let all = levels_of(column);
            Values::Text(
                levels::by_row(&all, rows).into_iter().map(|at| Some(all[at?].label.clone())).collect(),
            )
        }
    }
}

/// Gives the numbers of a column that was read as words or labels.
fn parsed(name: &str, written: &Values, table: &Table) -> Result<Vec<f64>, Error> {
    let number = |row: usize| {
        let Some(cell) = text(written, row) else { return Ok(f64::NAN) };
        cell.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let cause = format!(
                "{} is {} on {}, and the fit had numbers there",
                quoted(name),
                quoted(&cell),
                table.place(row)
            );
            Message::new("not-a-number", cause).into()
        })
    };
    (0..table.rows()).map(number).collect()
}

/// Gives the code that each row's level had in the fit. It is NaN in a row that has none of these `levels`.
fn codes(
    words: &Words,
    column: &Column,
    levels: Vec<levels::Level>,
    table: &Table,
) -> Result<Vec<f64>, Error> {
    let keys = |text: &str, number: Option<f64>| {
        [
            number.map(|own| format!("#{own}")),
            Some(format!("={text}")),
            Some(format!("~{}", text.to_lowercase())),
        ]
    };
    let known =
        words.words.iter().rev().flat_map(|word| keys(&word.text, word.number).map(|key| (key, word.code)));
    let known: HashMap<String, f64> = known.filter_map(|(key, code)| Some((key?, code))).collect();
    let mut codes = vec![f64::NAN; table.rows()];
    for level in levels {
        let word = level.word(column, 0);
        let number = word.number.or_else(|| word.text.parse().ok());
        let Some(code) = keys(&word.text, number).iter().find_map(|key| known.get(key.as_ref()?)) else {
            let mut message = unknown_level(&column.name, &word.text, &table.place(level.rows[0]));
            message.cause += &format!(". It saw {}", listed(words.words.iter().map(|word| &word.text)));
            return Err(message.into());
        };
        level.rows.iter().for_each(|&row| codes[row] = *code);
    }
    Ok(codes)
}

fn covariate(covariate: &Covariate, column: &Column, table: &Table) -> Result<Vec<f64>, Error> {
    let Entry::Groups { gap, .. } = covariate.entry else {
        return match column.cells {
            Cells::Answers(_) | Cells::Labels(_) => parsed(&column.name, &as_read(column), table),
            _ => roles::numbers(table, &mut column.clone()),
        };
    };
    let codes = codes(&covariate.words, column, levels::of(column, &mut table.remarks.clone()), table)?;
    match codes.iter().position(|code| code.is_nan() && gap.is_none()) {
        None => Ok(codes),
        Some(row) => {
            let cause = format!(
                "{} is missing on {}, and no fitted row lacked it",
                quoted(&column.name),
                table.place(row)
            );
            Err(Message::new("unknown-level", cause).into())
        }
    }
}

/// Gives the first row's number in the trend. Rows that start as the fitted ones did are those, and others come after them.
fn first_number(trend: &Trend, values: &[Vec<f64>]) -> usize {
    let both = trend.first.iter().zip(values).filter_map(|(&then, own)| Some((then, *own.first()?)));
    let mut seen = both.filter(|(then, now)| !(then + now).is_nan()).peekable();
    if seen.peek().is_some() && seen.all(|(then, now)| then == now) { 0 } else { trend.rows }
}
