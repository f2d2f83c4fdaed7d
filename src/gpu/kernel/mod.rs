//! The jobs that shaders do, and the WGSL files that each is put together from.
//!
//! All have four bindings in group 0: the encoder's tables, a source, a sink and a uniform.

use super::passes::{self, Pass};
use crate::Format;
use crate::block::Half;
use crate::recipe::Recipe;

/// The bytes bound as the uniform.
pub(super) const UNIFORM_BYTES: usize = 80;

/// The part of an image that one dispatch covers. `shaders/io/tile.wgsl` explains the fields.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Tile {
    pub size: [u32; 2],
    pub origin: [u32; 2],
    pub across: u32,
    pub blocks: u32,
    pub texel_start: u32,
    pub texel_stride: u32,
    pub half_start: u32,
    pub half_stride: u32,
    pub bgra: u32,
    pub srgb: u32,
    pub padding: [u32; 8],
}

/// Where an encoder finds its texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// Blocks that the host has laid side by side.
    Strip,
    Buffer,
    Texture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kernel {
    Encode(Recipe, Source),
    Decode(Format),
    Blend,
}

impl Kernel {
    /// Whole shaders, to be run in order. For [`Kernel::Blend`] a "block" is a texel.
    pub fn passes(self) -> Vec<Pass> {
        match self {
            Self::Encode(recipe, source) => {
                let io = match source {
                    Source::Strip => wgsl!("io/tile", "io/strip"),
                    Source::Buffer => wgsl!("io/tile", "io/image", "io/buffer"),
                    Source::Texture => wgsl!("io/tile", "io/image", "io/texture"),
                };
                let halves = recipe.format.halves().len();
                let mut passes = passes::passes(&recipe);
                for pass in &mut passes {
                    pass.wgsl += &format!("\nconst SINK_HALVES = {halves}u;\n{io}");
                }
                passes
            }
            Self::Decode(format) => {
                let kinds: Vec<_> = format.halves().iter().map(|&half| kind_of(half)).collect();
                let (first, second) = (&kinds[0], kinds.get(1).map_or("ABSENT", String::as_str));
                let body = wgsl!("io/tile", "decode");
                let wgsl = format!("const FIRST = {first};\nconst SECOND = {second};\n{body}");
                vec![Pass { wgsl, blocks_per_group: 64 }]
            }
            Self::Blend => vec![Pass { wgsl: wgsl!("blend").into(), blocks_per_group: 64 }],
        }
    }

    /// The most blocks that one submission may hold.
    pub fn blocks_per_submission(self) -> u32 {
        match self {
            Self::Encode(recipe, _) => passes::blocks_per_submission(&recipe),
            Self::Decode(_) | Self::Blend => u32::MAX,
        }
    }

    pub fn reads_texture(self) -> bool {
        matches!(self, Self::Encode(_, Source::Texture))
    }
}

/// The name of a half in `shaders/decode.wgsl`.
fn kind_of(half: Half) -> String {
    match half {
        Half::Color => "COLOR".into(),
        Half::ColorOrClear => "COLOR_OR_CLEAR".into(),
        Half::Alpha4 => "ALPHA4".into(),
        Half::Ramp(channel) => format!("RAMP + {channel}u"),
    }
}

#[cfg(test)]
mod tests;
