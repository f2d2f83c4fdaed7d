//! What a material's slot and a texture's sampler say of an image.

use super::json::Json;
use crate::format::Role;

const REPEAT: u64 = 10497;
const NEAREST: u64 = 9728;

/// How a model uses an image in one role.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Usage {
    /// `None` if no slot that dxtc knows has the image.
    pub role: Option<Role>,
    /// Whether every sampler repeats it along both axes.
    pub wraps: bool,
    /// Whether a sampler shows its texels as squares.
    pub is_blocky: bool,
    /// Whether its colour is seen whatever its alpha.
    pub shows_all_color: bool,
    /// Whether a material blends by its alpha, which then must not be scaled.
    blends: bool,
    cutoff: Option<u8>,
}

/// Whether an object at this path within a material is a slot for a texture. All of Khronos's
/// extensions, and most others, end the names of those in the same way.
pub(super) fn is_slot(path: &[impl AsRef<str>], object: &Json) -> bool {
    let key = path.last().map_or("", AsRef::as_ref);
    (key.ends_with("Texture") || key == "texture") && object.get("index").is_some()
}

/// The role of the slot at this path within a material.
pub(super) fn role_of(path: &[impl AsRef<str>]) -> Option<Role> {
    let key = path.last()?.as_ref().to_ascii_lowercase();
    let is_khronos = path[0].as_ref() != "extensions" || path.get(1)?.as_ref().starts_with("KHR_");
    let colors = ["colortexture", "emissivetexture", "diffusetexture", "specularglossinesstexture"];
    if key.ends_with("normaltexture") {
        Some(Role::Normal)
    } else if colors.iter().any(|name| key.ends_with(name)) {
        Some(Role::Color)
    } else {
        let is_data = ["roughness", "metallic", "occlusion"].iter().any(|it| key.contains(it));
        (is_khronos || is_data).then_some(Role::Data)
    }
}

impl Usage {
    /// That of an image of which nothing is known.
    pub const UNKNOWN: Self = Self {
        role: None,
        wraps: true,
        is_blocky: false,
        shows_all_color: false,
        blends: false,
        cutoff: None,
    };

    /// That of a texture with this sampler, before any slot is known.
    pub(super) fn of_sampler(sampler: Option<&Json>) -> Self {
        let mode = |key| sampler.and_then(|it| it.get(key)).and_then(Json::whole);
        Self {
            wraps: ["wrapS", "wrapT"]
                .into_iter()
                .all(|key| mode(key).is_none_or(|it| it == REPEAT)),
            is_blocky: mode("magFilter") == Some(NEAREST),
            ..Self::UNKNOWN
        }
    }

    /// The same, in the slot at this path of a material.
    pub(super) fn in_slot(self, material: &Json, path: &[&str]) -> Self {
        let factor = match path {
            ["pbrMetallicRoughness", "baseColorTexture"] => {
                material.get(path[0]).map(|it| it.get("baseColorFactor"))
            }
            ["extensions", name @ "KHR_materials_pbrSpecularGlossiness", "diffuseTexture"] => {
                material.extension(name).map(|it| it.get("diffuseFactor"))
            }
            _ => None,
        };
        let mode = factor.and(material.get("alphaMode")).and_then(Json::value::<String>);
        let opacity = factor.flatten().and_then(Json::value::<[f64; 4]>).map_or(1.0, |it| it[3]);
        let cutoff =
            factor.and(material.get("alphaCutoff")).and_then(Json::value).unwrap_or(0.5) / opacity;
        let (masks, blends) = (mode.as_deref() == Some("MASK"), mode.as_deref() == Some("BLEND"));
        let role = role_of(path);
        Self {
            role,
            // A cutoff of 0 cuts nothing out.
            shows_all_color: role.is_some() && !(blends || masks && cutoff > 0.0),
            blends,
            // The small offset keeps 0.2, which is exactly 51 / 255, from rounding up to 52.
            cutoff: (masks && cutoff > 0.0 && cutoff <= 1.0)
                .then(|| (cutoff * 255.0 - 1e-4).ceil() as u8),
            ..self
        }
    }

    /// A usage that serves both.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            role: self.role.or(other.role),
            wraps: self.wraps && other.wraps,
            is_blocky: self.is_blocky || other.is_blocky,
            shows_all_color: self.shows_all_color || other.shows_all_color,
            blends: self.blends || other.blends,
            cutoff: self.cutoff.or(other.cutoff),
        }
    }

    /// The least alpha that passes its materials' test, if its mips are to keep that coverage.
    pub fn cutoff(self) -> Option<u8> {
        self.cutoff.filter(|_| !self.blends)
    }
}
