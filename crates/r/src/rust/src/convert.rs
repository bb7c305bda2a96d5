//! Between R's objects and the library's values. The R code has made all text UTF-8.

use pfgraph::bridge::Value;
use savvy::{
    Error, NotAvailableValue, OwnedIntegerSexp, OwnedListSexp, OwnedLogicalSexp, OwnedRawSexp, OwnedRealSexp,
    OwnedStringSexp, Result, Sexp, TypedSexp,
};

/// `depth` is the number of lists that it lies in.
pub fn from_r(object: Sexp, depth: usize) -> Result<Value> {
    let other = Value::Other(format!("an object of type {}", object.get_human_readable_type_name()));
    let numbers = |copy: Option<Vec<f64>>| copy.map(Value::Numbers).ok_or_else(|| Error::new(Value::NO_ROOM));
    Ok(match object.into_typed() {
        TypedSexp::Null(_) => Value::Null,
        TypedSexp::Logical(flags) if flags.as_slice_raw().iter().any(i32::is_na) => Value::Other("NA".into()),
        TypedSexp::Logical(flags) => Value::Flags(flags.to_vec()),
        TypedSexp::Integer(counts) => numbers(Value::copied(
            counts.iter().map(|&count| if count.is_na() { f64::NAN } else { count.into() }),
        ))?,
        TypedSexp::Real(reals) => numbers(Value::copied(reals.iter().copied()))?,
        TypedSexp::Raw(bytes) => Value::Bytes(bytes.to_vec()),
        TypedSexp::String(texts) => {
            Value::Texts(texts.iter().map(|text| (!text.is_na()).then(|| text.into())).collect())
        }
        TypedSexp::List(list) if depth < Value::MOST_DEPTH => {
            let items = list.values_iter().map(|item| from_r(item, depth + 1)).collect::<Result<Vec<_>>>()?;
            match list.names_iter().all(str::is_empty) {
                true => Value::List(items),
                false => Value::Map(list.names_iter().map(String::from).zip(items).collect()),
            }
        }
        _ => other,
    })
}

pub fn into_r(value: Value) -> Result<Sexp> {
    match value {
        Value::Null => ().try_into(),
        Value::Flag(flag) => into_r(Value::Flags(vec![flag])),
        Value::Whole(whole) => into_r(Value::Number(whole as f64)),
        Value::Number(number) => into_r(Value::Numbers(vec![number])),
        Value::Text(text) | Value::Other(text) => into_r(Value::Texts(vec![Some(text)])),
        Value::Path(path) => into_r(Value::Text(path.to_string_lossy().into())),
        Value::Bytes(bytes) => OwnedRawSexp::try_from_slice(bytes)?.into(),
        Value::Flags(flags) => OwnedLogicalSexp::try_from_slice(flags)?.into(),
        // savvy's `try_from_iter` would make one item of none.
        Value::Counts(counts) => {
            let counts: Vec<i32> =
                counts.iter().map(|&count| count.try_into().unwrap_or(i32::na())).collect();
            OwnedIntegerSexp::try_from_slice(counts)?.into()
        }
        Value::Numbers(mut numbers) => {
            numbers.iter_mut().filter(|number| number.is_nan()).for_each(|number| *number = f64::na());
            OwnedRealSexp::try_from_slice(numbers)?.into()
        }
        Value::Places(places) => into_r(Value::Numbers(places.into_iter().map(f64::from).collect())),
        Value::Singles(numbers) => into_r(Value::Numbers(numbers.into_iter().map(f64::from).collect())),
        Value::Texts(texts) => {
            let mut vector = OwnedStringSexp::new(texts.len())?;
            for (at, text) in texts.iter().enumerate() {
                match text {
                    // R's text cannot hold a zero byte.
                    Some(text) => vector.set_elt(at, &text.replace('\0', "\u{fffd}"))?,
                    None => vector.set_na(at)?,
                }
            }
            vector.into()
        }
        Value::List(items) => {
            let mut list = OwnedListSexp::new(items.len(), false)?;
            items.into_iter().enumerate().try_for_each(|(at, item)| list.set_value(at, into_r(item)?))?;
            list.into()
        }
        Value::Map(entries) => {
            let mut list = OwnedListSexp::new(entries.len(), true)?;
            for (at, (name, value)) in entries.into_iter().enumerate() {
                // Nothing may be allocated between making a value and putting it in the list, which protects it.
                list.set_value(at, into_r(value)?)?;
                list.set_name(at, &name)?;
            }
            list.into()
        }
    }
}
