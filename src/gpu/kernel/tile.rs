//! The uniform that tells a dispatch which part of an image to work on.

/// The size of every kernel's uniform.
pub(in crate::gpu) const UNIFORM_BYTES: usize = 112;

/// How the values that a shader loads from a texture become bytes. `shaders/io/texture.wgsl` has
/// the same numbers.
pub(in crate::gpu) enum Loading {
    Plain = 0,
    /// The texture has turned sRGB into linear light.
    Srgb = 1,
    /// The values run from −1 to 1, and so does the format.
    Signed = 2,
}

/// The part of an image that one dispatch covers. `shaders/io/tile.wgsl` explains the fields.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Tile {
    pub size: [u32; 2],
    pub origin: [u32; 2],
    pub across: u32,
    pub blocks: u32,
    pub texel_start: u32,
    pub texel_stride: u32,
    pub sub_block_start: u32,
    pub sub_block_stride: u32,
    pub bgra: u32,
    pub loading: u32,
    pub price: i32,
    pub chunk_blocks: u32,
    pub encoded_row: u32,
    pub chunk_row: u32,
    pub first_row: u32,
    pub curve: u32,
    pub weight: u32,
    pub has_negative_lobes: u32,
    pub tap_starts: [u32; 2],
    pub tap_counts: [u32; 2],
    pub footprint: [u32; 2],
    pub is_srgb: u32,
    pub strip_across: u32,
}
