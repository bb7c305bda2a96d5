//! A file that is read a page at a time, by many threads, and so is never held whole.

use std::{
    io::{self, Read, Seek, SeekFrom},
    sync::{Arc, Mutex, PoisonError},
};

pub(super) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// This is one reader's place in the file.
#[derive(Clone)]
pub(super) struct Place {
    file: Arc<Mutex<dyn Seekable>>,
    position: u64,
    /// The file has so many bytes.
    pub size: u64,
}

impl Place {
    pub fn new(mut file: impl Seekable + 'static) -> io::Result<Self> {
        let size = file.seek(SeekFrom::End(0))?;
        Ok(Self { file: Arc::new(Mutex::new(file)), position: 0, size })
    }

    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    /// Takes so many bytes. It sets aside no room for more than there are.
    pub fn bytes(mut self, length: usize) -> io::Result<Vec<u8>> {
        if length as u64 > self.size.saturating_sub(self.position) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let mut bytes = vec![0; length];
        self.read_exact(&mut bytes).map(|()| bytes)
    }
}

impl Read for Place {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        let count = file.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}
