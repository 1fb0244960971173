//! `weylamp._native`: converts between Python and the calls of the command line. `weylamp/_native.pyi` has its types,
//! and the package around it gives the results their form.
#![cfg(feature = "module")]

#[macro_use]
#[allow(
    unused_imports,
    reason = "a file in processes/ may call `process!` by its path instead"
)]
extern crate weylamp;

mod background;
mod element;
mod events;
mod exception;
mod listener;
mod pictures;

use amp_runtime::runs::integration::Measured;
use events::Stream;
use exception::exception;
use listener::Listener;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::json;
use std::ffi::OsString;
use weylamp::__calls::{self as calls, Destination, Keywords};
use weylamp::Process;

weylamp::__catalogue!();

/// Makes one of the calls, with the processes of the catalogue.
fn call<T: Send + 'static>(
    command: fn(&[Process], Keywords) -> weylamp::Result<T>,
    keywords: Keywords,
    listener: &Listener,
) -> PyResult<T> {
    background::run(listener, move || {
        command(&catalogue(), keywords).map_err(exception)
    })
}

/// Runs a command line, and gives its exit status.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| calls::run_line(&catalogue(), &words))
}

/// The command's JSON.
#[pyfunction]
fn xsec(keywords: Keywords, listener: Listener) -> PyResult<String> {
    Ok(call(calls::xsec, keywords, &listener)?.to_string())
}

/// The command's JSON.
#[pyfunction]
fn width(keywords: Keywords, listener: Listener) -> PyResult<String> {
    Ok(call(calls::width, keywords, &listener)?.to_string())
}

/// The command's SVG.
#[pyfunction]
fn diagrams(keywords: Keywords, listener: Listener) -> PyResult<String> {
    call(calls::diagrams, keywords, &listener)
}

/// The command's JSON if the keywords name an output, and else the events.
#[pyfunction]
fn generate(py: Python, keywords: Keywords, listener: Listener) -> PyResult<Py<PyAny>> {
    match call(calls::generate, keywords, &listener)? {
        Destination::File(generated) => json!(generated).to_string().into_py_any(py),
        Destination::Caller(stream) => Stream::new(*stream).into_py_any(py),
    }
}

/// A value with two digits of its error in brackets.
#[pyfunction]
fn measured(value: f64, error: f64) -> String {
    Measured(value, error).to_string()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Stream, diagrams,
        element::Element,
        generate, main, measured,
        pictures::{draw_histogram, draw_results},
        width, xsec,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
