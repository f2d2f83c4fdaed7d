//! Encodes and decodes recorded into the caller's encoder give the CPU's bytes.

use dxtc::image::RgbaImage;
use dxtc::wgpu::{self, TextureFormat as Wgpu, TextureUsages as Usage};
use dxtc::{Codec, Error, Format, GpuBlocks, GpuTexels, ImageView, Options, Quality};

use crate::draw::{Painter, tolerance};
use crate::images::{assert_near, assert_same, bc_formats, random_bytes, varied, view};
use crate::rig::Rig;

crate::tests! {
    Adapter: buffers_with_offsets_and_strides_within_any_limits,
    Adapter: every_format_and_quality_from_a_texture,
    Adapter: every_kind_of_texture_gives_its_stored_bytes,
    Adapter: levels_and_layers_pack_into_a_buffer_and_back,
    BcSampler: a_bc_texture_is_filled_with_its_mips,
    BcSampler: a_bc_texture_is_filled_and_decoded_tile_by_tile,
    BcSampler: unsuitable_resources_are_errors_that_leave_the_encoder_sound,
}

const FAST: Options = Options::new(Format::Dxt5).quality(Quality::Fast);
pub const BOUND: Usage = Usage::TEXTURE_BINDING.union(Usage::COPY_DST);
pub const COPIED: Usage = Usage::COPY_SRC.union(Usage::COPY_DST);

fn on_cpu(image: &RgbaImage, options: &Options) -> Vec<u8> {
    Codec::cpu().encode(view(image), options).unwrap()
}

fn decoded(format: Format, blocks: &[u8], like: &RgbaImage) -> Vec<u8> {
    Codec::cpu().decode(format, blocks, like.width(), like.height()).unwrap()
}

fn swap_red_and_blue(texels: &[u8]) -> Vec<u8> {
    texels.chunks(4).flat_map(|t| [t[2], t[1], t[0], t[3]]).collect()
}

/// A texture, and its images by level and then by layer.
fn filled(rig: &Rig, size: [u32; 4], usage: Usage) -> (wgpu::Texture, Vec<RgbaImage>) {
    let (texture, [width, height, layers, levels]) =
        (rig.texture(Wgpu::Rgba8Unorm, size, usage), size);
    let images = (0..levels * layers).map(|i| {
        let level = i / layers;
        let image = varied((width >> level).max(1), (height >> level).max(1), i.into());
        rig.write(&texture, level, i % layers, &image);
        image
    });
    let images = images.collect();
    (texture, images)
}

pub fn into_buffer<'a>(
    rig: &Rig,
    texels: impl Into<GpuTexels<'a>>,
    len: usize,
    options: &Options,
) -> Vec<u8> {
    let buffer = rig.storage(&vec![0; len]);
    let texels: GpuTexels<'_> = texels.into();
    rig.run(|encoder| rig.codec.record_encode(encoder, texels, &buffer, options)).unwrap();
    rig.read_buffer(&buffer)
}

fn buffers_with_offsets_and_strides_within_any_limits(rig: &Rig) {
    let cramped = rig.cramped();
    for rig in [rig, &cramped[0], &cramped[1]] {
        for (width, height) in [(1, 1), (2, 7), (7, 2), (203, 149), (1501, 9), (3001, 3)] {
            let (stride, format) =
                (4 * width + 12, [Format::Dxt5, Format::Bc4][width as usize % 3 % 2]);
            let options = Options::new(format).quality(Quality::Fast);
            let mut bytes = random_bytes(260 + (stride * height) as usize, 1);
            let image =
                ImageView::with_stride(&bytes[260..], width, height, stride as usize).unwrap();
            let blocks = Codec::cpu().encode(image, &options).unwrap();
            let padded = [&[9; 24], &blocks[..], &[9; 8]].concat();

            let (of_texels, of_blocks) = (rig.storage(&bytes), rig.storage(&vec![9; padded.len()]));
            let texels = GpuTexels::buffer(of_texels.slice(260..), width, height, stride);
            rig.run(|encoder| {
                rig.codec.record_encode(
                    encoder,
                    texels.clone(),
                    of_blocks.slice(24..),
                    &options,
                )?;
                rig.codec.record_decode(encoder, format, of_blocks.slice(24..), texels)
            })
            .unwrap();
            assert_same(&rig.read_buffer(&of_blocks), &padded, ("blocks", width, height));

            let rgba = Codec::cpu().decode(format, &blocks, width, height).unwrap();
            for (line, row) in
                bytes[260..].chunks_mut(stride as usize).zip(rgba.chunks(4 * width as usize))
            {
                line[..row.len()].copy_from_slice(row);
            }
            assert_same(&rig.read_buffer(&of_texels), &bytes, ("texels", width, height));
        }
    }
}

