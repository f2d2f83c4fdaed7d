//! Textures to test with.

use dxtc::{Codec, Container, Decoding, Format, Options, Quality, Texture, TextureOptions};
use sha2::{Digest, Sha256};

pub type Texel = [u8; 4];

/// The containers that hold any shape, and any format but ASTC and UASTC.
pub const DDS_AND_KTX2: [Container; 2] = [Container::Dds, Container::Ktx2];

/// Every format, but of ASTC only the smallest, the largest and one that is not square.
pub fn formats() -> impl Iterator<Item = Format> {
    let astc = [Format::Astc4x4, Format::Astc8x5, Format::Astc12x12];
    formats_of_dds().chain(astc).chain([Format::Uastc])
}

pub fn formats_of_dds() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&format| !needs_ktx2(format))
}

pub fn needs_ktx2(format: Format) -> bool {
    format.is_astc() || format == Format::Uastc
}

pub fn paint(width: u32, height: u32, mut texel: impl FnMut(u32, u32) -> Texel) -> Texture {
    let rgba = (0..width * height).flat_map(|i| texel(i % width, i / width)).collect();
    Texture::from_rgba(rgba, width, height).unwrap()
}

pub fn flat(width: u32, height: u32, texel: Texel) -> Texture {
    paint(width, height, |_, _| texel)
}

pub fn grey(value: u8) -> Texel {
    [value, value, value, 255]
}

pub fn checker(side: u32, texels: [Texel; 2]) -> Texture {
    paint(side, side, |x, y| texels[(x + y) as usize % 2])
}

/// Random colour, and alpha that is often 0 or 255.
pub fn noise(width: u32, height: u32, seed: u64) -> Texture {
    let mut random = fastrand::Rng::with_seed(seed);
    paint(width, height, |_, _| {
        let [r, g, b, a] = random.u32(..).to_le_bytes();
        [r, g, b, [0, 255, a][random.usize(..3)]]
    })
}

pub fn fast(format: Format) -> TextureOptions {
    Options::new(format).quality(Quality::Fast).into()
}

pub fn encode(source: &Texture, options: &TextureOptions) -> Texture {
    Codec::cpu().encode_texture(source, options).unwrap()
}

pub fn chain(source: &Texture, options: &TextureOptions) -> Texture {
    Codec::cpu().mip_chain(source, options).unwrap()
}

/// The texels of all images of a level.
pub fn decode(texture: &Texture, level: u32, decoding: Decoding) -> Vec<Texel> {
    let image = |index| Codec::cpu().decode_image(texture, level, index, decoding).unwrap();
    (0..texture.shape().images(level)).flat_map(|i| image(i).as_chunks().0.to_vec()).collect()
}

pub fn texels(texture: &Texture, level: u32) -> Vec<Texel> {
    decode(texture, level, Decoding::Raw)
}

/// The base level of a file, as `dxtc decode` writes it.
#[track_caller]
pub fn picture(file: &[u8]) -> Vec<Texel> {
    decode(&Texture::from_bytes(file).unwrap(), 0, Decoding::Straight)
}

#[track_caller]
pub fn assert_refused(file: &[u8], cause: &str) {
    let message = Texture::from_bytes(file).unwrap_err().to_string();
    assert!(message.contains(cause), "`{message}` lacks `{cause}`");
}

/// An image, one of odd size, a row, a cube, an array, an array of cubes and a volume.
pub fn shapes() -> Vec<Texture> {
    let parts = |count, width, height| (0..count).map(move |seed| noise(width, height, seed));
    let cube = |first: u64| Texture::cube(parts(first + 6, 8, 8).skip(first as usize)).unwrap();
    vec![
        noise(16, 16, 0),
        noise(9, 6, 0),
        noise(32, 1, 0),
        cube(0),
        Texture::array(parts(3, 12, 8)).unwrap(),
        Texture::array([cube(0), cube(6)]).unwrap(),
        Texture::volume(parts(5, 8, 4)).unwrap(),
    ]
}

pub fn file(texture: &Texture, container: Container) -> Vec<u8> {
    texture.to_bytes(&container.into()).unwrap()
}

/// The SHA-256 of the parts end to end, in hexadecimal.
pub fn sha256(parts: impl IntoIterator<Item = Vec<u8>>) -> String {
    let mut hash = Sha256::new();
    parts.into_iter().for_each(|part| hash.update(part));
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn word(file: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(*file[offset..].first_chunk().unwrap())
}

/// A file with 32-bit words replaced, each given as its offset and value.
pub fn patched(file: &[u8], words: &[(usize, u32)]) -> Vec<u8> {
    let mut file = file.to_vec();
    for &(offset, value) in words {
        file[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    }
    file
}

#[track_caller]
pub fn assert_near(actual: Texel, expected: Texel, tolerance: u8) {
    let near = actual.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance);
    assert!(near, "{actual:?} is not within {tolerance} of {expected:?}");
}

/// Offsets in a DDS file.
pub mod at {
    pub const FLAGS: usize = 8;
    pub const HEIGHT: usize = 12;
    pub const WIDTH: usize = 16;
    pub const LINEAR_SIZE: usize = 20;
    pub const DEPTH: usize = 24;
    pub const MIP_COUNT: usize = 28;
    pub const PIXEL_FLAGS: usize = 80;
    pub const FOUR_CC: usize = 84;
    pub const CAPS: usize = 108;
    pub const CAPS2: usize = 112;
    pub const DXGI: usize = 128;
    pub const MISC: usize = 136;
    pub const ARRAY_SIZE: usize = 140;
    pub const ALPHA_MODE: usize = 144;
}
