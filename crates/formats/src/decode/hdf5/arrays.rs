//! The arrays in one group of an HDF5 file.

use hdf5_reader::{Attribute, ByteOrder, Dataset, Datatype, group::Group};
use pfgraph_text::quoted;

use crate::{
    Compressed, Entries, Sparse, Values, Watch,
    error::{Error, Result, damaged},
    filling::{Filling, Kind, TEXT_CELL, Value},
    numeric::{half, signed, unsigned},
    request::DECODING,
    watch::CELL,
};

pub(super) const FORMAT: &str = "an HDF5 file";

pub(super) fn failed(cause: hdf5_reader::error::Error) -> Error {
    damaged(FORMAT, cause)
}

fn mismatch() -> Error {
    damaged(FORMAT, "the parts of its matrix and its names are not of one size")
}

/// The decoder makes up the chunks that a file lacks, so an array with a damaged length would be read at any size.
/// This unpacks each chunk, one at a time.
fn require_stored(array: &Dataset) -> Result<()> {
    let Some(chunk) = array.chunks() else { return Ok(()) };
    let along = array.shape().iter().zip(chunk).map(|(length, step)| length.div_ceil(step.max(1).into()));
    let needed = along.fold(1, u64::saturating_mul);
    if needed == 0 {
        return Ok(());
    }
    let stored = array.iter_chunks().and_then(|mut all| all.try_fold(0, |count, one| one.map(|_| count + 1)));
    if stored.map_err(failed)? < needed {
        return Err(damaged(FORMAT, format!("the array {} lacks some of its values", quoted(array.name()))));
    }
    Ok(())
}

/// This is a group, with the names of what it holds.
pub(super) struct Folder<'a> {
    group: Group,
    pub groups: Vec<String>,
    arrays: Vec<String>,
    watch: &'a Watch<'a>,
}

/// These are the bytes of an array of numbers.
pub(super) struct Numbers {
    bytes: Vec<u8>,
    size: usize,
    is_float: bool,
    is_signed: bool,
    is_big_endian: bool,
}

impl Numbers {
    pub fn count(&self) -> usize {
        self.bytes.len() / self.size
    }

    pub fn kind(&self) -> Kind {
        if self.is_float && self.size == 4 { Kind::Singles } else { Kind::Numbers }
    }

    #[inline]
    pub fn get(&self, at: usize) -> Value<'static> {
        let cell = &self.bytes[at * self.size..][..self.size];
        let bits = unsigned(cell, self.is_big_endian);
        match (self.is_float, self.size) {
            (true, 2) => Value::Double(half(bits as u16)),
            (true, 4) => Value::Single(f32::from_bits(bits as u32)),
            (true, _) => Value::Double(f64::from_bits(bits)),
            _ if self.is_signed => Value::Integer(signed(cell, self.is_big_endian).into()),
            _ => Value::Integer(bits.into()),
        }
    }

    /// Gives the numbers, which are exact as doubles unless they are very large whole ones.
    pub fn doubles(&self) -> impl Iterator<Item = f64> {
        (0..self.count()).map(|at| match self.get(at) {
            Value::Double(x) => x,
            Value::Single(x) => x.into(),
            Value::Integer(whole) => whole as i64 as f64,
            Value::Missing | Value::Text(_) => f64::NAN,
        })
    }

    /// Gives the numbers as positions. One that is negative lies beyond any end.
    fn positions(&self) -> impl Iterator<Item = u32> {
        self.doubles().map(|x| if x >= 0.0 { x as u32 } else { u32::MAX })
    }
}

impl<'a> Folder<'a> {
    pub fn new(group: Group, watch: &'a Watch) -> Result<Self> {
        let (groups, arrays) = group.member_names().map_err(failed)?;
        Ok(Self { group, groups, arrays, watch })
    }

