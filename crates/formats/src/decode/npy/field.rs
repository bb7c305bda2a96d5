//! The type of an array's cells, or of one field of its records.

use pfgraph_text::quoted;

use super::header::Literal;
use crate::{
    Watch,
    error::{Error, Result},
    filling::{Filling, Kind, Value},
    numeric::{half, signed, unsigned},
    text::western,
};

#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    pub size: usize,
    /// This is NumPy's letter for the type.
    letter: char,
    is_big_endian: bool,
    /// A date or a time counts in this many ticks for so many seconds, if its unit is of a fixed length.
    pace: Option<[f64; 2]>,
}

impl Field {
    /// Gives the one field of a matrix, or those of a list of records.
    pub fn all(description: &Literal) -> Result<Vec<Self>> {
        let of_record = |field: &Literal| {
            if let Literal::Items(parts) = field
                && let [name, Literal::Text(kind)] = &parts[..]
            {
                // A title may stand before the name.
                let name = if let Literal::Items(both) = name { both.last() } else { Some(name) };
                return Self::new(if let Some(Literal::Text(name)) = name { name } else { "" }, kind);
            }
            Err(unsupported("array within a record"))
        };
        match description {
            Literal::Items(fields) => fields.iter().map(of_record).collect(),
            Literal::Text(kind) | Literal::Word(kind) => Ok(vec![Self::new("", kind)?]),
        }
    }

    /// `kind` is such as `<f8` or `<M8[ns]`.
    fn new(name: &str, kind: &str) -> Result<Self> {
        let (plain, unit) = kind.split_once('[').unwrap_or((kind, ""));
        let mut letters = plain.trim_start_matches(['<', '>', '|', '=']).chars();
        let letter = letters.next().unwrap_or_default();
        let size = match (letter, letters.as_str().parse::<u32>().map(|size| size as usize)) {
            ('f', Ok(size @ (2 | 4 | 8)))
            | ('i' | 'u' | 'b' | 'M' | 'm', Ok(size @ 1..=8))
            | ('S', Ok(size @ 1..)) => size,
            // Records may have padding, which has no name.
            ('V', Ok(size @ 1..)) if name.is_empty() => size,
            ('U', Ok(length @ 1..)) => 4 * length,
            _ => return Err(unsupported(kind)),
        };
        let pace = match unit.trim_end_matches(']') {
            "D" => Some([1.0, 86_400.0]),
            "h" => Some([1.0, 3600.0]),
            "m" => Some([1.0, 60.0]),
            "s" => Some([1.0, 1.0]),
            "ms" => Some([1e3, 1.0]),
            "us" => Some([1e6, 1.0]),
            "ns" => Some([1e9, 1.0]),
            _ => None,
        };
        Ok(Self { name: name.into(), size, letter, is_big_endian: kind.starts_with('>'), pace })
    }

    pub fn is_padding(&self) -> bool {
        self.letter == 'V'
    }

    pub fn kind(&self) -> Kind {
        match self.letter {
            'f' if self.size == 4 => Kind::Singles,
            'f' | 'i' | 'u' | 'b' | 'm' => Kind::Numbers,
            'M' if self.pace.is_some() => Kind::Times,
            _ => Kind::Text,
        }
    }

    /// Appends the cells that stand at the `offset` of each `stride` of the `block`.
    pub fn append(
        &self,
        column: &mut Filling,
        block: &[u8],
        offset: usize,
        stride: usize,
        watch: &Watch,
    ) -> Result<()> {
        let mut cells = block.chunks_exact(stride).map(|record| &record[offset..offset + self.size]);
        let bits = |cell| unsigned(cell, self.is_big_endian);
        let whole = |cell| signed(cell, self.is_big_endian);
        match (self.letter, self.size) {
            ('f', 8) => column.extend(cells.map(|cell| f64::from_bits(bits(cell)))),
            ('f', 2) => column.extend(cells.map(|cell| half(bits(cell) as u16))),
            ('f', _) => cells
                .try_for_each(|cell| column.push(Value::Single(f32::from_bits(bits(cell) as u32)), watch))?,
            ('i', _) => cells.try_for_each(|cell| column.push(Value::Integer(whole(cell).into()), watch))?,
            ('u' | 'b', _) => {
                cells.try_for_each(|cell| column.push(Value::Integer(bits(cell).into()), watch))?
            }
            ('M' | 'm', _) => cells.try_for_each(|cell| self.append_time(column, whole(cell), watch))?,
            ('S', _) => cells
                .try_for_each(|cell| column.push(Value::Text(western(cell).trim_end_matches('\0')), watch))?,
            ('U', _) => cells.try_for_each(|cell| {
                let text: String =
                    cell.chunks(4).filter_map(|letter| char::from_u32(bits(letter) as u32)).collect();
                column.push(Value::Text(text.trim_end_matches('\0')), watch)
            })?,
            _ => {}
        }
        Ok(())
    }

    fn append_time(&self, column: &mut Filling, count: i64, watch: &Watch) -> Result<()> {
        match self.pace {
            _ if count == i64::MIN => column.push(Value::Missing, watch),
            Some([ticks, seconds]) => column.push(Value::Double(count as f64 / ticks * seconds), watch),
            None if self.letter == 'm' => column.push(Value::Double(count as f64), watch),
            None => column.push(Value::Text(&format!("time {count}")), watch),
        }
    }
}

fn unsupported(kind: &str) -> Error {
    Error::Format(format!(
        "the array holds values of the type {}; save it as float64, or as CSV",
        quoted(kind)
    ))
}
