//! One sheet of a workbook.

/// This is the row and the column of a cell, from 0.
pub type Position = (u32, u32);

/// A sheet is cells that stand anywhere.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sheet {
    /// These are the cells that have content, row by row.
    pub cells: Vec<(Position, SheetCell)>,
    /// Each rectangle of merged cells has its first and its last position here.
    pub merged: Vec<[Position; 2]>,
}

/// This is the content of a cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SheetCell {
    /// It is a number.
    Number(f64),
    /// It is text, or a date, a truth value or an error as the spreadsheet shows it.
    Text(String),
}