    pub fn has_folder(&self, name: &str) -> bool {
        self.groups.iter().any(|own| own == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.has_folder(name) || self.arrays.iter().any(|own| own == name)
    }

    pub fn folder(&self, name: &str) -> Result<Self> {
        Self::new(self.group.group(name).map_err(failed)?, self.watch)
    }

    pub fn attribute(&self, name: &str) -> Option<Attribute> {
        self.group.attribute(name).ok()
    }

    pub fn array(&self, name: &str) -> Result<Dataset> {
        self.watch.report(DECODING, None)?;
        self.group.dataset(name).map_err(failed)
    }

    /// Gives the number of an array's cells, unless that is beyond the limit.
    fn count(&self, array: &Dataset) -> Result<u64> {
        let count = array.num_elements().map_err(failed)?;
        if count.saturating_mul(CELL) > self.watch.most_bytes() {
            return Err(self.watch.too_large(&format!("the array {}", quoted(array.name()))));
        }
        Ok(count)
    }

    /// Gives an array of numbers or truth values, if it is one.
    fn numbers_in(&self, array: &Dataset) -> Result<Option<Numbers>> {
        let stored = if let Datatype::Enum { base, .. } = array.dtype() { base } else { array.dtype() };
        let (size, is_float, is_signed, order) = match *stored {
            Datatype::FixedPoint { size: size @ 1..=8, signed, byte_order } => {
                (size, false, signed, byte_order)
            }
            Datatype::FloatingPoint { size: size @ (2 | 4 | 8), byte_order } => {
                (size, true, true, byte_order)
            }
            _ => return Ok(None),
        };
        let what = format!("the array {}", quoted(array.name()));
        self.watch.require_room(&what, self.count(array)? * u64::from(size))?;
        let bytes = array.read_raw_bytes().map_err(failed)?;
        Ok(Some(Numbers {
            bytes,
            size: size.into(),
            is_float,
            is_signed,
            is_big_endian: order == ByteOrder::BigEndian,
        }))
    }

    fn required_numbers_in(&self, array: &Dataset) -> Result<Numbers> {
        self.numbers_in(array)?
            .ok_or_else(|| damaged(FORMAT, format!("{} holds no numbers", quoted(array.name()))))
    }

    pub fn numbers(&self, name: &str) -> Result<Numbers> {
        let array = self.array(name)?;
        require_stored(&array)?;
        self.required_numbers_in(&array)
    }

    /// Gives a part of the matrix. The other parts bear out its shape, so its chunks need not be counted.
    pub fn numbers_of_shape(&self, name: &str, shape: &[u64]) -> Result<Numbers> {
        let array = self.array(name)?;
        if array.shape() != shape {
            return Err(mismatch());
        }
        self.required_numbers_in(&array)
    }

    /// Gives an array as a column.
    pub fn values(&self, name: &str) -> Result<Values> {
        let array = self.array(name)?;
        let rows = self.count(&array)?;
        require_stored(&array)?;
        if matches!(array.dtype(), Datatype::String { .. } | Datatype::VarLen { .. }) {
            self.watch.hold_text(rows * (TEXT_CELL + array.raw_element_size().map_err(failed)? as u64))?;
            return Ok(Values::Text(array.read_strings().map_err(failed)?.into_iter().map(Some).collect()));
        }
        self.watch.hold(&format!("the array {}", quoted(name)), CELL * rows)?;
        let Some(numbers) = self.numbers_in(&array)? else {
            return Ok(Values::Other { rows: rows as usize });
        };
        let mut column = Filling::new(numbers.kind(), numbers.count());
        (0..numbers.count()).try_for_each(|at| column.push(numbers.get(at), self.watch))?;
        Ok(column.finish())
    }

    pub fn names(&self, name: &str) -> Result<Vec<String>> {
        Ok(self.values(name)?.into_labels().into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Gives the sparse matrix of this shape whose rows it holds, one after another.
    pub fn compressed_rows(&self, [rows, columns]: [usize; 2]) -> Result<Sparse> {
        let starts = self.numbers_of_shape("indptr", &[rows as u64 + 1])?;
        let starts: Vec<usize> = starts.positions().map(|start| start as usize).collect();
        let values = self.array("data")?;
        let count = self.count(&values)?;
        if starts[rows] as u64 != count {
            return Err(mismatch());
        }
        let is_single = matches!(values.dtype(), Datatype::FloatingPoint { size: 4, .. });
        let what = format!("the matrix, of {count} entries,");

        self.watch.hold(&what, count * if is_single { 8 } else { 12 } + CELL * rows as u64)?;
        let places = self.numbers_of_shape("indices", &[count])?.positions().collect();
        let values = self.numbers_of_shape("data", &[count])?;
        let entries = match is_single {
            true => Entries::Singles(values.doubles().map(|x| x as f32).collect()),
            false => Entries::Numbers(values.doubles().collect()),
        };
        Sparse::from_rows(Compressed { length: columns, starts, places, entries })
    }
}
