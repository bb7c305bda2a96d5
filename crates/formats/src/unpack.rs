//! Taking a file out of its compression.

use std::{
    cell::Cell,
    io::{self, BufRead, BufReader, Read},
};

use flate2::bufread::GzDecoder;
use pfgraph_text::{Message, Setting};

use crate::{
    Watch,
    error::Result,
    stream::{Followed, Stream, Unpacking},
};

/// This is twice what the strongest preset of xz needs.
#[cfg(feature = "xz")]
const XZ_KIBIBYTES: u32 = 1 << 17;

/// Deflate makes nothing smaller by more than this factor.
const BEST_DEFLATION: u64 = 1032;

pub(crate) const UNPACKED: &str = "the unpacked input";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Packing {
    Gzip,
    #[cfg(feature = "xz")]
    Xz,
    #[cfg(feature = "xz")]
    Bzip2,
}

/// These are the bytes of a compressed file. They can be unpacked more than once.
pub(crate) struct Packed {
    packing: Packing,
    pub bytes: Vec<u8>,
    /// This says whether zero bytes were found after the end.
    is_padded: Cell<bool>,
}

impl Packing {
    /// Gives the packing of a file that starts like this.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            #[cfg(feature = "xz")]
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            #[cfg(feature = "xz")]
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            #[cfg(feature = "xz")]
            Self::Xz => "xz",
            #[cfg(feature = "xz")]
            Self::Bzip2 => "bzip2",
        }
    }
}

impl Packed {
    pub fn new(packing: Packing, bytes: Vec<u8>) -> Self {
        Self { packing, bytes, is_padded: false.into() }
    }

    /// Gives what is inside. A bgzip file must have its end marker if it `needs_end_marker`.
    pub fn open<'a>(&'a self, needs_end_marker: bool, watch: &'a Watch) -> Result<Stream<'a>> {
        let packed = Followed::new(&self.bytes[..], Some(self.bytes.len() as u64), watch);
        let packed = BufReader::with_capacity(1 << 16, packed);
        let bytes: Box<dyn Read> = match self.packing {
            Packing::Gzip => {
                let is_bgzip = self.bytes.get(3).is_some_and(|flags| flags & 4 != 0)
                    && self.bytes.get(12..14) == Some(b"BC");
                Box::new(Members {
                    member: Some(GzDecoder::new(packed)),
                    needs_end_marker: is_bgzip && needs_end_marker,
                    is_empty: true,
                    is_padded: &self.is_padded,
                })
            }
            #[cfg(feature = "xz")]
            Packing::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_KIBIBYTES)),
            #[cfg(feature = "xz")]
            Packing::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
        };
        Stream::new(Unpacking { bytes, kind: self.packing.name() }, None, UNPACKED)
    }

    /// Refuses a gzip file at once if it says that it is beyond the limit.
    pub fn check_claim(&self, watch: &Watch) -> Result<()> {
        // A whole file ends with its size. One that is cut ends with anything, so the claim must be possible.
        let claimed = self.bytes.last_chunk().map_or(0, |&size| u64::from(u32::from_le_bytes(size)));
        let best = BEST_DEFLATION * self.bytes.len() as u64;
        if self.packing == Packing::Gzip
            && claimed > watch.most_bytes()
            && (best / 8..=best).contains(&claimed)
        {
            return Err(watch.too_large("the gzip file is cut short, or the unpacked input"));
        }
        Ok(())
    }

    /// Says what has been done to it.
    pub fn note(&self) -> String {
        let padding = if self.is_padded.get() { ", and skipped the zero bytes after it" } else { "" };
        format!("Unpacked {}{padding}.", self.packing.name())
    }
}

/// This reads the gzip streams of a file one after another. Only zero bytes may stand between or after them.
struct Members<'a, R> {
    member: Option<GzDecoder<R>>,
    /// Each block of bgzip is a whole gzip stream, so only the empty block at the end shows that none is lost.
    needs_end_marker: bool,
    /// This says whether the present member has given nothing so far.
    is_empty: bool,
    is_padded: &'a Cell<bool>,
}

impl<R: BufRead> Members<'_, R> {
    fn start_next(&mut self, mut rest: R) -> io::Result<()> {
        self.is_padded.set(false);
        while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            rest.consume(zeros);
            self.is_padded.set(true);
        }
        match rest.fill_buf()? {
            [] if self.needs_end_marker && !self.is_empty => {
                let message =
                    Message::new("cut-short", "the bgzip file is cut short: it lacks its end marker").advise(
                        "fetch it again, or read what is there with {}",
                        [Setting::word("overrule", "end-marker")],
                    );
                return Err(io::Error::other(crate::Error::from(message)));
            }
            [] => {}
            [0x1f] | [0x1f, 0x8b, ..] => self.member = Some(GzDecoder::new(rest)),
            _ => return Err(io::Error::other("other bytes follow its end")),
        }
        self.is_empty = true;
        Ok(())
    }
}

impl<R: BufRead> Read for Members<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            if let count @ 1.. = member.read(buffer)? {
                self.is_empty = false;
                return Ok(count);
            }
            if let Some(ended) = self.member.take() {
                self.start_next(ended.into_inner())?;
            }
        }
        Ok(0)
    }
}
