//! A table whose rows and variables are settled, before it is known what the method can make of them.

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};

use super::{
    Grouping, Ordinal, Prepared, Recipe, Timing, annotation, choice, codes, composition, depth,
    diary::{self, Keys},
    groups::{self, pairing},
    keep,
    latent::Named,
    long, nominal,
    parts::{self, Part},
    prepared::{assemble, by_rows},
    repeats, signs, skips,
    sparse::{self, Rows},
    summaries, symmetric,
    work::Work,
};
use crate::{
    Error, ReadOptions, Rule, Table,
    read::{given_as_data, inapplicable},
    sign::Symptom,
    table::Origin,
};

const COMPARISON: &str = "a comparison";

/// This is what the method can make of a table.
#[derive(Clone, Copy, Debug)]
pub struct Abilities {
    /// Under [`Ordinal::Auto`], the variables with few values are ordinal only if this is so.
    pub finds_ordinal: bool,
    /// It counts related rows as fewer, so those that it can allow for need no warning.
    pub examines_rows: bool,
}

impl Abilities {
    /// These are assumed of a caller who has said nothing.
    pub(super) const OF_ANY_MODEL: Self = Self { finds_ordinal: true, examines_rows: false };
}

/// A draft is of a whole table, or of one group in a comparison.
pub struct Draft {
    part: Part,
    recipe: Recipe,
}

impl Draft {
    /// Takes a table through the steps of the recipe. The `watch` is the one that it was read under.
    ///
    /// # Errors
    /// It fails as [`Table::prepare`] does.
    pub fn of_table(table: Table, recipe: &Recipe, watch: &Watch) -> Result<Self, Error> {
        let (parts, recipe) = wholes(vec![table], &[None], recipe, watch)?;
        Ok(Self::of_parts(parts, &recipe, watch)?.remove(0))
    }

    /// Takes at `most` so many groups of a table's rows through them.
    ///
    /// # Errors
    /// It fails as [`Table::prepare_groups`] does.
    pub fn of_groups(
        mut table: Table,
        recipe: &Recipe,
        grouping: &Grouping,
        most: usize,
        watch: &Watch,
    ) -> Result<Vec<Self>, Error> {
        let places = table.places.clone();
        let keeping = grouping.keeping_columns(&table, recipe)?;
        let named = choose(&mut table, &keeping, watch)?;
        let mut recipe = recipe.clone();
        if table.sparse.is_some() {
            let rows = grouping.rows(&table, &recipe, most)?;
            recipe.top_variance =
                sparse::write_out(std::slice::from_mut(&mut table), &rows, &keeping, watch)?.top_variance;
        }
        inspect(&mut table, &keeping, watch)?;
        let groups = grouping.find(&mut table, &recipe, most)?;
        watch.require_room("the groups", 2 * table.bytes())?;
        let mut work = sort_columns(&mut table, &recipe, places)?;
        work.do_without_nominal(COMPARISON, None)?;
        Self::of_parts(groups.split(Part::new(work, table, named)), &recipe, watch)
    }

    /// Takes groups through them that each have a table, which comes after its label. Variables are matched by name.
    ///
    /// # Errors
    /// It fails as [`Table::prepare`] does for any of them, or if one is too small or they share too few variables.
    pub fn of_tables(
        tables: Vec<(String, Table)>,
        recipe: &Recipe,
        watch: &Watch,
    ) -> Result<Vec<Self>, Error> {
        let (labels, tables): (Vec<_>, Vec<_>) =
            tables.into_iter().map(|(label, table)| (Some(label), table)).unzip();
        let (mut parts, recipe) = wholes(tables, &labels, recipe, watch)?;
        parts.iter_mut().try_for_each(|part| part.work.do_without_nominal(COMPARISON, None))?;
        groups::match_tables(&mut parts)?;
        Self::of_parts(parts, &recipe, watch)
    }

