//! The first stage: taking a file out of its compression or its archive.

use std::io::{self, Cursor, Read, Write};

use pfgraph_text::Message;
use zip::ZipArchive;

use super::limit::too_large;
use crate::{
    Error, Rule, listed, quoted,
    remarks::{Remarks, overrule},
};

/// Such as a gzipped table in a zip file. An archive can be made to hold itself.
const MOST_LAYERS: usize = 3;

const GZIP: &[u8] = b"\x1f\x8b";

/// Twice what the strongest preset of xz needs.
#[cfg(feature = "rds")]
const XZ_MEMORY: u64 = 1 << 27;

/// Deflate makes nothing smaller by more than this factor.
const BEST_DEFLATION: u64 = 1032;

/// Up to this many bytes, or this many times the packed size, are kept before the whole size is known.
const TRUSTED_BYTES: usize = 1 << 24;
const TRUSTED_RATIO: usize = 12;

pub(super) fn unpack(input: impl Read, limit: u64, remarks: &mut Remarks) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    if input.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(too_large("the input", limit));
    }
    for _ in 0..=MOST_LAYERS {
        match layer(&bytes, limit, remarks)? {
            Some(inner) => bytes = inner,
            None => return Ok(bytes),
        }
    }
    Err(Error::Format(format!("the input is packed more than {MOST_LAYERS} times over; unpack it first")))
}

/// What is inside, if the bytes are packed.
fn layer(bytes: &[u8], limit: u64, remarks: &mut Remarks) -> Result<Option<Vec<u8>>, Error> {
    match bytes {
        [0x1f, 0x8b, ..] => gzip(bytes, limit, remarks).map(Some),
        [b'P', b'K', 3, 4, ..] => zip(bytes, limit, remarks),
        // R packs its objects in these ways too.
        #[cfg(feature = "rds")]
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            remarks.note("Unpacked xz.");
            let pour = |sink: &mut Sink| {
                let stream =
                    liblzma::stream::Stream::new_stream_decoder(XZ_MEMORY, liblzma::stream::CONCATENATED)?;
                io::copy(&mut liblzma::bufread::XzDecoder::new_stream(bytes, stream), sink)
            };
            inflate("xz", bytes.len(), limit, pour).map(Some)
        }
        #[cfg(feature = "rds")]
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            remarks.note("Unpacked bzip2.");
            let pour = |sink: &mut Sink| io::copy(&mut bzip2::bufread::MultiBzDecoder::new(bytes), sink);
            inflate("bzip2", bytes.len(), limit, pour).map(Some)
        }
        _ => Ok(None),
    }
}

/// Counts what it is given, keeps it while there is room, and fails at the limit.
struct Sink {
    bytes: Vec<u8>,
    room: usize,
    count: u64,
    limit: u64,
}

