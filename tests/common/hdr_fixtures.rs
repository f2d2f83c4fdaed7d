//! Writers of small files with floats, signed values and 16-bit texels. The fuzz targets start from
//! these too.
#![allow(dead_code, reason = "each test program uses only some of them")]

use dxtc::{Codec, Container, Decoding, Shape, TexelType, Texture, WriteOptions};
use exr::meta::attribute::SampleType;
use exr::prelude::*;

pub const COMPRESSIONS: [Compression; 10] = {
    use Compression::*;
    [Uncompressed, RLE, ZIP1, ZIP16, PIZ, PXR24, B44, B44A, DWAA(None), DWAB(None)]
};

/// An OpenEXR file.
#[derive(Clone)]
pub struct Exr {
    pub size: (usize, usize),
    /// The corner of the data window.
    pub position: (i32, i32),
    pub channels: Vec<(&'static str, SampleType)>,
    pub encoding: Encoding,
}

impl Exr {
    /// The names of the channels are separated by spaces.
    pub fn new(size: (usize, usize), names: &'static str, sample: SampleType) -> Self {
        let channels = names.split(' ').map(|name| (name, sample)).collect();
        Self { size, position: (0, 0), channels, encoding: Encoding::UNCOMPRESSED }
    }

    /// This image in scan lines from the top, in scan lines from the bottom, and in tiles.
    pub fn layouts(&self, compression: Compression) -> [Self; 3] {
        [
            (Blocks::ScanLines, LineOrder::Increasing),
            (Blocks::ScanLines, LineOrder::Decreasing),
            (Blocks::Tiles(Vec2(16, 24)), LineOrder::Increasing),
        ]
        .map(|(blocks, line_order)| Self {
            encoding: Encoding { compression, blocks, line_order },
            ..self.clone()
        })
    }