    /// Takes a diary through them, with its rows in order of person and time. What is [observed](Prepared::observed) of it then
    /// has nothing regressed out.
    ///
    /// # Errors
    /// It fails as [`Table::prepare`] does, or if a time cannot be read, many rows have the same person and time, or no
    /// row follows another.
    pub fn of_diary(
        mut table: Table,
        recipe: &Recipe,
        timing: &Timing,
        watch: &Watch,
    ) -> Result<Self, Error> {
        let places = table.places.clone();
        let keeping = timing.keeping_columns(&table, recipe)?;
        let named = choose(&mut table, &keeping, watch)?;
        let rows = [Rows { table: 0, places: table.places.clone() }];
        let remaining = sparse::write_out(std::slice::from_mut(&mut table), &rows, &keeping, watch)?;
        inspect(&mut table, &keeping, watch)?;
        let keys = Keys::take(&mut table, recipe, timing)?;
        let recipe = Recipe { top_variance: remaining.top_variance, unit: Vec::new(), ..recipe.clone() };
        let mut work = sort_columns(&mut table, &recipe, places)?;
        work.do_without_nominal("the model of a diary", None)?;
        keys.arrange(&mut work, &table)?;
        Ok(Self::of_parts(vec![Part::new(work, table, named)], &recipe, watch)?.remove(0))
    }

    fn of_parts(mut parts: Vec<Part>, recipe: &Recipe, watch: &Watch) -> Result<Vec<Self>, Error> {
        parts::take_steps(&mut parts, recipe, watch)?;
        Ok(parts.into_iter().map(|part| Self { part, recipe: recipe.clone() }).collect())
    }

    /// Gives its group's label.
    pub fn label(&self) -> Option<&str> {
        self.part.label.as_deref()
    }

    /// Gives the number of rows that it holds.
    pub fn rows(&self) -> usize {
        self.part.work.rows()
    }

    /// Gives the number of variables that are not nominal.
    pub fn variables(&self) -> usize {
        self.part.work.variables.len()
    }

    /// Gives what will be [`Prepared::values`].
    pub fn values(&self) -> Vec<f64> {
        by_rows(&self.part.work.variables, |variable| &variable.values)
    }

    /// Gives what will be [`Prepared::covariates`].
    pub fn covariates(&self) -> &[Vec<f64>] {
        &self.part.work.covariates
    }

    /// Sets its nominal variables aside, since the `obstacle` cannot take them. A message names any `way_out`.
    ///
    /// # Errors
    /// It fails if the recipe calls one of them nominal, or too few variables remain.
    pub fn do_without_nominal(&mut self, obstacle: &str, way_out: Option<Setting>) -> Result<(), Error> {
        self.part.work.do_without_nominal(obstacle, way_out)
    }

    /// Finishes it for a method with some abilities.
    /// `advise` is called for each sign that it then shows, and gives the warning, if there is to be one.
    ///
    /// # Errors
    /// It fails if a composition is left with too few parts.
    pub fn conclude(
        self,
        Abilities { finds_ordinal, examines_rows }: Abilities,
        advise: &dyn Fn(Symptom) -> Option<Message>,
    ) -> Result<Prepared, Error> {
        let Self { mut part, recipe } = self;
        if !finds_ordinal && recipe.ordinal == Some(Ordinal::Auto) {
            part.work
                .variables
                .iter_mut()
                .for_each(|variable| _ = variable.observed.take_if(|own| own.is_ordinal));
        }
        diary::describe(&mut part.work);
        let mut symptoms = Vec::from_iter(part.total.take());
        // Rows that were drawn to have a matrix show nothing of the real ones.
        if !matches!(part.table.origin, Origin::Drawn { .. }) {
            let has_total = !symptoms.is_empty();
            symptoms.extend(part.selection.take().filter(|_| !has_total));
            let standing = [has_total, part.low_counts.is_some()];
            symptoms.extend(part.low_counts.take().filter(|_| !has_total));
            symptoms
                .extend(part.work.given_levels(|work| signs::read(work, &recipe, standing, examines_rows)));
        }
        symptoms.extend(std::mem::take(&mut part.suspects).warnings(&part.work));
        let signs = symptoms.iter().map(|symptom| symptom.sign).collect();
        part.work.remarks.warnings.extend(symptoms.into_iter().filter_map(advise));
        assemble(part, &recipe, signs)
    }
}

/// Refuses ways of reading that contradict each other or the recipe.
///
/// # Errors
/// It fails with the first of them.
pub fn check_reading(options: &ReadOptions, recipe: &Recipe) -> Result<(), Error> {
    options.check()?;
    if options.correlations { require_no_rows(recipe) } else { Ok(()) }
}

