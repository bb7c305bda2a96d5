//! The frame round every binary file: a mark, the format version, the payload and its checksum.

use std::path::Path;

use super::FORMAT_VERSION;
use crate::Error;

const MARK: &[u8; 8] = b"PFGRAPH\0";

/// The file's bytes, and its checksum.
#[cfg(feature = "cli")]
pub(crate) fn encode(payload: &impl serde::Serialize) -> postcard::Result<(Vec<u8>, u32)> {
    let head = [&MARK[..], &FORMAT_VERSION.to_le_bytes()].concat();
    let mut bytes = postcard::to_extend(payload, head)?;
    let checksum = crc32fast::hash(&bytes);
    bytes.extend(checksum.to_le_bytes());
    Ok((bytes, checksum))
}

/// The payload's bytes, and the checksum.
pub(crate) fn read(path: &Path) -> Result<(Vec<u8>, u32), Error> {
    let mut bytes = std::fs::read(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
    let damaged = |cause: &str| Error::Damaged { path: path.into(), cause: cause.into() };
    let frame = bytes.strip_prefix(MARK).and_then(|rest| {
        let (version, rest) = rest.split_first_chunk()?;
        Some((u32::from_le_bytes(*version), u32::from_le_bytes(*rest.last_chunk()?)))
    });
    let (version, checksum) = frame.ok_or_else(|| damaged("it is cut short, or no pfgraph file"))?;
    bytes.truncate(bytes.len() - 4);
    if crc32fast::hash(&bytes) != checksum {
        return Err(damaged("its checksum is wrong"));
    }
    if version > FORMAT_VERSION {
        return Err(Error::Newer { path: path.into(), version: version.into() });
    }
    bytes.drain(..MARK.len() + 4);
    Ok((bytes, checksum))
}
