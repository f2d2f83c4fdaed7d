//! The crate's one error type.

use std::path::PathBuf;

/// The result of a call into this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, with the offending values.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An image has no texels.
    #[error("the size {width}x{height} is empty: both sides must be at least 1")]
    #[non_exhaustive]
    ZeroSize {
        /// The width given.
        width: u32,
        /// The height given.
        height: u32,
    },
    /// A buffer does not fit the size and format given with it.
    #[error("the buffer of {what} holds {actual} bytes, but {expected} were expected")]
    #[non_exhaustive]
    BufferLength {
        /// What the buffer holds: `"texels"` or `"blocks"`.
        what: &'static str,
        /// The length that the size calls for.
        expected: u128,
        /// The length given.
        actual: u128,
    },
    /// Rows would overlap.
    #[error("a row stride of {stride} bytes is shorter than a row of {row} bytes")]
    #[non_exhaustive]
    Stride {
        /// The stride given.
        stride: usize,
        /// The bytes of one row.
        row: u64,
    },
    /// Two images that must be equal in size are not.
    #[error("the sizes differ: {}x{} and {}x{}", first.0, first.1, second.0, second.1)]
    #[non_exhaustive]
    SizeMismatch {
        /// Width and height of the first image.
        first: (u32, u32),
        /// Width and height of the other.
        second: (u32, u32),
    },
    /// A name or a number is not one that a setting takes.
    #[error("`{value}` is not a valid {what}: expected {expected}")]
    #[non_exhaustive]
    InvalidValue {
        /// The setting.
        what: &'static str,
        /// The value given.
        value: String,
        /// The values that it takes.
        expected: String,
    },
    /// Another error, met while working on a file.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What went wrong with it.
        cause: Box<Error>,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The bytes are in no file format that this crate knows.
    #[error(
        "not an image: expected PNG, TGA, JPEG, BMP, TIFF, WebP, GIF, QOI, PSD, OpenEXR, \
         Radiance HDR, DDS, KTX2 or ASTC"
    )]
    NotAnImage,
    /// A valid file or request needs something that this crate lacks.
    #[error("{what} is not supported{}", advice.map_or(String::new(), |it| format!(": {it}")))]
    #[non_exhaustive]
    Unsupported {
        /// What is needed, such as `the format HDR ASTC`.
        what: String,
        /// What to do about it.
        advice: Option<&'static str>,
    },
    /// A file breaks the rules of its format.
    #[error("corrupt {kind} file: {reason}")]
    #[non_exhaustive]
    Corrupt {
        /// The file format, such as `PNG`.
        kind: &'static str,
        /// The rule broken.
        reason: String,
    },
    /// A file ends before its contents do.
    #[error("truncated {kind} file: it holds {actual} bytes, but needs at least {expected}")]
    #[non_exhaustive]
    Truncated {
        /// The file format, such as `DDS`.
        kind: &'static str,
        /// The least length that its contents call for.
        expected: u64,
        /// Its length.
        actual: u64,
    },
    /// A size is above the [`Limits`](crate::Limits).
    #[error("too large: the {what} is {actual}, above the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// Which size is too large.
        kind: SizeKind,
        /// The same in words: `"width"`, `"height"`, `"depth"`, `"layer count"` or `"texel count"`.
        what: &'static str,
        /// The size claimed.
        actual: u128,
        /// The most allowed.
        limit: u64,
    },
    /// No texture has this shape.
    #[error("invalid texture shape: {reason}")]
    #[non_exhaustive]
    InvalidShape {
        /// The rule broken.
        reason: String,
    },
    /// One of the images of a cube, an array, a volume or a pack does not fit it.
    #[error("image {} of the {whole} {reason}", index + 1)]
    #[non_exhaustive]
    PartMismatch {
        /// `"cube"`, `"array"`, `"volume"` or `"pack"`.
        whole: &'static str,
        /// Which image, from 0. The message counts from 1.
        index: usize,
        /// How it differs.
        reason: String,
    },
    /// A texture has no such level or image.
    #[error("there is no {what} {index}: the last is {}", count - 1)]
    #[non_exhaustive]
    OutOfRange {
        /// `"level"` or `"layer"`.
        what: &'static str,
        /// The one asked for, from 0.
        index: u32,
        /// How many there are.
        count: u32,
    },
    /// The system has no memory for a result.
    #[error("out of memory: could not allocate {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size asked for.
        bytes: u128,
    },
    /// No GPU adapter could be opened.
    #[error("no usable GPU adapter: {reason}")]
    #[non_exhaustive]
    NoAdapter {
        /// Why not.
        reason: String,
    },
    /// The GPU was reset or removed.
    #[error("the GPU device was lost: {reason} [{adapter}]")]
    #[non_exhaustive]
    DeviceLost {
        /// The adapter's name, API and driver.
        adapter: String,
        /// The driver's message.
        reason: String,
    },
    /// The GPU has no memory for a buffer or a pipeline.
    #[error("the GPU is out of memory: {reason} [{adapter}]")]
    #[non_exhaustive]
    GpuOutOfMemory {
        /// The adapter's name, API and driver.
        adapter: String,
        /// The driver's message.
        reason: String,
    },
    /// A caller's GPU buffer or texture cannot be used as asked.
    #[error("the GPU {what} cannot be used: {reason}")]
    #[non_exhaustive]
    GpuResource {
        /// Which resource.
        what: &'static str,
        /// What it lacks.
        reason: String,
    },
    /// The GPU refused work for another reason.
    #[error("the GPU failed: {reason} [{adapter}]")]
    #[non_exhaustive]
    Gpu {
        /// The adapter's name, API and driver.
        adapter: String,
        /// The message from wgpu or the driver.
        reason: String,
    },
    /// The GPU's results failed a check against the CPU, so its driver cannot be trusted.
    #[error("the GPU gave wrong results: {reason} [{adapter}]")]
    #[non_exhaustive]
    GpuMismatch {
        /// The adapter's name, API and driver.
        adapter: String,
        /// Which check failed.
        reason: String,
    },
    /// The GPU did not finish a submission in time.
    #[error("the GPU timed out: it gave no result within {waited:.0?} [{adapter}]")]
    #[non_exhaustive]
    GpuTimeout {
        /// The adapter's name, API and driver.
        adapter: String,
        /// How long it was given.
        waited: std::time::Duration,
    },
    /// The caller cancelled the work.
    #[error("cancelled")]
    Cancelled,
    /// Settings or paths ask for something that cannot be done. Nothing was written.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidRequest {
        /// What is wrong with the request.
        reason: String,
    },
    /// A `dxtc.toml` cannot be read or holds a mistake. Nothing was written.
    #[error("{}{}: {reason}", path.display(), line.map_or(String::new(), |n| format!(", line {n}")))]
    #[non_exhaustive]
    InvalidRules {
        /// The file.
        path: PathBuf,
        /// The line of the mistake, counted from 1, if the file could be read.
        line: Option<usize>,
        /// What is wrong with it.
        reason: String,
    },
    /// Outputs of a build would overwrite each other or a source. Nothing was written.
    #[error("{}: {advice}", conflicts.join("; "))]
    #[non_exhaustive]
    OutputConflict {
        /// A sentence for each of the first conflicts, which names the files.
        conflicts: Vec<String>,
        /// What to do about them.
        advice: &'static str,
    },
    /// A file of the user's is in an output's place, and was left as it is. This is the cause of an
    /// [`Error::CannotWrite`].
    #[error("{}", match read_only {
        true => "it is read-only",
        false => "it exists, and dxtc did not write it or it has been edited since",
    })]
    #[non_exhaustive]
    Protected {
        /// Whether the file is dxtc's own, and is protected only by being read-only.
        read_only: bool,
    },
    /// An output of a build could not be written. An existing file is as it was.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    CannotWrite {
        /// The output.
        path: PathBuf,
        /// What went wrong.
        cause: Box<Error>,
    },
}

