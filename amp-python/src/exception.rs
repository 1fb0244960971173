//! Errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use weylamp::Error;

/// It has the command's message. What gives the command the exit status 2 is a `ValueError`.
pub fn exception(error: Error) -> PyErr {
    let message = weylamp::__front::error_text(&error);
    match error {
        _ if error.is_bad_input() => PyValueError::new_err(message),
        Error::Write(..) => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
