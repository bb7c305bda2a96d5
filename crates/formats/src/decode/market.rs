//! Matrix Market files. They are read as they arrive, so the text is never held.

use std::io::Read;

use pfgraph_parallel as parallel;
use pfgraph_text::quoted;

use crate::{
    Compressed, DataFrame, Entries, Sparse, Watch,
    error::{Error, Result, damaged},
    filling::reserve,
    request::Request,
    stream::Stream,
    watch::CELL,
};

const MARK: &[u8] = b"%%matrixmarket";
const FORMAT: &str = "a Matrix Market file";

/// The text is taken in blocks of so many bytes, each of which is split into pieces for the threads.
const BLOCK: u64 = 1 << 21;
const PIECE: usize = 1 << 17;

/// A matrix may have so many rows or columns beyond ten for each entry. Each takes memory, though it is empty.
const EMPTY_LINES: u64 = 1 << 16;

/// Single precision holds every whole number below this.
const EXACT_SINGLE: f64 = 16_777_216.0;

/// A byte-order mark may stand before the banner.
fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text)
}

pub(super) fn is_market(head: &[u8]) -> bool {
    without_mark(head).get(..MARK.len()).is_some_and(|start| start.eq_ignore_ascii_case(MARK))
}

/// This is what the first line says.
#[derive(Clone, Copy)]
struct Banner {
    /// Every cell is listed, column by column, and without its place.
    is_array: bool,
    /// An entry without a value stands for 1.
    is_pattern: bool,
    /// Only one triangle is listed. The other is that times this.
    mirror: Option<f64>,
}

/// A row and a column are counted from 0.
#[derive(Clone, Copy)]
struct Entry {
    row: u32,
    column: u32,
    value: f64,
}

/// These are the entries so far.
struct Listing {
    banner: Banner,
    shape: [usize; 2],
    /// The file claims to list so many, and has listed so many.
    claimed: usize,
    listed: usize,
    /// In an array, the next value belongs in this row and column.
    next: [u32; 2],
    rows: Vec<u32>,
    columns: Vec<u32>,
    values: Entries,
}

pub(crate) fn frame(mut stream: Stream, request: &mut Request) -> Result<DataFrame> {
    let watch = request.watch;
    let banner = banner(stream.head())?;
    let is_of_cell_ranger = String::from_utf8_lossy(stream.head()).contains("%metadata_json");
    let mut listing: Option<Listing> = None;
    let mut block = Vec::new();
    let mut line = 1;
    loop {
        let is_last = (stream.by_ref().take(BLOCK).read_to_end(&mut block)? as u64) < BLOCK;
        let whole = if is_last {
            Some(block.len())
        } else {
            block.iter().rposition(|&byte| byte == b'\n').map(|at| at + 1)
        };
        let whole = whole.ok_or_else(|| damaged(FORMAT, format!("line {line} does not end")))?;
        let mut text = without_mark(&block[..whole]);
        while listing.is_none() && !text.is_empty() {
            let own = take_line(&mut text);
            listing = (!is_remark(own)).then(|| Listing::new(banner, own, line, watch)).transpose()?;
            line += 1;
        }
        if let Some(listing) = &mut listing {
            line = listing.read(text, line, watch)?;
        }
        block.drain(..whole);
        if is_last {
            break;
        }
    }
    let matrix = listing.ok_or_else(|| damaged(FORMAT, "it does not give its size"))?.finish(watch)?;
    request.note(format!("Read as {FORMAT}, with {} entries.", matrix.entries()));
    // Cell Ranger signs its matrices, which have a row for each gene.
    let matrix = if is_of_cell_ranger { matrix.transposed() } else { matrix };
    Ok(DataFrame { is_oriented: is_of_cell_ranger, ..DataFrame::default().with_sparse(Vec::new(), matrix) })
}

/// Takes a line off the front, with its end.
fn take_line<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let (line, rest) =
        text.split_at(text.iter().position(|&byte| byte == b'\n').map_or(text.len(), |at| at + 1));
    *text = rest;
    line
}

fn is_remark(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [] | [b'%', ..])
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

#[inline]
fn whole(word: &[u8]) -> Option<u64> {
    let append =
        |number: u64, digit: &u8| digit.is_ascii_digit().then(|| 10 * number + u64::from(digit - b'0'));
    if word.len() <= 15 { word.iter().try_fold(0, append) } else { None }
}

