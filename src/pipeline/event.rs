//! What a build reports while it runs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::record::Record;
use super::warning::Warning;
use crate::codec::WorkReport;
use crate::error::Error;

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
    /// One of dxtc's outputs was found that no source makes any more.
    #[non_exhaustive]
    Orphan {
        /// The file.
        path: &'a Path,
        /// Whether [`Build::prune`](super::Build::prune) removed it, or in a dry run would.
        pruned: bool,
    },
    /// A pass over the sources has ended. A run has one pass. A watch has another after each
    /// change.
    Finished(&'a Summary),
    /// A watch cannot start a pass, for example because of a mistake in the rules. It keeps
    /// watching, and goes on once the cause is removed.
    Blocked(&'a Error),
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
    /// The files that are not images, that a rule skips, or that dxtc made from the inputs for
    /// another output folder.
    pub passed_over: usize,
    /// dxtc's outputs that no source makes any more, and that are still there.
    pub orphans: usize,
    /// Those that were removed, or in a dry run would be.
    pub pruned: usize,
    /// The number of warnings of each [kind](Warning::kind), with those of unchanged outputs.
    pub warnings: BTreeMap<&'static str, usize>,
    /// The number of textures and of models' images in each [role](crate::Role::name), unchanged
    /// ones included.
    pub roles: BTreeMap<&'static str, usize>,
    /// The files of rules that were read.
    pub rule_files: Vec<PathBuf>,
    /// Where blocks were encoded in this pass and any before it, or `None` if nothing has been
    /// built.
    pub work: Option<WorkReport>,
    /// How long the pass took.
    pub elapsed: Duration,
}
