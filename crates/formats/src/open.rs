//! From a path or a stream, through any packing and archive, to the decoder of its format. The content says which
//! format it is, and a file's name only which part of a 10x folder.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use pfgraph_text::quoted;

use crate::{
    Content, Decoded, Options, Watch,
    archive::{self, Zip},
    decode::{
        self, Format, market, npy,
        tenx::{self, Files},
        workbook,
    },
    error::{Error, Result},
    folder,
    request::Request,
    stream::{Followed, Stream, Taken, damaged_packing},
    text,
    unpack::{Packed, UNPACKED},
};

/// A table may be packed so many times over, as a gzipped one in a zip file is twice. An archive can hold itself.
const MOST_LAYERS: usize = 3;

/// Up to this many bytes, or this many times the packed size, are kept before the whole size is known.
const TRUSTED_BYTES: u64 = 1 << 24;
const TRUSTED_RATIO: u64 = 12;

const INPUT: &str = "the input";

/// This is where an input comes from.
#[non_exhaustive]
pub enum Source<'a> {
    /// It is a file, or a 10x folder.
    Path(&'a Path),
    /// It is the bytes of a file.
    Stream(&'a mut dyn Read),
}

/// Reads text, a workbook, a 10x folder, or a file of SPSS, Stata, R, NumPy, Parquet, Matrix Market or AnnData, packed
/// or not.
///
/// # Errors
/// It fails if the input cannot be read, is in none of those formats or is damaged, or if the watch refuses or stops it.
pub fn read(source: Source, options: &Options, watch: &Watch) -> Result<Decoded> {
    let mut request = Request { options, watch, notes: Vec::new(), warnings: Vec::new() };
    let content = match source {
        Source::Path(path) => from_path(path, &mut request)?,
        Source::Stream(bytes) => {
            content(Stream::new(Followed::new(bytes, None, watch), None, INPUT)?, 0, &mut request)?
        }
    };
    Ok(Decoded { content, notes: request.notes, warnings: request.warnings })
}

fn file_stream<'a>(path: &Path, watch: &'a Watch) -> Result<Stream<'a>> {
    let file = File::open(path)?;
    let size = file
        .metadata()
        .ok()
        .filter(|about| about.is_file())
        .map(|about| about.len())
        .filter(|&size| size > 0);
    Stream::new(Followed::new(file, size, watch), size, INPUT)
}

fn from_path(path: &Path, request: &mut Request) -> Result<Content> {
    let watch = request.watch;
    let files = if path.is_dir() {
        let cause =
            "the folder has no matrix.mtx or matrix.mtx.gz, as a 10x folder has; give the file of a table";
        Some(Files::among(&folder::files_in(path)?)?.ok_or_else(|| Error::Format(cause.into()))?)
    } else {
        folder::around(path)
    };
    if let Some(files) = files {
        return files
            .read(&mut |path: &PathBuf, request| content(file_stream(path, watch)?, 0, request), request);
    }
    let stream = file_stream(path, watch)?;
    #[cfg(feature = "hdf5")]
    if stream.size.is_some() && Format::of(stream.head()) == Format::Hdf5 {
        return decode::hdf5::from_path(path, request).map(Content::Frame);
    }
    #[cfg(feature = "parquet")]
    if stream.size.is_some() && Format::of(stream.head()) == Format::Parquet {
        return decode::parquet::frame(File::open(path)?, request).map(Content::Frame);
    }
    content(stream, 0, request)
}

/// Decodes a stream that lies within so many `layers` of packing.
fn content(stream: Stream, layers: usize, request: &mut Request) -> Result<Content> {
    let format = Format::of(stream.head());
    match format {
        Format::Npy => npy::frame(stream, request).map(Content::Frame),
        Format::Market => market::frame(stream, request).map(Content::Frame),
        Format::Tar => from_tar(stream, deeper(layers)?, request),
        Format::Foreign(kind) => Err(decode::unreadable(kind)),
        _ => from_bytes(stream.into_bytes(format == Format::Text, request.watch)?, layers, request),
    }
}

fn deeper(layers: usize) -> Result<usize> {
    let too_deep =
        || Error::Format(format!("the input is packed more than {MOST_LAYERS} times over; unpack it first"));
    Some(layers + 1).filter(|&layers| layers <= MOST_LAYERS).ok_or_else(too_deep)
}

/// Decodes a whole file, which the watch has counted.
fn from_bytes(mut bytes: Vec<u8>, layers: usize, request: &mut Request) -> Result<Content> {
    let watch = request.watch;
    let size = bytes.len() as u64;
    let inside = match Format::of(&bytes) {
        Format::Text => return text::decode(bytes, request).map(Content::Text),
        Format::Packed(packing) => {
            let packed = Packed::new(packing, bytes);
            let first_note = request.notes.len();
            let needs_end_marker = !request.options.allows_no_end_marker;
            let inside = unpack(size, deeper(layers)?, request, &mut |request, take| {
                let stream = packed.open(needs_end_marker, watch)?;
                if !Format::of(stream.head()).is_streamed() {
                    packed.check_claim(watch)?;
                }
                take(stream, request)
            })?;
            request.note(packed.note());
            request.notes[first_note..].rotate_right(1);
            inside
        }
        Format::Zip => {
            archive::agree_on_times(&mut bytes);
            from_zip(&{ bytes }, layers, request)?
        }
        format => Inside::Decoded(Box::new(decode::whole(format, bytes, request)?)),
    };
    watch.release(size);
    match inside {
        Inside::Decoded(content) => Ok(*content),
        Inside::Bytes(bytes) => from_bytes(bytes, layers + 1, request),
    }
}

