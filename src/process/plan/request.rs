//! A source and its options, with what the source's role implies filled in.

use std::sync::OnceLock;

use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, AlphaStorage, ColorSpace, Format, Role};
use crate::process::options::{Mips, TextureOptions};
use crate::process::role::{self, Finding};
use crate::texture::{Encoding, Range, Texture};

pub(in crate::process) struct Request<'a> {
    pub codec: &'a Codec,
    pub source: &'a Texture,
    /// The source's, with the role that was found.
    pub encoding: Encoding,
    /// The caller's, with the role's choice wherever they make none.
    pub options: TextureOptions,
    pub finding: Finding,
    /// Whether it is only the role that makes alpha data.
    pub(super) has_implied_alpha: bool,
    /// Several choices ask this, and it takes a scan of every texel.
    pub(super) is_opaque: OnceLock<bool>,
}

impl<'a> Request<'a> {
    pub(super) fn new(
        codec: &'a Codec,
        source: &'a Texture,
        given: &TextureOptions,
    ) -> Result<Self> {
        let (finding, mut options) = (role::find(source, given)?, given.clone());
        let mut encoding = source.encoding;
        encoding.role = Some(finding.role);
        // A format without colour says nothing of how its source is to be read.
        let is_srgb = source.color_space() == Some(ColorSpace::Srgb) && given.role.is_none();
        if !finding.role.is_color() && !is_srgb {
            options.color_space.get_or_insert(ColorSpace::Linear);
        }
        if finding.role == Role::Lut {
            options.mips.get_or_insert(Mips::Count(1));
        }
        let has_implied_alpha =
            finding.has_data_alpha && takes_role_alpha(source, given, finding.role);
        if has_implied_alpha {
            options.fit.alpha_mode = Some(AlphaMode::Data);
        }
        // A rule that premultiplies a whole tree is meant for its pictures.
        options.premultiply &= (finding.role.is_color()
            || !finding.has_data_alpha && finding.role != Role::Lut)
            && !has_implied_alpha;
        let is_opaque = OnceLock::new();
        Ok(Self { codec, source, encoding, options, finding, has_implied_alpha, is_opaque })
    }

    pub(super) fn takes_alpha_as_data(&self) -> bool {
        [self.options.fit.alpha(), self.encoding.alpha].contains(&AlphaMode::Data)
    }

    /// Whether colour is to be brought from the source's profile to sRGB.
    pub(super) fn converts(&self) -> bool {
        self.source.profile.is_some()
            && self.finding.role.is_color()
            && !self.options.ignore_profile
    }
}

/// Whether nothing but its role has a say in what a source's alpha means.
fn takes_role_alpha(source: &Texture, options: &TextureOptions, role: Role) -> bool {
    let (format, encoding) = (options.named_format(), source.encoding);
    let is_asked = options.role.is_some();
    // OpenEXR calls every image premultiplied.
    let file_says = encoding.alpha == AlphaMode::Premultiplied && encoding.range != Range::Float
        || encoding.tag().is_some() && !is_asked;
    // DXT1 has a test of its own for a cut-out.
    let format_says = format.is_some_and(Format::is_premultiplied)
        || format.is_some_and(|it| it.info().alpha == AlphaStorage::PunchThrough) && !is_asked;
    let is_cut_out = options.fit.alpha_cutoff.is_some()
        || (options.bleed || options.keep_coverage.is_some())
            && matches!(role, Role::Normal | Role::Color);
    options.fit.alpha_mode.is_none() && !file_says && !format_says && !is_cut_out
}
