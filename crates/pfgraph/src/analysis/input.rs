//! Where the table comes from.

use std::{
    fmt,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    time::Instant,
};

use pfgraph_data::{DataFrame, Ordinal, ReadOptions, Recipe, Table};
use pfgraph_text::{Message, Setting};

use super::{Analysis, latent};
use crate::{Error, Observer};

/// The table to analyse. A path, or a [`DataFrame`] or a [`Table`] in memory, converts into it.
pub struct Input<'a> {
    name: String,
    source: Source<'a>,
}

enum Source<'a> {
    File(PathBuf),
    Stream(Box<dyn Read + Send + 'a>),
    Frame(DataFrame),
    Table(Table),
}

/// How a table was come by.
#[derive(Clone)]
pub(crate) struct Reading {
    /// What the outputs call it.
    pub source: String,
    /// With its lists of columns as they were understood.
    pub recipe: Recipe,
    /// Of its rows, if there may be hidden causes to score.
    pub labels: Vec<String>,
    pub start: Instant,
}

impl<'a> Input<'a> {
    /// The bytes of a file in any format that [`read`](pfgraph_data::read) takes.
    pub fn stream(bytes: impl Read + Send + 'a) -> Self {
        Self { name: "the table".into(), source: Source::Stream(Box::new(bytes)) }
    }

    /// What the outputs call it. Default: a file's name, or "the table".
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Source::File(path) = &self.source { Some(path) } else { None }
    }

    /// Reads it, and gives what `prepare` makes of it.
    pub(crate) fn prepare<T>(
        self,
        analysis: &Analysis,
        observer: &dyn Observer,
        prepare: impl FnOnce(Table, &Recipe) -> Result<T, pfgraph_data::Error>,
    ) -> Result<(T, Reading), Error> {
        let (options, start) = (&analysis.reading, Instant::now());
        let unusable = |cause| Error::Table { name: self.name.clone(), cause };
        let table = match self.source {
            Source::File(path) => {
                Table::read(File::open(&path).map_err(|cause| Error::Unreadable { path, cause })?, options)
            }
            Source::Stream(bytes) => Table::read(bytes, options),
            Source::Frame(frame) => Table::from_frame(frame, options),
            Source::Table(table) => {
                let mut applicable = ReadOptions::default();
                applicable.overrule = options.overrule.clone();
                if *options != applicable {
                    let message =
                        Message::new("ignored", "A table in memory is not read, so it is taken as it is.");
                    observer.warning(
                        &message.advise("Leave out {}, which it ignores.", [Setting::named("reading")]),
                    );
                }
                Ok(table.overruling(&options.overrule))
            }
        };
        let (table, mut recipe) = (table.map_err(unusable)?, latent::recipe(analysis));
        let split = |list: &String| match !list.contains(',') && list.trim() == list || table.has_name(list) {
            true => vec![list.clone()],
            false => list.split(',').map(|name| name.trim().to_string()).collect(),
        };
        let ordinal =
            if let Some(Ordinal::Columns(lists)) = &mut recipe.ordinal { Some(lists) } else { None };
        let always =
            [&mut recipe.columns, &mut recipe.exclude, &mut recipe.center_by, &mut recipe.adjust_for];
        for lists in always.into_iter().chain(ordinal) {
            *lists = lists.iter().flat_map(split).collect();
        }
        let labels =
            analysis.model.hidden.iter().flat_map(|_| table.row_labels()).map(String::from).collect();
        let prepared = prepare(table, &recipe).map_err(unusable)?;
        // `auto` is the default, however it was asked for.
        recipe.ordinal.take_if(|choice| *choice == Ordinal::Auto);
        Ok((prepared, Reading { source: self.name, recipe, labels, start }))
    }
}

impl From<Table> for Input<'_> {
    fn from(table: Table) -> Self {
        Self { name: "the table".into(), source: Source::Table(table) }
    }
}

impl From<DataFrame> for Input<'_> {
    fn from(frame: DataFrame) -> Self {
        Self { name: "the table".into(), source: Source::Frame(frame) }
    }
}

impl From<PathBuf> for Input<'_> {
    fn from(path: PathBuf) -> Self {
        Self {
            name: path.file_name().unwrap_or_default().to_string_lossy().into(),
            source: Source::File(path),
        }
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
