//! Matrix elements, from one array into another.

use crate::background;
use crate::exception::exception;
use crate::listener::{Listener, TICK};
use numpy::{PyReadonlyArray3, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::time::Instant;
use weylamp::__front::{self as front, ElementOptions, Keywords, Tabulator};
use weylamp::{Basis, Report};

/// A process with its parameters. Each evaluation has its own copy of the kernel's memory, so threads can share it.
#[pyclass(frozen, module = "weylamp._native")]
pub struct Element(front::Element);

impl Element {
    fn tabulator(&self, basis: Option<&str>) -> PyResult<Tabulator> {
        let basis = match basis {
            None => None,
            Some("helicity") => Some(Basis::Helicity),
            Some("linear") => Some(Basis::Linear),
            Some(other) => return Err(PyValueError::new_err(format!("no basis is `{other}`"))),
        };
        Ok(Tabulator::new(&self.0.matrix, basis))
    }
}

#[pymethods]
impl Element {
    #[new]
    fn new(keywords: Keywords, listener: Listener) -> PyResult<Self> {
        crate::call("eval", keywords, &listener, ElementOptions::compute).map(Self)
    }

    #[getter]
    fn notation(&self) -> &'static str {
        self.0.process.notation()
    }

    #[getter]
    fn pdg(&self) -> Vec<i32> {
        self.0.process.pdg()
    }

    #[getter]
    fn masses(&self) -> Vec<f64> {
        front::masses(&self.0.matrix)
    }

    /// The same kernel, after further assignments `KEY=VALUE`.
    fn changed(&self, assignments: Vec<String>, listener: Listener) -> PyResult<Self> {
        let element = self.0.clone();
        let change = move |caller| element.changed(&assignments, &caller).map_err(exception);
        background::run(&listener, change).map(Self)
    }

    /// Those of the spin configurations, in the order of a row.
    fn labels(&self, basis: &str) -> PyResult<Vec<String>> {
        Ok(self.tabulator(Some(basis))?.labels())
    }

    /// Gives each point a row: its averaged square, or with a basis the square of each spin configuration.
    ///
    /// The arrays are borrowed, so this works on the caller's thread, a tick at a time.
    fn fill(
        &self,
        momenta: PyReadonlyArray3<f64>,
        mut rows: PyReadwriteArray2<f64>,
        basis: Option<&str>,
        listener: Listener,
    ) -> PyResult<()> {
        let mut tabulator = self.tabulator(basis)?;
        let points = momenta.shape()[0];
        let fits = momenta.shape() == [points, self.pdg().len(), 4]
            && rows.shape() == [points, tabulator.width()];
        if !(fits && momenta.is_c_contiguous() && rows.is_c_contiguous()) {
            return Err(PyValueError::new_err("these arrays do not fit the process"));
        }
        let (momenta, _) = momenta.as_slice()?.as_chunks();
        let rows = rows.as_slice_mut()?;
        let mut done = 0;
        while done < points {
            listener.hear(Report::Progress("evaluating", done as f64 / points as f64))?;
            let one_tick = || {
                let start = Instant::now();
                while done < points && start.elapsed() < TICK {
                    done = tabulator.fill(momenta, rows, done)?;
                }
                Ok(())
            };
            listener.py().detach(one_tick).map_err(exception)?;
            listener.py().check_signals()?;
        }
        Ok(())
    }
}
