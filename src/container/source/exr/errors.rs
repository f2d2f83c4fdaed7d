//! Puts the faults of an OpenEXR file in our terms.

use std::io::ErrorKind;

use exr::error::Error as ExrError;

use crate::container::input::{Input, ended_early};
use crate::error::Error;

pub(super) fn corrupt(reason: impl Into<String>) -> Error {
    Error::corrupt("OpenEXR", reason)
}

/// Returns a function that converts the `exr` crate's errors to ours.
pub(super) fn explainer(input: &Input<'_>) -> impl Fn(ExrError) -> Error + use<> {
    /// The crate turns the end of the file into this message.
    const ENDED: &str = "reference to missing bytes";
    let (kind, actual) = (input.kind, input.len);
    let truncated = move || ended_early(kind, actual);
    move |error| match error {
        ExrError::Io(error) if error.kind() == ErrorKind::UnexpectedEof => truncated(),
        ExrError::Io(error) if error.raw_os_error().is_some() => error.into(),
        ExrError::Invalid(what) if what == ENDED => truncated(),
        ExrError::Invalid(what) => corrupt(format!("bad {what}")),
        ExrError::NotSupported(what) => {
            Error::unsupported(format!("this kind of {kind} file ({what})"))
        }
        other => corrupt(other.to_string()),
    }
}