    /// `value` gives a channel at a column and a row.
    pub fn write(&self, value: impl Fn(usize, usize, usize) -> f32) -> Vec<u8> {
        let (width, height) = self.size;
        let channels = self.channels.iter().enumerate().map(|(channel, &(name, sample))| {
            let values = (0..width * height).map(|n| value(n % width, n / width, channel));
            let samples = match sample {
                SampleType::F16 => FlatSamples::F16(values.map(f16::from_f32).collect()),
                SampleType::F32 => FlatSamples::F32(values.collect()),
                SampleType::U32 => FlatSamples::U32(values.map(|it| it as u32).collect()),
            };
            AnyChannel::new(name, samples)
        });
        let attributes = LayerAttributes::default().with_position(self.position.into());
        let channels = AnyChannels::sort(channels.collect());
        let image = Image::from_layer(Layer::new(self.size, attributes, self.encoding, channels));
        let mut file = std::io::Cursor::new(Vec::new());
        image.write().to_buffered(&mut file).unwrap();
        file.into_inner()
    }
}

/// A small OpenEXR file for each compression.
pub fn exr_samples() -> Vec<Vec<u8>> {
    let mut exr = Exr::new((18, 26), "R G B A", SampleType::F16);
    exr.channels[2].1 = SampleType::F32;
    let file = |(number, compression): (usize, _)| {
        exr.layouts(compression)[number % 3].write(|x, y, c| (x / 6 + y / 9 + c) as f32)
    };
    COMPRESSIONS.into_iter().enumerate().map(file).collect()
}

/// A Radiance file. `size` is its line such as `-Y 2 +X 3`.
pub fn radiance(size: &str, rows: &[u8]) -> Vec<u8> {
    [format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{size}\n").as_bytes(), rows].concat()
}

/// A row of 9 texels, stored as runs of each channel.
pub const RADIANCE_RUNS: [u8; 18] =
    [2, 2, 0, 9, 137, 128, 3, 10, 20, 30, 134, 64, 137, 0, 132, 129, 133, 131];

/// Radiance files with whole texels, with the older runs, and with runs of each channel.
pub fn radiance_samples() -> Vec<Vec<u8>> {
    let whole: Vec<_> = (100..100 + 4 * 24).collect();
    vec![
        radiance("+X 4 -Y 6", &whole),
        radiance("+Y 9 +X 8", &[[200, 9, 9, 130], [1, 1, 1, 7]].concat().repeat(9)),
        radiance("-Y 6 +X 9", &RADIANCE_RUNS.repeat(6)),
    ]
}

/// The DXGI and Vulkan numbers of uncompressed formats that do not open as RGBA8.
pub const WIDE_DXGI: [u32; 18] =
    [2, 6, 10, 11, 13, 16, 26, 31, 34, 35, 37, 41, 51, 54, 56, 58, 63, 67];
const WIDE_VULKAN: [(u32, u32); 10] =
    [(10, 1), (24, 3), (45, 4), (70, 2), (78, 4), (90, 6), (100, 4), (106, 12), (122, 4), (123, 4)];

fn set(file: &mut [u8], offset: usize, words: &[u32]) {
    let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    file[offset..][..bytes.len()].copy_from_slice(&bytes);
}

fn blank(width: u32, options: WriteOptions) -> Vec<u8> {
    let texture = Texture::from_rgba(vec![0; 4 * width as usize], width, 1).unwrap();
    let file = texture.to_bytes(&options).unwrap();
    file[..file.len() - texture.byte_len()].to_vec()
}

/// A DDS file of one row, with the DX10 header.
pub fn dxgi_row(number: u32, width: u32, texels: &[u8]) -> Vec<u8> {
    let mut file = blank(width, WriteOptions::new(Container::Dds).dx10(true));
    set(&mut file, 20, &[0]);
    set(&mut file, 128, &[number]);
    [&file, texels].concat()
}

/// A DDS file of one row. Its pixel format has flags, a FourCC, a bit count and four masks.
pub fn legacy_row(pixel_format: [u32; 7], width: u32, texels: &[u8]) -> Vec<u8> {
    let mut file = blank(width, Container::Dds.into());
    set(&mut file, 20, &[0]);
    set(&mut file, 80, &pixel_format);
    [&file, texels].concat()
}

/// A KTX2 file of one row. Its descriptor stays that of RGBA8, but is marked linear.
pub fn vulkan_row(number: u32, width: u32, texels: &[u8]) -> Vec<u8> {
    let mut file = blank(width, Container::Ktx2.into());
    set(&mut file, 12, &[number]);
    set(&mut file, 88, &[texels.len() as u32, 0, texels.len() as u32]);
    file[104 + 14] = 1;
    [&file, texels].concat()
}

/// A texture of each type of texel but RGBA8, in this shape.
pub fn wide_textures(shape: Shape) -> Vec<Texture> {
    let texture = |&texel_type: &TexelType| {
        let level = |level| {
            let (width, height) = shape.level_size(level);
            let len = texel_type.bytes() * (width * height * shape.images(level)) as usize;
            (0..len).map(|i| (i * 37 % 251) as u8).collect()
        };
        Texture::from_texels(texel_type, shape, (0..shape.levels).map(level).collect()).unwrap()
    };
    TexelType::ALL.iter().filter(|&&it| it != TexelType::Rgba8).map(texture).collect()
}

/// Files in a container's formats that we read but do not write.
pub fn wide_samples(container: Container) -> Vec<Vec<u8>> {
    let bytes = |len: u32| (0..len).map(|i| (i * 37 % 251) as u8).collect::<Vec<_>>();
    if container == Container::Ktx2 {
        return WIDE_VULKAN.map(|(number, len)| vulkan_row(number, 5, &bytes(5 * len))).to_vec();
    }
    let bumps = [[0x8_0000, 0, 16, 0xff, 0xff00, 0, 0], [0x4_0000, 0, 16, 0x1f, 0x3e0, 0xfc00, 0]];
    let bumps = bumps.map(|pixel_format| legacy_row(pixel_format, 5, &bytes(10)));
    WIDE_DXGI.iter().map(|&number| dxgi_row(number, 5, &bytes(80))).chain(bumps).collect()
}

/// The values of a texture's first image, as stored.
pub fn stored_floats(texture: &Texture) -> Vec<[f32; 4]> {
    let image = Codec::cpu().decode_float_image(texture, 0, 0, Decoding::Raw).unwrap();
    image.as_chunks().0.to_vec()
}