/// The size that an [`Error::TooLarge`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SizeKind {
    /// The width in texels.
    Width,
    /// The height in texels.
    Height,
    /// The slices of a volume.
    Depth,
    /// The length of an array.
    LayerCount,
    /// The texels of all images of the base level, which is the one limit that can be raised:
    /// see [`Limits::max_texels`](crate::Limits::max_texels).
    TexelCount,
}

impl Error {
    /// Names the file that the error concerns, unless it names one already.
    #[must_use]
    pub fn in_file(self, path: impl Into<PathBuf>) -> Self {
        match self {
            Self::File { .. } | Self::CannotWrite { .. } | Self::InvalidRules { .. } => self,
            cause => Self::File { path: path.into(), cause: Box::new(cause) },
        }
    }

    /// The error without the name of its file.
    pub fn without_file(&self) -> &Self {
        match self {
            Self::File { cause, .. } | Self::CannotWrite { cause, .. } => cause,
            other => other,
        }
    }

    /// Like [`without_file`](Self::without_file), by value.
    #[cfg(feature = "pipeline")]
    pub(crate) fn into_cause(self) -> Self {
        if let Self::File { cause, .. } | Self::CannotWrite { cause, .. } = self {
            *cause
        } else {
            self
        }
    }

    pub(crate) fn invalid_value(
        what: &'static str,
        value: impl ToString,
        expected: impl Into<String>,
    ) -> Self {
        Self::InvalidValue { what, value: value.to_string(), expected: expected.into() }
    }

    pub(crate) fn invalid_request(reason: impl Into<String>) -> Self {
        Self::InvalidRequest { reason: reason.into() }
    }

    /// The same message as an [`Error::InvalidRequest`], where the settings are at fault.
    #[cfg(feature = "pipeline")]
    pub(crate) fn into_request(self) -> Self {
        Self::invalid_request(self.to_string())
    }

    pub(crate) fn too_large(kind: SizeKind, actual: u64, limit: u64) -> Self {
        let what = match kind {
            SizeKind::Width => "width",
            SizeKind::Height => "height",
            SizeKind::Depth => "depth",
            SizeKind::LayerCount => "layer count",
            SizeKind::TexelCount => "texel count",
        };
        Self::TooLarge { kind, what, actual: actual.into(), limit }
    }

    pub(crate) fn corrupt(kind: &'static str, reason: impl Into<String>) -> Self {
        Self::Corrupt { kind, reason: reason.into() }
    }

    pub(crate) fn unsupported(what: impl Into<String>) -> Self {
        Self::Unsupported { what: what.into(), advice: None }
    }

    /// Adds advice to an [`Error::Unsupported`] that has none. Any other error stays as it is.
    pub(crate) fn advise(mut self, text: &'static str) -> Self {
        if let Self::Unsupported { advice, .. } = &mut self {
            advice.get_or_insert(text);
        }
        self
    }
}
