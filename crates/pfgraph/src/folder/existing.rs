//! What becomes of a fit that is in the folder already.

use std::path::Path;

use pfgraph_text::{Message, Setting};

use super::files::{CHECKPOINT, OUTPUTS, SHARD, SUMMARY};
use crate::Error;

/// What to do if the folder holds a fit already.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Leave it, and give an error.
    #[default]
    Refuse,
    /// Finish it, or give it back if it is finished. It must be of the same data and settings.
    Resume,
    /// Replace it. It stays whole until the new one is ready.
    Overwrite,
}

impl Existing {
    /// Refuses a folder in which a fit would replace what it must not.
    pub(crate) fn check(self, folder: &Path) -> Result<(), Error> {
        let has = |name: &&str| folder.join(name).exists();
        if self == Self::Overwrite || (self == Self::Resume && [CHECKPOINT, SUMMARY, SHARD].iter().any(has)) {
            return Ok(());
        }
        if has(&CHECKPOINT) {
            let message = Message::new("unfinished", format!("{} holds an unfinished fit", folder.display()));
            let remedy = "Add {} to finish it, or {} to start again";
            return Err(message.advise(remedy, ["resume", "overwrite"].map(Setting::on)).into());
        }
        require_absent(folder, &OUTPUTS)
    }
}

/// Names the last of these files that the folder has.
pub fn require_absent(folder: &Path, names: &[&str]) -> Result<(), Error> {
    let Some(name) = names.iter().rfind(|name| folder.join(name).exists()) else { return Ok(()) };
    let message = Message::new("exists", format!("{name} exists already in {}", folder.display()));
    Err(message
        .advise("Choose another {}, or add {}", [Setting::named("out"), Setting::on("overwrite")])
        .into())
}

/// Refuses a folder in which one of a fit's files is its own table.
pub fn require_apart(folder: &Path, table: &Path) -> Result<(), Error> {
    let Ok(table) = table.canonicalize() else { return Ok(()) };
    let is_table = |name: &&str| folder.join(name).canonicalize().is_ok_and(|path| path == table);
    let Some(name) = OUTPUTS.into_iter().find(is_table) else { return Ok(()) };
    let message = Message::new("exists", format!("the fit would replace its own data, {name}"));
    Err(message.advise("choose another {}", [Setting::named("out")]).into())
}
