//! What becomes of a fit that is in the folder already.

use std::{fs::File, io::Read, path::Path};

use pfgraph_data::staged::MOST_GROUPS;
use pfgraph_text::Setting;

use super::{
    files::{CHECKPOINT, EVIDENCE, LEVELS, NODES, ROWS, SHARD, SOURCES, SUMMARY, named},
    open,
};
use crate::{Kind, Result, Role, findings::sheets, refusal};

/// This says what to do if the folder holds a fit already.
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
    pub(crate) fn check(self, folder: &Path, kind: Kind) -> Result<()> {
        require_own(folder, kind, true)?;
        let has = |name: &&str| folder.join(name).exists();
        if self == Self::Overwrite || (self == Self::Resume && [CHECKPOINT, SUMMARY, SHARD].iter().any(has)) {
            return Ok(());
        }
        if has(&CHECKPOINT) {
            let cause = format!("{} holds an unfinished fit", folder.display());
            let remedy = "Add {} to finish it, or {} to start again";
            return Err(refusal("unfinished", cause, remedy, &["resume", "overwrite"].map(Setting::on)));
        }
        require_absent(folder, &[vec![SHARD.into()], kind.outputs()].concat())
    }
}

/// Says whether a file has the name of one of ours, and is not. Earlier format versions had no such files, so their
/// folders may hold a user's, such as the table of categories.
fn is_foreign(folder: &Path, name: &str) -> bool {
    let own = match name {
        NODES => sheets::NODES_START,
        EVIDENCE => sheets::EVIDENCE_START,
        LEVELS => sheets::LEVELS_START,
        _ if in_every_role(ROWS).any(|own| own == name) => sheets::ROWS_START,
        _ if in_every_role(SOURCES).any(|own| own == name) => sheets::SOURCES_START,
        _ => return false,
    };
    let mut start = Vec::new();
    let read =
        File::open(folder.join(name)).and_then(|file| file.take(own.len() as u64).read_to_end(&mut start));
    read.is_ok() && start != own.as_bytes()
}

fn in_every_role(file: &str) -> impl Iterator<Item = String> {
    (0..MOST_GROUPS).map(Role::Group).chain([Role::Whole]).map(|role| named(file, role))
}

/// Refuses a folder in which a fit would replace such a file. Unless it `has_rows`, it writes no table of those.
pub fn require_own(folder: &Path, kind: Kind, has_rows: bool) -> Result<()> {
    let mut names =
        kind.outputs().into_iter().filter(|name| has_rows || in_every_role(ROWS).all(|own| own != *name));
    let Some(name) = names.find(|name| is_foreign(folder, name)) else { return Ok(()) };
    let cause =
        format!("{name} in {} is not pfgraph's, and the fit has a file of that name", folder.display());
    Err(refusal("exists", cause, "Rename it, or move it", &[]))
}

/// Gives what a folder holds, if its summary can be read.
pub fn held(folder: &Path) -> Option<Kind> {
    open::record(folder).ok().map(|record| record.kind())
}

/// Gives the files that new results of some kind replace: those of that kind, of the kind that the folder holds, and a
/// shard.
pub fn replaced(folder: &Path, kind: Kind) -> Vec<String> {
    let earlier = held(folder).filter(|&earlier| earlier != kind).map_or(Vec::new(), Kind::outputs);
    let all = earlier.into_iter().chain(kind.outputs()).chain([SHARD.into()]);
    all.filter(|name| !is_foreign(folder, name)).collect()
}

/// Names the last of these files that the folder has.
pub fn require_absent(folder: &Path, names: &[impl AsRef<str>]) -> Result<()> {
    let last = names.iter().map(AsRef::as_ref).rfind(|name| folder.join(name).exists());
    let Some(name) = last else { return Ok(()) };
    let cause = format!("{name} exists already in {}", folder.display());
    let settings = [Setting::named("out"), Setting::on("overwrite")];
    Err(refusal("exists", cause, "Choose another {}, or add {}", &settings))
}

/// Refuses a folder in which one of a fit's files is its own table.
pub fn require_apart(folder: &Path, kind: Kind, table: &Path) -> Result<()> {
    let Ok(table) = table.canonicalize() else { return Ok(()) };
    let is_table = |name: &String| folder.join(name).canonicalize().is_ok_and(|path| path == table);
    let Some(name) = replaced(folder, kind).into_iter().find(is_table) else { return Ok(()) };
    let cause = format!("the fit would replace its own data, {name}");
    Err(refusal("exists", cause, "choose another {}", &[Setting::named("out")]))
}
