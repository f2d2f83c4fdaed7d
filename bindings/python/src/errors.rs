//! Turns the library's errors and panics into Python's built-in exceptions, which all pickle.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dxtc::{Error, SizeKind};
use dxtc_bindings_common::describe_panic;
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};

pub type Result<T> = std::result::Result<T, Exception>;

/// A `PyErr` that `?` can make from the library's error.
pub struct Exception(PyErr);

impl From<PyErr> for Exception {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Exception> for PyErr {
    fn from(exception: Exception) -> Self {
        exception.0
    }
}

impl From<Error> for Exception {
    fn from(error: Error) -> Self {
        let path = match &error {
            Error::File { path, .. } | Error::CannotWrite { path, .. } => Some(path),
            _ => None,
        };
        let mut message = error.to_string();
        if let Error::TooLarge { kind: SizeKind::TexelCount, .. } = error.without_file() {
            message.push_str(" (max_texels raises it)");
        }
        Self(match error.without_file() {
            Error::Io(cause) => match (cause.raw_os_error(), path) {
                (Some(number), Some(path)) => os_error(number, cause, path),
                _ => PyOSError::new_err(message),
            },
            Error::InvalidRules { line: None, .. } => PyOSError::new_err(message),
            Error::OutOfMemory { .. } => PyMemoryError::new_err(message),
            Error::NoAdapter { .. }
            | Error::DeviceLost { .. }
            | Error::Gpu { .. }
            | Error::GpuMismatch { .. }
            | Error::GpuOutOfMemory { .. }
            | Error::GpuTimeout { .. } => PyRuntimeError::new_err(message),
            Error::InvalidRequest { .. } | Error::InvalidValue { .. } => {
                PyValueError::new_err(message)
            }
            _ if path.is_some() => PyOSError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

/// From the number, `OSError` picks its subclass, such as `FileNotFoundError`.
fn os_error(number: i32, cause: &std::io::Error, path: &std::path::Path) -> PyErr {
    let text = cause.to_string();
    let text = text.split(" (os error").next().unwrap_or_default().to_owned();
    let path = path.as_os_str().to_owned();
    if cfg!(windows) {
        PyOSError::new_err((0, text, path, number))
    } else {
        PyOSError::new_err((number, text, path))
    }
}

/// Raises a panic as `RuntimeError`. PyO3's own exception for it would escape `except Exception`.
pub fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(PyRuntimeError::new_err(describe_panic(panic)).into()))
}

pub fn value_error<T>(message: impl ToString) -> Result<T> {
    Err(PyValueError::new_err(message.to_string()).into())
}