/// Makes a part of each table, which has one of the `labels`. It gives the recipe of the steps that remain.
fn wholes(
    mut tables: Vec<Table>,
    labels: &[Option<String>],
    recipe: &Recipe,
    watch: &Watch,
) -> Result<(Vec<Part>, Recipe), Error> {
    let within = |at: usize| move |error| parts::in_group(labels[at].as_deref(), error);
    let mut choices = Vec::new();
    for (at, table) in tables.iter_mut().enumerate() {
        choices.push((table.places.clone(), choose(table, recipe, watch).map_err(within(at))?));
    }
    let rows: Vec<Rows> =
        tables.iter().zip(0..).map(|(own, table)| Rows { table, places: own.places.clone() }).collect();
    let remaining = sparse::write_out(&mut tables, &rows, recipe, watch)?;
    let mut parts = Vec::new();
    let mut identifiers = Vec::new();
    for (at, (mut table, (places, named))) in tables.into_iter().zip(choices).enumerate() {
        inspect(&mut table, recipe, watch).map_err(within(at))?;
        if labels.len() > 1 {
            identifiers.extend(pairing::identifiers(&table, &[Vec::from_iter(0..table.rows())], recipe));
        }
        let work = sort_columns(&mut table, recipe, places).map_err(within(at))?;
        parts.push(Part { label: labels[at].clone(), ..Part::new(work, table, named) });
    }
    if let Some(note) = pairing::note(&identifiers) {
        parts.iter_mut().for_each(|part| part.work.remarks.tell(note.clone()));
    }
    Ok((parts, remaining))
}

/// Leaves the table with the columns and the rows that are wanted.
fn choose(table: &mut Table, recipe: &Recipe, watch: &Watch) -> Result<Named, Error> {
    recipe.check()?;
    match table.origin {
        Origin::Matrix if table.remarks.allow(Rule::Matrix) => return Err(given_as_data()),
        Origin::Drawn { is_correlation: true, .. } if recipe.top_variance.is_some() => {
            let cause = "a correlation matrix does not say which variables vary most";
            let remedy = ["columns", "top_variance"].map(Setting::named);
            return Err(Message::new("inapplicable", cause)
                .advise("name them with {}, and leave out {}", remedy)
                .into());
        }
        Origin::Drawn { .. } => require_no_rows(recipe)?,
        _ => {}
    }
    table.intake.header = table.names().map(String::from).collect();
    keep::mark(table, recipe)?;
    nominal::mark(table, recipe)?;
    repeats::find(table, recipe);
    table.design.diary_advice = signs::diary::advice(table, recipe);
    composition::mark(table, recipe)?;
    if let Some(item) = skips::empty(table, recipe)?.first() {
        return Err(skips::unfollowed(item));
    }
    let named = Named::new(table, recipe)?;
    depth::measure(table, recipe, watch)?;
    choice::apply(table, recipe)?;
    Ok(named)
}

/// Sets aside the annotation and the summaries among those, and warns of what seems to be misread.
fn inspect(table: &mut Table, recipe: &Recipe, watch: &Watch) -> Result<(), Error> {
    watch.report("Checking the cells", None)?;
    annotation::set_aside(table);
    summaries::set_aside(table, recipe);
    nominal::settle(table)?;
    let suspicions =
        [long::suspect(table, recipe), codes::suspect(table, recipe)?, skips::suspect(table, recipe)];
    table.remarks.warnings.extend(suspicions.into_iter().flatten());
    Ok(())
}

/// Empties the table into variables and covariates. `places` are those of the rows that it had at first.
fn sort_columns(table: &mut Table, recipe: &Recipe, places: Vec<u32>) -> Result<Work, Error> {
    let work = Work::of(table, recipe, &places)?;
    work.require_variables()?;
    if work.remarks.allow(Rule::Matrix) && symmetric::holds_matrix(&work.columns()) {
        return Err(given_as_data());
    }
    Ok(work)
}

/// Refuses the steps that need the rows behind a matrix.
fn require_no_rows(recipe: &Recipe) -> Result<(), Error> {
    let steps = [
        ("transform", !recipe.transforms.is_empty()),
        ("center_by", !recipe.center_by.is_empty()),
        ("unit", !recipe.unit.is_empty()),
        ("weights", recipe.weights.is_some()),
        ("sampling_units", !recipe.sampling_units.is_empty()),
        ("ordinal", recipe.names_ordinal()),
        ("nominal", !recipe.nominal.is_empty()),
        ("compositional", recipe.compositional),
        ("parts", !recipe.parts.is_empty()),
        ("skipped_after", !recipe.skipped_after.is_empty()),
    ];
    let reason = "a correlation matrix does not hold the observations themselves";
    steps.into_iter().find(|step| step.1).map_or(Ok(()), |(setting, _)| Err(inapplicable(setting, reason)))
}
