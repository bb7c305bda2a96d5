//! What a read may take, and who follows it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pfgraph_text::{Message, Setting};

use crate::error::{Error, Result};

/// No input may be larger than so many bytes, before or after unpacking.
pub const LIMIT: u64 = 1 << 31;

/// A cell counts for so many bytes, where a format gives its size in cells.
pub(crate) const CELL: u64 = 8;

/// Beside its cells, each row and each column of a table takes about so many bytes on its way to being used.
const ROW: u64 = 24;
const COLUMN: u64 = 2000;

/// Cells of text may take up this many times the limit, since each is held twice.
const TEXT_PER_LIMIT: u64 = 2;

/// So many bytes are always granted. They are within the error of any estimate of what is free.
const TRIFLE: u64 = 1 << 22;

/// A follower hears how a long piece of work goes, and can stop it.
pub trait Follower: Sync {
    /// Hears of a `step`, such as "Reading the table", and of the share of it that is done if that is known.
    fn working(&self, _step: &str, _share: Option<f64>) {}

    /// Says whether to stop, with [`Error::Cancelled`].
    fn cancelled(&self) -> bool {
        false
    }
}

impl Follower for () {}

/// A watch keeps count of the memory that one input takes. The default has no limit but [`LIMIT`], and no follower.
#[non_exhaustive]
pub struct Watch<'a> {
    /// The input may have so many bytes, before and after unpacking. A cell of a binary format counts as 8.
    pub limit: u64,
    /// There are so many bytes of memory in all.
    pub memory: u64,
    /// So many of those are in other use.
    pub in_use: u64,
    /// If the whole of a table will be used, this gives the bytes that that takes, from its rows and its columns.
    pub use_of_whole: Option<fn(u64, u64) -> u64>,
    /// This follows the work.
    pub follower: &'a dyn Follower,
    held: AtomicU64,
    /// So many of the bytes that are held are for cells of text.
    text: AtomicU64,
}

impl Default for Watch<'_> {
    fn default() -> Self {
        Self {
            limit: LIMIT,
            memory: u64::MAX,
            in_use: 0,
            use_of_whole: None,
            follower: &(),
            held: 0.into(),
            text: 0.into(),
        }
    }
}

/// Writes so many bytes in megabytes or gigabytes.
pub fn memory_in_words(bytes: f64) -> String {
    if bytes < 1e9 { format!("{:.0} MB", bytes / 1e6) } else { format!("{:.1} GB", bytes / 1e9) }
}

