//! The adapter's own sampler reads our blocks, and the textures made from our files.

use dxtc::{
    Codec, ColorSpace, Container, Decoding, Error, Format, Options, Quality, Texture,
    TextureOptions, WriteOptions, wgpu,
};

use crate::draw::{Painter, tolerance};
use crate::images::{assert_near, bc_formats, varied};
use crate::rig::Rig;

crate::tests! {
    BcSampler: every_format_reads_as_it_decodes,
    BcSampler: every_shape_samples_from_both_containers,
    BcSampler: the_srgb_tag_reaches_the_texture,
    Adapter: blocks_that_cannot_be_sampled_are_decoded,
    Adapter: a_texture_past_the_limits_is_an_error,
}

fn image(width: u32, height: u32, seed: u64) -> Texture {
    varied(width, height, seed).try_into().unwrap()
}

fn compress(source: &Texture, options: Options) -> Texture {
    let options = TextureOptions::new(options).color_space(ColorSpace::Linear);
    Codec::cpu().encode_texture(source, &options).unwrap()
}

/// Uploads `loaded`, and holds every image of it to `original`. Returns the format on the device.
fn check(rig: &Rig, loaded: &Texture, original: &Texture) -> wgpu::TextureFormat {
    let uploaded = rig.codec.create_texture(loaded).unwrap();
    let painter = Painter::new(rig, &uploaded, loaded.wgpu_view_dimension(), None);
    let through_srgb = u8::from(uploaded.format().is_srgb());
    let most = match original.format() {
        Some(format) if uploaded.format().is_compressed() => tolerance(rig, format),
        _ => [0; 4],
    };
    let shape = original.shape();
    for level in 0..shape.levels {
        for index in 0..shape.images(level) {
            let expected =
                Codec::cpu().decode_image(original, level, index, Decoding::Raw).unwrap();
            let most = most.map(|most| most + through_srgb);
            assert_near(&painter.sample(level, index), &expected, most, (loaded, level, index));
        }
    }
    uploaded.format()
}

fn every_format_reads_as_it_decodes(rig: &Rig) {
    let source = image(128, 96, 1);
    // hdr.rs samples the formats whose values go beyond 0 to 1.
    let others = [Format::Bc6h, Format::Bc6hSigned, Format::Bc4Signed, Format::Bc5Signed];
    for format in bc_formats().filter(|format| !others.contains(format)) {
        for &quality in Quality::ALL {
            let texture = compress(&source, Options::new(format).quality(quality));
            assert_eq!(check(rig, &texture, &texture), format.to_wgpu());
        }
    }
}

fn every_shape_samples_from_both_containers(rig: &Rig) {
    let cube = |seed| Texture::cube((seed..seed + 6).map(|seed| image(16, 16, seed))).unwrap();
    for source in [
        image(40, 12, 1),
        cube(0),
        Texture::array((0..3).map(|seed| image(20, 24, seed))).unwrap(),
        Texture::array([cube(0), cube(6)]).unwrap(),
        Texture::volume((0..5).map(|seed| image(16, 8, seed))).unwrap(),
    ] {
        for format in [Format::Dxt5, Format::Dxt1] {
            let original = compress(&source, Options::new(format));
            assert!(original.shape().levels > 4);
            for container in [Container::Dds, Container::Ktx2] {
                let file = original.to_bytes(&WriteOptions::new(container)).unwrap();
                let loaded =
                    Texture::from_bytes(&file).unwrap().with_color_space(ColorSpace::Linear);
                assert!(check(rig, &loaded, &original).is_compressed() || source.shape().depth > 1);
            }
        }
    }
}

fn the_srgb_tag_reaches_the_texture(rig: &Rig) {
    let original = Codec::cpu().encode_texture(&image(32, 32, 2), &Format::Dxt5.into()).unwrap();
    for options in
        [WriteOptions::new(Container::Ktx2), WriteOptions::new(Container::Dds).dx10(true)]
    {
        let loaded = Texture::from_bytes(&original.to_bytes(&options).unwrap()).unwrap();
        assert_eq!(check(rig, &loaded, &original), wgpu::TextureFormat::Bc3RgbaUnormSrgb);
    }
}

fn blocks_that_cannot_be_sampled_are_decoded(rig: &Rig) {
    let without_bc = Rig::open(wgpu::Features::empty(), Rig::least_limits());
    for (rig, source) in [(rig, image(9, 6, 3)), (&without_bc, image(16, 8, 4))] {
        let texture = compress(&source, Options::new(Format::Dxt5));
        assert_eq!(check(rig, &texture, &texture), wgpu::TextureFormat::Rgba8Unorm);
    }
}

fn a_texture_past_the_limits_is_an_error(rig: &Rig) {
    let error = rig.codec.create_texture(&image(2052, 4, 5)).unwrap_err();
    assert!(
        matches!(error, Error::GpuResource { .. }) && error.to_string().contains("2052x4"),
        "{error}"
    );
}
