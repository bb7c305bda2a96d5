//! One file of an answer, or standard output in its place.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::Path,
};

use pfgraph_text::Setting;

use crate::{Error, Result, refusal};

/// Refuses a file that is there already, unless it may be `overwritten`.
pub fn require_free(path: Option<&Path>, overwrite: bool) -> Result<()> {
    let Some(path) = path.filter(|path| path.is_file() && !overwrite) else { return Ok(()) };
    let cause = format!("{} exists already", path.display());
    Err(refusal("exists", cause, "Choose another name, or add {}", &[Setting::on("overwrite")]))
}

/// Writes a file so that it is whole or as it was. A reader that has left the pipe is no error.
pub fn write(path: Option<&Path>, content: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        content(&mut out).and_then(|()| out.flush())
    };
    let outcome = match path {
        None => fill(&mut io::stdout()),
        // A device or a pipe cannot be replaced.
        Some(path) if path.exists() && !path.is_file() => {
            File::create(path).and_then(|mut file| fill(&mut file))
        }
        Some(path) => {
            let partial = path.with_added_extension(format!("{}.partial", std::process::id()));
            let written =
                File::create(&partial).and_then(|mut file| fill(&mut file).and_then(|()| file.sync_data()));
            written.and_then(|()| fs::rename(&partial, path)).inspect_err(|_| _ = fs::remove_file(&partial))
        }
    };
    match outcome {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Unwritable { path: path.unwrap_or("standard output".as_ref()).into(), cause })
        }
        _ => Ok(()),
    }
}
