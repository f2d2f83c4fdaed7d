//! What a build reports while it runs.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::record::Record;
use crate::codec::WorkReport;
use crate::error::Error;
use crate::format::Format;
use crate::process::Clipping;
use crate::texture::Swizzle;

/// Something that happened during a build. Events may arrive on several threads at once.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something may be wrong, but the build goes on.
    Warning(&'a Warning),
    /// The outputs that are out of date are about to be encoded.
    #[non_exhaustive]
    Started {
        /// How many there are.
        outputs: usize,
    },
    /// Another of those outputs has ended, and its [`Event::File`] follows.
    #[non_exhaustive]
    Progress {
        /// The outputs that have ended.
        done: usize,
        /// The texels of their sources, which predict the time left better than their number.
        texels_done: u64,
        /// The texels of all sources that are being encoded.
        texels_total: u64,
    },
    /// An output was encoded, was found unchanged, or failed.
    File(&'a Record<'a>),
    /// A pass over the sources has ended. A run has one pass. A watch has another after each
    /// change.
    Finished(&'a Summary),
    /// A watch cannot start a pass, for example because of a mistake in the rules. It keeps
    /// watching, and goes on once the cause is removed.
    Blocked(&'a Error),
}

/// A problem that does not stop a build.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// A `dxtc.toml` deeper in an input folder was ignored.
    #[non_exhaustive]
    RulesNotRead {
        /// The file that was ignored.
        path: PathBuf,
        /// The input folder.
        input: PathBuf,
    },
    /// A symbolic link that leads to one of its own ancestors was skipped.
    #[non_exhaustive]
    LinkLoop {
        /// The link.
        path: PathBuf,
    },
    /// The state could not be written. The outputs are good, but may be built again next time.
    #[non_exhaustive]
    StateNotWritten {
        /// The state's file.
        path: PathBuf,
        /// What went wrong.
        reason: String,
    },
    /// The GPU failed, so the CPU makes the same bytes instead.
    #[non_exhaustive]
    GpuFailed {
        /// What went wrong.
        reason: String,
    },
    /// An output's size is not a multiple of 4.
    #[non_exhaustive]
    NotBlockAligned {
        /// The source.
        path: PathBuf,
        /// The output's width.
        width: u32,
        /// The output's height.
        height: u32,
    },
    /// A walk found an image file that it does not build.
    #[non_exhaustive]
    PassedOver {
        /// The file.
        path: PathBuf,
        /// Why, and what to do about it.
        reason: String,
    },
    /// A file ends within its mips, so only the levels before that were read.
    #[non_exhaustive]
    LevelsMissing {
        /// The file.
        path: PathBuf,
        /// The number of levels that were left out.
        missing: u32,
    },
    /// sRGB colour was premultiplied on its stored values, so the output is not tagged sRGB.
    #[non_exhaustive]
    SrgbTagLost {
        /// The source.
        path: PathBuf,
        /// The output's format.
        format: Format,
    },
    /// BC4 or BC5 blocks were written to DDS without the swizzle that their KTX2 source has.
    #[non_exhaustive]
    SwizzleLost {
        /// The source.
        path: PathBuf,
        /// Its `KTXswizzle`.
        swizzle: Swizzle,
    },
    /// A float source has values that its output's format cannot hold.
    #[non_exhaustive]
    Clipped {
        /// The source.
        path: PathBuf,
        /// The name of the output's format.
        format: &'static str,
        /// How much is clipped.
        clipping: Clipping,
    },
    /// BC6H was chosen automatically for a source that is not opaque.
    #[non_exhaustive]
    AlphaLost {
        /// The source.
        path: PathBuf,
        /// The output's format.
        format: Format,
    },
    /// Rate-distortion optimisation was asked for a format that it does not change. This is given
    /// once in a pass for each format.
    #[non_exhaustive]
    RdoUnused {
        /// The name of the format.
        format: &'static str,
    },
}

impl Warning {
    /// The warning for a file with [`missing_levels`](crate::Texture::missing_levels), if it has
    /// any.
    pub fn for_missing_levels(path: &Path, missing: u32) -> Option<Self> {
        (missing > 0).then(|| Self::LevelsMissing { path: path.to_owned(), missing })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RulesNotRead { path, input } => {
                let (path, input) = (path.display(), input.display());
                write!(f, "{path} is not read: one file of rules serves the whole of {input}")
            }
            Self::LinkLoop { path } => {
                write!(f, "{}: passed over a link that loops", path.display())
            }
            Self::StateNotWritten { path, reason } => {
                write!(f, "cannot write {}, so the next run may do more: {reason}", path.display())
            }
            Self::GpuFailed { reason } => {
                write!(f, "{reason}; going on with the CPU, for the same bytes")
            }
            Self::NotBlockAligned { path, width, height } => write!(
                f,
                "{}: {width}x{height} is not a multiple of 4, so wgpu and Direct3D 11 refuse it",
                path.display()
            ),
            Self::PassedOver { path, reason } => {
                write!(f, "{}: passed over, since {reason}", path.display())
            }
            Self::LevelsMissing { path, missing } => {
                let levels = match missing {
                    1 => "mip level is".to_owned(),
                    _ => format!("{missing} mip levels are"),
                };
                write!(
                    f,
                    "{}: the file is cut short, so its last {levels} left out",
                    path.display()
                )
            }
            Self::SrgbTagLost { path, format } => write!(
                f,
                "{}: {format} multiplies the stored values by alpha, so it loses the sRGB tag",
                path.display()
            ),
            Self::SwizzleLost { path, swizzle } => write!(
                f,
                "{}: DDS cannot record the swizzle {swizzle}, so the channels are left as stored",
                path.display()
            ),
            Self::Clipped { path, format, clipping } => write!(
                f,
                "{}: {format} clips {}% of the texels, whose values run from {} to {}",
                path.display(),
                three_digits(100.0 * clipping.share()),
                three_digits(clipping.least().into()),
                three_digits(clipping.greatest().into()),
            ),
            Self::AlphaLost { path, format } => {
                write!(f, "{}: {format} has no alpha, so the source's is left out", path.display())
            }
            Self::RdoUnused { format } => write!(f, "`rdo` has no effect on {format}"),
        }
    }
}

/// Rounds a number to three significant digits, for printing.
fn three_digits(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}

/// The totals of one pass over the sources.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The outputs that were written, or in a dry run would be.
    pub encoded: usize,
    /// The outputs that were up to date.
    pub unchanged: usize,
    /// The outputs that failed, and the folders that could not be read.
    pub failed: usize,
    /// The outputs that were left undone because the build was cancelled.
    pub cancelled: usize,
    /// The files that are not images, or that a rule skips.
    pub passed_over: usize,
    /// The files of rules that were read.
    pub rule_files: Vec<PathBuf>,
    /// Where blocks were encoded in this pass and any before it, or `None` if nothing has been
    /// built.
    pub work: Option<WorkReport>,
    /// How long the pass took.
    pub elapsed: Duration,
}
