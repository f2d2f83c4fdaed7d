//! DDS and KTX2 with floats, signed values and 16-bit texels.

use dxtc::{AlphaMode, ColorSpace, Container, Format, Shape, TexelType, Texture, WriteOptions};

use crate::hdr_fixtures::*;
use crate::support::*;

fn floats(file: &[u8]) -> Vec<[f32; 4]> {
    stored_floats(&Texture::from_bytes(file).unwrap())
}

/// Checks every image of a DDS file against the `dds` crate, in the channels that it stores.
pub fn assert_as_dds_crate(file: &[u8], name: &str) {
    let texture = Texture::from_bytes(file).unwrap();
    let mut decoder = dds::Decoder::new(std::io::Cursor::new(file)).unwrap();
    let stored = format!("{:?}", decoder.format());
    let channels = match &stored {
        it if it.starts_with("BC4") => 1,
        it if it.starts_with("BC5") => 2,
        it if it.starts_with("BC") || it.contains('B') => 4,
        it => 1 + usize::from(it.contains('G')),
    };
    // That crate moves signed values to 0 to 1. Signed blocks are decoded to 8 bits here.
    let is_signed = stored.ends_with("SNORM");
    let tolerance = match texture.format() {
        _ if texture.texel_type().is_float() => 0.0,
        Some(_) if is_signed => 0.6 / 127.0,
        _ => 2e-5,
    };
    for level in 0..texture.shape().levels {
        let (width, height) = texture.shape().level_size(level);
        let mut theirs = vec![0_f32; (4 * width * height) as usize];
        let (bytes, size) = (bytemuck::cast_slice_mut(&mut theirs), dds::Size::new(width, height));
        let view = dds::ImageViewMut::new(bytes, size, dds::ColorFormat::RGBA_F32).unwrap();
        decoder.read_surface(view).unwrap();
        let ours = dxtc::Codec::cpu().decode_float_image(&texture, level, 0, dxtc::Decoding::Raw);
        for (n, (&a, b)) in ours.unwrap().iter().zip(theirs).enumerate() {
            let b = if is_signed { 2.0 * b - 1.0 } else { b };
            let agree = a == b || (a - b).abs() <= tolerance || a.is_nan() && b.is_nan();
            assert!(agree || n % 4 >= channels, "{name}, level {level}, value {n}: {a} and {b}");
        }
    }
    assert!(decoder.is_done(), "{name}");
}

fn random_texels() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..16 * 3000).map(|_| random.u8(..)).collect()
}

#[test]
fn every_dds_format_has_the_values_of_the_dds_crate() {
    let texels = random_texels();
    for number in WIDE_DXGI {
        assert_as_dds_crate(&dxgi_row(number, 3000, &texels), &format!("DXGI {number}"));
    }
    let four_ccs = [36, 110, 111, 112, 113, 114, 115, 116].map(|code| [4, code, 0, 0, 0, 0, 0]);
    let masks = [
        [0x8_0000, 0, 16, 0xff, 0xff00, 0, 0],
        [0x8_0000, 0, 32, 0xff, 0xff00, 0xff_0000, 0xff00_0000],
        [0x8_0000, 0, 32, 0xffff, 0xffff_0000, 0, 0],
    ];
    for pixel_format in four_ccs.into_iter().chain(masks) {
        assert_as_dds_crate(&legacy_row(pixel_format, 3000, &texels), &format!("{pixel_format:?}"));
    }
}

#[test]
fn each_vulkan_format_opens_as_its_dxgi_twin() {
    let texels = random_texels();
    // Each has its Vulkan number, its DXGI number and the bytes of a texel.
    let signed_bytes = [(10, 63, 1), (17, 51, 2), (38, 31, 4), (52, 31, 4)];
    let shorts = [(70, 56, 2), (71, 58, 2), (77, 35, 4), (78, 37, 4), (91, 11, 8), (92, 13, 8)];
    let halves = [(76, 54, 2), (83, 34, 4), (97, 10, 8), (122, 26, 4), (123, 67, 4)];
    let singles = [(100, 41, 4), (103, 16, 8), (106, 6, 12), (109, 2, 16)];
    for (vulkan, dxgi, len) in [&signed_bytes[..], &shorts, &halves, &singles].concat() {
        let files = [vulkan_row(vulkan, 50, &texels[..50 * len]), dxgi_row(dxgi, 50, &texels)];
        let [ktx2, dds] = files.map(|file| Texture::from_bytes(&file).unwrap());
        assert_eq!(ktx2, dds, "Vulkan {vulkan}");
    }
}

