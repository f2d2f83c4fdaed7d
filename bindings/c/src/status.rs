//! Turns errors and panics into a status and a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use dxtc::Error;
use dxtc_bindings_common::describe_panic;

/// What became of a call. A later release may add statuses.
pub type Status = i32;

pub const DXTC_OK: Status = 0;
/// An argument or a setting is wrong.
pub const DXTC_ERROR_ARGUMENT: Status = 1;
/// A file could not be read or written.
pub const DXTC_ERROR_IO: Status = 2;
/// A file is corrupt, too large, or of a kind that dxtc does not read.
pub const DXTC_ERROR_DATA: Status = 3;
/// The system has no memory or no threads for the work.
pub const DXTC_ERROR_MEMORY: Status = 4;
/// The backend "gpu" found no adapter, or its device failed.
pub const DXTC_ERROR_GPU: Status = 5;
/// A bug in dxtc. The codec can still be used.
pub const DXTC_ERROR_INTERNAL: Status = 6;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

pub(crate) struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn argument(message: impl Into<String>) -> Self {
        Self { status: DXTC_ERROR_ARGUMENT, message: message.into() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.without_file() {
            Error::Io(_) => DXTC_ERROR_IO,
            Error::OutOfMemory { .. } => DXTC_ERROR_MEMORY,
            Error::NotAnImage
            | Error::Unsupported { .. }
            | Error::Corrupt { .. }
            | Error::Truncated { .. }
            | Error::TooLarge { .. } => DXTC_ERROR_DATA,
            Error::ZeroSize { .. } | Error::InvalidShape { .. }
                if matches!(error, Error::File { .. }) =>
            {
                DXTC_ERROR_DATA
            }
            Error::NoAdapter { .. }
            | Error::DeviceLost { .. }
            | Error::Gpu { .. }
            | Error::GpuMismatch { .. }
            | Error::GpuOutOfMemory { .. }
            | Error::GpuTimeout { .. } => DXTC_ERROR_GPU,
            _ => DXTC_ERROR_ARGUMENT,
        };
        Self { status, message: error.to_string() }
    }
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs the body of a function, and keeps its error or its panic from reaching C.
pub(crate) fn guard(body: impl FnOnce() -> Result<()>) -> Status {
    let Failure { status, message } = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return DXTC_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => Failure { status: DXTC_ERROR_INTERNAL, message: describe_panic(panic) },
    };
    let message = CString::new(message.replace('\0', " ")).unwrap_or_default();
    // A call from the destructor of a thread-local object may find the message gone.
    _ = MESSAGE.try_with(|slot| slot.replace(message));
    status
}

/// Why this thread's last failed call failed, in UTF-8, or "" if none has. The string lasts until
/// another call fails on this thread, or the thread ends.
#[unsafe(no_mangle)]
pub extern "C" fn dxtc_error_message() -> *const c_char {
    MESSAGE.try_with(|slot| slot.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
