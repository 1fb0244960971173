//! `weylamp._native`: converts between Python and the library. `weylamp/_native.pyi` has its types,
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
mod model;
mod pdf;
mod results;
mod table;

use events::Stream;
use exception::exception;
use listener::Listener;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use results::{CrossSection, Generated, ShoweredFields, Width, showered_fields};
use std::ffi::OsString;
use weylamp::__front::{
    Caller, ComputedTable, ComputedWidth, Destination, Diagrams, Generate, INTERPRETER, Keywords,
    ModelOptions, Script, ShowerFile, Table, WidthOptions, Xsec, from_keywords, plain_keywords,
    run_line,
};

weylamp::__catalogue!();

/// Reads the keywords as the options of the command `name`, and carries out a task with them.
fn call<O: Table + 'static, T: Send + 'static>(
    name: &'static str,
    keywords: Keywords,
    listener: &Listener,
    task: fn(&O, &Caller) -> weylamp::Result<T>,
) -> PyResult<T> {
    background::run(listener, move |caller| {
        let outcome = from_keywords(name, keywords).and_then(|options| task(&options, &caller));
        outcome.map_err(exception)
    })
}

/// Runs a command line, and gives its exit status.
#[pyfunction]
fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| run_line(&catalogue(), &words))
}

/// A result for each energy and point, and whether those were given as a scan.
#[pyfunction]
fn xsec(keywords: Keywords, listener: Listener) -> PyResult<(Vec<CrossSection>, bool)> {
    call("xsec", keywords, &listener, |options: &Xsec, caller| {
        let results = options.compute(caller)?.into_iter().map(CrossSection);
        Ok((results.collect(), options.is_scan()))
    })
}

/// One, or one for each point of a scan.
#[pyfunction]
fn width(keywords: Keywords, listener: Listener) -> PyResult<Vec<Width>> {
    let task = |options: &WidthOptions, caller: &Caller| match options.is_scan() {
        true => options.scanned(caller),
        false => options.compute(caller).map(|one| vec![one]),
    };
    Ok(call("width", keywords, &listener, task)?
        .into_iter()
        .map(Width)
        .collect())
}

/// The name and the width of each particle, the text of the card, and the notes.
type DecayTable = (Vec<(String, Width)>, String, Vec<String>);

#[pyfunction]
fn decay_table(keywords: Keywords, listener: Listener) -> PyResult<DecayTable> {
    let ComputedTable { table, notes } = call("width", keywords, &listener, WidthOptions::table)?;
    let slha = table.slha().to_owned();
    let widths = table.particles.into_iter().map(|own| {
        (
            own.name,
            Width(ComputedWidth {
                point: Vec::new(),
                width: own.width,
                notes: Vec::new(),
            }),
        )
    });
    Ok((widths.collect(), slha, notes))
}

#[pyfunction]
fn list_model(keywords: Keywords, listener: Listener) -> PyResult<model::Model> {
    call("model", keywords, &listener, ModelOptions::compute).map(model::Model)
}

/// The SVG.
#[pyfunction]
fn diagrams(keywords: Keywords, listener: Listener) -> PyResult<String> {
    call("diagrams", keywords, &listener, Diagrams::compute)
}

/// What the run found if the keywords name an output, and else the events.
#[pyfunction]
fn generate(py: Python, keywords: Keywords, listener: Listener) -> PyResult<Py<PyAny>> {
    match call("generate", keywords, &listener, Generate::compute)? {
        Destination::File(generated) => Generated(*generated).into_py_any(py),
        Destination::Files(all) => Vec::from_iter(all.into_iter().map(Generated)).into_py_any(py),
        Destination::Caller(stream) => Stream::new(*stream).into_py_any(py),
    }
}

#[pyfunction]
fn shower(keywords: Keywords, listener: Listener) -> PyResult<ShoweredFields> {
    call("shower", keywords, &listener, ShowerFile::compute).map(showered_fields)
}

/// Names the running Python, in which a shower looks for Pythia.
#[pyfunction]
fn set_interpreter(path: std::path::PathBuf) {
    _ = INTERPRETER.set(path);
}

/// The result of each run of a MadGraph script. The keywords are those of `generate`.
#[pyfunction]
fn run(
    script: std::path::PathBuf,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Vec<Generated>> {
    background::run(&listener, move |caller| {
        let further = plain_keywords::<Generate>("generate", &keywords).map_err(exception)?;
        let outcomes =
            Script::read(&script, &further, &caller).and_then(|script| script.run(|_| Ok(())));
        Ok(Vec::from_iter(
            outcomes
                .map_err(exception)?
                .into_iter()
                .map(|own| Generated(own.generated)),
        ))
    })
}

/// A value with two digits of its error in brackets.
#[pyfunction]
fn measured(value: f64, error: f64) -> String {
    weylamp::results::measured(value, error)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Stream, decay_table, diagrams,
        element::Element,
        generate, list_model, main, measured,
        model::Model,
        pdf::Pdf,
        results::{CrossSection, Distribution, Generated, Width, draw_results},
        run, set_interpreter, shower,
        table::Table,
        width, xsec,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
