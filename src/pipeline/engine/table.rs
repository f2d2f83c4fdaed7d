//! The table of engines. docs/engines.md gives the same for users, and says which loaders were run.

use super::names::{Engine, Platform};
use crate::container::Container::{self, Astc, Dds, Ktx2};
use crate::error::{Error, Result};
use crate::format::{Format, PlainFormat, Role, TexelType};
use crate::process::Need;
use crate::texture::Storage;

/// What holds for an engine on every platform.
pub(in crate::pipeline) struct Profile {
    pub name: &'static str,
    /// The containers that it opens, the preferred one first, each with the names of the formats
    /// that it takes there. `astc*` stands for every footprint.
    pub formats: &'static [(Container, &'static str)],
    /// The formats that it takes under DDS's DX10 header, if those are not all.
    pub dx10_formats: Option<&'static str>,
    pub dx10: bool,
    pub zstd: bool,
    pub flip: Flip,
    /// Whether the green of its normal maps points down.
    pub green_down: bool,
    /// Whether it takes only one level or all of them.
    pub whole_chains: bool,
    /// Whether some of its releases size the mips of DDS rightly only for powers of two.
    pub dds_pow2: bool,
    /// The formats in which it takes cubes, arrays and volumes, if those are not all.
    pub shapes: [Option<&'static str>; 3],
    /// Whether it finds a glTF texture's KTX2 image through `KHR_texture_basisu`.
    pub reads_basisu: bool,
    /// For desktop, mobile and universal: the container and the formats, or why there are none.
    platforms: [Result<(Container, Blocks), &'static str>; 3],
}

/// Which 2D textures must have their bottom row first.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::pipeline) enum Flip {
    Never,
    Always,
    /// Those whose blocks the importer cannot turn over itself.
    UnlessDxt,
}

#[derive(Clone, Copy, PartialEq)]
enum Blocks {
    Bc,
    Astc,
    Uastc,
}

const PLAIN: Profile = Profile {
    name: "",
    formats: &[],
    dx10_formats: None,
    dx10: false,
    zstd: false,
    flip: Flip::Never,
    green_down: false,
    whole_chains: false,
    dds_pow2: false,
    shapes: [None; 3],
    reads_basisu: true,
    platforms: [Ok((Ktx2, Blocks::Bc)), Ok((Ktx2, Blocks::Astc)), Ok((Ktx2, Blocks::Uastc))],
};

const GODOT: Profile = Profile {
    name: "Godot",
    formats: &[
        (
            Dds,
            "dxt1 dxt2 dxt3 dxt4 dxt5 bc4 bc5 bc6h bc6hs bc7 r8 rgba8 bgra8 r16f rgba16f r32f \
             rgba32f rgb9e5",
        ),
        // Its loader has RGBA8 only as sRGB, which would not do for a look-up table.
        (
            Ktx2,
            "uastc astc4x4 astc8x8 dxt1 dxt2 dxt3 dxt4 dxt5 bc4 bc5 bc6h bc6hs bc7 r16f rgba16f \
             r32f rgba32f rgb9e5",
        ),
    ],
    zstd: true,
    whole_chains: true,
    dds_pow2: true,
    // Its Compatibility renderer never takes ASTC, but it transcodes UASTC to ETC2.
    platforms: [Ok((Dds, Blocks::Bc)), Ok((Ktx2, Blocks::Uastc)), Ok((Ktx2, Blocks::Uastc))],
    ..PLAIN
};

const BEVY: Profile = Profile {
    name: "Bevy",
    formats: &[
        (
            Ktx2,
            "uastc astc* dxt1 dxt2 dxt3 dxt4 dxt5 bc4 bc4s bc5 bc5s bc6h bc6hs bc7 r8 rg8 rgba8 \
             bgra8 r16 rg16 rgba16 rgba16s r16f rgba16f r32f rgba32f rgb9e5 rg11b10f",
        ),
        (
            Dds,
            "dxt1 dxt2 dxt3 dxt4 dxt5 bc4 bc5 bc6h bc6hs bc7 rgba8 bgra8 r16f rgba16f r32f rgba32f \
             rgb9e5 rg11b10f",
        ),
    ],
    zstd: true,
    reads_basisu: false,
    ..PLAIN
};

const THREE: Profile = Profile {
    name: "three.js",
    formats: &[
        (
            Ktx2,
            "uastc astc4x4 astc6x6 dxt1 dxt4 dxt5 bc4 bc4s bc5 bc5s bc7 r8 rg8 rgba8 r16f rgba16f \
             r32f rgba32f rgb9e5 rg11b10f",
        ),
        (Dds, "dxt1 dxt3 dxt5 bc6h bc6hs bgra8"),
    ],
    dx10_formats: Some("bc6h bc6hs"),
    zstd: true,
    flip: Flip::Always,
    shapes: [
        Some("uastc astc4x4 astc6x6 dxt1 dxt3 dxt4 dxt5 bc4 bc4s bc5 bc5s bc6h bc6hs bc7"),
        Some("uastc"),
        Some("r8 rg8 rgba8 r16f rgba16f r32f rgba32f rgb9e5 rg11b10f"),
    ],
    ..PLAIN
};

