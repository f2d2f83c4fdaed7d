//! A compute pass, and the definitions that the encoders of all families share.

use super::compose::{Definitions, compose};
use crate::format::{EncodeParams, Prepare, srgb};

/// The blocks of a workgroup that has an invocation for each.
pub(super) const GROUP_BLOCKS: u32 = 64;
/// A row of the strip texture, which has 1,024 texels of 16 bytes.
pub(in crate::gpu) const STRIP_ROW_BYTES: usize = 16 << 10;

/// One dispatch over all blocks.
#[derive(Clone)]
pub(in crate::gpu) struct Pass {
    /// The shader file with its entry point.
    pub entry: &'static str,
    pub wgsl: String,
    pub groups: Groups,
}

/// What a pass has one workgroup for.
#[derive(Clone, Copy)]
pub(in crate::gpu) enum Groups {
    /// Every so many blocks.
    Blocks(u32),
    /// Every so many blocks, in each of so many layers. A workgroup's layer is its second
    /// coordinate.
    Layers(u32, u32),
    /// Each chunk of rate-distortion optimisation.
    Chunks,
}

/// How much a dispatch works on. Only rate-distortion optimisation has chunks.
#[derive(Clone, Copy)]
pub(crate) struct Load {
    pub blocks: u32,
    pub chunks: u32,
}

impl Groups {
    pub fn layers(self) -> u32 {
        match self {
            Self::Layers(_, layers) => layers,
            Self::Blocks(_) | Self::Chunks => 1,
        }
    }

    /// The workgroups of one layer.
    pub fn count(self, load: Load) -> u32 {
        match self {
            Self::Blocks(each) | Self::Layers(each, _) => load.blocks.div_ceil(each),
            Self::Chunks => load.chunks,
        }
    }
}

impl Pass {
    /// Makes a pass with one invocation for each block.
    pub(super) fn new(entry: &'static str, definitions: &Definitions) -> Self {
        Self { entry, wgsl: compose(entry, definitions), groups: Groups::Blocks(GROUP_BLOCKS) }
    }
}

/// Where an encoder finds its texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// Blocks that the host has laid side by side in a texture.
    Strip,
    /// Rows of texels in a buffer on the device.
    Buffer,
    Texture,
}

/// Defines what `shaders/io/` and `shaders/texels.wgsl` ask for.
///
/// An encoder imports `{SOURCE}` to get these two functions:
///
/// ```wgsl
/// fn load_block(number: u32) -> Block
/// fn store_sub_block(number: u32, slot: u32, bits: vec2<u32>)
/// ```
///
/// For BC6H, `fn load_halves(number: u32, texel: u32) -> vec2<u32>` takes the place of the first.
///
/// ASTC's blocks have any footprint, so it gets these instead:
///
/// ```wgsl
/// fn load_texel(number: u32, at: vec2<u32>) -> u32
/// fn load_inside(number: u32) -> vec2<u32>
/// fn store_block(number: u32, bits: vec4<u32>)
/// ```
///
/// Rate-distortion optimisation also uses `load_encoded`, which reads a sub-block as the encoder
/// made it, or in ASTC `load_encoded_block`. `chunk_span` gives a chunk's first block and the one
/// after its last.
pub(super) fn encoder_definitions(params: &EncodeParams, source: Source) -> Definitions {
    let (keep, set) = match params.prepare {
        Prepare::RedToAlpha { keep, set } => (keep, set),
        Prepare::Nothing | Prepare::Premultiply => (0, 0),
    };
    let file = match (source, params.format.is_astc()) {
        (Source::Strip, false) => "io/strip",
        (Source::Strip, true) => "io/strip_by_texel",
        (_, false) => "io/image",
        (_, true) => "io/image_by_texel",
    };
    texel_definitions(source)
        .with("SOURCE", file)
        .with("MAY_BE_SIGNED", params.format.info().is_signed)
        .with("SUB_BLOCKS", params.format.block_bytes() / 8)
        .with("STRIP_WIDTH", STRIP_ROW_BYTES / 16)
        .with("BLOCK_WIDTH", params.format.texel_type().bytes() / 4)
        .with("PREMULTIPLY", params.prepare == Prepare::Premultiply)
        .with("RED_TO_ALPHA", matches!(params.prepare, Prepare::RedToAlpha { .. }))
        .with("KEEP", keep)
        .with("SET", set)
}

/// Defines `{TEXELS}`, which a shader imports to get `fn io_texel(x: u32, y: u32) -> u32`, and
/// `io_halves`, which is the same for half floats.
pub(super) fn texel_definitions(source: Source) -> Definitions {
    Definitions::default()
        .with("TEXELS", if source == Source::Texture { "io/texture" } else { "io/buffer" })
        .with("MAY_BE_SIGNED", true)
        .with("SRGB_KNEE", srgb::KNEE)
        .with("SRGB_SLOPE", srgb::SLOPE)
        .with("SRGB_OFFSET", srgb::OFFSET)
        .with("SRGB_SCALE", srgb::SCALE)
        .with("SRGB_GAMMA", srgb::GAMMA)
}
