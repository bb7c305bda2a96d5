//! Writing files so that each is whole or absent, and a full disk changes none of them.

use std::{
    fs::{self, File, TryLockError},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use pfgraph_text::Message;

use crate::Error;

fn unwritable(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Unwritable { path: path.into(), cause }
}

/// A folder that no other pfgraph process is writing to.
pub struct Folder {
    path: PathBuf,
    /// Holds the lock, on systems that can open and lock a folder.
    handle: Option<File>,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Self, Error> {
        fs::create_dir_all(path).map_err(unwritable(path))?;
        Self::open(path)
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        let handle = File::open(path).ok();
        if let Some(Err(TryLockError::WouldBlock)) = handle.as_ref().map(File::try_lock) {
            let message = Message::new("locked", format!("another pfgraph is writing to {}", path.display()));
            return Err(message.advise("wait until it has ended", []).into());
        }
        Ok(Self { path: path.into(), handle })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn batch(&self) -> Batch<'_> {
        Batch { folder: self, staged: Vec::new() }
    }

    /// Removes a file, and any part of it that a killed process left.
    pub fn remove(&self, name: &str) -> Result<(), Error> {
        for path in [self.path.join(name), self.partial(name)] {
            match fs::remove_file(&path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(unwritable(&path)(error));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The name is fixed, so that the next run replaces what a killed one left.
    fn partial(&self, name: &str) -> PathBuf {
        self.path.join(format!(".{}.partial", name.replace('/', "-")))
    }
}

/// Files that are written under other names, and take their own only when all are complete.
pub struct Batch<'a> {
    folder: &'a Folder,
    staged: Vec<String>,
}

impl Batch<'_> {
    pub fn add<T>(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T, Error> {
        self.staged.push(name.into());
        let attempt = || {
            let mut file = BufWriter::new(File::create(self.folder.partial(name))?);
            let value = write(&mut file)?;
            file.into_inner()?.sync_data().map(|()| value)
        };
        attempt().map_err(unwritable(&self.folder.path.join(name)))
    }

    pub fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.add(name, |file| file.write_all(bytes))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.staged.iter().any(|staged| staged == name)
    }

    /// Renames the files in the order they were added.
    pub fn commit(self) -> Result<(), Error> {
        for name in &self.staged {
            let path = self.folder.path.join(name);
            let parent = path.parent().map_or(Ok(()), fs::create_dir_all);
            parent.and_then(|()| fs::rename(self.folder.partial(name), &path)).map_err(unwritable(&path))?;
        }
        // Makes the renames durable. Not every file system can.
        let _ = self.folder.handle.as_ref().map(File::sync_all);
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
