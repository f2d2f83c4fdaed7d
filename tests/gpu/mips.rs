//! Mip chains have the CPU's bytes, whether they are uploaded or filtered on the caller's device.

use dxtc::wgpu::{TextureFormat as Wgpu, TextureUsages as Usage};
use dxtc::{
    AlphaMode, Codec, ColorSpace, Edge, Format, GpuTexels, MipFilter, Mips, Options, Quality,
    Texture, TextureOptions,
};

use crate::images::{assert_same, varied};
use crate::rig::Rig;

crate::tests! {
    Adapter: every_filter_in_every_space,
    Adapter: tall_wide_and_odd_textures_in_many_tiles,
    Adapter: a_chain_is_recorded_from_its_top_level,
    BcSampler: a_bc_texture_gets_the_levels_that_its_source_lacks,
}

const FAST: Options = Options::new(Format::Dxt5).quality(Quality::Fast);

/// Has areas that are invisible or nearly so, where the filters take other ways.
fn source(width: u32, height: u32, seed: u64) -> Texture {
    let mut image = varied(width, height, seed);
    for (x, y, texel) in image.enumerate_pixels_mut() {
        match (x / 23 + y / 17) % 5 {
            0 => texel[3] = 0,
            1 => texel[3] /= 200,
            _ => {}
        }
    }
    Texture::try_from(image).unwrap()
}

/// The block options, and whether the texels are sRGB and whether they are normals.
fn spaces() -> Vec<(Options, ColorSpace, bool)> {
    let with = |mode| FAST.alpha_mode(mode);
    let mut all: Vec<_> =
        AlphaMode::ALL.iter().map(|&it| (with(it), ColorSpace::Srgb, false)).collect();
    all.extend([
        (with(AlphaMode::Straight), ColorSpace::Linear, false),
        (with(AlphaMode::Straight), ColorSpace::Linear, true),
        (with(AlphaMode::Premultiplied), ColorSpace::Linear, true),
        (Options::new(Format::Bc5).quality(Quality::Fast), ColorSpace::Linear, true),
    ]);
    all
}

/// Compares every block with the CPU's, in the codec as well as here.
#[track_caller]
fn check(codec: &Codec, source: &Texture, options: &TextureOptions) {
    let expected = Codec::cpu().encode_texture(source, options).unwrap();
    for codec in [codec.clone(), codec.clone().with_full_check()] {
        let actual = codec.encode_texture(source, options).unwrap();
        for level in 0..expected.shape().levels {
            assert_same(
                actual.level(level).unwrap(),
                expected.level(level).unwrap(),
                (level, source.shape(), options),
            );
        }
    }
    assert_eq!(codec.work_report().cpu_blocks, 0);
}

fn every_filter_in_every_space(rig: &Rig) {
    for source in [source(288, 232, 1), source(301, 219, 2), source(2, 900, 3), source(900, 3, 4)] {
        let (shape, top) = (source.shape(), rig.storage(source.level(0).unwrap()));
        for (fit, space, is_normal) in spaces() {
            for (&filter, edge) in MipFilter::ALL.iter().zip([Edge::Clamp, Edge::Wrap, Edge::Clamp])
            {
                let options = TextureOptions::new(fit).color_space(space).normal_map(is_normal);
                let options = options.mip_filter(filter).edge(edge);
                let texture = Codec::cpu().encode_texture(&source, &options).unwrap();
                let levels = (0..texture.shape().levels).map(|it| texture.level(it).unwrap());
                let expected = levels.collect::<Vec<_>>().concat();

                let texels =
                    GpuTexels::buffer(top.slice(..), shape.width, shape.height, 4 * shape.width);
                let texels = texels.color_space(space).normal_map(is_normal).mip_levels(u32::MAX);
                let (texels, blocks) =
                    (texels.mip_filter(filter).edge(edge), rig.storage(&vec![0; expected.len()]));
                rig.run(|encoder| rig.codec.record_encode(encoder, texels, &blocks, &fit)).unwrap();
                assert_same(&rig.read_buffer(&blocks), &expected, (shape, options));
            }
        }
    }
}

fn tall_wide_and_odd_textures_in_many_tiles(rig: &Rig) {
    let array = Texture::array([source(515, 263, 3), source(515, 263, 4)]).unwrap();
    let own = Codec::gpu().unwrap();
    for source in [
        source(1030, 1043, 5),
        source(2, 40_000, 6),
        source(30_000, 3, 7),
        source(9000, 17, 8),
        array,
    ] {
        for (filter, mips) in [
            (MipFilter::Box, Mips::Full),
            (MipFilter::Lanczos, Mips::Full),
            (MipFilter::Mitchell, Mips::Count(2)),
        ] {
            let options = TextureOptions::new(FAST).mip_filter(filter).edge(Edge::Wrap).mips(mips);
            check(if filter == MipFilter::Box { &own } else { &rig.codec }, &source, &options);
        }
    }
    for cramped in rig.cramped() {
        check(&cramped.codec, &source(300, 220, 9), &FAST.into());
    }
}

