//! A quick way through the pages that have no missing value. Each page of a column that may have some lists which of its
//! rows are present, and the decoder takes longer over that list than over the numbers.

use std::sync::Arc;

use parquet::{
    basic::Encoding,
    column::{
        page::{Page, PageMetadata, PageReader},
        reader::{ColumnReader, get_column_reader},
    },
    errors::Result,
    file::reader::RowGroupReader,
    schema::types::ColumnDescriptor,
};

use super::claims::varint;

/// Gives a reader of a flat column that ends before the first page which may have a missing value.
pub(super) fn reader(group: &dyn RowGroupReader, at: usize) -> Result<ColumnReader> {
    let column = group.metadata().column(at).column_descr();
    let required = ColumnDescriptor::new(column.self_type_ptr(), 0, 0, column.path().clone());
    let pages = CompletePages {
        pages: group.get_column_page_reader(at)?,
        present: column.max_def_level(),
        has_ended: false,
    };
    Ok(get_column_reader(Arc::new(required), Box::new(pages)))
}

/// These are the pages without their lists.
struct CompletePages {
    pages: Box<dyn PageReader>,
    /// A value is present at this level.
    present: i16,
    has_ended: bool,
}

impl CompletePages {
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
