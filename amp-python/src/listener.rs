//! Passes what a call says on to Python.

use pyo3::prelude::*;
use std::time::Duration;
use weylamp::Report;

/// How long a call goes without the GIL before it reports and looks for Ctrl-C. To take the GIL from a busy thread
/// costs 5 ms.
pub const TICK: Duration = Duration::from_millis(50);

/// A `Listener` of `weylamp/_listener.py`.
#[derive(FromPyObject)]
pub struct Listener<'py>(Bound<'py, PyAny>);

impl<'py> Listener<'py> {
    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    /// This fails where the user has made warnings errors.
    pub fn hear(&self, report: Report) -> PyResult<()> {
        match report {
            Report::Note(text) => self.0.call_method1("note", (text,)).map(drop),
            Report::Warning(text) => self.0.call_method1("warning", (text,)).map(drop),
            Report::Progress(stage, done) => {
                self.0.call_method1("progress", (stage, done)).map(drop)
            }
            _ => Ok(()),
        }
    }
}