fn a_chain_is_recorded_from_its_top_level(rig: &Rig) {
    let (width, height) = (75, 40);
    let source = source(width, height, 10);
    let top = source.level(0).unwrap();
    let buffer = rig.storage(top);
    let textures = [
        (Wgpu::Rgba8Unorm, Usage::TEXTURE_BINDING, ColorSpace::Linear),
        (Wgpu::Rgba8UnormSrgb, Usage::TEXTURE_BINDING, ColorSpace::Srgb),
        (Wgpu::Rgba8UnormSrgb, Usage::COPY_SRC, ColorSpace::Srgb),
    ]
    .map(|(format, usage, space)| {
        let texture = rig.texture(format, [width, height, 1, 1], usage | Usage::COPY_DST);
        rig.write(&texture, 0, 0, top);
        (texture, space)
    });
    let rows = || GpuTexels::buffer(buffer.slice(..), width, height, 4 * width);
    let plain = TextureOptions::new(FAST);
    let mut cases: Vec<_> = textures
        .iter()
        .map(|(texture, space)| (GpuTexels::from(texture), plain.clone().color_space(*space)))
        .collect();
    cases.extend([
        (rows().color_space(ColorSpace::Srgb), plain.clone()),
        (rows().normal_map(true), plain.clone().normal_map(true)),
        (
            rows().mip_filter(MipFilter::Lanczos).edge(Edge::Wrap),
            plain.color_space(ColorSpace::Linear).mip_filter(MipFilter::Lanczos).edge(Edge::Wrap),
        ),
    ]);
    for (texels, options) in cases {
        let texture = Codec::cpu().encode_texture(&source, &options).unwrap();
        let expected: Vec<_> =
            (0..7).flat_map(|level| texture.level(level).unwrap().to_vec()).collect();
        let blocks = rig.storage(&vec![0; expected.len()]);
        rig.run(|encoder| {
            rig.codec.record_encode(encoder, texels.mip_levels(u32::MAX), &blocks, &FAST)
        })
        .unwrap();
        assert_same(&rig.read_buffer(&blocks), &expected, options);
    }

    let [cramped, _] = rig.cramped();
    let (texels, blocks) = (cramped.storage(&[0; 4 * 128 * 128]), cramped.storage(&[0; 30_000]));
    let texels = GpuTexels::buffer(texels.slice(..), 128, 128, 512).mip_levels(2);
    let error = cramped
        .run(|encoder| cramped.codec.record_encode(encoder, texels, &blocks, &FAST))
        .unwrap_err();
    assert!(error.to_string().contains("the device allows 40000"), "{error}");
}

fn a_bc_texture_gets_the_levels_that_its_source_lacks(rig: &Rig) {
    let (width, height, levels) = (256, 64, if rig.is_gl() { 3 } else { 9 });
    let layers = [source(width, height, 11), source(width, height, 12)];
    let usage = Usage::TEXTURE_BINDING | Usage::COPY_DST | Usage::COPY_SRC;
    let texels = rig.texture(Wgpu::Rgba8UnormSrgb, [width, height, 2, 1], usage);
    (0..).zip(&layers).for_each(|(layer, it)| rig.write(&texels, 0, layer, it.level(0).unwrap()));
    let expected =
        Codec::cpu().encode_texture(&Texture::array(layers).unwrap(), &FAST.into()).unwrap();

    let blocks = rig.texture(Wgpu::Bc3RgbaUnormSrgb, [width, height, 2, levels], usage);
    let all: Vec<_> =
        (0..levels).flat_map(|level| expected.level(level).unwrap().to_vec()).collect();
    let buffer = rig.storage(&vec![0; all.len()]);
    rig.run(|encoder| {
        rig.codec.record_encode(encoder, &texels, &blocks, &FAST).unwrap();
        rig.codec
            .record_encode(encoder, GpuTexels::from(&texels).mip_levels(levels), &buffer, &FAST)
            .unwrap();
    });
    assert_same(&rig.read_buffer(&buffer), &all, "in a buffer");
    // OpenGL cannot read a BC texture back.
    for (level, layer) in
        (0..levels).flat_map(|level| [(level, 0), (level, 1)]).filter(|_| !rig.is_gl())
    {
        assert_same(
            &rig.read_texture(&blocks, level, layer),
            expected.image(level, layer).unwrap(),
            (level, layer),
        );
    }
}
