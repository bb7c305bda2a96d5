//! Bytes that arrive in order, and taking all of them in.

use std::io::{self, Read};

use crate::{
    Watch,
    error::{Error, Result},
    request::READING,
    text::Tally,
};

/// So many bytes show which format an input has.
const HEAD: u64 = 1024;

/// Bytes are taken so many at a time.
const PIECE: usize = 1 << 18;

/// A stream is an input, or what is inside one, whose start can be looked at.
pub(crate) struct Stream<'a> {
    bytes: io::Chain<io::Cursor<Vec<u8>>, Box<dyn Read + 'a>>,
    /// It has so many bytes, if that is known.
    pub size: Option<u64>,
    /// This is what a message calls it.
    what: &'static str,
}

/// This is what came of taking in a whole stream.
pub(crate) enum Taken {
    Kept(Vec<u8>),
    /// It would fit the memory, but has so many bytes, which is more than were to be kept.
    Measured(u64),
}

impl<'a> Stream<'a> {
    pub fn new(bytes: impl Read + 'a, size: Option<u64>, what: &'static str) -> Result<Self> {
        let mut bytes: Box<dyn Read + 'a> = Box::new(bytes);
        let mut head = Vec::new();
        bytes.by_ref().take(HEAD).read_to_end(&mut head)?;
        Ok(Self { bytes: io::Cursor::new(head).chain(bytes), size, what })
    }

    /// Gives its first bytes.
    pub fn head(&self) -> &[u8] {
        self.bytes.get_ref().0.get_ref()
    }

    /// Takes in all of it, and counts that with the watch. If it `is_text`, there must also be room for its cells.
    pub fn into_bytes(self, is_text: bool, watch: &Watch) -> Result<Vec<u8>> {
        match self.take_in(u64::MAX, is_text, watch)? {
            Taken::Kept(bytes) => Ok(bytes),
            Taken::Measured(_) => unreachable!("nothing is larger than was to be kept"),
        }
    }

    /// Works as [`into_bytes`](Self::into_bytes) does, but only measures more than the `most` bytes. What does not fit is
    /// measured too, so that the refusal can say how much it needs.
    pub fn take_in(mut self, most: u64, is_text: bool, watch: &Watch) -> Result<Taken> {
        let limit = watch.most_bytes();
        if self.size.is_some_and(|size| size > limit) {
            return Err(watch.too_large(self.what));
        }
        let known = self.size.unwrap_or(0);
        let mut tally = Tally::default();
        // A buffer that grows may take twice its size.
        let factor = if self.size.is_some() { 1 } else { 2 };
        let mut kept =
            (known <= most && watch.has_room_for(known)).then(|| Vec::with_capacity(known as usize));
        let mut piece = vec![0; PIECE];
        let mut count = 0;
        loop {
            let more = match self.read(&mut piece) {
                Ok(0) => break,
                Ok(more) => &piece[..more],
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                Err(cause) => return Err(cause.into()),
            };
            count += more.len() as u64;
            if count > limit {
                return Err(watch.too_large(self.what));
            }
            if is_text {
                tally.add(more);
            }
            kept.take_if(|_| count > most || !watch.has_room_for(tally.memory().max(factor * count)));
            kept.iter_mut().for_each(|bytes| bytes.extend_from_slice(more));
        }
        if !watch.has_room_for(tally.memory()) {
            let other_way = "save it as Parquet or .npy, which take less, ";
            return Err(watch.lacks_room(&tally.describe(), tally.memory(), other_way));
        }
        match kept {
            Some(mut bytes) => {
                bytes.shrink_to_fit();
                watch.hold(self.what, count).map(|()| Taken::Kept(bytes))
            }
            None if count > most && watch.has_room_for(count) => Ok(Taken::Measured(count)),
            // Its columns would take about as much again.
            None => Err(watch.lacks_room(self.what, 2 * count, "")),
        }
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

/// This reader tells a watch how far it is, and stops when that says so.
pub(crate) struct Followed<'a, R> {
    bytes: R,
    size: Option<u64>,
    count: u64,
    watch: &'a Watch<'a>,
}

impl<'a, R> Followed<'a, R> {
    pub fn new(bytes: R, size: Option<u64>, watch: &'a Watch) -> Self {
        Self { bytes, size, count: 0, watch }
    }
}

impl<R: Read> Read for Followed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let share = self.size.map(|size| self.count as f64 / size.max(1) as f64);
        self.watch.report(READING, share).map_err(io::Error::other)?;
        let most = buffer.len().min(16 * PIECE);
        let count = self.bytes.read(&mut buffer[..most])?;
        self.count += count as u64;
        Ok(count)
    }
}

/// This reader's failures mean that a file of some `kind`, such as "gzip", is damaged.
pub(crate) struct Unpacking<R> {
    pub bytes: R,
    pub kind: &'static str,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer).map_err(|cause| io::Error::other(damaged_packing(self.kind, cause)))
    }
}

/// Gives the error for a failure to unpack, unless that came from further out.
pub(crate) fn damaged_packing(kind: &str, cause: io::Error) -> Error {
    match cause.into() {
        Error::Io(cause) => {
            let cause = cause.to_string().replace(char::is_control, " ");
            Error::Format(format!("the {kind} file is damaged or cut short ({cause})"))
        }
        own => own,
    }
}
