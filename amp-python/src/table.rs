//! Matrix elements, from one array into another.

use crate::exception::exception;
use crate::listener::{Listener, TICK};
use numpy::{PyReadonlyArray3, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::time::Instant;
use weylamp::__front::{Tabulator, Tabulators};
use weylamp::{Report, Run};

/// What to compute for each point. It is boxed, since Python does not align an object as columns need.
#[pyclass(frozen, module = "weylamp._native")]
pub struct Table(Box<Tabulator>);

impl From<Tabulator> for Table {
    fn from(tabulator: Tabulator) -> Self {
        Self(Box::new(tabulator))
    }
}

#[pymethods]
impl Table {
    /// Those of the spin configurations, in the order of a row.
    #[getter]
    fn labels(&self) -> Vec<String> {
        self.0.labels()
    }

    /// The numbers in a row.
    #[getter]
    fn width(&self) -> usize {
        self.0.width()
    }

    /// Gives each point its row, on up to so many threads. Zero are all cores.
    ///
    /// The arrays are borrowed, so the caller's thread leads the work, a tick at a time.
    fn fill(
        &self,
        momenta: PyReadonlyArray3<f64>,
        mut rows: PyReadwriteArray2<f64>,
        threads: usize,
        listener: Listener,
    ) -> PyResult<()> {
        let (points, legs) = (momenta.shape()[0], self.0.legs());
        let fits = momenta.shape() == [points, legs, 4] && rows.shape() == [points, self.0.width()];
        if !(fits && momenta.is_c_contiguous() && rows.is_c_contiguous()) {
            return Err(PyValueError::new_err("these arrays do not fit the process"));
        }
        let (momenta, _) = momenta.as_slice()?.as_chunks();
        let point = |at: usize| &momenta[at * legs..][..legs];
        let rows = rows.as_slice_mut()?;
        let mut run = Run::default();
        run.threads = threads;
        let mut tabulators = Tabulators::new(&self.0, points, &run).map_err(exception)?;
        let mut done = 0;
        while done < points {
            listener.hear(Report::Progress("evaluating", done as f64 / points as f64))?;
            let start = Instant::now();
            let next = || match start.elapsed() < TICK {
                true => Ok(ControlFlow::Continue(())),
                false => Ok(ControlFlow::Break(())),
            };
            let one_tick = || tabulators.fill(point, done..points, rows, next);
            done = listener.py().detach(one_tick).map_err(exception)?;
            listener.py().check_signals()?;
        }
        Ok(())
    }
}
