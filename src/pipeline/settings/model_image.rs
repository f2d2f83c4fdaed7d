//! The settings of a model's images, which `KHR_texture_basisu` and the materials partly decide.

use super::role_choice::RoleChoice;
use super::table::{Implied, Settings};
use crate::container::Container;
use crate::error::{Error, Result};
use crate::format::{AlphaMode, Footprint, Format, FormatChoice, MipFilter, Role};
use crate::model::Usage;
use crate::process::Mips;
use crate::texture::Shape;

const BY_MATERIAL: &str = "a model's material says so";
/// An image with a longer side is stretched to whole blocks even if it is blocky.
const LONGEST_BLOCKY: u32 = 1024;

impl Settings {
    /// These settings, as they hold for an image that a model uses in this way.
    pub(in crate::pipeline) fn for_model_image(&self, usage: Usage) -> Self {
        let mut own = Self {
            format: Some(Format::Uastc.into()),
            container: Some(Container::Ktx2),
            mips: Some(self.mips.filter(|&it| it == Mips::Count(1)).unwrap_or_default()),
            resize: Some(true),
            implied: Implied { is_in_model: true, is_blocky: usage.is_blocky, role_reason: None },
            ..self.clone()
        };
        (own.target, own.platform, own.like, own.likeness) = Default::default();
        (own.pack, own.cube_from_panorama, own.dx10) = Default::default();
        (own.flip, own.pad, own.premultiply) = Default::default();
        if let Some(role) = usage.role {
            (own.role, own.normal_map, own.color_space) = (Some(role.into()), None, None);
            own.implied.role_reason = Some(BY_MATERIAL);
        }
        if usage.shows_all_color {
            own.alpha.get_or_insert(AlphaMode::Data);
        }
        // A rule for the cut-outs of a tree would spoil alpha that no material tests.
        let is_tested = usage.cutoff().is_some() || usage.role.is_none();
        own.keep_coverage = own.keep_coverage.or(usage.cutoff()).filter(|_| is_tested);
        own.wrap.get_or_insert(usage.wraps);
        own.ignore_profile.get_or_insert(true);
        own
    }

    /// These settings with the role that a model gives an image, unless they name one themselves.
    pub(in crate::pipeline) fn with_role_from_model(&self, role: Role) -> Option<Self> {
        let implied = Implied { role_reason: Some(BY_MATERIAL), ..self.implied };
        let is_open = !self.names_a_role() && self.named_color_space().is_none();
        is_open.then(|| Self { role: Some(role.into()), implied, ..self.clone() })
    }

    fn names_a_role(&self) -> bool {
        self.role.and_then(RoleChoice::role).is_some()
            || self.normal_map.is_some()
            || self.color_space.is_some()
    }

    /// Whether the target finds a texture's KTX2 image only as its own `source`.
    pub(in crate::pipeline) fn needs_ktx2_as_source(&self) -> Result<bool> {
        Ok(self.recipe()?.is_some_and(|it| !it.profile.reads_basisu))
    }

    /// Whether they ask for UASTC, and for nothing that a model's image cannot have.
    pub(in crate::pipeline) fn could_serve_a_model(&self) -> bool {
        let role = self.role.filter(|_| self.implied.role_reason.is_none());
        self.format == Some(Format::Uastc.into())
            && self.target.is_none()
            && Self { role, ..self.clone() }.check_for_model().is_ok()
    }

    /// Fails if a setting asks for what a model's images cannot have.
    pub(in crate::pipeline) fn check_for_model(&self) -> Result<()> {
        use FormatChoice::{Auto, AutoBc7, Fixed, Keep};
        const UASTC: &str = "glTF takes only UASTC in KTX2";
        const WHOLE: &str = "its texture coordinates need each image as it is";
        const ROLE: &str = "its materials give each image its role";
        let is_on = |switch| switch == Some(true);
        let faults = [
            (self.likeness.is_some() || self.like.is_some(), "like", UASTC),
            (
                !matches!(self.format, None | Some(Auto | AutoBc7 | Keep | Fixed(Format::Uastc))),
                "format",
                UASTC,
            ),
            (is_on(self.dx10), "dx10", UASTC),
            (self.container.is_some_and(|it| it != Container::Ktx2), "container", UASTC),
            (is_on(self.flip), "flip", WHOLE),
            (is_on(self.pad), "pad", WHOLE),
            (self.pack.is_some(), "pack", WHOLE),
            (self.cube_from_panorama.is_some(), "cube-from-panorama", WHOLE),
            (is_on(self.premultiply), "premultiply", "glTF has straight alpha"),
            (matches!(self.mips, Some(Mips::Count(2..))), "mips", "glTF takes one level or all"),
            (self.color_space.is_some(), "color-space", ROLE),
            (self.normal_map.is_some(), "normal-map", ROLE),
            (self.names_a_role(), "role", ROLE),
        ];
        faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |(_, key, reason)| {
            Err(Error::invalid_request(format!("this `{key}` does not apply to a model: {reason}")))
        })
    }

    /// Stretching would blur pixel art or a palette. So a blocky image reaches whole blocks by
    /// repeating each texel, unless the settings resize it.
    pub(super) fn with_texels_kept_square(&self, source: Shape) -> Self {
        let Shape { width, height, .. } = source;
        let side = width.max(height);
        let is_resized = self.size.is_some() || self.pow2.is_some();
        let most = self.max_size.map_or(LONGEST_BLOCKY, |it| LONGEST_BLOCKY.min(it / 4));
        if !self.implied.is_blocky || source.is_block_aligned() || is_resized || side > most {
            return self.clone();
        }
        // Each block then has one colour, which UASTC keeps exact.
        let size = Some((Footprint::BC.width * width, Footprint::BC.height * height));
        Self { size, mip_filter: Some(MipFilter::Box), ..self.clone() }
    }
}
