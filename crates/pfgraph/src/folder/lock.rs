//! Keeping other pfgraph processes out of a folder. The system frees a lock when its process ends, however it ends.

use std::{fs::File, path::Path};

/// Another process has the lock.
pub struct Taken;

/// This holds a folder's lock, unless its file system has no locks or it cannot be opened.
pub struct Lock {
    _handle: Option<File>,
}

impl Lock {
    #[cfg(not(windows))]
    pub fn take(folder: &Path) -> Result<Self, Taken> {
        let handle = File::open(folder).ok();
        match handle.as_ref().map(File::try_lock) {
            Some(Err(std::fs::TryLockError::WouldBlock)) => Err(Taken),
            _ => Ok(Self { _handle: handle }),
        }
    }

    /// Windows cannot lock a folder. So this opens a file in it that no one else may open, and that goes when it is closed.
    #[cfg(windows)]
    pub fn take(folder: &Path) -> Result<Self, Taken> {
        use std::os::windows::fs::OpenOptionsExt;

        const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;

        let mut options = File::options();
        options
            .write(true)
            .create(true)
            .truncate(false)
            .share_mode(0)
            .custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        match options.open(folder.join(".pfgraph.lock")) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Err(Taken),
            handle => Ok(Self { _handle: handle.ok() }),
        }
    }
}

#[test]
fn a_folder_has_one_holder_at_a_time_and_is_left_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let first = Lock::take(folder.path());
    assert!(first.is_ok() && Lock::take(folder.path()).is_err());
    drop(first);
    assert!(Lock::take(folder.path()).is_ok());
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