/// This is what a packed file held. Bytes are decoded once the packed ones have been freed.
enum Inside {
    Decoded(Box<Content>),
    Bytes(Vec<u8>),
}

/// This is handed a stream of what is inside a packed file.
type Take<'a> = &'a mut dyn FnMut(Stream, &mut Request) -> Result<Option<Inside>>;

/// Unpacks a file of `packed` bytes, whose inside `open` hands on afresh each time. A small file that unpacks to very
/// much is measured first, so that one which is refused takes no memory.
fn unpack(
    packed: u64,
    layers: usize,
    request: &mut Request,
    open: &mut dyn FnMut(&mut Request, Take) -> Result<Option<Inside>>,
) -> Result<Inside> {
    let mut size = None;
    let mut take = |mut stream: Stream, request: &mut Request| {
        let format = Format::of(stream.head());
        if format.is_streamed() {
            return Ok(Some(Inside::Decoded(content(stream, layers, request)?.into())));
        }
        stream.size = size;
        let most = size.unwrap_or(TRUSTED_BYTES.max(TRUSTED_RATIO * packed));
        match stream.take_in(most, format == Format::Text, request.watch)? {
            Taken::Kept(bytes) => Ok(Some(Inside::Bytes(bytes))),
            Taken::Measured(count) => {
                size = Some(count);
                Ok(None)
            }
        }
    };
    loop {
        if let Some(inside) = open(request, &mut take)? {
            return Ok(inside);
        }
    }
}

/// A zip file is a workbook, a 10x folder, or holds one table.
fn from_zip(bytes: &[u8], layers: usize, request: &mut Request) -> Result<Inside> {
    let watch = request.watch;
    let mut zip = Zip::new(bytes)?;
    if workbook::is_workbook(&zip) {
        return Ok(Inside::Decoded(Content::Sheet(workbook::from_zip(bytes, zip, request)?).into()));
    }
    let layers = deeper(layers)?;
    if let Some(files) = Files::among(&zip.files)? {
        request.note("Unpacked a zip file.");
        let content =
            files.read(&mut |&index, request| content(zip.open(index, watch)?, layers, request), request)?;
        return Ok(Inside::Decoded(content.into()));
    }
    zip.check_claim(UNPACKED, watch)?;
    let (index, name) = archive::only_table(zip.files.clone(), "zip")?;
    request.note(format!("Unpacked {} from a zip file.", quoted(&name)));
    unpack(bytes.len() as u64, layers, request, &mut |request, take| take(zip.open(index, watch)?, request))
}

/// A tar file is a 10x folder, or holds one table. It can only be read in order, so each file that may be needed is
/// decoded as it comes.
fn from_tar(stream: Stream, layers: usize, request: &mut Request) -> Result<Content> {
    let damaged = |cause| damaged_packing("tar", cause);
    let mut archive = tar::Archive::new(stream);
    let mut files: Vec<(usize, String)> = Vec::new();
    let mut contents = Vec::new();
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        if !entry.header().entry_type().is_file() || archive::is_clutter(&path) || archive::explains(&path) {
            continue;
        }
        let is_second_matrix = tenx::is_matrix(&path) && files.iter().any(|file| tenx::is_matrix(&file.1));
        let is_needed = files.is_empty() || (tenx::is_part(&path) && !is_second_matrix);
        let mut own = Request { notes: Vec::new(), warnings: Vec::new(), ..*request };
        let decoded = is_needed.then(|| content(Stream::new(entry, None, UNPACKED)?, layers, &mut own));
        contents.push(decoded.map(|content| (content, own.notes, own.warnings)));
        files.push((files.len(), path));
    }
    // Only the end of a stream shows whether its packing is whole.
    std::io::copy(&mut archive.into_inner(), &mut std::io::sink())?;
    let mut take = |&at: &usize, request: &mut Request| {
        let lost = || Error::Format("the tar file holds a file twice".into());
        let (content, notes, warnings) = contents[at].take().ok_or_else(lost)?;
        request.notes.extend(notes);
        request.warnings.extend(warnings);
        content
    };
    if let Some(files) = Files::among(&files)? {
        request.note("Unpacked a tar file.");
        return files.read(&mut take, request);
    }
    let (at, name) = archive::only_table(files, "tar")?;
    request.note(format!("Unpacked {} from a tar file.", quoted(&name)));
    take(&at, request)
}
