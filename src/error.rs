//! The crate's one error type.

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
    #[error("the GPU device was lost: {reason}")]
    #[non_exhaustive]
    DeviceLost {
        /// The driver's account.
        reason: String,
    },
    /// The GPU has no memory for a buffer or a pipeline.
    #[error("the GPU is out of memory: {reason}")]
    #[non_exhaustive]
    GpuOutOfMemory {
        /// The driver's account.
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
    #[error("the GPU failed: {reason}")]
    #[non_exhaustive]
    Gpu {
        /// The account of wgpu or the driver.
        reason: String,
    },
    /// The caller cancelled the work.
    #[error("cancelled")]
    Cancelled,
}
