//! From bytes to a table. A file passes each stage once: unpack, decode, find the layout, read the cells,
//! choose the columns, and orient.

mod cells;
mod decode;
mod grid;
mod identifiers;
mod layout;
mod limit;
mod long;
mod matrix;
mod options;
mod orient;
mod unpack;

use std::io::Read;

pub use self::options::{Decimal, Long, ReadOptions};
pub(crate) use self::{cells::unknown_scale, matrix::given_as_data, options::inapplicable};
use self::{
    cells::{Lexicon, Reader},
    grid::Grid,
};
use crate::{DataFrame, Error, Rule, Table, remarks::Remarks, table::Origin};

/// Reads delimited text, a GEO series matrix, a workbook, or a file of SPSS, Stata, R, NumPy or Parquet,
/// packed or not. The content decides which, not a file name.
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
    pub fn read(input: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        Self::decoded(options, |lexicon, remarks| grid(input, options, lexicon, remarks))
    }

    /// Reads a data frame as it would a file of the same columns.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if the columns differ in length, or a code is no level.
    pub fn from_frame(frame: DataFrame, options: &ReadOptions) -> Result<Self, Error> {
        if options.sheet.is_some() {
            return Err(inapplicable("sheet", "a data frame has no sheets"));
        }
        Self::decoded(options, |lexicon, remarks| {
            decode::memory::cells(frame, lexicon, options.most_bytes(), remarks)
        })
    }

    fn decoded(
        options: &ReadOptions,
        decode: impl FnOnce(&Lexicon, &mut Remarks) -> Result<Grid, Error>,
    ) -> Result<Self, Error> {
        options.check()?;
        let (lexicon, mut remarks) = (Lexicon::new(options), Remarks::new(&options.overrule));
        let grid = decode(&lexicon, &mut remarks)?;
        if let Some(samples) = options.samples {
            return matrix::read(&grid, &lexicon, options, samples, remarks);
        }
        let is_matrix =
            remarks.allow(Rule::Matrix) && options.long.is_none() && matrix::is_matrix(&grid, &lexicon);
        match observations(&grid, &lexicon, options, remarks) {
            Ok(table) if is_matrix => Ok(Self { origin: Origin::Matrix, ..table }),
            Err(_) if is_matrix => Err(given_as_data()),
            table => table,
        }
    }
}

fn observations(
    grid: &Grid,
    lexicon: &Lexicon,
    options: &ReadOptions,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    let layout = layout::find(grid, lexicon, options, &mut remarks)?;
    let decimal = cells::decimal_mark(grid, &layout.body, lexicon, options.decimal, &mut remarks)?;
    let reader = Reader { lexicon, decimal };
    match &options.long {
        Some(_) if layout.transposed => Err(inapplicable("long", "a series matrix is not in long format")),
        Some(long) => long::widen(grid, &layout, reader, long, options.most_bytes(), remarks),
        None if layout.transposed => Ok(orient::across(grid, &layout, reader, remarks)),
        None => Ok(orient::down(grid, &layout, reader, remarks)),
    }
}

/// The rows of a small table in any of [`read`]'s formats, as text, without empty rows and comments.
///
/// # Errors
/// If the input cannot be read, or is in none of those formats.
pub fn read_text_rows(input: impl Read) -> Result<Vec<Vec<String>>, Error> {
    let options = ReadOptions::default();
    let mut lexicon = Lexicon::new(&options);
    lexicon.expects_values = false;
    let grid = grid(input, &options, &lexicon, &mut Remarks::default())
        .map_err(|error| error.in_words(Error::Format))?;
    let rows = (0..grid.rows()).filter(|&row| !lexicon.is_comment(grid.cell(row, 0)));
    Ok(rows.map(|row| grid.row(row).map(String::from).collect()).collect())
}

fn grid(
    input: impl Read,
    options: &ReadOptions,
    lexicon: &Lexicon,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    let limit = options.most_bytes();
    decode::decode(unpack::unpack(input, limit, remarks)?, options, lexicon, limit, remarks)
}
