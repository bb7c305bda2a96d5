//! From bytes to text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{
    Error,
    read::limit::{LIMIT, too_large},
    remarks::Remarks,
};

/// Text whose lines all end in a line feed.
pub(super) fn decode(bytes: Vec<u8>, remarks: &mut Remarks) -> Result<String, Error> {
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
                remarks.note(format!("Decoded as {}.", encoding.name()));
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
            remarks.note(
                "Decoded as Windows-1252, since it is not UTF-8. If names look wrong, save it as UTF-8.",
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
