//! Between Python's objects and the library's values.

use numpy::{Element, IntoPyArray, PyArray1, PyArrayMethods};
use pfgraph::bridge::Value;
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyMemoryError,
    prelude::*,
    types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString},
};

/// `depth` is the number of lists that it lies in.
pub fn from_python(object: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    let is_shallow = depth < Value::MOST_DEPTH;
    Ok(if object.is_none() {
        Value::Null
    } else if let Ok(flag) = object.cast::<PyBool>() {
        Value::Flag(flag.is_true())
    } else if object.is_instance_of::<PyInt>() {
        object.extract().map_or_else(|_| Value::Other("so large a number".into()), Value::Whole)
    } else if let Ok(number) = object.cast::<PyFloat>() {
        Value::Number(number.value())
    } else if let Ok(text) = object.cast::<PyString>() {
        Value::Text(text.to_string_lossy().into())
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Value::Bytes(bytes.as_bytes().into())
    } else if let (Ok(items), true) = (object.cast::<PyList>(), is_shallow) {
        Value::List(items.iter().map(|item| from_python(&item, depth + 1)).collect::<PyResult<_>>()?)
    } else if let (Ok(entries), true) = (object.cast::<PyDict>(), is_shallow) {
        let entry = |(name, value): (Bound<PyAny>, _)| {
            Ok((name.str()?.to_string_lossy().into(), from_python(&value, depth + 1)?))
        };
        Value::Map(entries.copy()?.iter().map(entry).collect::<PyResult<_>>()?)
    } else if let Ok(numbers) = object.cast::<PyArray1<f64>>() {
        Value::Numbers(copied(numbers)?)
    } else if let Ok(numbers) = object.cast::<PyArray1<f32>>() {
        Value::Singles(copied(numbers)?)
    } else if let Ok(places) = object.cast::<PyArray1<u32>>() {
        Value::Places(copied(places)?)
    } else if let Ok(path) = object.extract::<std::path::PathBuf>() {
        Value::Path(path.into())
    } else {
        Value::Other(format!("an object of type {}", object.get_type().name()?))
    })
}

fn copied<T: Element + Copy>(array: &Bound<PyArray1<T>>) -> PyResult<Vec<T>> {
    Value::copied(array.try_readonly()?.as_slice()?.iter().copied())
        .ok_or_else(|| PyMemoryError::new_err(Value::NO_ROOM))
}

pub fn into_python(py: Python, value: Value) -> PyResult<Bound<PyAny>> {
    match value {
        Value::Null => py.None().into_bound_py_any(py),
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Whole(whole) => whole.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) | Value::Other(text) => text.into_bound_py_any(py),
        Value::Path(path) => path.into_bound_py_any(py),
        Value::Bytes(bytes) => Ok(PyBytes::new(py, &bytes).into_any()),
        Value::Flags(flags) => Ok(flags.into_pyarray(py).into_any()),
        Value::Counts(counts) => {
            Ok(PyArray1::from_iter(py, counts.iter().map(|&count| count as i64)).into_any())
        }
        Value::Places(places) => Ok(places.into_pyarray(py).into_any()),
        Value::Numbers(numbers) => Ok(numbers.into_pyarray(py).into_any()),
        Value::Singles(numbers) => Ok(numbers.into_pyarray(py).into_any()),
        Value::Texts(texts) => texts.into_bound_py_any(py),
        Value::List(items) => items
            .into_iter()
            .map(|item| into_python(py, item))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py),
        Value::Map(entries) => {
            let map = PyDict::new(py);
            entries.into_iter().try_for_each(|(name, value)| map.set_item(name, into_python(py, value)?))?;
            Ok(map.into_any())
        }
    }
}