#[test]
fn missing_channels_and_rare_formats_have_their_values() {
    let bump = |flags, bits, [u, v, w, q]: [u32; 4], texel: &[u8]| {
        legacy_row([flags, 0, bits, u, v, w, q], 1, texel)
    };
    let ten_bits = [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000];
    for (file, expected) in [
        (dxgi_row(56, 1, &[0xff, 0xff]), [1, 0, 0, 1]),
        (dxgi_row(41, 1, &(-9_f32).to_le_bytes()), [-9, 0, 0, 1]),
        (legacy_row([0x40, 0, 32, u32::MAX, 0, 0, 0], 1, &7_f32.to_le_bytes()), [7, 0, 0, 1]),
        (legacy_row([4, 117, 0, 0, 0, 0, 0], 1, &[0x80, 0x81]), [-1, -1, 0, 1]),
        (bump(0x4_0000, 16, [0x1f, 0x3e0, 0xfc00, 0], &[0x0f, 0xfe]), [1, -1, 1, 1]),
        (bump(0x4_0000, 32, [0xff, 0xff00, 0xff_0000, 0], &[0, 0x81, 0xff, 9]), [0, -1, 1, 1]),
        (bump(0x8_0001, 32, ten_bits, &[0xff, 0x01, 0x08, 0xc0]), [1, -1, 0, 1]),
        (vulkan_row(24, 1, &[0x7f, 0, 0x81]), [1, 0, -1, 1]),
        (vulkan_row(31, 1, &[0x7f, 0, 0x81]), [-1, 0, 1, 1]),
        (vulkan_row(45, 1, &[0x7f, 0, 0x81, 0]), [-1, 0, 1, 0]),
        (vulkan_row(84, 1, &[0, 0, 0, 0, 0xff, 0xff]), [0, 0, 1, 1]),
        (vulkan_row(85, 1, &[0, 0x80, 0, 0, 0xff, 0x7f]), [-1, 0, 1, 1]),
        (vulkan_row(90, 1, &[0, 0x40, 0, 0xc4, 0, 0]), [2, -4, 0, 1]),
    ] {
        assert_eq!(floats(&file), [expected.map(|it| it as f32)]);
    }
}

#[test]
fn every_type_and_shape_survives_each_container() {
    let [dds, ktx2] = [Container::Dds, Container::Ktx2].map(WriteOptions::new);
    for mut shape in shapes().iter().map(Texture::shape) {
        shape.levels = shape.full_levels();
        for texture in wide_textures(shape) {
            let texture = texture.with_color_space(ColorSpace::Linear);
            let tagged = texture.clone().with_color_space(ColorSpace::Srgb);
            for texture in [texture, tagged.with_alpha_mode(AlphaMode::Premultiplied)] {
                for options in [dds, dds.dx10(true), ktx2, ktx2.zstd(true)] {
                    let read = Texture::from_bytes(&texture.to_bytes(&options).unwrap()).unwrap();
                    // The legacy header cannot say that colour is linear.
                    let tag = read.color_space().unwrap_or(ColorSpace::Linear);
                    assert_eq!(read.with_color_space(tag), texture, "{options:?}");
                }
            }
        }
    }
}

#[test]
fn other_crates_read_what_we_write() {
    let mut textures = wide_textures(Shape::new(8, 4));
    for format in [Format::Bc6h, Format::Bc6hSigned, Format::Bc4Signed, Format::Bc5Signed] {
        let blocks = random_texels()[..format.encoded_len(8, 4)].to_vec();
        textures.push(Texture::from_blocks(format, blocks, 8, 4).unwrap());
    }
    // Each has its Vulkan number, the size of its type, and the qualifiers of its first sample.
    let expected = [
        (91, 2, 0),
        (92, 2, 4),
        (97, 2, 12),
        (109, 4, 12),
        (143, 1, 8),
        (144, 1, 12),
        (140, 1, 4),
        (142, 1, 4),
    ];
    assert_eq!(textures.len(), expected.len());
    for (texture, expected) in textures.iter().zip(expected) {
        for dx10 in [false, true] {
            let file = texture.to_bytes(&WriteOptions::new(Container::Dds).dx10(dx10)).unwrap();
            assert_as_dds_crate(&file, &format!("{texture:?}"));
        }
        let file = file(texture, Container::Ktx2);
        let reader = ktx2::Reader::new(&file).unwrap();
        let (header, qualifiers) = (reader.header(), file[word(&file, 48) as usize + 31] >> 4);
        assert_eq!((header.format.unwrap().value(), header.type_size, qualifiers), expected);
        assert_eq!(reader.levels().next().unwrap().data, texture.level(0).unwrap());
    }
}

#[test]
fn probing_tells_the_type() {
    let folder = tempfile::tempdir().unwrap();
    for (bytes, expected) in [
        (dxgi_row(26, 1, &[0; 4]), TexelType::Rgba16Float),
        (vulkan_row(17, 1, &[0; 2]), TexelType::Rgba16Signed),
        (radiance_samples().remove(0), TexelType::Rgba32Float),
        (exr_samples().remove(0), TexelType::Rgba32Float),
    ] {
        let path = folder.path().join("unnamed");
        std::fs::write(&path, bytes).unwrap();
        let (info, texture) =
            (Texture::probe(&path).unwrap().unwrap(), Texture::open(&path).unwrap());
        assert_eq!((info.texel_type, texture.texel_type()), (expected, expected));
        assert_eq!((info.shape, info.alpha_mode), (texture.shape(), texture.alpha_mode()));
    }
}
