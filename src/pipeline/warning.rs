//! Problems that do not stop a build.

use std::fmt;
use std::path::{Path, PathBuf};

use super::rules::RuleInfo;
use crate::format::{Footprint, Format};
use crate::texture::{Clipping, Swizzle};

/// A problem that does not stop a build.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// A `dxtc.toml` in an input folder was ignored, because the build names its own file of rules.
    #[non_exhaustive]
    RulesNotRead {
        /// The file that was ignored.
        path: PathBuf,
        /// The input folder.
        input: PathBuf,
    },
    /// A rule matches no file of the inputs, and no image below its own file.
    #[non_exhaustive]
    RuleUnused {
        /// The rule.
        rule: RuleInfo,
    },
    /// The faces of a cube were taken in the order given, which their names do not bear out.
    #[non_exhaustive]
    FaceOrder {
        /// The first face.
        path: PathBuf,
        /// What the names say.
        reason: String,
    },
    /// An output that no source makes any more could not be removed.
    #[non_exhaustive]
    NotPruned {
        /// The output.
        path: PathBuf,
        /// What went wrong.
        reason: String,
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
    /// The GPU failed, so the CPU makes the same bytes instead. If it gave wrong results, the
    /// outputs that it had a part in are made again too.
    #[non_exhaustive]
    GpuFailed {
        /// What went wrong.
        reason: String,
    },
    /// An output's size is not whole blocks.
    #[non_exhaustive]
    NotBlockAligned {
        /// The source.
        path: PathBuf,
        /// The output's width.
        width: u32,
        /// The output's height.
        height: u32,
        /// The size of its blocks.
        footprint: Footprint,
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
    /// A source's alpha was dropped: by BC6H that was chosen automatically, or by DXT1 because it
    /// is no cut-out.
    #[non_exhaustive]
    AlphaLost {
        /// The source.
        path: PathBuf,
        /// The output's format.
        format: Format,
    },
    /// An extension of a model names a file, which its output still names by the same path.
    #[non_exhaustive]
    FileNotCopied {
        /// The model.
        path: PathBuf,
        /// The first such file, from the model's folder.
        file: PathBuf,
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
    /// The name of its kind, such as `not-block-aligned`, which never changes.
    pub const fn kind(&self) -> &'static str {
        match self {
            Self::RulesNotRead { .. } => "rules-not-read",
            Self::RuleUnused { .. } => "rule-unused",
            Self::FaceOrder { .. } => "face-order",
            Self::NotPruned { .. } => "not-pruned",
            Self::LinkLoop { .. } => "link-loop",
            Self::StateNotWritten { .. } => "state-not-written",
            Self::GpuFailed { .. } => "gpu-failed",
            Self::NotBlockAligned { .. } => "not-block-aligned",
            Self::PassedOver { .. } => "passed-over",
            Self::LevelsMissing { .. } => "levels-missing",
            Self::SrgbTagLost { .. } => "srgb-tag-lost",
            Self::SwizzleLost { .. } => "swizzle-lost",
            Self::Clipped { .. } => "clipped",
            Self::AlphaLost { .. } => "alpha-lost",
            Self::FileNotCopied { .. } => "file-not-copied",
            Self::RdoUnused { .. } => "rdo-unused",
        }
    }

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
                write!(f, "{path} is not read: the rules that were named serve all of {input}")
            }
            Self::RuleUnused { rule: RuleInfo { file, line, globs } } => {
                let (file, globs) = (file.display(), globs.join("`, `"));
                write!(f, "{file}, line {line}: the rule for `{globs}` matches no file")
            }
            Self::FaceOrder { path, reason } => write!(
                f,
                "{} and the other faces are taken in the order given, though {reason}",
                path.display()
            ),
            Self::NotPruned { path, reason } => {
                write!(f, "cannot remove {}: {reason}", path.display())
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
            Self::NotBlockAligned { path, width, height, footprint: Footprint::BC } => write!(
                f,
                "{}: {width}x{height} is not a multiple of 4, so wgpu and Direct3D 11 refuse it",
                path.display()
            ),
            Self::NotBlockAligned { path, width, height, footprint } => write!(
                f,
                "{}: {width}x{height} is not whole blocks of {}x{}, so wgpu refuses it",
                path.display(),
                footprint.width,
                footprint.height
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
            Self::AlphaLost { path, format: format @ Format::Dxt1 } => write!(
                f,
                "{}: its alpha is no cut-out, so it is dropped and {format} keeps all the colour",
                path.display()
            ),
            Self::AlphaLost { path, format } => {
                write!(f, "{}: {format} has no alpha, so the source's is left out", path.display())
            }
            Self::FileNotCopied { path, file } => write!(
                f,
                "{}: its extensions name files such as {}, which dxtc does not copy to the output",
                path.display(),
                file.display()
            ),
            Self::RdoUnused { format } => write!(f, "`rdo` has no effect on {format}"),
        }
    }
}

/// Rounds a number to three significant digits, for printing.
fn three_digits(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}