impl Write for Sink {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        self.count += more.len() as u64;
        if self.count > self.limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        if self.count <= self.room as u64 {
            self.bytes.extend_from_slice(more);
        }
        Ok(more.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What `pour` writes. A small file that unpacks to very much is measured first, so that one past the
/// limit takes no memory.
fn inflate(
    kind: &str,
    packed: usize,
    limit: u64,
    mut pour: impl FnMut(&mut Sink) -> io::Result<u64>,
) -> Result<Vec<u8>, Error> {
    let mut sink =
        Sink { bytes: Vec::new(), room: TRUSTED_BYTES.max(TRUSTED_RATIO * packed), count: 0, limit };
    loop {
        pour(&mut sink).map_err(|cause| match cause.kind() {
            io::ErrorKind::FileTooLarge => too_large("the unpacked input", limit),
            _ => Error::Format(format!("the {kind} file is damaged or cut short ({cause})")),
        })?;
        let size = sink.count as usize;
        if size <= sink.room {
            return Ok(sink.bytes);
        }
        sink = Sink { bytes: Vec::with_capacity(size), room: size, count: 0, limit };
    }
}

fn gzip(bytes: &[u8], limit: u64, remarks: &mut Remarks) -> Result<Vec<u8>, Error> {
    // A whole file ends with its size. One that is cut ends with anything, so the claim must be possible.
    let claimed = bytes.last_chunk().map_or(0, |&size| u64::from(u32::from_le_bytes(size)));
    let best = BEST_DEFLATION * bytes.len() as u64;
    if claimed > limit && (best / 8..=best).contains(&claimed) {
        let what = "the gzip file is cut short, or the unpacked input";
        return Err(too_large(what, limit));
    }
    let (mut last_member, mut padding) = (0, 0);
    let unpacked = inflate("gzip", bytes.len(), limit, |sink| {
        let mut rest = bytes;
        while rest.starts_with(GZIP) {
            last_member = io::copy(&mut flate2::bufread::GzDecoder::new(&mut rest), sink)?;
            padding = rest.iter().take_while(|&&byte| byte == 0).count();
            rest = &rest[padding..];
        }
        if rest.is_empty() { Ok(0) } else { Err(io::Error::other("other bytes follow its end")) }
    })?;
    // Each block of bgzip is a whole gzip stream, so only the empty block at the end shows that none is lost.
    let is_bgzip = bytes[3] & 4 != 0 && bytes.get(12..14) == Some(b"BC");
    if is_bgzip && last_member > 0 && remarks.allow(Rule::EndMarker) {
        let message = Message::new("cut-short", "the bgzip file is cut short: it lacks its end marker");
        return Err(message
            .advise("fetch it again, or read what is there with {}", [overrule(Rule::EndMarker)])
            .into());
    }
    remarks.note(if padding > 0 {
        "Unpacked gzip, and skipped the zero bytes after it."
    } else {
        "Unpacked gzip."
    });
    Ok(unpacked)
}

/// The one table of an archive. A workbook is a zip file too, and stays as it is.
fn zip(bytes: &[u8], limit: u64, remarks: &mut Remarks) -> Result<Option<Vec<u8>>, Error> {
    let damaged = |cause: zip::result::ZipError| {
        Error::Format(format!(
            "the zip file is damaged, cut short or encrypted: it is no readable xlsx, ods or archive ({cause})"
        ))
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut files, mut claimed) = (Vec::new(), 0u64);
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        claimed = claimed.saturating_add(file.size());
        files
            .extend((!file.is_dir()).then(|| (index, String::from_utf8_lossy(file.name_raw()).into_owned())));
    }
    let is_workbook = files.iter().any(|file| ["[Content_Types].xml", "content.xml"].contains(&&*file.1));
    if claimed > limit {
        return Err(too_large(
            if is_workbook { "the unpacked workbook" } else { "the unpacked input" },
            limit,
        ));
    }
    // Holding each file to the size that it claims makes that sum true.
    let mut pour = |index: usize, sink: &mut dyn Write| {
        let mut file = archive.by_index(index)?;
        let size = file.size();
        match io::copy(&mut file.by_ref().take(size + 1), sink)? {
            found if found == size => Ok(size),
            _ => Err(io::Error::other("a file in it is not of the size that it claims")),
        }
    };
    if is_workbook {
        let checked = files.iter().try_for_each(|file| pour(file.0, &mut io::sink()).map(drop));
        return checked.map(|()| None).map_err(|cause| damaged(cause.into()));
    }
    let (index, name) = only_table(files)?;
    remarks.note(format!("Unpacked {} from a zip file.", quoted(&name)));
    inflate("zip", bytes.len(), limit, |sink| pour(index, sink)).map(Some)
}

/// Passes over what an operating system adds to an archive, and what comes with a table to explain it.
fn only_table(mut files: Vec<(usize, String)>) -> Result<(usize, String), Error> {
    let base = |name: &str| name.rsplit(['/', '\\']).next().unwrap_or(name).to_lowercase();
    files.retain(|file| {
        !base(&file.1).starts_with('.') && !["thumbs.db", "desktop.ini"].contains(&&*base(&file.1))
    });
    let explains = |name: &str| {
        ["readme", "licen", "codebook", "citation"].iter().any(|start| name.starts_with(start))
            || [".pdf", ".md", ".doc", ".docx", ".html", ".png", ".jpg"].iter().any(|end| name.ends_with(end))
    };
    if files.iter().any(|file| !explains(&base(&file.1))) {
        files.retain(|file| !explains(&base(&file.1)));
    }
    match files.len() {
        0 => Err(Error::Format("the zip file is empty".into())),
        1 => Ok(files.remove(0)),
        _ => Err(Error::Format(format!(
            "the zip file holds several files, {}; unpack it, and give the one that you want",
            listed(files.iter().map(|file| &file.1))
        ))),
    }
}