impl Watch<'_> {
    /// Tells the follower how far a `step` is.
    ///
    /// # Errors
    /// It fails if the follower asks to stop.
    pub fn report(&self, step: &str, share: Option<f64>) -> Result<()> {
        self.follower.working(step, share);
        if self.follower.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Counts the `bytes` that `what`, such as "the sheet", is about to take.
    ///
    /// # Errors
    /// It fails if they would not fit beside those that are counted already.
    pub fn hold(&self, what: &str, bytes: u64) -> Result<()> {
        self.require_room(what, bytes)?;
        self.held.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Checks that `what` could take so many more `bytes` for a moment.
    ///
    /// # Errors
    /// It fails as [`hold`](Self::hold) does.
    pub fn require_room(&self, what: &str, bytes: u64) -> Result<()> {
        if self.has_room_for(bytes) { Ok(()) } else { Err(self.lacks_room(what, bytes, "")) }
    }

    /// Stops counting so many `bytes`, which have been freed.
    pub fn release(&self, bytes: u64) {
        self.held.fetch_sub(bytes.min(self.held()), Relaxed);
    }

    /// Counts the numbers of a table of this shape.
    ///
    /// # Errors
    /// It fails if the table is beyond the limit, or if it or the use that will be made of it would not fit the memory.
    pub fn hold_table(&self, what: &str, rows: u64, columns: u64) -> Result<()> {
        let what = format!("{what}, of {rows} rows and {columns} columns,");
        let numbers = rows.saturating_mul(columns.max(1)).saturating_mul(CELL);
        let bytes = numbers.saturating_add(margins(rows, columns));
        let whole = self.use_of_whole.map_or(0, |use_of| use_of(rows, columns));
        if numbers > self.most_bytes() {
            return Err(self.too_large(&what));
        }
        if !self.has_room_for(bytes) {
            return Err(self.lacks_room(&what, bytes.max(whole.saturating_sub(self.held())), ""));
        }
        self.require_for_variables(&format!("reading {what}"), whole)?;
        self.hold(&what, bytes)
    }

    /// Counts what the rows and the columns of a sparse table of this shape take, beside its entries.
    ///
    /// # Errors
    /// It fails as [`hold`](Self::hold) does.
    pub fn hold_margins(&self, rows: u64, columns: u64) -> Result<()> {
        self.hold(
            &format!("the sparse matrix, of {rows} rows and {columns} columns,"),
            margins(rows, columns),
        )
    }

    /// Checks that a `job` can have so many `bytes` once all that is counted has been freed.
    ///
    /// # Errors
    /// It fails if it cannot, with the advice to keep fewer variables.
    pub fn require_for_variables(&self, job: &str, bytes: u64) -> Result<()> {
        if self.allows(bytes) {
            return Ok(());
        }
        let remedy =
            "Keep fewer variables with {} or {}, give fewer rows, or use a larger machine. {} sets the limit";
        let settings = ["top_variance", "columns", "max_memory"].map(Setting::named);
        Err(self.shortage(job, bytes).advise(remedy, settings).into())
    }

    /// Gives its [`limit`](Self::limit), or [`LIMIT`] if that is less.
    #[doc(hidden)]
    pub fn most_bytes(&self) -> u64 {
        self.limit.min(LIMIT)
    }

    /// Makes the error for `what` is beyond the limit on the input's size.
    pub fn too_large(&self, what: &str) -> Error {
        Error::Format(format!(
            "{what} is larger than the limit of {} bytes; keep only the rows and columns you need",
            self.most_bytes()
        ))
    }

    /// Gives the bytes that are counted.
    pub fn held(&self) -> u64 {
        self.held.load(Relaxed)
    }

    /// Counts cells of text. Many of them can share one long text in a file, so they are held to the limit too.
    pub(crate) fn hold_text(&self, bytes: u64) -> Result<()> {
        if self.text.fetch_add(bytes, Relaxed) + bytes > TEXT_PER_LIMIT * self.limit.clamp(TRIFLE, LIMIT) {
            return Err(self.too_large("the table's text"));
        }
        self.hold("the table's text so far", bytes)
    }

    pub(crate) fn has_room_for(&self, bytes: u64) -> bool {
        self.allows(self.held().saturating_add(bytes))
    }

    fn allows(&self, bytes: u64) -> bool {
        bytes <= TRIFLE || self.in_use.saturating_add(bytes) <= self.memory
    }

    /// Makes the error for so many more `bytes` that do not fit. `other_way` is one more clause of advice, or none.
    pub(crate) fn lacks_room(&self, what: &str, bytes: u64, other_way: &str) -> Error {
        let remedy = format!(
            "Keep only the rows and columns that you need in the input, {other_way}or use a larger machine. {{}} sets the \
             limit"
        );
        let message = self.shortage(&format!("reading {what}"), self.held().saturating_add(bytes));
        message.advise(&remedy, [Setting::named("max_memory")]).into()
    }

    fn shortage(&self, job: &str, bytes: u64) -> Message {
        let needed = memory_in_words(self.in_use as f64 + bytes as f64);
        let available = memory_in_words(self.memory as f64);
        Message::new(
            "memory",
            format!("{job} would need about {needed} of memory, and {available} is available"),
        )
    }
}

/// Gives the bytes that a table of this shape takes beside its cells.
pub(crate) fn margins(rows: u64, columns: u64) -> u64 {
    rows.saturating_mul(ROW).saturating_add(columns.saturating_mul(COLUMN))
}
