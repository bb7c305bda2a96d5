//! Unpacking and decoding.

use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

pub(super) const LIMIT: u64 = 1 << 31;

pub(super) fn too_large(what: &str, limit: u64) -> Error {
    Error::Format(format!(
        "{what} is larger than the limit of {limit} bytes; keep only the rows and columns you need"
    ))
}

pub(super) fn unpack(input: impl Read, limit: u64, notes: &mut Vec<String>) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    if input.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(too_large("the input", limit));
    }
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut unpacked = Vec::new();
    let size = flate2::read::MultiGzDecoder::new(&bytes[..]).take(limit + 1).read_to_end(&mut unpacked);
    if size.map_err(|cause| Error::Format(format!("the gzip file is damaged or cut short ({cause})")))? as u64
        > limit
    {
        return Err(too_large("the unpacked input", limit));
    }
    notes.push("Unpacked gzip.".into());
    Ok(unpacked)
}

/// Text whose lines all end in a line feed.
pub(super) fn decode(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String, Error> {
    let foreign: [(&[u8], &str); 6] = [
        (b"\xd0\xcf\x11\xe0", "an old .xls or an encrypted workbook"),
        (b"\xff\xfe\0\0", "UTF-32 text"),
        (b"\0\0\xfe\xff", "UTF-32 text"),
        (b"\xfd7zXZ", "xz-compressed"),
        (b"\x28\xb5\x2f\xfd", "zstd-compressed"),
        (b"%PDF", "a PDF"),
    ];
    if let Some((_, kind)) = foreign.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Error::Format(format!("the input is {kind}; save it as CSV in UTF-8, or as .xlsx")));
    }
    // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| {
        start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() * 4 > start.len()
    };
    let marked =
        Encoding::for_bom(&bytes).or(zeros(1).then_some((UTF_16LE, 0))).or(zeros(0).then_some((UTF_16BE, 0)));
    let mut text = match marked {
        Some((encoding, skip)) => {
            if encoding != encoding_rs::UTF_8 {
                notes.push(format!("Decoded as {}.", encoding.name()));
            }
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..]);
            text.ok_or_else(|| {
                Error::Format(format!(
                    "the input starts as {} text but is not valid as such",
                    encoding.name()
                ))
            })?
            .into_owned()
        }
        None => String::from_utf8(bytes).unwrap_or_else(|invalid| {
            notes.push(
                "Decoded as Windows-1252, since it is not UTF-8. If names look wrong, save it as UTF-8."
                    .into(),
            );
            WINDOWS_1252.decode_without_bom_handling(invalid.as_bytes()).0.into_owned()
        }),
    };
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(at) = text.find('\0') {
        return Err(Error::Format(format!(
            "line {} has a zero byte: this is not a text table",
            text[..at].matches('\n').count() + 1
        )));
    }
    // Offsets into the text are 32 bits wide, and decoding can make it longer.
    if text.len() as u64 > LIMIT { Err(too_large("the decoded input", LIMIT)) } else { Ok(text) }
}
