//! DDS, under the legacy header or the DX10 one. A file holds each layer or face with all its
//! levels in turn; a level of a volume holds all its slices.

mod formats;
mod read;
mod write;

pub(super) use read::Header;
pub(super) use write::write;

pub(super) const MAGIC: &[u8; 4] = b"DDS ";

/// The header's 31 words follow the magic. The DX10 header adds 5.
const HEADER_END: u64 = 128;
const DX10_END: u64 = 148;

const fn code(letters: &[u8; 4]) -> u32 {
    u32::from_le_bytes(*letters)
}

/// Which fields of the header are set.
mod field {
    /// Caps, height, width and pixel format.
    pub const REQUIRED: u32 = 0x1007;
    pub const PITCH: u32 = 0x8;
    pub const MIP_COUNT: u32 = 0x2_0000;
    pub const LINEAR_SIZE: u32 = 0x8_0000;
    pub const DEPTH: u32 = 0x80_0000;
}

/// The pixel format's flags.
mod pixel {
    pub const HAS_ALPHA: u32 = 0x1;
    pub const ALPHA_ONLY: u32 = 0x2;
    pub const FOUR_CC: u32 = 0x4;
    pub const RGB: u32 = 0x40;
    pub const YUV: u32 = 0x200;
    pub const PALETTE: u32 = 0x20;
    pub const LUMINANCE: u32 = 0x2_0000;
    pub const SIGNED: u32 = 0xc_0000;
    /// NVIDIA's mark for a normal map.
    pub const NORMAL: u32 = 0x8000_0000;
}

mod caps {
    pub const COMPLEX: u32 = 0x8;
    pub const TEXTURE: u32 = 0x1000;
    pub const MIPMAP: u32 = 0x40_0000;
}

mod caps2 {
    pub const CUBE: u32 = 0x200;
    pub const ALL_FACES: u32 = 0xfc00;
    pub const VOLUME: u32 = 0x20_0000;
}

mod dx10 {
    pub const FOUR_CC: u32 = super::code(b"DX10");
    pub const TEXTURE_2D: u32 = 3;
    pub const TEXTURE_3D: u32 = 4;
    pub const CUBE: u32 = 0x4;
    pub const STRAIGHT: u32 = 1;
    pub const PREMULTIPLIED: u32 = 2;
    pub const CUSTOM: u32 = 4;
}
