//! Tables that stand one under another.

use std::ops::Range;

use pfgraph_text::{Message, Setting};

use super::survey::has_value;
use crate::{
    Error, Rule,
    labels::distinct,
    quoted,
    read::{ReadOptions, cells::Lexicon, grid::Grid, options::inapplicable},
    remarks::{Remarks, overrule},
};

/// Fewer rows with values are a preamble, unless the file has nothing larger.
const FEWEST_ROWS: usize = 4;

/// So is a narrow block with this many times fewer cells than the largest.
const NEGLIGIBLE: usize = 10;

/// Rows from one heading to the next.
struct Block {
    rows: Range<usize>,
    /// The first and the last of its rows with values, and their number.
    first: usize,
    last: usize,
    height: usize,
}

struct Page<'a> {
    grid: &'a Grid,
    lexicon: &'a Lexicon,
    transposed: bool,
}

/// The rows of the table to read, with its titles and notes.
pub(super) fn choose(
    grid: &Grid,
    lexicon: &Lexicon,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Vec<usize>, Error> {
    let page = Page { grid, lexicon, transposed: options.transpose };
    let blocks = page.blocks();
    let largest = blocks.iter().rev().max_by_key(|block| page.cells(block));
    let tables: Vec<&Block> =
        blocks.iter().filter(|block| largest.is_some_and(|largest| page.is_table(block, largest))).collect();
    let number = options.table.unwrap_or(1);
    let Some(&chosen) = tables.get(number.wrapping_sub(1)) else {
        return match options.table {
            None => Ok((0..grid.rows()).collect()),
            Some(_) => Err(inapplicable(
                "table",
                format!("the input has {} table(s), and none is number {number}", tables.len()),
            )),
        };
    };
    if !remarks.allow(Rule::SecondTable) && options.table.is_none() {
        return Ok(page.joined(&blocks, remarks));
    }
    let others = || blocks.iter().filter(|block| block.rows != chosen.rows);
    let is_preamble =
        |block: &Block| block.rows.start < chosen.rows.start && (block.height < 2 || page.breadth(block) < 2);
    let cause = match others().find(|block| !is_preamble(block)) {
        Some(other) => format!(
            "Read the table from {} to {} only. Another starts at {}, with {}.",
            grid.place(chosen.rows.start),
            grid.place(chosen.last),
            grid.place(other.rows.start),
            quoted(grid.opening(other.rows.start))
        ),
        None if chosen.rows.start == 0 || !remarks.allow(Rule::Titles) => {
            return Ok((0..chosen.rows.end).collect());
        }
        None => {
            let deed = format!(
                "Skipped {} title row(s), starting with {}.",
                chosen.rows.start,
                quoted(grid.opening(0))
            );
            remarks.fired(Rule::Titles, deed);
            return Ok(chosen.rows.clone().collect());
        }
    };
    let message = Message::new("second-table", cause);
    match (options.table, tables.len()) {
        (Some(_), _) => remarks.tell(message),
        (None, 1) => remarks.warn(message.advise("Join them with {}.", [overrule(Rule::SecondTable)])),
        (None, _) => remarks.warn(message.advise(
            "Choose one with {}, or join them with {}.",
            [Setting::named("table"), overrule(Rule::SecondTable)],
        )),
    }
    Ok(chosen.rows.clone().collect())
}

impl Page<'_> {
    fn blocks(&self) -> Vec<Block> {
        let (grid, mut blocks) = (self.grid, Vec::<Block>::new());
        // The rows without values since the last one with them.
        let mut between = Vec::new();
        for row in (0..grid.rows()).filter(|&row| !self.lexicon.is_comment(grid.cell(row, 0))) {
            if !self.has_values(row, blocks.last()) {
                between.push(row);
                continue;
            }
            let start = blocks.last().map_or(Some(0), |block| {
                self.next_start(block, &between).or(self.is_reshaped(block, row).then_some(row))
            });
            match (start, blocks.last_mut()) {
                (None, Some(block)) => (block.last, block.height) = (row, block.height + 1),
                (start, last) => {
                    let start = start.unwrap_or(0);
                    last.into_iter().for_each(|block| block.rows.end = start);
                    blocks.push(Block { rows: start..grid.rows(), first: row, last: row, height: 1 });
                }
            }
            between.clear();
        }
        blocks
    }

    /// A header may have a number or a word of a scale among its names, and a title may be a year.
    fn has_values(&self, row: usize, block: Option<&Block>) -> bool {
        match block {
            Some(block) if self.grid.gaps_between(block.last, row) > 0 => {
                let values = self.grid.row(row).filter(|cell| self.lexicon.may_be_value(cell)).count();
                let words = self.grid.row(row).filter(|cell| self.is_word(cell)).count();
                let is_title =
                    self.grid.filled(row) == 1 && self.grid.width(row) < self.grid.width(block.last);
                values > 0 && !is_title && (2 * values >= self.breadth(block) || values > words)
            }
            _ => has_value(self.grid, self.lexicon, row),
        }
    }

    fn is_word(&self, cell: &str) -> bool {
        !self.lexicon.is_missing(cell) && !self.lexicon.may_be_value(cell)
    }

    /// Where the next table starts, if the rows `between` the block and the next values open one.
    fn next_start(&self, block: &Block, between: &[usize]) -> Option<usize> {
        let opener =
            between.iter().position(|&row| self.is_title(block, row) || self.is_header(block, row))?;
        let stands_apart = |&&row: &&usize| {
            self.grid.gaps_between(block.last, row) > 0 || self.grid.width(row) != self.grid.width(block.last)
        };
        Some(*between[..opener].iter().find(stands_apart).unwrap_or(&between[opener]))
    }

    /// Whether, after an empty row, several rows have another width.
    fn is_reshaped(&self, block: &Block, row: usize) -> bool {
        let (grid, next) = (self.grid, row..row + FEWEST_ROWS);
        let has_new_width =
            |other| grid.width(other) == grid.width(row) && grid.width(other) != grid.width(block.last);
        next.end <= grid.rows()
            && next.into_iter().all(has_new_width)
            && grid.gaps_between(block.last, row) > 0
            && block.height > 1
    }

    /// Words after an empty row, which are not just the labels of an observation without values.
    fn is_title(&self, block: &Block, row: usize) -> bool {
        let is_double_spaced =
            block.height > 1 && self.grid.gaps_between(block.first, block.last) + 1 >= block.height;
        let is_shaped_like_data = self.grid.width(row) == self.grid.width(block.last)
            && self.grid.filled(row) > 1
            && self.words_over_values(block, row).next().is_none();
        self.grid.gaps_between(block.last, row) > 0 && !is_double_spaced && !is_shaped_like_data
    }

    /// Different words where the table had values. In a transposed table they are a row of labels, and
    /// below a single row they are part of the header.
    fn is_header(&self, block: &Block, row: usize) -> bool {
        let words: Vec<&str> = self.words_over_values(block, row).collect();
        let repeats =
            (block.rows.start..block.first).any(|above| self.grid.row(above).eq(self.grid.row(row)));
        let is_new = !self.transposed && block.height > 1 && distinct(words.iter());
        words.len() > 1 && 2 * words.len() >= self.breadth(block) && (repeats || is_new)
    }

    fn words_over_values(&self, block: &Block, row: usize) -> impl Iterator<Item = &str> {
        let pairs = self.grid.row(row).zip(self.grid.row(block.last));
        pairs
            .filter(|(cell, above)| self.is_word(cell) && self.lexicon.may_be_value(above))
            .map(|pair| pair.0)
    }

    /// The values in a row of the block.
    fn breadth(&self, block: &Block) -> usize {
        let values = |row| self.grid.row(row).filter(|cell| self.lexicon.may_be_value(cell)).count();
        values(block.first).max(values(block.last))
    }

    fn cells(&self, block: &Block) -> usize {
        block.height * self.breadth(block)
    }

    fn is_table(&self, block: &Block, largest: &Block) -> bool {
        let is_slight = 2 * self.breadth(block) < self.breadth(largest)
            && NEGLIGIBLE * self.cells(block) < self.cells(largest);
        block.rows == largest.rows || (block.height >= FEWEST_ROWS && self.breadth(block) > 1 && !is_slight)
    }

    /// All the rows, but for the titles of the later tables and the headers that they repeat.
    fn joined(&self, blocks: &[Block], remarks: &mut Remarks) -> Vec<usize> {
        let grid = self.grid;
        let repeats = |row: usize| (0..blocks[0].first).any(|above| grid.row(above).eq(grid.row(row)));
        let headings = blocks[1..].iter().flat_map(|block| block.rows.start..block.first);
        let skipped: Vec<usize> = headings.filter(|&row| grid.filled(row) == 1 || repeats(row)).collect();
        if !skipped.is_empty() {
            remarks.note(format!(
                "Joined {} tables, and skipped {} row(s) of headings between them.",
                blocks.len(),
                skipped.len()
            ));
        }
        (0..grid.rows()).filter(|row| skipped.binary_search(row).is_err()).collect()
    }
}
