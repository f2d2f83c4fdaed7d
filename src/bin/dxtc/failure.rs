//! Why a command or one of its files failed, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The arguments or the rules ask for something that cannot be done. Nothing was written.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    File(String),
    #[error(transparent)]
    Library(#[from] dxtc::Error),
}

impl Failure {
    pub fn at(path: &Path, cause: impl Display) -> Self {
        Self::File(format!("{}: {cause}", path.display()))
    }

    /// The message, with the name of `source` if it names no file.
    pub fn naming(&self, source: &Path) -> String {
        match self {
            Self::Library(error) if !matches!(error, dxtc::Error::File { .. }) => {
                Self::at(source, error).to_string()
            }
            _ => self.to_string(),
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// Returns a [`Failure::Usage`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::failure::Failure::Usage(format!($($message)+)))
    };
}

pub(crate) use refuse;
