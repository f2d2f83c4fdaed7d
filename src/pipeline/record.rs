//! What became of one output.

use std::path::{Path, PathBuf};

use super::loss::Loss;
use super::rules::RuleInfo;
use super::settings::Settings;
use super::state::Contents;
use super::target::Target;
use super::warning::Warning;
use crate::codec::Backend;
use crate::error::Error;
use crate::format::{Format, Role};
use crate::names::named;
use crate::texture::Clipping;

named! {
    /// Whether an output was written.
    pub enum Status: "status" {
        /// It was written, or in a dry run would be.
        Encoded => "encoded",
        /// It was up to date.
        Unchanged => "unchanged",
        /// It could not be built. An earlier output is as it was.
        Failed => "failed",
    }
}

/// The report on one output, or on a folder that could not be read. Its methods are the keys of
/// `dxtc encode --json`.
pub struct Record<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) outcome: Outcome<'a>,
}

pub(super) enum Subject<'a> {
    Target(&'a Target),
    Folder(&'a Path),
}

#[derive(Clone, Copy)]
pub(super) enum Outcome<'a> {
    Encoded(Built<'a>, Backend),
    Unchanged(Built<'a>),
    WouldEncode,
    Failed(&'a Error),
}

/// An output that exists.
#[derive(Clone, Copy)]
pub(super) struct Built<'a> {
    pub contents: Contents,
    pub len: u64,
    pub losses: &'a [Loss],
    /// Why it has its role, if it was written just now.
    pub reason: Option<&'static str>,
}

impl Record<'_> {
    /// Whether the output was written.
    pub fn status(&self) -> Status {
        match self.outcome {
            Outcome::Encoded(..) | Outcome::WouldEncode => Status::Encoded,
            Outcome::Unchanged(_) => Status::Unchanged,
            Outcome::Failed(_) => Status::Failed,
        }
    }

    /// The source, or the first of several, or the folder that could not be read.
    pub fn input(&self) -> PathBuf {
        match self.subject {
            Subject::Target(target) => target.source(),
            Subject::Folder(folder) => folder.to_owned(),
        }
    }

    /// All sources, if the output was stacked or packed from them. For a model, they are its own
    /// file and then all that it refers to.
    pub fn inputs(&self) -> Option<&[PathBuf]> {
        Some(&self.target().filter(|it| !it.is_model_image())?.parts.as_ref()?.sources)
    }

    /// The output. A folder that could not be read has none.
    pub fn output(&self) -> Option<PathBuf> {
        self.target().map(Target::output)
    }

    /// The output's block format, if it was written or is unchanged, and is compressed.
    pub fn format(&self) -> Option<Format> {
        self.holder_of_images()?.contents.storage.format()
    }

    /// The name of the output's format, or of its type of texel, if it was written or is unchanged.
    pub fn format_name(&self) -> Option<&'static str> {
        self.holder_of_images().map(|built| built.contents.storage.name())
    }

    /// The role that the source was given or found to have, if it was written or is unchanged.
    pub fn role(&self) -> Option<Role> {
        self.built()?.contents.role
    }

    /// For a model that was written or is unchanged: the number of images in each role that were
    /// encoded into it. An image that is a file of its own has a record of its own.
    pub fn images(&self) -> Option<Vec<(Role, usize)>> {
        let counts = self.holder_of_images().filter(|_| self.texture().is_none())?.contents.images;
        let all = Role::ALL.iter().copied().zip(counts.map(usize::from));
        Some(all.filter(|it| it.1 > 0).collect())
    }

    /// Why it has that role, in words that follow "since", if it was written.
    pub fn role_reason(&self) -> Option<&'static str> {
        self.built()?.reason
    }

    /// A texture's width, if it was written or is unchanged.
    pub fn width(&self) -> Option<u32> {
        self.texture().map(|built| built.contents.width)
    }

    /// A texture's height, if it was written or is unchanged.
    pub fn height(&self) -> Option<u32> {
        self.texture().map(|built| built.contents.height)
    }

    /// A texture's mip levels, if it was written or is unchanged.
    pub fn levels(&self) -> Option<u32> {
        self.texture().map(|built| built.contents.levels)
    }

    /// The length of the source's file, or of all sources together, if it exists.
    pub fn input_bytes(&self) -> Option<u64> {
        Some(self.target()?.source_stamp?.len)
    }

    /// The length of the output's file, if it was written or is unchanged.
    pub fn output_bytes(&self) -> Option<u64> {
        self.built().map(|built| built.len)
    }

    /// The size of the output's download, as [`Texture::packed_len`](crate::Texture::packed_len)
    /// measures it, if it holds blocks made with RDO and was written or is unchanged.
    pub fn packed_bytes(&self) -> Option<u64> {
        self.built()?.contents.packed_len
    }

    /// The strength of RDO that the output has, as
    /// [`Texture::rdo_strength`](crate::Texture::rdo_strength) gives it, if that was on and the
    /// output was written or is unchanged.
    pub fn rdo(&self) -> Option<u8> {
        self.built()?.contents.rdo
    }

    /// What a float source lost to the range of the output's format, if anything was clipped.
    pub fn clipping(&self) -> Option<Clipping> {
        let clipped = |loss: &Loss| if let Loss::Clipped(it) = *loss { Some(it) } else { None };
        self.built()?.losses.iter().find_map(clipped)
    }

    /// The warnings about the output. An unchanged one has those from when it was written, though
    /// they are not sent as events again.
    pub fn warnings(&self) -> Vec<Warning> {
        let Some(target) = self.target() else { return Vec::new() };
        let mut warnings = Vec::from_iter(target.parts.as_ref().and_then(|it| it.warning.clone()));
        let Some(Built { contents, losses, .. }) = self.texture() else { return warnings };
        let Contents { storage, width, height, .. } = contents;
        warnings.extend(losses.iter().filter_map(|loss| loss.warning(&target.sources(), storage)));
        let options = &target.settings().options;
        if options.asks_for_rdo() && !options.optimizes(storage.format()) {
            warnings.push(Warning::RdoUnused { format: storage.name() });
        }
        let footprint = storage.unit().footprint();
        if !footprint.divides((width, height)) {
            warnings.push(Warning::NotBlockAligned {
                path: self.input(),
                width,
                height,
                footprint,
            });
        }
        warnings
    }

    /// The rules that match the source, in the order in which they apply.
    pub fn rules(&self) -> &[RuleInfo] {
        self.target().map_or(&[], |target| &target.choice.rules)
    }

    /// What those rules and the build set between them. Whatever is not set has its default.
    pub fn settings(&self) -> Option<&Settings> {
        Some(&self.target()?.choice.given)
    }

    /// Where the texture was compressed, if it was.
    pub fn backend(&self) -> Option<Backend> {
        if let Outcome::Encoded(_, backend) = self.outcome { Some(backend) } else { None }
    }

    /// Why it failed, if it did. The error names the file at fault.
    pub fn error(&self) -> Option<&Error> {
        if let Outcome::Failed(error) = self.outcome { Some(error) } else { None }
    }

    fn target(&self) -> Option<&Target> {
        if let Subject::Target(target) = self.subject { Some(target) } else { None }
    }

    /// The output, if it is a texture.
    fn texture(&self) -> Option<Built<'_>> {
        self.built().filter(|_| self.target().is_some_and(|it| it.model().is_none()))
    }

    /// The output, unless it is a model's buffer.
    fn holder_of_images(&self) -> Option<Built<'_>> {
        self.built().filter(|_| self.target().is_some_and(|it| it.buffer().is_none()))
    }

    fn built(&self) -> Option<Built<'_>> {
        match self.outcome {
            Outcome::Encoded(built, _) | Outcome::Unchanged(built) => Some(built),
            Outcome::WouldEncode | Outcome::Failed(_) => None,
        }
    }
}

impl std::fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Record")
            .field("input", &self.input())
            .field("output", &self.output())
            .field("status", &self.status())
            .field("error", &self.error())
            .finish_non_exhaustive()
    }
}
