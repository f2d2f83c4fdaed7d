//! BC7 in files: its codes, its tags, and the values that another decoder finds.

use dxtc::{AlphaMode, ColorSpace, Container, Decoding, Format, Options, Texture, WriteOptions};

use crate::support::*;

/// The texels of all images of a level, by `bcdec_rs`.
fn by_bcdec(texture: &Texture, level: u32) -> Vec<Texel> {
    let (width, height) = texture.shape().level_size(level);
    let mut all = Vec::new();
    for index in 0..texture.shape().images(level) {
        let blocks = texture.image(level, index).unwrap().chunks(16).map(|block| {
            let mut texels = [[0; 4]; 16];
            bcdec_rs::bc7(block, texels.as_flattened_mut(), 16);
            texels
        });
        let blocks: Vec<_> = blocks.collect();
        let (width, height) = (width as usize, height as usize);
        for (x, y) in (0..width * height).map(|n| (n % width, n / width)) {
            all.push(blocks[y / 4 * width.div_ceil(4) + x / 4][y % 4 * 4 + x % 4]);
        }
    }
    all
}

#[track_caller]
fn assert_exact(texture: &Texture, name: &str) {
    assert_eq!(texture.format(), Some(Format::Bc7), "{name}");
    for level in 0..texture.shape().levels {
        assert!(texels(texture, level) == by_bcdec(texture, level), "level {level} of {name}");
    }
}

#[test]
fn bcdec_reads_every_shape_to_our_values() {
    for (number, source) in shapes().iter().enumerate() {
        let texture = encode(source, &Format::Bc7.into());
        for container in DDS_AND_KTX2 {
            let read = Texture::from_bytes(&file(&texture, container)).unwrap();
            assert_eq!(read, texture);
            assert_exact(&read, &format!("shape {number} in {container}"));
        }
    }
}

#[test]
fn both_containers_always_hold_its_tags() {
    let with_alpha = |mode| Options::new(Format::Bc7).alpha_mode(mode).into();
    for (options, dxgi, alpha, vulkan) in [
        (fast(Format::Bc7), 99, 1, 146),
        (fast(Format::Bc7).color_space(ColorSpace::Linear), 98, 1, 145),
        (fast(Format::Bc7).normal_map(true), 98, 4, 145),
        (with_alpha(AlphaMode::Premultiplied), 98, 2, 145),
        (with_alpha(AlphaMode::Data), 99, 4, 146),
    ] {
        let texture = encode(&noise(8, 8, 0), &options);
        let dds = texture.to_bytes(&WriteOptions::new(Container::Dds).dx10(false)).unwrap();
        let ktx2 = file(&texture, Container::Ktx2);
        let fields = [at::FOUR_CC, at::DXGI, at::ALPHA_MODE].map(|offset| word(&dds, offset));
        assert_eq!((fields, word(&ktx2, 12)), ([word(b"DX10", 0), dxgi, alpha], vulkan));
        for file in [dds, ktx2] {
            assert_eq!(Texture::from_bytes(&file).unwrap(), texture);
        }
    }
}

#[test]
fn typeless_and_legacy_headers_open_untagged() {
    let texture = encode(&noise(8, 8, 0), &fast(Format::Bc7));
    let dds = file(&texture, Container::Dds);
    let legacy = |code: &[u8]| {
        patched(&[&dds[..128], &dds[148..]].concat(), &[(at::FOUR_CC, word(code, 0))])
    };
    for file in [patched(&dds, &[(at::DXGI, 97)]), legacy(b"BC7L"), legacy(b"BC7\0")] {
        let read = Texture::from_bytes(&file).unwrap();
        assert_eq!((read.format(), read.color_space()), (Some(Format::Bc7), None));
        assert_eq!((read.shape(), texels(&read, 3)), (texture.shape(), texels(&texture, 3)));
    }
}

#[test]
fn premultiplied_blocks_stay_so_until_they_are_decoded_or_converted() {
    let options = Options::new(Format::Bc7).alpha_mode(AlphaMode::Premultiplied);
    let texture = encode(&flat(8, 8, [136, 0, 0, 136]), &options.into());
    assert_eq!(decode(&texture, 0, Decoding::Straight)[0], [255, 0, 0, 136]);
    let other = || fast(Format::Dxt1);
    for same in [fast(Format::Bc7), other().keep_format(true), other().auto_bc7(true)] {
        assert_eq!(encode(&texture, &same), texture);
    }
    assert_near(texels(&encode(&texture, &fast(Format::Dxt5)), 0)[0], [255, 0, 0, 136], 1);

    let dxt4 = encode(&texture, &fast(Format::Dxt4));
    assert_near(texels(&dxt4, 0)[0], [136, 0, 0, 136], 2);
    assert_near(texels(&encode(&dxt4, &options.into()), 0)[0], [136, 0, 0, 136], 2);
    assert_near(texels(&encode(&dxt4, &fast(Format::Bc7)), 0)[0], [255, 0, 0, 136], 3);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn files_of_the_corpus_decode_exactly_and_survive_each_container() {
    for name in ["bc7-simple.dds", "dx10-bc7-unorm.dds", "dx10-bc7-unorm-srgb.dds"] {
        let path = crate::corpus::folder("dds-more").join(name);
        let texture = Texture::open(&path).unwrap();
        assert_exact(&texture, name);
        let bytes = std::fs::read(&path).unwrap();
        assert!(bytes[148..].starts_with(texture.image(0, 0).unwrap()), "{name}");
        let is_srgb = texture.color_space() == Some(ColorSpace::Srgb);
        assert_eq!(is_srgb, word(&bytes, at::DXGI) == 99, "{name}");

        let kept = encode(&texture, &fast(Format::Dxt1).keep_format(true));
        let [dds, ktx2] = [Container::Dds, Container::Ktx2].map(WriteOptions::new);
        for options in [dds, ktx2, ktx2.zstd(true)] {
            let again = Texture::from_bytes(&kept.to_bytes(&options).unwrap()).unwrap();
            assert_eq!(again, texture, "{name} {options:?}");
        }
    }
}
