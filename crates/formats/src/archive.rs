//! Zip files, and which of an archive's files is the table.

use std::io::{self, Cursor, Read};

use pfgraph_text::listed;
use zip::{ZipArchive, result::ZipError};

use crate::{
    Watch,
    error::{Error, Result},
    numeric::unsigned,
    stream::{Followed, Stream, Unpacking},
    unpack::UNPACKED,
};

/// This is a zip file whose list of files has been read.
pub(crate) struct Zip<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each file has its number in the archive, and its path.
    pub files: Vec<(usize, String)>,
    /// The files claim to unpack to so many bytes.
    claimed: u64,
}

fn damaged(cause: ZipError) -> Error {
    let cause = cause.to_string().replace(char::is_control, " ");
    Error::Format(format!(
        "the zip file is damaged, cut short or encrypted: it is no readable xlsx, ods or archive ({cause})"
    ))
}

/// Gives each file's own header the time that the directory has. Some programs write two different times, which the
/// decoder would take for damage.
pub(crate) fn agree_on_times(bytes: &mut [u8]) -> Option<()> {
    let archive = ZipArchive::new(Cursor::new(&*bytes)).ok()?;
    let start = archive.offset() as usize;
    let mut entry = archive.central_directory_start() as usize;
    while bytes.get(entry..)?.starts_with(b"PK\x01\x02") {
        let field =
            |at: usize, size: usize| Some(unsigned(bytes.get(entry + at..)?.get(..size)?, false) as usize);
        let own = start + field(42, 4)?;
        let next = entry + 46 + field(28, 2)? + field(30, 2)? + field(32, 2)?;
        if bytes.get(own..own + 14).is_some_and(|header| header.starts_with(b"PK\x03\x04")) {
            bytes.copy_within(entry + 12..entry + 16, own + 10);
        }
        entry = next;
    }
    Some(())
}

impl<'a> Zip<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut files = Vec::new();
        let mut claimed = 0u64;
        for index in 0..archive.len() {
            let file = archive.by_index_raw(index).map_err(damaged)?;
            claimed = claimed.saturating_add(file.size());
            files.extend(
                (!file.is_dir()).then(|| (index, String::from_utf8_lossy(file.name_raw()).into_owned())),
            );
        }
        Ok(Self { archive, files, claimed })
    }

    pub fn has(&self, path: &str) -> bool {
        self.files.iter().any(|file| file.1 == path)
    }

    /// Gives the bytes of the file with this number.
    pub fn open<'b>(&'b mut self, index: usize, watch: &'b Watch) -> Result<Stream<'b>> {
        let file = self.archive.by_index(index).map_err(damaged)?;
        let size = file.size();
        let bytes = Unpacking {
            bytes: Followed::new(OfSize { bytes: file, left: size }, Some(size), watch),
            kind: "zip",
        };
        Stream::new(bytes, None, UNPACKED)
    }

    /// Refuses an archive whose files claim to be beyond the limit. A message calls those `what`.
    pub fn check_claim(&self, what: &str, watch: &Watch) -> Result<()> {
        if self.claimed > watch.most_bytes() { Err(watch.too_large(what)) } else { Ok(()) }
    }

    /// Holds each file to the size that it claims, for a decoder that takes their sum on trust. Returns the size of the
    /// one with this base name.
    pub fn check_sizes(&mut self, name: &str, watch: &Watch) -> Result<u64> {
        let mut own = 0;
        for (index, path) in self.files.clone() {
            let size = io::copy(&mut self.open(index, watch)?, &mut io::sink())?;
            own += if base_name(&path) == name { size } else { 0 };
        }
        Ok(own)
    }
}

/// This reader fails unless it has just so many bytes `left`.
struct OfSize<R> {
    bytes: R,
    left: u64,
}

impl<R: Read> Read for OfSize<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        let left =
            self.left.checked_sub(count as u64).filter(|&left| count > 0 || left == 0 || buffer.is_empty());
        self.left = left.ok_or_else(|| io::Error::other("a file in it is not of the size that it claims"))?;
        Ok(count)
    }
}

/// Gives the last part of a path, in lower case.
pub(crate) fn base_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase()
}

/// Says whether an operating system added the file at this path.
pub(crate) fn is_clutter(path: &str) -> bool {
    let name = base_name(path);
    name.starts_with('.') || ["thumbs.db", "desktop.ini"].contains(&&*name)
}

/// Says whether the file at this path comes with a table to explain it.
pub(crate) fn explains(path: &str) -> bool {
    let name = base_name(path);
    ["readme", "licen", "codebook", "citation"].iter().any(|start| name.starts_with(start))
        || [".pdf", ".md", ".doc", ".docx", ".html", ".png", ".jpg"].iter().any(|end| name.ends_with(end))
}

/// Gives the one table among the files of an archive of some `kind`, such as "zip".
pub(crate) fn only_table<T>(mut files: Vec<(T, String)>, kind: &str) -> Result<(T, String)> {
    files.retain(|file| !is_clutter(&file.1));
    if files.iter().any(|file| !explains(&file.1)) {
        files.retain(|file| !explains(&file.1));
    }
    match files.len() {
        0 => Err(Error::Format(format!("the {kind} file holds no table"))),
        1 => Ok(files.remove(0)),
        _ => Err(Error::Format(format!(
            "the {kind} file holds several files, {}; unpack it, and give the one that you want",
            listed(files.iter().map(|file| &file.1))
        ))),
    }
}
