//! OpenDocument spreadsheets.

use std::io::{BufReader, Cursor};

use calamine::{Ods, Reader};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::choice::{SHEET_CELL, choose, of_range};
use crate::{
    Position, Sheet,
    error::{Result, damaged},
    request::Request,
    watch::CELL,
};

pub(super) const FORMAT: &str = "an ods spreadsheet";
pub(super) const CONTENT: &str = "content.xml";

/// calamine spells out every repeated cell. Sheets may have this many for each byte of their XML, or this many
/// in any case, and each counts as a number does.
const CELLS_PER_BYTE: u64 = 8;
const CELLS_ALLOWED: u64 = 1 << 20;

pub(super) fn sheet(bytes: &[u8], request: &mut Request) -> Result<Sheet> {
    let watch = request.watch;
    let (outlines, size) = outlines(bytes).map_err(|cause| damaged(FORMAT, cause))?;
    let mut left = (watch.most_bytes() / CELL).min(CELLS_ALLOWED.max(CELLS_PER_BYTE * size));
    for outline in &outlines {
        let (rows, columns) = outline.extent;
        let what = format!("the sheet with its repeated cells, of {rows} rows and {columns} columns,");
        let cells = u64::from(rows) * u64::from(columns);
        left = left.checked_sub(cells).ok_or_else(|| watch.too_large(&what))?;
        // The decoder holds each cell's formula too, and a copy of the sheet is asked for.
        watch.hold(&what, 2 * SHEET_CELL * cells)?;
    }
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(|cause| damaged(FORMAT, cause))?;
    let sheets = workbook.sheets_metadata().to_vec();
    let mut read = |name: &str| {
        let outline = sheets.iter().zip(&outlines).find(|(meta, _)| meta.name == name);
        let range = workbook.worksheet_range(name).map_err(|cause| damaged(FORMAT, cause))?;
        of_range(&range, outline.map_or(Vec::new(), |(_, outline)| outline.merged.clone()), watch)
    };
    choose(&sheets, &mut read, request)
}

/// What calamine does not tell of a sheet, or tells only after it has taken the memory.
#[derive(Default)]
struct Outline {
    /// The rows and the columns up to the last with content. One cell can stand for millions.
    extent: (u32, u32),
    merged: Vec<[Position; 2]>,
}

/// Also returns the size of the XML.
fn outlines(bytes: &[u8]) -> Result<(Vec<Outline>, u64), Box<dyn std::error::Error>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(CONTENT)?));
    let (mut outlines, mut buffer) = (Vec::<Outline>::new(), Vec::new());
    let (mut row, mut next_row, mut column) = (0, 0u32, 0u32);
    loop {
        buffer.clear();
        let tag = match xml.read_event_into(&mut buffer)? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return Ok((outlines, xml.buffer_position())),
            _ => continue,
        };
        match (tag.name().0, outlines.last_mut()) {
            ("table:table", _) => {
                outlines.push(Outline::default());
                next_row = 0;
            }
            ("table:table-row", _) => {
                (row, next_row, column) =
                    (next_row, next_row.saturating_add(count(&tag, "table:number-rows-repeated")), 0);
            }
            ("table:table-cell" | "table:covered-table-cell", Some(outline)) => {
                let spans =
                    (count(&tag, "table:number-rows-spanned"), count(&tag, "table:number-columns-spanned"));
                let end = (row.saturating_add(spans.0 - 1), column.saturating_add(spans.1 - 1));
                outline.merged.extend((spans != (1, 1)).then_some([(row, column), end]));
                column = column.saturating_add(count(&tag, "table:number-columns-repeated"));
                let is_content = |key: &str| key.contains("value") || key == "table:formula";
                if tag
                    .attributes()
                    .with_checks(false)
                    .map_while(Result::ok)
                    .any(|attribute| is_content(attribute.key.0))
                {
                    outline.extent = (next_row, outline.extent.1.max(column));
                }
            }
            _ => {}
        }
    }
}

/// An attribute that counts rows or columns, and is 1 unless it is given.
fn count(tag: &BytesStart, name: &str) -> u32 {
    let attribute = tag.try_get_attribute(name).ok().flatten();
    attribute.map_or(1, |attribute| attribute.value.parse().unwrap_or(u32::MAX)).max(1)
}
