//! The frame round every binary file: a mark, the format version, the payload and its checksum.

use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

use crate::{Error, FORMAT_VERSION, Result};

const MARK: &[u8; 8] = b"PFGRAPH\0";

/// This is a writer that keeps the checksum of all that passes through it.
struct Summing<'a>(&'a mut dyn Write, crc32fast::Hasher);

impl Write for Summing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// postcard's own writer would hide why a write failed.
struct Stream<'a, W>(W, &'a mut Option<io::Error>);

impl<W: Write> postcard::ser_flavors::Flavor for Stream<'_, W> {
    type Output = W;

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.0.write_all(bytes).map_err(|cause| {
            *self.1 = Some(cause);
            postcard::Error::SerializeBufferFull
        })
    }

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    fn finalize(self) -> postcard::Result<W> {
        Ok(self.0)
    }
}

/// Returns the checksum. The bytes are never all in memory, where they would double what the draws take.
pub(crate) fn write(out: &mut dyn Write, payload: &impl serde::Serialize) -> io::Result<u32> {
    let mut file = BufWriter::new(Summing(out, crc32fast::Hasher::new()));
    let mut failure = None;
    file.write_all(&[&MARK[..], &FORMAT_VERSION.to_le_bytes()].concat())?;
    let written = postcard::serialize_with_flavor(payload, Stream(file, &mut failure));
    let file = written.map_err(|error| failure.unwrap_or_else(|| io::Error::other(error)))?;
    let Summing(out, hasher) = file.into_inner().map_err(io::IntoInnerError::into_error)?;
    let checksum = hasher.finalize();
    out.write_all(&checksum.to_le_bytes()).map(|()| checksum)
}

/// Gives the payload's bytes, and the checksum.
pub(crate) fn read(path: &Path) -> Result<(Vec<u8>, u32)> {
    unframe(bytes(path)?, path)
}

pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })
}

/// Works as [`read`] does, of the file's bytes.
pub(crate) fn unframe(mut bytes: Vec<u8>, path: &Path) -> Result<(Vec<u8>, u32)> {
    let frame = bytes.strip_prefix(MARK).and_then(|rest| {
        let (version, rest) = rest.split_first_chunk()?;
        Some((u32::from_le_bytes(*version), u32::from_le_bytes(*rest.last_chunk()?)))
    });
    let (version, checksum) =
        frame.ok_or_else(|| Error::damaged(path, "it is cut short, or no pfgraph file"))?;
    bytes.truncate(bytes.len() - 4);
    if crc32fast::hash(&bytes) != checksum {
        return Err(Error::damaged(path, "its checksum is wrong"));
    }
    if version > FORMAT_VERSION {
        return Err(Error::Newer { path: path.into(), version: version.into() });
    }
    bytes.drain(..MARK.len() + 4);
    Ok((bytes, checksum))
}
