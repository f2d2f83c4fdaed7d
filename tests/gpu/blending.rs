//! Every pair of blend factors: the shader against the CPU, and both against the adapter.

use dxtc::wgpu::{self, TextureUsages};
use dxtc::{Blend, BlendFactor, Codec, Error, Format, ImageView, Options};

use crate::draw::Painter;
use crate::images::{assert_near, assert_same, varied, view};
use crate::rig::Rig;

crate::tests! {
    Adapter: every_pair_gives_the_cpus_bytes,
    Adapter: every_pair_is_within_1_of_fixed_function_blending,
    Adapter: straight_and_premultiplied_formats_look_alike,
    Adapter: unequal_sizes_are_an_error,
}

fn every_pair() -> impl Iterator<Item = Blend> {
    let all = BlendFactor::ALL;
    let pairs =
        all.iter().flat_map(|&source| all.iter().map(move |&dest| Blend::new(source, dest)));
    let separate = [
        Blend::STRAIGHT.separate_alpha(BlendFactor::One, BlendFactor::InvSrcAlpha),
        Blend::PREMULTIPLIED.separate_alpha(BlendFactor::Constant, BlendFactor::SrcAlphaSat),
    ];
    pairs.chain(separate).map(|blend| blend.constant([250, 100, 7, 160]))
}

fn every_pair_gives_the_cpus_bytes(rig: &Rig) {
    let [texture, wider] = [varied(37, 21, 1), varied(50, 21, 2)];
    let background = ImageView::with_stride(&wider, 37, 21, 200).unwrap();
    for blend in every_pair() {
        let run = |codec: &Codec| codec.blend(view(&texture), background, &blend).unwrap();
        assert_same(&run(&rig.codec), &run(&Codec::cpu()), blend);
    }
}

fn every_pair_is_within_1_of_fixed_function_blending(rig: &Rig) {
    let [texture, background] = [3, 4].map(|seed| varied(64, 64, seed));
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let source = rig.texture(wgpu::TextureFormat::Rgba8Unorm, [64, 64, 1, 1], usage);
    rig.write(&source, 0, 0, &texture);
    let distinct: std::collections::HashSet<_> = every_pair().collect();
    for blend in distinct {
        let painter =
            Painter::new(rig, &source, wgpu::TextureViewDimension::D2, Some(blend.into()));
        let fixed = painter.draw(0, 0, Some(&background), blend.wgpu_constant());
        let ours = rig.codec.blend(view(&texture), view(&background), &blend).unwrap();
        assert_near(&ours, &fixed, [1; 4], blend);
    }
}

fn straight_and_premultiplied_formats_look_alike(rig: &Rig) {
    let glass = dxtc::image::RgbaImage::from_pixel(4, 4, [220, 90, 30, 102].into());
    let sky = dxtc::image::RgbaImage::from_pixel(4, 4, [20, 120, 240, 255].into());
    for format in [Format::Dxt2, Format::Dxt3, Format::Dxt4, Format::Dxt5] {
        let blocks = Codec::cpu().encode(view(&glass), &Options::new(format)).unwrap();
        let stored = rig.codec.decode(format, &blocks, 4, 4).unwrap();
        let stored = ImageView::new(&stored, 4, 4).unwrap();
        let over = rig.codec.blend(stored, view(&sky), &Blend::for_format(format)).unwrap();
        assert_near(&over[..3], &[100, 108, 156], [2; 4], format);
    }
}

fn unequal_sizes_are_an_error(rig: &Rig) {
    let result = rig.codec.blend(view(&varied(4, 6, 1)), view(&varied(6, 4, 1)), &Blend::STRAIGHT);
    assert!(matches!(result, Err(Error::SizeMismatch { first: (4, 6), second: (6, 4), .. })));
}
