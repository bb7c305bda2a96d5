//! Writing files so that each is whole or absent, and a full disk changes none of them.

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use super::lock::{Lock, Taken};
use crate::{Error, Result, error::refusal};

fn unwritable(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Unwritable { path: path.into(), cause }
}

/// Makes the names in a folder survive a loss of power. Not every system can.
fn sync(folder: &Path) {
    let _ = File::open(folder.join(".")).and_then(|handle| handle.sync_all());
    #[cfg(test)]
    tests::note_sync(folder);
}

/// Makes a folder and those above it. Each new name is in the parent, which is synced.
fn make(folder: &Path) -> io::Result<()> {
    let new = folder.ancestors().take_while(|above| !above.join(".").exists()).count();
    fs::create_dir_all(folder)?;
    folder.ancestors().skip(1).take(new).for_each(sync);
    Ok(())
}

/// This is a folder that no other pfgraph process is writing to.
pub struct Folder {
    path: PathBuf,
    _lock: Lock,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Self> {
        make(path).map_err(unwritable(path))?;
        Self::open(path)
    }

    pub fn open(path: &Path) -> Result<Self> {
        let lock = Lock::take(path).map_err(|Taken| {
            let cause = format!("another pfgraph is writing to {}", path.display());
            refusal("locked", cause, "wait until it has ended", &[])
        })?;
        Ok(Self { path: path.into(), _lock: lock })
    }

    /// Gives the `error` that a look at a folder gave, unless another process is writing there. That is then the cause.
    pub fn unless_in_use(path: &Path, error: Error) -> Error {
        Self::open(path).err().unwrap_or(error)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn batch(&self) -> Batch<'_> {
        Batch { folder: self, staged: Vec::new() }
    }

    /// Removes files, and any parts of them that a killed process left.
    pub fn remove(&self, names: &[impl AsRef<str>]) -> Result<()> {
        let mut changed = BTreeSet::new();
        let names = names.iter().map(AsRef::as_ref);
        for path in names.flat_map(|name| [self.path.join(name), self.partial(name)]) {
            match fs::remove_file(&path) {
                Ok(()) => changed.extend(path.parent().map(Path::to_path_buf)),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(unwritable(&path)(error)),
            }
        }
        changed.iter().for_each(|folder| sync(folder));
        Ok(())
    }

    /// The name is fixed, so that the next run replaces what a killed one left.
    fn partial(&self, name: &str) -> PathBuf {
        self.path.join(format!(".{}.partial", name.replace('/', "-")))
    }

    /// A file that is being replaced is kept here until all are.
    fn earlier(&self, name: &str) -> PathBuf {
        self.partial(name).with_extension("earlier")
    }
}

/// These are files that are written under other names, and take their own only when all are complete.
pub struct Batch<'a> {
    folder: &'a Folder,
    staged: Vec<String>,
}

impl Batch<'_> {
    pub fn add<T>(&mut self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
        self.staged.push(name.into());
        let attempt = || {
            let mut file = BufWriter::new(File::create(self.folder.partial(name))?);
            let value = write(&mut file)?;
            file.into_inner()?.sync_data().map(|()| value)
        };
        attempt().map_err(unwritable(&self.folder.path.join(name)))
    }

    pub fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.add(name, |file| file.write_all(bytes))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.staged.iter().any(|staged| staged == name)
    }

    /// Renames the files in the order they were added. The last one marks the whole as complete, so the
    /// others are on the disk before it is. If one cannot be renamed, the earlier files are put back.
    pub fn commit(self) -> Result<()> {
        let mut begun = 0;
        let outcome = self.rename_all(&mut begun);
        for (at, name) in self.staged.iter().enumerate() {
            let path = self.folder.path.join(name);
            let earlier = self.folder.earlier(name);
            let was_renamed = !self.folder.partial(name).exists();
            if outcome.is_err() && at < begun && fs::rename(&earlier, &path).is_err() && was_renamed {
                let _ = fs::remove_file(path);
            }
            let _ = fs::remove_file(earlier);
        }
        outcome
    }

    /// Counts in `begun` the files whose earlier selves have been kept.
    fn rename_all(&self, begun: &mut usize) -> Result<()> {
        let (others, last) = self.staged.split_at(self.staged.len().saturating_sub(1));
        for names in [others, last] {
            let mut changed = BTreeSet::new();
            for name in names {
                let path = self.folder.path.join(name);
                let parent = path.parent().unwrap_or(&self.folder.path);
                // Nothing can fail after the last, so that need not be kept. A second link leaves the file in its place.
                if names != last {
                    let earlier = self.folder.earlier(name);
                    let _ = fs::remove_file(&earlier);
                    if path.is_file() {
                        let kept = fs::hard_link(&path, &earlier).or_else(|_| fs::rename(&path, &earlier));
                        kept.map_err(unwritable(&path))?;
                    }
                    *begun += 1;
                }
                make(parent).map_err(unwritable(&path))?;
                fs::rename(self.folder.partial(name), &path).map_err(unwritable(&path))?;
                changed.extend([&self.folder.path, parent].map(Path::to_path_buf));
            }
            changed.iter().for_each(|folder| sync(folder));
        }
        Ok(())
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        for name in &self.staged {
            let _ = fs::remove_file(self.folder.partial(name));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    thread_local! {
        /// This is what each sync found in its folder.
        static DURABLE: RefCell<Vec<Vec<PathBuf>>> = RefCell::default();
    }

    pub fn note_sync(folder: &Path) {
        let names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        DURABLE.with_borrow_mut(|syncs| syncs.push(names.collect()));
    }

    #[test]
    fn every_new_name_is_synced_and_the_last_file_after_the_rest() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = Folder::create(&scratch.path().join("new/fit")).unwrap();
        let mut batch = folder.batch();
        ["edges", "figures/network", "summary"].iter().for_each(|name| batch.add_bytes(name, b"").unwrap());
        batch.commit().unwrap();
        let syncs = DURABLE.take();
        let first = |name: &str| {
            syncs.iter().position(|names| names.contains(&scratch.path().join(name))).expect(name)
        };
        for name in ["new", "new/fit", "new/fit/edges", "new/fit/figures", "new/fit/figures/network"] {
            assert!(first(name) < first("new/fit/summary"), "{name}");
        }
        folder.remove(&["figures/network", "absent"]).unwrap();
        assert_eq!(DURABLE.take(), [Vec::<PathBuf>::new()], "the emptied folder is synced, and no other");
    }
}
