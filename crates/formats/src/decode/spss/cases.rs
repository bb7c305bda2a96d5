//! The cases, slot by slot, under each of the three compressions.

use std::io::{self, BufReader, Read};

use flate2::bufread::ZlibDecoder;

use super::dictionary::Dictionary;
use crate::{cursor::Cursor, error::Result};

pub(super) struct Cases<'a> {
    bytes: BufReader<Box<dyn Read + 'a>>,
    is_compressed: bool,
    is_big_endian: bool,
    bias: f64,
    missing: f64,
    /// Compressed slots come in eights: a code for each, and then those that no code stands for.
    codes: [u8; 8],
    next_code: usize,
}

impl<'a> Cases<'a> {
    /// The cursor stands after the dictionary of a file of this `size`.
    pub fn new(mut cursor: Cursor<'a>, size: usize, dictionary: &Dictionary) -> Result<Self> {
        let bytes: Box<dyn Read> = match dictionary.compression {
            0 | 1 => Box::new(cursor.rest),
            2 => {
                cursor.take(8)?;
                let end = cursor.unsigned(8)? as usize;
                cursor.take(8)?;
                Box::new(Blocks(ZlibDecoder::new(cursor.take(end.wrapping_sub(size - cursor.rest.len()))?)))
            }
            other => return Err(cursor.damaged(format!("it has the unknown compression {other}"))),
        };
        Ok(Self {
            bytes: BufReader::with_capacity(1 << 16, bytes),
            is_compressed: dictionary.compression > 0,
            is_big_endian: cursor.is_big_endian,
            bias: dictionary.bias,
            missing: dictionary.missing,
            codes: [0; 8],
            next_code: 8,
        })
    }

    /// Fills the `slots` of the next case, and says whether it is whole.
    pub fn read(&mut self, slots: &mut [[u8; 8]]) -> io::Result<Filled> {
        for (at, slot) in slots.iter_mut().enumerate() {
            match self.slot()? {
                Some(next) => *slot = next,
                None => return Ok(if at == 0 { Filled::Not } else { Filled::Partly }),
            }
        }
        Ok(Filled::Wholly)
    }

    fn plain(&mut self) -> io::Result<Option<[u8; 8]>> {
        let mut slot = [0; 8];
        match self.bytes.read_exact(&mut slot) {
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
            outcome => outcome.map(|()| Some(slot)),
        }
    }

    fn slot(&mut self) -> io::Result<Option<[u8; 8]>> {
        while self.is_compressed {
            if self.next_code == self.codes.len() {
                let Some(codes) = self.plain()? else { return Ok(None) };
                self.codes = codes;
                self.next_code = 0;
            }
            self.next_code += 1;
            let number = match self.codes[self.next_code - 1] {
                0 => continue,
                252 => return Ok(None),
                253 => break,
                254 => return Ok(Some([b' '; 8])),
                255 => self.missing,
                code => f64::from(code) - self.bias,
            };
            return Ok(Some(if self.is_big_endian { number.to_be_bytes() } else { number.to_le_bytes() }));
        }
        self.plain()
    }
}

#[derive(PartialEq)]
pub(super) enum Filled {
    Wholly,
    Partly,
    Not,
}

/// This reads the blocks of a zsav file, which are zlib streams one after another.
struct Blocks<'a>(ZlibDecoder<&'a [u8]>);

impl Read for Blocks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            if count > 0 || rest.is_empty() || buffer.is_empty() {
                return Ok(count);
            }
            self.0.reset(rest);
        }
    }
}