fn every_format_and_quality_from_a_texture(rig: &Rig) {
    let (texture, images) = filled(rig, [45, 30, 1, 1], BOUND);
    let formats = bc_formats().filter(|format| !format.texel_type().is_float());
    let formats = formats.map(|format| Options::new(format).quality(Quality::Fast));
    for options in formats.chain(Quality::ALL.iter().map(|&quality| FAST.quality(quality))) {
        let expected = on_cpu(&images[0], &options);
        assert_same(&into_buffer(rig, &texture, expected.len(), &options), &expected, options);
    }
}

fn every_kind_of_texture_gives_its_stored_bytes(rig: &Rig) {
    // BC5 keeps a flat block exactly, so each byte value shows if it is misread.
    let flat = RgbaImage::from_fn(1024, 4, |x, _| [(x / 4) as u8, !(x / 4) as u8, 0, 9].into());
    for (image, options) in
        [(flat, Options::new(Format::Bc5).quality(Quality::Fast)), (varied(70, 33, 1), FAST)]
    {
        let expected = on_cpu(&image, &options);
        for format in
            [Wgpu::Rgba8Unorm, Wgpu::Rgba8UnormSrgb, Wgpu::Bgra8Unorm, Wgpu::Bgra8UnormSrgb]
        {
            for usage in [BOUND, COPIED, BOUND | COPIED] {
                let texture = rig.texture(format, [image.width(), image.height(), 1, 1], usage);
                let is_bgra = format.remove_srgb_suffix() == Wgpu::Bgra8Unorm;
                rig.write(
                    &texture,
                    0,
                    0,
                    &if is_bgra { swap_red_and_blue(&image) } else { image.to_vec() },
                );
                let blocks = into_buffer(rig, &texture, expected.len(), &options);
                assert_same(&blocks, &expected, (format, usage, options));
            }
        }
    }
    let (image, options) = (varied(20, 10, 2), Options::new(Format::Bc4).quality(Quality::Fast));
    let red = rig.texture(Wgpu::R8Unorm, [20, 10, 1, 1], BOUND);
    rig.write(&red, 0, 0, &image.pixels().map(|texel| texel[0]).collect::<Vec<_>>());
    assert_same(&into_buffer(rig, &red, 15 * 8, &options), &on_cpu(&image, &options), "R8");
}

fn levels_and_layers_pack_into_a_buffer_and_back(rig: &Rig) {
    for (layers, usage) in [(1, BOUND), (3, BOUND | COPIED)] {
        let size = [50, 21, layers, 6];
        let (texture, images) = filled(rig, size, usage);
        let blocks: Vec<_> = images.iter().map(|image| on_cpu(image, &FAST)).collect();
        let packed = blocks.concat();
        assert_same(&into_buffer(rig, &texture, packed.len(), &FAST), &packed, size);
        let (one, expected) =
            (GpuTexels::subresource(&texture, 1, layers - 1), &blocks[2 * layers as usize - 1]);
        assert_same(&into_buffer(rig, one, expected.len(), &FAST), expected, size);

        let (buffer, target) =
            (rig.storage(&packed), rig.texture(Wgpu::Bgra8UnormSrgb, size, COPIED));
        rig.run(|encoder| rig.codec.record_decode(encoder, Format::Dxt5, &buffer, &target))
            .unwrap();
        for (i, (image, blocks)) in (0..).zip(images.iter().zip(&blocks)) {
            let texels = swap_red_and_blue(&rig.read_texture(&target, i / layers, i % layers));
            assert_same(&texels, &decoded(Format::Dxt5, blocks, image), (size, i));
        }
    }
}

fn a_bc_texture_is_filled_with_its_mips(rig: &Rig) {
    for (format, size, has_narrow_rows) in [
        (Format::Dxt5, [256, 64, 1, 9], true),
        (Format::Dxt1, [72, 20, 2, 7], true),
        (Format::Dxt5, [256, 20, 2, 3], false),
    ] {
        let (source, images) = filled(rig, size, BOUND | COPIED);
        let options = Options::new(format).quality(Quality::Fast);
        let target = rig.texture(format.to_wgpu(), size, BOUND | COPIED);
        let result =
            rig.run(|encoder| rig.codec.record_encode(encoder, &source, &target, &options));
        if rig.is_gl() && has_narrow_rows {
            assert!(result.unwrap_err().to_string().contains("OpenGL"));
            continue;
        }
        result.unwrap();
        let dimension = [wgpu::TextureViewDimension::D2, wgpu::TextureViewDimension::D2Array]
            [size[2] as usize - 1];
        let painter = Painter::new(rig, &target, dimension, None);
        for (i, image) in (0..).zip(&images) {
            let (level, layer, blocks) = (i / size[2], i % size[2], on_cpu(image, &options));
            let expected = decoded(format, &blocks, image);
            assert_near(
                &painter.sample(level, layer),
                &expected,
                tolerance(rig, format),
                (format, i),
            );
            if !rig.is_gl() {
                assert_same(&rig.read_texture(&target, level, layer), &blocks, (format, i));
            }
        }
    }
}