const UNITY: Profile = Profile {
    name: "Unity",
    formats: &[
        (
            Dds,
            "dxt1 dxt3 dxt5 dxt5nm bc4 bc5 bc6h bc7 r8 rg8 rgba8 bgra8 r16f rgba16f r32f rgba32f \
             rg11b10f",
        ),
        (Astc, "astc4x4 astc5x5 astc6x6 astc8x8 astc10x10 astc12x12"),
    ],
    flip: Flip::UnlessDxt,
    shapes: [None, Some(""), Some("")],
    platforms: [
        Ok((Dds, Blocks::Bc)),
        Ok((Astc, Blocks::Astc)),
        Err("its importer takes no KTX2, so build for desktop and for mobile apart"),
    ],
    ..PLAIN
};

const D3D: Profile = Profile {
    name: "Direct3D",
    formats: &[(
        Dds,
        "dxt1 dxt2 dxt3 dxt4 dxt5 dxt5nm rxgb bc4 bc4s bc5 bc5s bc6h bc6hs bc7 r8 rg8 rgba8 bgra8 \
         r16 rg16 rgba16 rgba16s r16f rgba16f r32f rgba32f rgb9e5 rg11b10f",
    )],
    dx10: true,
    green_down: true,
    platforms: [
        Ok((Dds, Blocks::Bc)),
        Err("it has no ASTC, so take desktop"),
        Err("it has no transcoder for UASTC, so take desktop"),
    ],
    ..PLAIN
};

/// An engine on one platform.
#[derive(Clone, Copy)]
pub(in crate::pipeline) struct Recipe {
    pub profile: &'static Profile,
    /// The container of most outputs.
    pub container: Container,
    blocks: Blocks,
}

impl Engine {
    pub(in crate::pipeline) const fn profile(self) -> &'static Profile {
        match self {
            Self::Godot => &GODOT,
            Self::Bevy => &BEVY,
            Self::Three => &THREE,
            Self::Unity => &UNITY,
            Self::D3d => &D3D,
        }
    }

    pub(in crate::pipeline) fn on(self, platform: Platform) -> Result<Recipe> {
        let profile = self.profile();
        let (container, blocks) = profile.platforms[platform as usize].map_err(|reason| {
            let name = profile.name;
            Error::invalid_request(format!("{name} has no platform `{platform}`: {reason}"))
        })?;
        Ok(Recipe { profile, container, blocks })
    }
}

impl Recipe {
    /// The ways to store a texture on this platform, the best first. A `thrifty` one has fewer bits
    /// than BC7, and is left out unless that is allowed.
    pub fn candidates(self, role: Role, need: Need, thrifty: bool) -> Vec<Storage> {
        use Format::{Astc4x4, Astc6x6, Bc5, Bc6h, Bc6hSigned, Bc7, Dxt1, Dxt5, Uastc};
        use PlainFormat::{R32Float, Rgb9e5, Rgba8, Rgba16Float, Rgba32Float};
        let is_thrifty = thrifty && role == Role::Color;
        let formats: &[Format] = match (self.blocks, need) {
            (_, Need::Exact(_)) => &[],
            (Blocks::Bc, Need::Light { is_signed: false }) => &[Bc6h],
            (Blocks::Bc, Need::Light { is_signed: true }) => &[Bc6hSigned],
            (_, Need::Light { .. }) => &[],
            (Blocks::Bc, Need::Vectors) => &[Bc5, Bc7, Dxt1],
            (Blocks::Bc, Need::Channels { is_opaque: true }) if is_thrifty => &[Dxt1],
            (Blocks::Bc, Need::Channels { is_opaque: true }) => &[Bc7, Dxt1],
            (Blocks::Bc, Need::Channels { is_opaque: false }) => &[Bc7, Dxt5],
            (Blocks::Astc, _) if is_thrifty => &[Astc6x6, Astc4x4],
            (Blocks::Astc, _) => &[Astc4x4],
            (Blocks::Uastc, _) => &[Uastc],
        };
        let texels: Vec<Storage> = match need {
            Need::Light { is_signed: false } => vec![Rgb9e5.into(), Rgba16Float.into()],
            Need::Light { is_signed: true } => vec![Rgba16Float.into()],
            Need::Vectors | Need::Channels { .. } => vec![Rgba8.into(), Rgba16Float.into()],
            Need::Exact(own) => {
                let whole = Storage::whole(own.texel_type());
                let wider = match own.texel_type() {
                    TexelType::Rgba8 => Rgba16Float,
                    _ if own.channel_count() == 1 => R32Float,
                    _ => Rgba32Float,
                };
                // A look-up table in BC blocks would not load on a phone.
                let own = Some(own).filter(|it| it.format().is_none() || self.blocks == Blocks::Bc);
                let (wider, is_narrow) = (Storage::from(wider), wider == R32Float);
                own.into_iter()
                    .chain(if is_narrow { [wider, whole] } else { [whole, wider] })
                    .collect()
            }
        };
        formats.iter().copied().map(Storage::Blocks).chain(texels).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_the_table_is_that_of_a_format() {
        for profile in Engine::ALL.iter().map(|it| it.profile()) {
            let lists = profile.formats.iter().map(|it| it.1);
            let lists =
                lists.chain(profile.dx10_formats).chain(profile.shapes.into_iter().flatten());
            for name in lists.flat_map(str::split_whitespace).filter(|&it| it != "astc*") {
                assert_eq!(Storage::from_name(name).map(Storage::name), Some(name));
            }
        }
    }
}
