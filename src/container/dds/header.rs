//! The offsets and flags of a DDS header.

pub(in crate::container) const MAGIC: &[u8; 4] = b"DDS ";

/// The header has 31 words after the magic, and the DX10 header has 5 more.
pub(super) const HEADER_END: u64 = 128;
pub(super) const DX10_END: u64 = 148;

/// Where the 11 reserved words start. NVIDIA's tools sign a file in the last four.
pub(super) const RESERVED_START: usize = 32;

/// The flags that say which fields of the header are set.
pub(super) mod field {
    /// Caps, height, width and pixel format.
    pub const REQUIRED: u32 = 0x1007;
    pub const PITCH: u32 = 0x8;
    pub const MIP_COUNT: u32 = 0x2_0000;
    pub const LINEAR_SIZE: u32 = 0x8_0000;
    pub const DEPTH: u32 = 0x80_0000;
}

/// The pixel format's flags.
pub(super) mod pixel {
    pub const HAS_ALPHA: u32 = 0x1;
    pub const ALPHA_ONLY: u32 = 0x2;
    pub const FOUR_CC: u32 = 0x4;
    pub const RGB: u32 = 0x40;
    pub const YUV: u32 = 0x200;
    pub const PALETTE: u32 = 0x20;
    /// Indices of 1, 2 or 4 bits.
    pub const SHORT_PALETTE: u32 = 0x1808;
    pub const LUMINANCE: u32 = 0x2_0000;
    /// A bump map with signed U and V, and unsigned luminance.
    pub const BUMP_LUMINANCE: u32 = 0x4_0000;
    /// A bump map whose channels are all signed.
    pub const BUMP: u32 = 0x8_0000;
    /// NVIDIA's marks for sRGB colour and for a normal map.
    pub const SRGB: u32 = 0x4000_0000;
    pub const NORMAL: u32 = 0x8000_0000;
}

pub(super) mod caps {
    pub const COMPLEX: u32 = 0x8;
    pub const TEXTURE: u32 = 0x1000;
    pub const MIPMAP: u32 = 0x40_0000;
}

pub(super) mod caps2 {
    pub const CUBE: u32 = 0x200;
    pub const ALL_FACES: u32 = 0xfc00;
    pub const VOLUME: u32 = 0x20_0000;
}

pub(super) mod dx10 {
    pub const FOUR_CC: u32 = u32::from_le_bytes(*b"DX10");
    pub const TEXTURE_2D: u32 = 3;
    pub const TEXTURE_3D: u32 = 4;
    pub const CUBE: u32 = 0x4;
    pub const STRAIGHT: u32 = 1;
    pub const PREMULTIPLIED: u32 = 2;
    pub const CUSTOM: u32 = 4;
}