fn a_bc_texture_is_filled_and_decoded_tile_by_tile(rig: &Rig) {
    let rigs = rig.cramped();
    for (rig, format) in rigs.iter().flat_map(|rig| [(rig, Format::Dxt5), (rig, Format::Bc7)]) {
        let options = Options::new(format).quality(Quality::Fast);
        let (source, images) = filled(rig, [1024, 40, 1, 1], BOUND);
        let bc = rig.texture(format.to_wgpu(), [2048, 80, 1, 2], BOUND | COPIED);
        let level = GpuBlocks::subresource(&bc, 1, 0);
        rig.run(|encoder| rig.codec.record_encode(encoder, &source, level.clone(), &options))
            .unwrap();
        let expected = decoded(format, &on_cpu(&images[0], &options), &images[0]);
        let sampled = Painter::new(rig, &bc, wgpu::TextureViewDimension::D2, None).sample(1, 0);
        assert_near(&sampled, &expected, tolerance(rig, format), "sampled");

        let target = rig.texture(Wgpu::Rgba8Unorm, [1024, 40, 1, 1], COPIED);
        let result = rig.run(|encoder| rig.codec.record_decode(encoder, format, level, &target));
        if rig.is_gl() {
            assert!(result.unwrap_err().to_string().contains("OpenGL"));
        } else {
            result.unwrap();
            assert_same(&rig.read_texture(&target, 0, 0), &expected, "decoded");
        }
    }
}

fn unsuitable_resources_are_errors_that_leave_the_encoder_sound(rig: &Rig) {
    let rgba = rig.texture(Wgpu::Rgba8Unorm, [64, 8, 1, 1], BOUND);
    let bc = |format, size, usage| rig.texture(format, size, usage);
    let (buffer, other) = (rig.storage(&[0; 4096]), rig.storage(&[0; 4096]));
    let rows = |offset, width, stride| GpuTexels::buffer(other.slice(offset..), width, 8, stride);
    let uniform = rig.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 4096,
        usage: wgpu::BufferUsages::UNIFORM,
        mapped_at_creation: false,
    });
    let destroyed = rig.storage(&[0; 4096]);
    destroyed.destroy();

    rig.run(|encoder| {
        let mut refuses = |texels: GpuTexels<'_>, blocks: GpuBlocks<'_>, words: &str| {
            let error = rig.codec.record_encode(encoder, texels, blocks, &FAST).unwrap_err();
            assert!(error.to_string().contains(words), "`{error}` does not say `{words}`");
        };
        let (texels, blocks) = (|| GpuTexels::from(&rgba), || GpuBlocks::from(&buffer));
        for (target, words) in [
            (bc(Wgpu::Bc1RgbaUnorm, [64, 8, 1, 1], BOUND), "needs Bc3RgbaUnorm"),
            (bc(Wgpu::Bc3RgbaUnorm, [64, 8, 1, 1], Usage::TEXTURE_BINDING), "COPY_DST"),
            (bc(Wgpu::Bc3RgbaUnorm, [64, 4, 1, 1], BOUND), "64x8 and 64x4"),
            (bc(Wgpu::Bc3RgbaUnorm, [64, 8, 2, 1], BOUND), "the target has 2"),
        ] {
            refuses(texels(), (&target).into(), words);
        }
        for (source, words) in [
            (bc(Wgpu::Rgba8Unorm, [8, 8, 1, 1], Usage::COPY_DST), "TEXTURE_BINDING"),
            (bc(Wgpu::Rgba8Uint, [8, 8, 1, 1], BOUND), "Rgba8Uint"),
            (bc(Wgpu::Depth32Float, [8, 8, 1, 1], Usage::TEXTURE_BINDING), "Depth32Float"),
        ] {
            refuses((&source).into(), blocks(), words);
        }
        refuses(GpuTexels::subresource(&rgba, u32::MAX, 0), blocks(), "no level 4294967295");
        refuses(GpuTexels::subresource(&rgba, 0, 1), blocks(), "no layer 1");
        refuses(texels(), buffer.slice(..504).into(), "504 bytes, but 512");
        refuses(texels(), buffer.slice(4..).into(), "multiple of 8");
        refuses(texels(), (&uniform).into(), "STORAGE");
        refuses(texels(), (&destroyed).into(), "destroyed");
        refuses(rows(0, 0, 32), blocks(), "0x8");
        refuses(rows(0, 8, 28), blocks(), "stride of 28");
        refuses(rows(0, 8, 34), blocks(), "multiple of 4");
        refuses(rows(4000, 8, 32), blocks(), "96 bytes, but 256");
        refuses(rows(0, 8, 32), other.slice(2048..).into(), "texels too");

        let red = bc(Wgpu::R8Unorm, [8, 8, 1, 1], COPIED);
        for result in [
            rig.codec.record_decode(encoder, Format::Bc4, &buffer, &red),
            Codec::cpu().record_encode(encoder, &rgba, &buffer, &FAST),
            Codec::gpu().unwrap().record_encode(encoder, &rgba, &buffer, &FAST),
        ] {
            assert!(matches!(result, Err(Error::GpuResource { .. })), "{result:?}");
        }
    });
}
