//! From bytes to a table. A file passes each stage once: make a grid of what its format holds, find the layout,
//! read the cells, choose the columns, and orient.

mod cells;
mod declared;
mod decode;
mod grid;
mod identifiers;
mod layout;
mod long;
mod matrix;
mod options;
mod orient;
mod sparse;

use std::io::Read;

use pfgraph_formats::{Content, Source, Watch};

pub use self::options::{Decimal, Long, ReadOptions, Separator};
pub(crate) use self::{cells::unknown_scale, matrix::given_as_data, options::inapplicable};
use self::{
    cells::{Lexicon, Reader},
    grid::Grid,
};
use crate::{DataFrame, Error, Rule, Table, remarks::Remarks, table::Origin};

/// Reads delimited text, a GEO series matrix, a workbook, or a file of SPSS, Stata, R, NumPy, Parquet,
/// Matrix Market or AnnData, packed or not. The content decides which, not a file name.
///
/// # Errors
/// If the input cannot be read, is beyond the limit, is no table, or can be read in two ways.
pub fn read(input: impl Read, options: &ReadOptions) -> Result<Table, Error> {
    Table::read(input, options).map_err(|error| error.in_words(Error::Format))
}

impl Table {
    /// As the function [`read`].
    ///
    /// # Errors
    /// As there, but one that a setting would cure is [`Error::Remediable`].
    pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        Self::read_watched(Source::Stream(&mut input), options, &options.watch())
    }

    /// Works as [`read`](Self::read) does, on a stream, a file or a 10x folder. The `watch` holds the read to a limit on
    /// memory and can follow or stop it, and its limit on the input's size takes the place of the options'.
    ///
    /// # Errors
    /// It fails as that does, or if the watch refuses or stops it.
    pub fn read_watched(source: Source, options: &ReadOptions, watch: &Watch) -> Result<Self, Error> {
        options.check()?;
        let held = watch.held();
        let mut remarks = Remarks::new(&options.overrule);
        let content = content(source, options, watch, &mut remarks)?;
        counted(table(content, options, watch, remarks)?, held, watch)
    }

    /// Reads a data frame as it would a file of the same columns.
    ///
    /// ```
    /// use pfgraph_data::{DataFrame, ReadOptions, Table, Values};
    ///
    /// let words = ["low", "high"].map(String::from).to_vec();
    /// let frame = DataFrame::default()
    ///     .with("height", Values::Numbers(vec![1.6, f64::NAN, 1.8]))
    ///     .with("dose", Values::Ordered { codes: vec![Some(1), Some(0), Some(1)], levels: words });
    /// let table = Table::from_frame(frame, &ReadOptions::default())?;
    /// assert_eq!(table.numbers("dose"), Some(&[2.0, 1.0, 2.0][..]));
    /// # Ok::<(), pfgraph_data::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`read`](Self::read), or if the columns differ in length, or a code is no level.
    pub fn from_frame(frame: DataFrame, options: &ReadOptions) -> Result<Self, Error> {
        Self::from_frame_watched(frame, options, &options.watch())
    }

    /// Works as [`from_frame`](Self::from_frame) does, under a `watch`.
    ///
    /// # Errors
    /// It fails as that does, or if the watch refuses or stops it.
    pub fn from_frame_watched(frame: DataFrame, options: &ReadOptions, watch: &Watch) -> Result<Self, Error> {
        options.check()?;
        let held = watch.held();
        match &frame.sparse {
            Some(sparse) => watch.hold("the sparse matrix", sparse.matrix.bytes())?,
            None => watch.hold_table("the table", frame.rows() as u64, frame.columns.len() as u64)?,
        }
        counted(table(Content::Frame(frame), options, watch, Remarks::new(&options.overrule))?, held, watch)
    }
}

/// Leaves the watch counting the table alone, beside what it `held` before.
fn counted(table: Table, held: u64, watch: &Watch) -> Result<Table, Error> {
    watch.release(watch.held().saturating_sub(held));
    watch.hold("the table", table.bytes())?;
    Ok(table)
}