#[inline]
fn number(word: &[u8]) -> Option<f64> {
    let other = || if word == b"NA" { Some(f64::NAN) } else { str::from_utf8(word).ok()?.parse().ok() };
    whole(word).map(|whole| whole as f64).or_else(other)
}

fn shown(line: &[u8]) -> String {
    quoted(String::from_utf8_lossy(line).trim())
}

fn banner(mut head: &[u8]) -> Result<Banner> {
    let line = take_line(&mut head);
    let lower = String::from_utf8_lossy(line).to_lowercase();
    match lower.split_whitespace().collect::<Vec<_>>()[..] {
        [
            _,
            "matrix",
            layout @ ("coordinate" | "array"),
            field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry @ ("general" | "symmetric" | "skew-symmetric"),
        ] => {
            let mirror = (symmetry != "general").then_some(if symmetry == "symmetric" { 1.0 } else { -1.0 });
            Ok(Banner { is_array: layout == "array", is_pattern: field == "pattern", mirror })
        }
        _ => Err(Error::Format(format!(
            "line 1 is {}, and only a Matrix Market matrix of real or whole numbers can be read",
            shown(line)
        ))),
    }
}

impl Listing {
    /// Starts from the line of sizes, which has this `number`.
    fn new(banner: Banner, line: &[u8], number: usize, watch: &Watch) -> Result<Self> {
        let sizes: Option<Vec<u64>> = words(line).map(whole).collect();
        let (rows, columns, claimed) = match (sizes.as_deref(), banner.is_array, banner.mirror) {
            (Some(&[rows, columns, claimed]), false, _) => (rows, columns, claimed),
            (Some(&[rows, columns]), true, None) => (rows, columns, rows.saturating_mul(columns)),
            (Some(&[rows, columns]), true, Some(sign)) => (
                rows,
                columns,
                rows.saturating_mul(if sign > 0.0 { rows + 1 } else { rows.saturating_sub(1) }) / 2,
            ),
            _ => {
                return Err(damaged(
                    FORMAT,
                    format!("line {number} is {}, which is not its size", shown(line)),
                ));
            }
        };
        if banner.mirror.is_some() && rows != columns {
            return Err(damaged(FORMAT, "it is said to be symmetric, but is not square"));
        }
        let what = format!("the matrix, of {rows} rows, {columns} columns and {claimed} entries,");
        if claimed.max(rows).max(columns).saturating_mul(CELL) > watch.most_bytes() {
            return Err(watch.too_large(&what));
        }
        if rows.max(columns) > EMPTY_LINES + 10 * claimed {
            return Err(damaged(
                FORMAT,
                format!("it claims {rows} rows and {columns} columns for only {claimed} entries"),
            ));
        }
        let stored = if banner.mirror.is_some() { 2 * claimed } else { claimed };
        watch.hold(&what, 12 * stored + CELL * rows.max(columns))?;
        Ok(Self {
            banner,
            shape: [rows as usize, columns as usize],
            claimed: claimed as usize,
            listed: 0,
            next: [u32::from(banner.mirror == Some(-1.0)), 0],
            rows: Vec::new(),
            columns: Vec::new(),
            values: Entries::Singles(Vec::new()),
        })
    }

