//! A quick way through the pages that have no missing value. Each page of a column that may have some lists which of its
//! rows are present, and the decoder takes longer over that list than over the numbers. It is as slow to make
//! room for what Snappy unpacks, since most of it is compiled without optimisation.

use std::sync::Arc;

use parquet::{
    basic::{Compression, Encoding},
    column::{
        page::{Page, PageMetadata, PageReader},
        reader::{ColumnReader, get_column_reader},
    },
    errors::{ParquetError, Result},
    file::{metadata::RowGroupMetaData, serialized_reader::SerializedPageReader},
    schema::types::ColumnDescriptor,
};

use super::claims::{Checked, check_page, varint};

/// Gives a reader of a flat column that ends before the first page which may have a missing value.
pub(super) fn reader(bytes: &Checked, group: &RowGroupMetaData, at: usize) -> Result<ColumnReader> {
    let chunk = group.column(at);
    let is_snappy = chunk.compression() == Compression::SNAPPY;
    let left_to_decoder = if is_snappy { Compression::UNCOMPRESSED } else { chunk.compression() };
    let as_read = chunk.clone().into_builder().set_compression(left_to_decoder).build()?;
    let pages =
        SerializedPageReader::new(Arc::new(bytes.clone()), &as_read, group.num_rows() as usize, None)?;
    let column = chunk.column_descr();
    let required = ColumnDescriptor::new(column.self_type_ptr(), 0, 0, column.path().clone());
    let pages = CompletePages {
        pages,
        present: column.max_def_level(),
        is_snappy,
        largest_page: bytes.largest_page,
        has_ended: false,
    };
    Ok(get_column_reader(Arc::new(required), Box::new(pages)))
}

/// These are the pages without their lists.
struct CompletePages {
    pages: SerializedPageReader<Checked>,
    /// They are still packed by Snappy. None may be larger than so many bytes once it is unpacked.
    is_snappy: bool,
    largest_page: u64,
    /// A value is present at this level.
    present: i16,
    has_ended: bool,
}

impl CompletePages {
    fn unpacked(&self, mut page: Page) -> Result<Page> {
        // In the second version of a page, the lists are never packed.
        let (buffer, plain) = match &mut page {
            _ if !self.is_snappy => return Ok(page),
            Page::DataPageV2 { is_compressed: false, .. } => return Ok(page),
            Page::DataPageV2 { buf, def_levels_byte_len, .. } => (buf, *def_levels_byte_len as usize),
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
        };
        let impossible = || ParquetError::General("a page cannot be unpacked".into());
        let (list, packed) = buffer.split_at_checked(plain).ok_or_else(impossible)?;
        if !packed.is_empty() {
            let size =
                snap::raw::decompress_len(packed).ok().filter(|&size| size as u64 <= self.largest_page);
            let mut whole = vec![0; plain + size.ok_or_else(impossible)?];
            whole[..plain].copy_from_slice(list);
            snap::raw::Decoder::new().decompress(packed, &mut whole[plain..]).map_err(|_| impossible())?;
            *buffer = whole.into();
        }
        Ok(page)
    }

    /// Gives none unless the page's list is one run of rows that are present.
    fn without_list(&self, page: Page) -> Option<Page> {
        let list = match &page {
            Page::DictionaryPage { .. } => return Some(page),
            _ if self.present == 0 => return Some(page),
            Page::DataPage { buf, def_level_encoding: Encoding::RLE, .. } => {
                4..4 + u32::from_le_bytes(*buf.first_chunk()?) as usize
            }
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len: 0, .. } => {
                0..*def_levels_byte_len as usize
            }
            _ => return None,
        };
        let mut run = page.buffer().get(list.clone())?;
        // A run is twice its length, and then its level.
        let is_complete = varint(&mut run)? == 2 * u64::from(page.num_values())
            && run == [u8::try_from(self.present).ok()?];
        is_complete.then(|| Page::DataPage {
            buf: page.buffer().slice(list.end..),
            num_values: page.num_values(),
            encoding: page.encoding(),
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        })
    }
}

impl PageReader for CompletePages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let page = if self.has_ended { None } else { self.pages.get_next_page()? };
        let page = page.map(|page| self.unpacked(page)).transpose()?;
        // This reader is the first to meet any dictionary.
        page.iter()
            .filter(|page| page.is_dictionary_page())
            .try_for_each(|page| check_page(page, false, 0))?;
        let page = page.and_then(|page| self.without_list(page));
        self.has_ended = page.is_none();
        Ok(page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for CompletePages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
