//! Records on disk, one small file each.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::{Error, Key, Record};

/// A folder of records. Each is written whole or not at all, so any number of processes can share
/// the folder, and a killed one loses only the fits it was making.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
}

impl Store {
    /// Opens the folder, making it if need be.
    ///
    /// # Errors
    /// If it cannot be made.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(|cause| Error::Store { path: folder.into(), cause })?;
        Ok(Self { folder: folder.into() })
    }

    fn path(&self, key: &Key) -> PathBuf {
        let Key { scenario, variables, samples, missing, replication, seed, method } = key;
        let readable = format!("{scenario}-{variables}-{samples}-{replication}-{method}");
        let check = crc32fast::hash(format!("{readable} {missing} {seed}").as_bytes());
        self.folder
            .join(format!("{}-{check:08x}.json", readable.replace(|c: char| !c.is_ascii_alphanumeric(), "-")))
    }

    /// The record with this key. A damaged one counts as absent, and so is made again.
    pub fn get(&self, key: &Key) -> Option<Record> {
        read(&self.path(key)).filter(|record| record.key == *key)
    }

    pub(crate) fn put(&self, record: &Record) -> Result<(), Error> {
        let path = self.path(&record.key);
        let write = || -> io::Result<()> {
            let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
            file.write_all(&serde_json::to_vec(record)?)?;
            file.persist(&path)?;
            Ok(())
        };
        write().map_err(|cause| Error::Store { path: path.clone(), cause })
    }

    /// Copies in the records of another store's folder.
    ///
    /// # Errors
    /// If that folder cannot be listed, or this one cannot be written.
    pub fn merge(&self, folder: &Path) -> Result<(), Error> {
        let files = fs::read_dir(folder).map_err(|cause| Error::Store { path: folder.into(), cause })?;
        files.flatten().filter_map(|file| read(&file.path())).try_for_each(|record| self.put(&record))
    }
}

fn read(path: &Path) -> Option<Record> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}
