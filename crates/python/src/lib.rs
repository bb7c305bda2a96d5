//! The compiled part of the Python package: `pfgraph._native`.

#![cfg(feature = "python")]

mod convert;

use std::{
    ffi::OsString,
    sync::{Mutex, PoisonError},
};

use pfgraph::bridge::{self, Display, Language, Value};
use pyo3::prelude::*;

/// A call to the library, in progress on other threads.
#[pyclass(frozen, module = "pfgraph._native")]
struct Task(Mutex<bridge::Call>);

#[pymethods]
impl Task {
    #[new]
    fn new(call: &str, arguments: &Bound<PyAny>, display: &str) -> PyResult<Self> {
        let arguments = convert::from_python(arguments, 0)?;
        Ok(Self(bridge::Call::start(Language::Python, call, arguments, Display::named(display)).into()))
    }

    fn poll<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.unlocked(py, bridge::Call::poll)
    }

    fn cancel<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.unlocked(py, bridge::Call::cancel)
    }
}

impl Task {
    /// Waits without the interpreter's lock.
    fn unlocked<'py>(
        &self,
        py: Python<'py>,
        step: fn(&mut bridge::Call) -> Value,
    ) -> PyResult<Bound<'py, PyAny>> {
        convert::into_python(
            py,
            py.detach(|| step(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))),
        )
    }
}

/// Runs the command line, and gives its exit code.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| pfgraph::cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Task>()?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