    /// Reads whole lines, of which the first has this number. Returns the number of the next.
    fn read(&mut self, mut text: &[u8], mut line: usize, watch: &Watch) -> Result<usize> {
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let mut rest = &text[PIECE.min(text.len())..];
            take_line(&mut rest);
            pieces.push(&text[..text.len() - rest.len()]);
            text = rest;
        }
        let parsed = parallel::map(pieces, |piece| self.parse(piece));
        for (entries, lines, fault) in parsed {
            line += lines;
            if let Some(fault) = fault {
                let [rows, columns] = self.shape;
                let cause =
                    format!("line {line} is {fault}, which is no entry of a matrix of {rows} by {columns}");
                return Err(damaged(FORMAT, cause));
            }
            self.append(entries, watch)?;
        }
        Ok(line)
    }

    /// Gives the entries up to any faulty line, the number of lines before that, and what it says.
    fn parse(&self, mut text: &[u8]) -> (Vec<Entry>, usize, Option<String>) {
        let mut entries = Vec::with_capacity(text.len() / 8);
        let mut lines = 0;
        while !text.is_empty() {
            let line = take_line(&mut text);
            match self.entry(line) {
                Some(entry) => entries.push(entry),
                None if is_remark(line) => {}
                None => return (entries, lines, Some(shown(line))),
            }
            lines += 1;
        }
        (entries, lines, None)
    }

    #[inline]
    fn entry(&self, line: &[u8]) -> Option<Entry> {
        let mut words = words(line);
        let mut place = |side: usize| match self.banner.is_array {
            true => Some(0),
            false => {
                Some(whole(words.next()?)?.checked_sub(1).filter(|&at| at < self.shape[side] as u64)? as u32)
            }
        };
        let (row, column) = (place(0)?, place(1)?);
        let value = if self.banner.is_pattern { 1.0 } else { number(words.next()?)? };
        words.next().is_none().then_some(Entry { row, column, value })
    }

    fn append(&mut self, mut entries: Vec<Entry>, watch: &Watch) -> Result<()> {
        self.listed += entries.len();
        if self.listed > self.claimed {
            return Err(damaged(FORMAT, format!("it has more than its {} entries", self.claimed)));
        }
        for entry in entries.iter_mut().filter(|_| self.banner.is_array) {
            [entry.row, entry.column] = self.next;
            let column = entry.column + 1;
            let top = self.banner.mirror.map_or(0, |sign| column + u32::from(sign < 0.0));
            self.next = if entry.row as usize + 1 < self.shape[0] {
                [entry.row + 1, entry.column]
            } else {
                [top, column]
            };
        }
        entries.retain(|entry| entry.value != 0.0);
        let mut room = self.claimed;
        if let Some(sign) = self.banner.mirror {
            let mirrored =
                |entry: &Entry| Entry { row: entry.column, column: entry.row, value: sign * entry.value };
            entries.extend(
                entries.iter().filter(|entry| entry.row != entry.column).map(mirrored).collect::<Vec<_>>(),
            );
            room *= 2;
        }
        let is_count =
            |entry: &Entry| entry.value.abs() < EXACT_SINGLE && entry.value == f64::from(entry.value as i32);
        if let Entries::Singles(counts) = &self.values
            && !entries.iter().all(is_count)
        {
            watch.hold(&format!("the matrix, of {} entries,", self.claimed), 4 * room as u64)?;
            self.values = Entries::Numbers(counts.iter().map(|&count| count.into()).collect());
        }
        fn extend<T>(all: &mut Vec<T>, entries: &[Entry], room: usize, part: impl Fn(&Entry) -> T) {
            reserve(all, entries.len(), room);
            all.extend(entries.iter().map(part));
        }
        extend(&mut self.rows, &entries, room, |entry| entry.row);
        extend(&mut self.columns, &entries, room, |entry| entry.column);
        match &mut self.values {
            Entries::Numbers(all) => extend(all, &entries, room, |entry| entry.value),
            Entries::Singles(all) => extend(all, &entries, room, |entry| entry.value as f32),
        }
        Ok(())
    }

    /// Most files list their entries by column or by row, and then none has to move.
    fn finish(self, watch: &Watch) -> Result<Sparse> {
        let Self { shape, claimed, listed, rows, columns, mut values, .. } = self;
        if listed < claimed {
            return Err(damaged(FORMAT, format!("it has {listed} of its {claimed} entries")));
        }
        let by_columns = columns.is_sorted();
        let (lines, mut places) = if by_columns { (columns, rows) } else { (rows, columns) };
        let mut starts = vec![0; shape[usize::from(by_columns)] + 1];
        lines.iter().for_each(|&line| starts[line as usize + 1] += 1);
        (1..starts.len()).for_each(|line| starts[line] += starts[line - 1]);
        if !lines.is_sorted() {
            watch.require_room(
                "the matrix, whose entries are in no order,",
                (values.size() * lines.len()) as u64,
            )?;
            places = in_order(places, &lines, &starts);
            values = match values {
                Entries::Numbers(all) => Entries::Numbers(in_order(all, &lines, &starts)),
                Entries::Singles(all) => Entries::Singles(in_order(all, &lines, &starts)),
            };
        }
        drop(lines);
        watch.release(4 * places.len() as u64);
        let compressed =
            Compressed { length: shape[usize::from(!by_columns)], starts, places, entries: values };
        if by_columns { Sparse::from_columns(compressed) } else { Sparse::from_rows(compressed) }
    }
}

/// Moves each item to its line, where the lines have these `starts`.
fn in_order<T: Copy + Default>(items: Vec<T>, lines: &[u32], starts: &[usize]) -> Vec<T> {
    let mut next = starts.to_vec();
    let mut ordered = vec![T::default(); items.len()];
    for (item, &line) in items.into_iter().zip(lines) {
        ordered[next[line as usize]] = item;
        next[line as usize] += 1;
    }
    ordered
}
