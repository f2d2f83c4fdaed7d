//! Files in ASTC, ETC and EAC, as other writers make them.
#![allow(dead_code, reason = "each test program uses a part")]

use dxtc::Shape;

/// The Vulkan numbers of ETC2 and EAC, each with dxtc's name for it and the bytes of its blocks.
pub const ETC: [(u32, &str, usize); 10] = [
    (147, "etc2-rgb", 8),
    (148, "etc2-rgb", 8),
    (149, "etc2-rgba1", 8),
    (150, "etc2-rgba1", 8),
    (151, "etc2-rgba8", 16),
    (152, "etc2-rgba8", 16),
    (153, "eac-r11", 8),
    (154, "eac-r11s", 8),
    (155, "eac-rg11", 16),
    (156, "eac-rg11s", 16),
];
/// The colour model of those in a KTX2 descriptor.
pub const ETC2_MODEL: u8 = 161;

/// Bytes that look random, and are the same on every run.
pub fn scrambled(len: usize, seed: u64) -> Vec<u8> {
    let byte = |at: u64| {
        let mixed = (at + (seed << 32) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 56) as u8
    };
    (0..len as u64).map(byte).collect()
}

/// A KTX2 file with no keys, whose descriptor has only its colour model. It says BT.709 and sRGB.
pub fn ktx2(vulkan_format: u32, model: u8, shape: Shape, levels: &[Vec<u8>]) -> Vec<u8> {
    let if_many = |count| if count > 1 { count } else { 0 };
    let (descriptor_at, descriptor_len) = (80 + 24 * shape.levels, 16);
    let size = [shape.width, shape.height, if_many(shape.depth), if_many(shape.layers)];
    let mut words = [&[vulkan_format, 1], &size[..], &[shape.faces, shape.levels, 0]].concat();
    words.extend([descriptor_at, descriptor_len, 0, 0, 0, 0, 0, 0]);
    let mut offset = descriptor_at + descriptor_len;
    for len in levels.iter().map(|level| level.len() as u32) {
        words.extend([offset, 0, len, 0, len, 0]);
        offset += len;
    }
    let transfer = if vulkan_format >= 153 { 1 } else { 2 };
    words.extend([descriptor_len, 0, 2, u32::from_le_bytes([model, 1, transfer, 0])]);
    let words = words.into_iter().flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(levels.concat()).collect()
}

/// The levels of a shape, in scrambled blocks of 4×4 texels.
pub fn scrambled_levels(shape: Shape, block_bytes: usize) -> Vec<Vec<u8>> {
    let level = |level| {
        let (width, height) = shape.level_size(level);
        let blocks = width.div_ceil(4) * height.div_ceil(4) * shape.images(level);
        scrambled(blocks as usize * block_bytes, level.into())
    };
    (0..shape.levels).map(level).collect()
}

/// A small KTX2 file with mips in each format of ETC2 and EAC.
pub fn etc_samples() -> Vec<Vec<u8>> {
    let mut shape = Shape::new(9, 6);
    (shape.layers, shape.levels) = (2, 3);
    let file =
        |(number, _, bytes)| ktx2(number, ETC2_MODEL, shape, &scrambled_levels(shape, bytes));
    ETC.map(file).into()
}

/// An `.astc` file. `footprint` and `size` each have three sides.
pub fn astc_file(footprint: [u8; 3], size: [u32; 3], blocks: &[u8]) -> Vec<u8> {
    let sides = size.map(|side| side.to_le_bytes()[..3].to_vec()).concat();
    [b"\x13\xab\xa1\x5c", &footprint[..], &sides, blocks].concat()
}

/// An ASTC block of one colour. With `is_hdr`, its four values are half floats.
pub fn constant_astc_block(color: [u16; 4], is_hdr: bool) -> Vec<u8> {
    let head = [if is_hdr { 0xfffc } else { 0xfdfc }, u16::MAX, u16::MAX, u16::MAX];
    [head, color].concat().into_iter().flat_map(u16::to_le_bytes).collect()
}

/// ASTC blocks that any footprint can have: 4×4 weights of 2 bits between two scrambled endpoints
/// of this mode, such as 12 for RGBA or 11 for HDR.
pub fn astc_blocks(count: usize, endpoint_mode: u8) -> Vec<u8> {
    let header = 0x42 | u128::from(endpoint_mode) << 13;
    let block = |bytes: &[u8; 16]| (u128::from_le_bytes(*bytes) << 17 | header).to_le_bytes();
    scrambled(16 * count, 0).as_chunks().0.iter().flat_map(block).collect()
}

/// Small `.astc` files: two images, and a volume.
pub fn astc_samples() -> Vec<Vec<u8>> {
    vec![
        astc_file([4, 4, 1], [9, 6, 1], &astc_blocks(6, 12)),
        astc_file([12, 10, 1], [13, 21, 1], &astc_blocks(6, 8)),
        astc_file([6, 5, 1], [6, 7, 3], &astc_blocks(6, 4)),
    ]
}
