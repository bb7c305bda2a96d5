//! Where the table comes from.

use std::{
    fmt,
    io::Read,
    path::{Path, PathBuf},
};

use pfgraph_data::{
    DataFrame, Ordinal, ReadOptions, Recipe, Rule, Table,
    formats::{self, Watch},
    staged::Draft,
};
use pfgraph_text::{Message, Setting};

use super::{
    Structure,
    memory::Shape,
    offers::{Estimator, Need},
};
use crate::{Analysis, Error, Observer, Record, Result, findings::phrases::and};

/// This is the table to analyse. The path of a file or a 10x folder, or a [`DataFrame`] or a [`Table`] in memory, converts into it.
pub struct Input<'a> {
    name: String,
    source: Source<'a>,
}

enum Source<'a> {
    File(PathBuf),
    Stream(Box<dyn Read + Send + 'a>),
    Frame(DataFrame),
    Table(Box<Table>),
    /// Each comes after its label.
    Groups(Vec<(String, Input<'a>)>),
}

/// An input has been read as these tables.
pub(crate) struct Tables {
    pub tables: Vec<Table>,
    /// Each has one if they are groups.
    labels: Vec<String>,
    /// This has its lists of columns as they were understood.
    pub recipe: Recipe,
}

impl<'a> Input<'a> {
    /// Takes the bytes of a file in any format that [`read`](pfgraph_data::read) takes.
    pub fn stream(bytes: impl Read + Send + 'a) -> Self {
        Self { name: "the table".into(), source: Source::Stream(Box::new(bytes)) }
    }

    /// Takes groups to [compare](Analysis::compare) that each have a table or a correlation matrix, after their
    /// labels. Their variables are matched by name. The grouping's `by` then only says what sets them apart, and may be
    /// empty.
    pub fn groups(groups: impl IntoIterator<Item = (impl Into<String>, impl Into<Self>)>) -> Self {
        let groups: Vec<(String, Self)> =
            groups.into_iter().map(|(label, own)| (label.into(), own.into())).collect();
        let mut names: Vec<&str> = groups.iter().map(|group| group.1.name()).collect();
        names.dedup();
        let name = if names.len() == 2 { names.join(" and ") } else { "the tables".into() };
        Self { name, source: Source::Groups(groups) }
    }

    /// Sets what the outputs call it. Default: a file's name, or "the table".
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn paths(&self) -> Vec<&Path> {
        match &self.source {
            Source::File(path) => vec![path],
            Source::Groups(groups) => groups.iter().flat_map(|group| group.1.paths()).collect(),
            _ => Vec::new(),
        }
    }

    /// Gives the labels of its tables, if each is a group.
    pub(super) fn labels(&self) -> Vec<&str> {
        let Source::Groups(groups) = &self.source else { return Vec::new() };
        groups.iter().map(|group| &*group.0).collect()
    }

    /// Says whether the options for reading apply to it.
    pub(super) fn is_read(&self) -> bool {
        !matches!(self.source, Source::Table(_))
    }

    /// Reads new rows for the fit of a `record`. How its own table was laid out in a file holds only for a file of the same kind.
    pub(crate) fn read_like(self, record: &Record, watch: &Watch, observer: &dyn Observer) -> Result<Table> {
        let mut options = record.settings.analysis.reading_of(0);
        let extension = |name| Path::new(name).extension();
        if options.correlations || !self.is_read() {
            // The new table has rows, where a matrix stood for them.
            options = Analysis::default().reading_of(0);
        } else if extension(&self.name) != extension(&record.data.source) {
            (options.sheet, options.separator, options.table, options.header) = (None, None, None, None);
        }
        if matches!(self.source, Source::Frame(_)) {
            options.overrule.push(Rule::SummaryRows);
        }
        options.overrule.push(Rule::Matrix);
        self.table(&options, watch, observer)
    }

    pub(crate) fn read(self, analysis: &Analysis, watch: &Watch, observer: &dyn Observer) -> Result<Tables> {
        let (labels, inputs) = match self.source {
            Source::Groups(groups) if !groups.is_empty() => groups.into_iter().unzip(),
            _ => (Vec::new(), vec![self]),
        };
        let tables = inputs
            .into_iter()
            .enumerate()
            .map(|(at, input)| input.table(&analysis.reading_of(at), watch, observer));
        let tables = tables.collect::<Result<Vec<_>, _>>()?;
        let mut recipe = analysis.preparation.clone();
        let ordinal =
            if let Some(Ordinal::Columns(lists)) = &mut recipe.ordinal { Some(lists) } else { None };
        let always = [
            &mut recipe.columns,
            &mut recipe.exclude,
            &mut recipe.keep,
            &mut recipe.skipped_after,
            &mut recipe.parts,
            &mut recipe.center_by,
            &mut recipe.adjust_for,
            &mut recipe.unit,
            &mut recipe.sampling_units,
            &mut recipe.nominal,
        ];
        for lists in always.into_iter().chain(ordinal) {
            *lists = split(lists, &tables);
        }
        Ok(Tables { tables, labels, recipe })
    }

    fn table(self, options: &ReadOptions, watch: &Watch, observer: &dyn Observer) -> Result<Table> {
        let table = match self.source {
            Source::File(path) => match Table::read_watched(formats::Source::Path(&path), options, watch) {
                Err(pfgraph_data::Error::Io(cause)) => return Err(Error::Unreadable { path, cause }),
                table => table,
            },
            Source::Stream(mut bytes) => {
                Table::read_watched(formats::Source::Stream(&mut bytes), options, watch)
            }
            Source::Frame(frame) => Table::from_frame_watched(frame, options, watch),
            Source::Groups(_) => Err(Message::new("groups", "each group must be one table").into()),
            Source::Table(table) => {
                let mut applicable = Analysis::default().reading_of(0);
                applicable.overrule = options.overrule.clone();
                if *options != applicable {
                    let cause = "A table in memory is not read, so it is taken as it is.";
                    let remedy = "Leave out {}, which it ignores.";
                    observer
                        .warning(&Message::new("ignored", cause).advise(remedy, [Setting::named("reading")]));
                }
                Ok(table.overruling(&options.overrule))
            }
        };
        table.map_err(|cause| Error::of_table(&self.name, cause))
    }
}

/// Splits each of some `lists` of columns at its commas, unless it is a name in one of the `tables`.
fn split(lists: &[String], tables: &[Table]) -> Vec<String> {
    let is_whole = |list: &str| {
        !list.contains(',') && list.trim() == list || tables.iter().any(|own| own.has_name(list))
    };
    let names = |list: &String| match is_whole(list) {
        true => vec![list.clone()],
        false => list.split(',').map(|name| name.trim().to_string()).collect(),
    };
    lists.iter().flat_map(names).collect()
}

impl Tables {
    /// Splits the lists of columns in a `structure` too. If each group has a table, nothing names their columns.
    pub(super) fn understand(&self, structure: &mut Structure) {
        match structure {
            Structure::Groups(grouping, _) if self.labels.is_empty() => {
                grouping.crossed_with = split(&grouping.columns(), &self.tables);
                grouping.by = grouping.crossed_with.remove(0);
            }
            Structure::Diary(timing) => timing.day = split(&timing.day, &self.tables),
            _ => {}
        }
    }

    /// Gives about the shape that the first will have, unless the recipe chooses among its columns.
    pub(super) fn settled_shape(&self) -> Option<Shape> {
        let table = self.tables.first().filter(|_| self.recipe.takes_every_column())?;
        let covariates = self.recipe.roles().iter().map(|role| role.1.len()).sum();
        let variables = table.varying_columns().saturating_sub(covariates);
        (variables > 1).then(|| Shape { rows: table.rows(), observations: table.rows(), variables })
    }

    /// Gives a draft of the table or of each group, and the labels of each table's rows. The drafts
    /// can take variables with few values as ordinal.
    pub(super) fn drafts(
        self,
        analysis: &Analysis,
        structure: &Structure,
        watch: &Watch,
    ) -> Result<(Vec<Draft>, Vec<Vec<String>>), pfgraph_data::Error> {
        let Self { mut tables, mut labels, mut recipe } = self;
        recipe.ordinal.get_or_insert(Ordinal::Auto);
        if let Structure::Groups(grouping, _) = structure
            && !labels.is_empty()
        {
            (labels, tables) = chosen(labels.into_iter().zip(tables).collect(), &grouping.named_groups())?;
        }
        if !Estimator::of(analysis).offers(Need::Weights) {
            tables = tables.into_iter().map(Table::ignoring_weights).collect();
        }
        let row_labels = |table: &Table| table.row_labels().into_iter().map(String::from).collect();
        let row_labels = tables.iter().map(row_labels).collect();
        let drafts = match structure {
            Structure::Table => vec![Draft::of_table(tables.remove(0), &recipe, watch)?],
            Structure::Diary(timing) => vec![Draft::of_diary(tables.remove(0), &recipe, timing, watch)?],
            Structure::Groups(grouping, most) if labels.is_empty() => {
                Draft::of_groups(tables.remove(0), &recipe, grouping, *most, watch)?
            }
            Structure::Groups(..) => {
                Draft::of_tables(labels.into_iter().zip(tables).collect(), &recipe, watch)?
            }
        };
        Ok((drafts, row_labels))
    }
}

/// Gives the labels and the tables of the groups that are `wanted`, in that order, or of all if none is named.
fn chosen(mut groups: Vec<(String, Table)>, wanted: &[String]) -> Result<(Vec<String>, Vec<Table>), Message> {
    let [there, named] = [Vec::from_iter(groups.iter().map(|group| &group.0)), Vec::from_iter(wanted)]
        .map(|labels| and(&Vec::from_iter(labels.iter().map(|label| format!("{label:?}")))));
    if wanted.is_empty() {
        return Ok(groups.into_iter().unzip());
    }
    let take = |label: &String| Some(groups.remove(groups.iter().position(|group| group.0 == *label)?));
    wanted.iter().map(take).collect::<Option<_>>().filter(|_| wanted.len() > 1).ok_or_else(|| {
        let cause = format!("the tables are {there}, and not {named}");
        Message::new("groups", cause).advise("correct {}", [Setting::named("groups")])
    })
}

impl From<Table> for Input<'_> {
    fn from(table: Table) -> Self {
        Self { name: "the table".into(), source: Source::Table(table.into()) }
    }
}

impl From<DataFrame> for Input<'_> {
    fn from(frame: DataFrame) -> Self {
        Self { name: "the table".into(), source: Source::Frame(frame) }
    }
}

impl From<PathBuf> for Input<'_> {
    fn from(path: PathBuf) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        Self { name, source: Source::File(path) }
    }
}

impl From<String> for Input<'_> {
    fn from(path: String) -> Self {
        PathBuf::from(path).into()
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input<'_> {
    fn from(path: &P) -> Self {
        path.as_ref().to_path_buf().into()
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
