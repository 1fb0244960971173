//! The command's plots, for a notebook.

use crate::exception::exception;
use amp_runtime::files::output::{Figure, Kind, draw};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use weylamp::{CrossSection, Distribution};

fn unreadable(error: serde_json::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The SVG that `xsec` would save, from an array of its results.
#[pyfunction]
pub fn draw_results(json: &str) -> PyResult<String> {
    let results: Vec<CrossSection> = serde_json::from_str(json).map_err(unreadable)?;
    Kind::Svg.render(&results, false).map_err(exception)
}

/// The SVG of one of the `histograms` of a result.
#[pyfunction]
pub fn draw_histogram(json: &str) -> PyResult<String> {
    let histogram: Distribution = serde_json::from_str(json).map_err(unreadable)?;
    let curves = [(histogram.observable.clone(), &histogram)];
    draw(&[Figure::of_histograms("", &curves)]).map_err(exception)
}
