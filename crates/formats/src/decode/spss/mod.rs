//! SPSS's system files, in either byte order, compressed or not.
//!
//! The format is described in the *PSPP Developers Guide*, under "System File Format".

mod cases;
mod dictionary;

use self::{
    cases::{Cases, Filled},
    dictionary::{Dictionary, Variable},
};
use crate::{
    Column, DataFrame,
    cursor::Cursor,
    error::{Result, damaged},
    filling::{Filling, Kind, Value},
    numeric::unsigned,
    request::{DECODING, Request},
};

const FORMAT: &str = "an SPSS data set";

/// SPSS counts seconds from the start of the Gregorian calendar, which is so many from 1970.
const EPOCH: f64 = -12_219_379_200.0;

/// These are the codes of the formats that show a date.
const DATES: [u8; 10] = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];

/// The watch hears of the cases in lots of so many.
const LOT: u64 = 256;

fn kind(variable: &Variable) -> Kind {
    match variable.width {
        0 if DATES.contains(&variable.shown_as) => Kind::Times,
        0 => Kind::Numbers,
        _ => Kind::Text,
    }
}

pub(super) fn frame(bytes: &[u8], request: &mut Request) -> Result<DataFrame> {
    let watch = request.watch;
    let mut cursor = Cursor { rest: bytes, is_big_endian: false, format: FORMAT };
    let dictionary = Dictionary::read(&mut cursor)?;
    let is_big_endian = cursor.is_big_endian;
    let mut cases = Cases::new(cursor, bytes.len(), &dictionary)?;
    // Each column is a variable with those that continue it.
    let mut rest = &dictionary.variables[..];
    let next = || rest.split_off(..rest.first()?.continuations.saturating_add(1).min(rest.len()));
    let groups: Vec<&[Variable]> = std::iter::from_fn(next).collect();
    let before = watch.held();
    let claimed = dictionary.cases;
    watch.hold_table("the data set", claimed.unwrap_or(0), groups.len() as u64)?;
    let mut counted = watch.held() - before;
    let start = |group: &&[Variable]| Filling::new(kind(&group[0]), claimed.unwrap_or(0) as usize);
    let mut columns: Vec<Filling> = groups.iter().map(start).collect();
    let mut case = vec![[0; 8]; dictionary.slots()];
    let mut text = Vec::new();
    let mut rows = 0;
    loop {
        let filled = cases.read(&mut case).map_err(|cause| damaged(FORMAT, cause))?;
        match (filled, claimed) {
            (Filled::Wholly, Some(claimed)) if rows == claimed => {
                return Err(damaged(FORMAT, format!("it has more than its {claimed} rows")));
            }
            (Filled::Wholly, _) => rows += 1,
            (_, Some(claimed)) if rows < claimed => {
                return Err(damaged(FORMAT, format!("it has {rows} of its {claimed} rows")));
            }
            (Filled::Partly, None) => return Err(damaged(FORMAT, format!("row {} is not whole", rows + 1))),
            _ => break,
        }
        if rows.is_multiple_of(LOT) {
            watch.report(DECODING, claimed.map(|claimed| rows as f64 / claimed as f64))?;
        }
        // Without a claim, the columns have room for up to twice the rows so far.
        if claimed.is_none() && rows.is_power_of_two() {
            watch.release(counted);
            let before = watch.held();
            watch.hold_table("the data set so far", 2 * rows, groups.len() as u64)?;
            counted = watch.held() - before;
        }
        let mut slots = &case[..];
        for (group, column) in groups.iter().zip(&mut columns) {
            let number = f64::from_bits(unsigned(&slots[0], is_big_endian));
            text.clear();
            for variable in *group {
                let (own, later) = slots.split_at(variable.slots());
                text.extend_from_slice(&own.as_flattened()[..variable.width]);
                slots = later;
            }
            match kind(&group[0]) {
                Kind::Text => column.push(Value::Text(&dictionary.text(&text)), watch)?,
                _ if number == dictionary.missing => column.push(Value::Missing, watch)?,
                Kind::Times => column.push(Value::Double(EPOCH + number), watch)?,
                _ => column.push(Value::Double(number), watch)?,
            }
        }
    }
    request.note(format!("Read as {FORMAT}."));
    let column = |(group, filled): (&&[Variable], Filling)| Column {
        name: group[0].name.clone(),
        values: filled.finish(),
        declared: group[0].declared.clone(),
    };
    Ok(DataFrame::of(groups.iter().zip(columns).map(column).collect()))
}
