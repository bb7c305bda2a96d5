//! Taking fields off the front of a file's bytes.

use crate::{
    error::{Error, Result, damaged},
    numeric::{signed, unsigned},
};

/// A cursor never reads past the end, so no size that a file claims is taken on trust.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
    /// This names the format in an error.
    pub format: &'static str,
}

impl<'a> Cursor<'a> {
    pub fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        damaged(self.format, cause)
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(|| self.damaged("a part of it runs past its end"))
    }

    /// Takes a `count` of items that each have this `size`, as a cursor of their own.
    pub fn part(&mut self, count: usize, size: usize) -> Result<Self> {
        Ok(Self { rest: self.take(count.saturating_mul(size))?, ..*self })
    }

    /// Takes the `mark` if it comes next, and says whether it did.
    pub fn skips(&mut self, mark: &[u8]) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// Takes a whole number of this many bytes, from 0.
    pub fn unsigned(&mut self, size: usize) -> Result<u64> {
        Ok(unsigned(self.take(size)?, self.is_big_endian))
    }

    /// Takes a count of 4 bytes.
    pub fn count(&mut self) -> Result<usize> {
        Ok(self.unsigned(4)? as usize)
    }

    pub fn integer(&mut self) -> Result<i32> {
        Ok(signed(self.take(4)?, self.is_big_endian) as i32)
    }

    pub fn double(&mut self) -> Result<f64> {
        self.unsigned(8).map(f64::from_bits)
    }
}
