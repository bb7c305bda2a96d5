//! Checks of the sizes that the decoder sets memory aside for, on the file's word.

use std::io::{BufRead, BufReader};

use bytes::Bytes;
use parquet::{
    basic::{Encoding, Type},
    column::page::Page,
    errors::ParquetError,
    file::reader::{ChunkReader, Length, RowGroupReader},
};

use super::pieces::Place;

/// The header of a page seldom has more bytes.
const USUAL_HEADER: usize = 256;

/// The file, with a look at the header of each page before the decoder sets aside what that claims.
#[derive(Clone)]
pub(super) struct Checked {
    pub file: Place,
    pub largest_page: u64,
}

impl Length for Checked {
    fn len(&self) -> u64 {
        self.file.size
    }
}

impl ChunkReader for Checked {
    type T = BufReader<Place>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut rest = BufReader::with_capacity(USUAL_HEADER, self.file.at(start));
        // In Thrift, 0x15 opens the next field of 32 bits. The second is the size, doubled.
        if let [0x15, _, 0x15, size @ ..] = rest.fill_buf()?
            && varint(&mut &size[..]).is_none_or(|size| size / 2 > self.largest_page)
        {
            return Err(ParquetError::General("a page is larger than its column".into()));
        }
        Ok(rest)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        Ok(self.file.at(start).bytes(length)?.into())
    }
}

/// Refuses a column of texts if a list of their lengths claims more values than it can have. The table has this many `rows`.
pub(super) fn check_column(group: &dyn RowGroupReader, at: usize, rows: u64) -> Result<(), ParquetError> {
    let column = group.metadata().column(at);
    if matches!(column.column_type(), Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) {
        for page in group.get_column_page_reader(at)? {
            check_page(&page?, column.column_descr().max_def_level() > 0, rows)?;
        }
    }
    Ok(())
}

/// Refuses a dictionary, or a page of texts, that claims more values than it can have.
pub(super) fn check_page(page: &Page, has_levels: bool, rows: u64) -> Result<(), ParquetError> {
    match is_possible(page, has_levels, rows) {
        Some(true) => Ok(()),
        _ => Err(ParquetError::General("a page claims more values than it can have".into())),
    }
}

fn is_possible(page: &Page, has_levels: bool, rows: u64) -> Option<bool> {
    let lists = match page.encoding() {
        _ if page.is_dictionary_page() => return Some(page.num_values() as usize <= 8 * page.buffer().len()),
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => return Some(true),
    };
    let levels = match page {
        Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
            *def_levels_byte_len as usize + *rep_levels_byte_len as usize
        }
        _ if has_levels => 4 + u32::from_le_bytes(*page.buffer().first_chunk()?) as usize,
        _ => 0,
    };
    let mut rest = page.buffer().get(levels..)?;
    Some(
        rest.is_empty()
            || (0..lists).all(|_| skip_deltas(&mut rest, rows.min(page.num_values().into())).is_some()),
    )
}

/// Passes over a list in the encoding DELTA_BINARY_PACKED. `None` if it claims more than the `most` values.
fn skip_deltas(rest: &mut &[u8], most: u64) -> Option<()> {
    let (block, parts, count, _first) = (varint(rest)?, varint(rest)?, varint(rest)?, varint(rest)?);
    let per_part = block.checked_div(parts).filter(|&per_part| per_part > 0 && count <= most)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        let _least = varint(rest)?;
        for &bits in rest.split_off(..parts as usize)? {
            if left > 0 {
                rest.split_off(..(per_part.checked_mul(bits.into())? / 8) as usize)?;
                left = left.saturating_sub(per_part);
            }
        }
    }
    Some(())
}

/// Takes a number in groups of 7 bits, the least first, off the front.
pub(super) fn varint(rest: &mut &[u8]) -> Option<u64> {
    let last = rest.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    Some(rest.split_off(..=last)?.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
}
