//! Why the command failed, in the words of its flags, and the exit code that says so.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use dxtc::{Container, Error, SizeKind};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The arguments ask for something that cannot be done. Nothing was written.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    File(String),
    #[error("{}", describe(.0))]
    Library(#[from] Error),
}

impl Failure {
    pub fn at(path: &Path, cause: impl Display) -> Self {
        Self::File(format!("{}: {cause}", path.display()))
    }

    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Usage(_)
            | Self::Library(
                Error::InvalidRequest { .. }
                | Error::InvalidRules { .. }
                | Error::OutputConflict { .. },
            ) => ExitCode::from(2),
            Self::Library(error) if matches!(error.without_file(), Error::Protected { .. }) => {
                ExitCode::from(2)
            }
            Self::File(_) | Self::Library(_) => ExitCode::FAILURE,
        }
    }
}

/// The message of a library error, with the flag that would help if there is one.
pub fn describe(error: &Error) -> String {
    if let Error::CannotWrite { path, cause, .. } = error
        && let Error::Protected { .. } = **cause
    {
        let shown = path.display();
        return match Container::from_path(path) {
            Some(Container::Astc) => format!(
                "{error}; an .astc file has no mark, so only a .dxtc-state can vouch for it; \
                 `-o {shown}` replaces it, and --overwrite replaces any file"
            ),
            Some(_) => format!(
                "{error}; `--like {shown} -o {shown}` replaces it in its own format, and \
                 --overwrite replaces any file"
            ),
            None => format!("{error}; `-o {shown}` replaces it, and --overwrite replaces any file"),
        };
    }
    match error.without_file() {
        Error::TooLarge { kind: SizeKind::TexelCount, .. } => {
            format!("{error} (--max-texels raises it)")
        }
        Error::OutputConflict { conflicts, advice, .. } => {
            // The indent lines the conflicts up after "error: ".
            format!("{}\nNothing was written: {advice} with -o.", conflicts.join("\n       "))
        }
        _ => error.to_string(),
    }
}

/// Returns a [`Failure::Usage`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::cli::failure::Failure::Usage(format!($($message)+)))
    };
}

pub(crate) use refuse;
