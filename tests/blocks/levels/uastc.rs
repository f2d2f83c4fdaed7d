//! UASTC's decoder gives the texels of the ASTC blocks that it converts to.

use dxtc::{Codec, ColorSpace, Format, Mips, Options, Texture, TextureOptions};

use super::levels;

#[test]
fn random_blocks_decode_as_their_astc_does() {
    let mut rng = fastrand::Rng::with_seed(8);
    let blocks: Vec<u8> = (0..128 * 128).flat_map(|_| rng.u128(..).to_le_bytes()).collect();
    let (width, height, cpu) = (509, 510, Codec::cpu());
    let source = Texture::from_blocks(Format::Uastc, blocks.clone(), width, height).unwrap();
    let options = TextureOptions::new(Options::new(Format::Astc4x4)).mips(Mips::Count(1));
    let astc = cpu.encode_texture(&source, &options.color_space(ColorSpace::Linear)).unwrap();
    for decode in [Codec::decode, Codec::decode_srgb] {
        let expected =
            decode(&cpu, Format::Astc4x4, astc.level(0).unwrap(), width, height).unwrap();
        for level in levels() {
            dxtc::force_simd_level(level);
            let texels = decode(&cpu, Format::Uastc, &blocks, width, height).unwrap();
            assert!(texels == expected, "{level:?}");
        }
    }
}

#[test]
fn a_reserved_mode_or_pattern_is_magenta() {
    // These are mode 19, pattern 30 of mode 2, pattern 11 of mode 3, and pattern 19 of mode 7.
    for bits in [0x45_u128, 0x1d | 30 << 20, 0x03 | 11 << 20, 0x07 | 19 << 20] {
        let texels = Codec::cpu().decode(Format::Uastc, &bits.to_le_bytes(), 4, 4).unwrap();
        assert_eq!(texels, [255, 0, 255, 255].repeat(16), "{bits:#x}");
    }
}