fn content(
    source: Source,
    options: &ReadOptions,
    watch: &Watch,
    remarks: &mut Remarks,
) -> Result<Content, Error> {
    let mut choices = pfgraph_formats::Options::default();
    choices.sheet.clone_from(&options.sheet);
    choices.allows_no_end_marker = !remarks.allow(Rule::EndMarker);
    let decoded = pfgraph_formats::read(source, &choices, watch)?;
    decoded.notes.into_iter().for_each(|note| remarks.tell(note));
    remarks.warnings.extend(decoded.warnings);
    Ok(decoded.content)
}

fn table(
    mut content: Content,
    options: &ReadOptions,
    watch: &Watch,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    if options.sheet.is_some() && !matches!(content, Content::Sheet(_)) {
        return Err(inapplicable("sheet", "the input is no workbook, so it has no sheets"));
    }
    if options.separator.is_some() && !matches!(content, Content::Text(_)) {
        return Err(inapplicable("separator", "the input is no delimited text, so it has no separator"));
    }
    let lexicon = Lexicon::new(options);
    if let Content::Frame(frame) = &mut content
        && let Some(columns) = frame.sparse.take()
    {
        if !sparse::needs_every_cell(options) {
            return sparse::table(std::mem::take(frame), columns, options, &lexicon, watch, remarks);
        }
        *frame = sparse::written_out(std::mem::take(frame), columns, watch)?;
    }
    let grid = decode::grid(content, options, &lexicon, watch, &mut remarks)?;
    watch.report(FINDING, None)?;
    if let Some(samples) = options.samples {
        return matrix::read(&grid, &lexicon, options, samples, watch, remarks);
    }
    let is_matrix =
        remarks.allow(Rule::Matrix) && options.long.is_none() && matrix::is_matrix(&grid, &lexicon);
    match observations(grid, &lexicon, options, watch, remarks) {
        Ok(table) if is_matrix => Ok(Table { origin: Origin::Matrix, ..table }),
        Err(error) if is_matrix && !matches!(error, Error::Cancelled) => Err(given_as_data()),
        table => table,
    }
}

/// A follower hears of the stages after the first under this name.
const FINDING: &str = "Reading the cells";

fn observations(
    grid: Grid,
    lexicon: &Lexicon,
    options: &ReadOptions,
    watch: &Watch,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    let layout = layout::find(&grid, lexicon, options, &mut remarks)?;
    let decimal = cells::decimal_mark(&grid, &layout.body, lexicon, options.decimal, &mut remarks)?;
    let reader = Reader { lexicon, decimal };
    watch.report(FINDING, None)?;
    let (rows, columns) = (layout.body.len() as u64, layout.width as u64);
    if layout.transposed {
        watch.hold_table("the transposed table", columns, rows)?;
    } else if options.long.is_none() && !grid.is_typed() {
        watch.hold_table("the table", rows, columns)?;
    }
    match &options.long {
        Some(_) if layout.transposed => Err(inapplicable("long", "a series matrix is not in long format")),
        Some(long) => long::widen(&grid, &layout, reader, long, watch, remarks),
        None if layout.transposed => Ok(orient::across(&grid, &layout, reader, remarks)),
        None => Ok(orient::down(grid, &layout, reader, remarks)),
    }
}

/// The rows of a small table in any of [`read`]'s formats, as text, without empty rows and comments.
///
/// # Errors
/// If the input cannot be read, or is in none of those formats.
pub fn read_text_rows(mut input: impl Read) -> Result<Vec<Vec<String>>, Error> {
    let options = ReadOptions::default();
    let mut lexicon = Lexicon::new(&options);
    lexicon.expects_values = false;
    let watch = options.watch();
    let mut remarks = Remarks::default();
    let grid = content(Source::Stream(&mut input), &options, &watch, &mut remarks)
        .and_then(|content| decode::grid(content, &options, &lexicon, &watch, &mut remarks))
        .map_err(|error| error.in_words(Error::Format))?;
    let rows = (0..grid.rows()).filter(|&row| !lexicon.is_comment(grid.cell(row, 0)));
    Ok(rows.map(|row| grid.row(row).map(String::from).collect()).collect())
}
