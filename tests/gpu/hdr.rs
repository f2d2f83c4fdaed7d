//! BC6H and float texels on the device: staged, recorded and uploaded.

use dxtc::wgpu::{self, Features, TextureFormat as Wgpu, TextureUsages as Usage};
use dxtc::{
    Codec, ColorSpace, Decoding, Edge, Error, Format, GpuTexels, ImageView, MipFilter, Options,
    Quality, Shape, TexelType, Texture, TextureOptions,
};
use half::f16;

use crate::draw::Painter;
use crate::images::{assert_same, random_bytes, varied, varied_halves};
use crate::on_device::{BOUND, COPIED, into_buffer};
use crate::rig::Rig;
use crate::same_bytes::check_encode;

crate::tests! {
    Adapter: hard_halves_encode_at_every_quality,
    Adapter: strips_of_every_small_size_and_within_small_limits,
    Adapter: random_blocks_decode_to_the_same_halves,
    Adapter: buffers_of_halves_with_offsets_and_strides,
    Adapter: every_float_format_is_read_as_the_cpu_converts_it,
    Adapter: missing_mips_are_filtered_as_on_the_cpu,
    Adapter: signed_values_reach_the_signed_formats,
    Adapter: texels_of_the_wrong_kind_are_errors,
    Adapter: every_type_of_texel_is_uploaded_with_its_values,
    BcSampler: a_probe_is_compressed_and_decoded_on_the_device,
    BcSampler: the_sampler_reads_every_mode_as_we_do,
    BcSampler: the_sampler_reads_the_signed_formats_as_we_do,
}

const HALF: TexelType = TexelType::Rgba16Float;
const FORMATS: [Format; 2] = [Format::Bc6h, Format::Bc6hSigned];

fn fast(format: Format) -> Options {
    Options::new(format).quality(Quality::Fast)
}

fn view(texel_type: TexelType, bytes: &[u8], (width, height): (u32, u32)) -> ImageView<'_> {
    ImageView::of_type(texel_type, bytes, width, height, bytes.len() / height as usize).unwrap()
}

fn decode(codec: &Codec, format: Format, blocks: &[u8], (width, height): (u32, u32)) -> Vec<u8> {
    let mut halves = vec![0x5a; 8 * (width * height) as usize];
    codec.decode_as(HALF, format, blocks, width, height, &mut halves).unwrap();
    halves
}

fn values(halves: &[u8]) -> impl Iterator<Item = f32> {
    halves.as_chunks().0.iter().map(|&bytes| f16::from_le_bytes(bytes).to_f32())
}

/// A texture with one level, and the same on the host.
fn filled(rig: &Rig, [width, height, layers]: [u32; 3], usage: Usage) -> (wgpu::Texture, Texture) {
    let texture = rig.texture(Wgpu::Rgba16Float, [width, height, layers, 1], usage);
    let images: Vec<_> = (0..layers).map(|i| varied_halves(width, height, i.into())).collect();
    (0..).zip(&images).for_each(|(layer, image)| rig.write(&texture, 0, layer, image));
    let mut shape = Shape::new(width, height);
    shape.layers = layers;
    (texture, Texture::from_texels(HALF, shape, vec![images.concat()]).unwrap())
}

/// The blocks that the CPU makes of a texture, as a buffer holds them.
fn all_levels(source: &Texture, options: &TextureOptions) -> Vec<u8> {
    let whole = Codec::cpu().encode_texture(source, options).unwrap();
    (0..whole.shape().levels).flat_map(|level| whole.level(level).unwrap()).copied().collect()
}

fn hard_halves_encode_at_every_quality(rig: &Rig) {
    let halves = varied_halves(253, 198, 1);
    for (format, &quality) in
        FORMATS.iter().flat_map(|&it| Quality::ALL.iter().map(move |q| (it, q)))
    {
        let options = Options::new(format).quality(quality);
        check_encode(&rig.codec, view(HALF, &halves, (253, 198)), &options);
    }
}

fn strips_of_every_small_size_and_within_small_limits(rig: &Rig) {
    let options = fast(Format::Bc6hSigned);
    for (width, height) in (1..=9).flat_map(|width| (1..=5).map(move |height| (width, height))) {
        let stride = 8 * width as usize + height as usize;
        let bytes = random_bytes(1 + stride * height as usize, width.into());
        let unaligned = ImageView::of_type(HALF, &bytes[1..], width, height, stride).unwrap();
        check_encode(&rig.codec, unaligned, &options);
    }
    let (_, source) = filled(rig, [301, 262, 2], BOUND);
    let expected = Codec::cpu().encode_texture(&source, &options.into()).unwrap();
    assert_eq!(expected.shape().levels, 9);
    let cramped = rig.cramped();
    for codec in [&rig.codec, &cramped[0].codec, &cramped[1].codec] {
        assert!(codec.encode_texture(&source, &options.into()).unwrap() == expected);
    }
}

fn random_blocks_decode_to_the_same_halves(rig: &Rig) {
    let cramped = rig.cramped();
    for (rig, size) in
        [(rig, (1022, 511)), (rig, (1, 1)), (&cramped[0], (203, 50)), (&cramped[1], (5001, 6))]
    {
        for format in FORMATS {
            let blocks = random_bytes(format.encoded_len(size.0, size.1), 7);
            let expected = decode(&Codec::cpu(), format, &blocks, size);
            assert_same(&decode(&rig.codec, format, &blocks, size), &expected, (format, size));
        }
    }
}

fn buffers_of_halves_with_offsets_and_strides(rig: &Rig) {
    let (cramped, options) = (rig.cramped(), fast(Format::Bc6h));
    for rig in [rig, &cramped[0], &cramped[1]] {
        for (width, height) in [(1, 1), (2, 7), (7, 2), (103, 149), (1501, 3), (701, 9)] {
            let stride = 8 * width + 12;
            let mut bytes = random_bytes(260 + (stride * height) as usize, 1);
            let image = ImageView::of_type(HALF, &bytes[260..], width, height, stride as usize);
            let blocks = Codec::cpu().encode(image.unwrap(), &options).unwrap();

            let (of_texels, of_blocks) = (rig.storage(&bytes), rig.storage(&blocks));
            let texels = GpuTexels::buffer_of(HALF, of_texels.slice(260..), width, height, stride);
            assert_same(&into_buffer(rig, texels.clone(), blocks.len(), &options), &blocks, width);
            rig.run(|encoder| rig.codec.record_decode(encoder, Format::Bc6h, &of_blocks, texels))
                .unwrap();
            let decoded = decode(&Codec::cpu(), Format::Bc6h, &blocks, (width, height));
            let rows = decoded.chunks(8 * width as usize);
            for (line, row) in bytes[260..].chunks_mut(stride as usize).zip(rows) {
                line[..row.len()].copy_from_slice(row);
            }
            assert_same(&rig.read_buffer(&of_texels), &bytes, (width, height));
        }
    }
}

/// The RGBA that a texel of a float format stands for.
fn unpack(format: Wgpu, texel: &[u8]) -> [f32; 4] {
    let word = || u32::from_le_bytes(texel.try_into().unwrap());
    let stored: Vec<f32> = match format {
        Wgpu::R16Float | Wgpu::Rg16Float | Wgpu::Rgba16Float => values(texel).collect(),
        Wgpu::Rg11b10Ufloat => [word() << 4 & 0x7ff0, word() >> 7 & 0x7ff0, word() >> 17 & 0x7fe0]
            .map(|bits| f16::from_bits(bits as u16).to_f32())
            .into(),
        Wgpu::Rgb9e5Ufloat => [0, 9, 18]
            .map(|at| (word() >> at & 511) as f32 * 2_f32.powi((word() >> 27) as i32 - 24))
            .into(),
        _ => bytemuck::pod_collect_to_vec(texel),
    };
    std::array::from_fn(|c| stored.get(c).copied().unwrap_or(f32::from(c == 3)))
}

/// A float that is hard to round to a half: a tie or the next to one, at any exponent that a half
/// has and a few more, or else any bits at all.
fn hard_float(random: &mut fastrand::Rng) -> [u8; 4] {
    let tie = (random.u32(..) | 1) << random.u32(12..24) & 0x7f_ffff;
    let bits = (random.u32(99..145) << 23 | tie) + random.u32(..3) - 1;
    let bits = if random.u8(..8) == 0 { random.u32(..) } else { bits };
    (bits | random.u32(..2) << 31).to_le_bytes()
}

/// Each block is flat, which an encoder keeps closely enough for a misrounded value to show.
fn every_float_format_is_read_as_the_cpu_converts_it(rig: &Rig) {
    let (size, mut random) = ((254, 127), fastrand::Rng::with_seed(1));
    let halves = [Wgpu::R16Float, Wgpu::Rg16Float, Wgpu::Rgba16Float];
    let packed = [Wgpu::Rg11b10Ufloat, Wgpu::Rgb9e5Ufloat];
    let singles = [Wgpu::R32Float, Wgpu::Rg32Float, Wgpu::Rgba32Float];
    for stored in halves.into_iter().chain(packed).chain(singles) {
        let len = stored.block_copy_size(None).unwrap() as usize;
        let colors: Vec<u8> = match singles.contains(&stored) {
            true => (0..512 * len).flat_map(|_| hard_float(&mut random)).collect(),
            false => random_bytes(2048 * len, 2),
        };
        let color = |i: usize| &colors[(i / 254 / 4 * 64 + i % 254 / 4) * len..][..len];
        let bytes: Vec<u8> = (0..254 * 127).flat_map(color).copied().collect();
        let floats: Vec<f32> = bytes.chunks(len).flat_map(|texel| unpack(stored, texel)).collect();
        let texture = rig.texture(stored, [size.0, size.1, 1, 1], BOUND);
        rig.write(&texture, 0, 0, &bytes);
        for options in FORMATS.map(fast) {
            let image = ImageView::from_floats(&floats, size.0, size.1).unwrap();
            let expected = Codec::cpu().encode(image, &options).unwrap();
            let blocks = into_buffer(rig, &texture, expected.len(), &options);
            assert_same(&blocks, &expected, (stored, options));
        }
    }
}

fn missing_mips_are_filtered_as_on_the_cpu(rig: &Rig) {
    let sources = [([128, 64, 1], BOUND), ([75, 41, 3], BOUND | COPIED), ([3, 50, 1], COPIED)];
    for (texture, source) in sources.map(|(size, usage)| filled(rig, size, usage)) {
        for (options, &kernel) in
            FORMATS.iter().flat_map(|&it| MipFilter::ALL.iter().map(move |k| (fast(it), k)))
        {
            for edge in [Edge::Clamp, Edge::Wrap] {
                let on_host = TextureOptions::new(options).mip_filter(kernel).edge(edge);
                let expected = all_levels(&source, &on_host);
                let texels = GpuTexels::from(&texture).mip_levels(u32::MAX).mip_filter(kernel);
                let blocks = into_buffer(rig, texels.edge(edge), expected.len(), &options);
                assert_same(&blocks, &expected, (source.shape(), options, kernel, edge));
            }
        }
    }
}

fn signed_values_reach_the_signed_formats(rig: &Rig) {
    let (size, options) = ((256, 64), fast(Format::Bc5Signed));
    let flat = |i: usize| (i / 2 % 256 / 4 + i / 2048 * 64 + i % 2 * 77) as u16;
    let snorm: Vec<u8> = (0..2 * 256 * 64).map(|i| flat(i) as u8).collect();
    let halves: Vec<u8> =
        (0..2 * 256 * 64).flat_map(|i| flat(i).wrapping_mul(61).to_le_bytes()).collect();
    let of_snorm = snorm.iter().map(|&byte| f32::from(byte.cast_signed()) / 127.0).collect();
    let of_halves: Vec<f32> = values(&halves).collect();
    for (stored, bytes, pairs) in
        [(Wgpu::Rg8Snorm, &snorm, of_snorm), (Wgpu::Rg16Float, &halves, of_halves)]
    {
        let floats: Vec<f32> = pairs.chunks(2).flat_map(|it| [it[0], it[1], 0.0, 1.0]).collect();
        let source = Texture::from_floats(&floats, size.0, size.1).unwrap();
        // The device rounds the values to bytes first.
        let base = TextureOptions::new(options).mips(dxtc::Mips::Count(1));
        let expected =
            all_levels(&Codec::cpu().mip_chain(&source, &base).unwrap(), &options.into());
        let texture = rig.texture(stored, [size.0, size.1, 1, 1], BOUND);
        rig.write(&texture, 0, 0, bytes);
        let texels = GpuTexels::from(&texture).mip_levels(u32::MAX);
        assert_same(&into_buffer(rig, texels, expected.len(), &options), &expected, stored);
    }
}

fn texels_of_the_wrong_kind_are_errors(rig: &Rig) {
    let (blocks, other) = (rig.storage(&[0; 64]), rig.storage(&[0; 1024]));
    let [bytes, singles] = [Wgpu::Rgba8Unorm, Wgpu::Rgba32Float]
        .map(|it| rig.texture(it, [8, 8, 1, 1], BOUND | COPIED));
    let rows = |texel_type, stride| GpuTexels::buffer_of(texel_type, other.slice(..), 8, 8, stride);
    rig.run(|encoder| {
        for (texels, format, words) in [
            ((&bytes).into(), Format::Bc6h, "bc6h needs a float format"),
            (rows(TexelType::Rgba8, 32), Format::Bc6h, "holds rgba8, but bc6h needs rgba16f"),
            (rows(HALF, 64), Format::Bc7, "holds rgba16f, but bc7 needs rgba8"),
            (rows(HALF, 60), Format::Bc6h, "stride of 60"),
        ] {
            let error =
                rig.codec.record_encode(encoder, texels, &blocks, &fast(format)).unwrap_err();
            assert!(error.to_string().contains(words), "`{error}` does not say `{words}`");
        }
        for target in [&bytes, &singles] {
            let error =
                rig.codec.record_decode(encoder, Format::Bc6h, &blocks, target).unwrap_err();
            assert!(matches!(error, Error::GpuResource { .. }));
            assert!(error.to_string().contains("not Rgba16Float"), "{error}");
        }
    });
}

/// Uploads a texture, and holds what the sampler reads of it to within `most` of its values, beyond
/// the rounding to halves. Returns the format on the device.
fn check_upload(rig: &Rig, texture: &Texture, most: f32) -> Wgpu {
    let uploaded = rig.codec.create_texture(texture).unwrap();
    let painter = Painter::of_halves(rig, &uploaded, texture.wgpu_view_dimension());
    for level in 0..texture.shape().levels {
        let expected = Codec::cpu().decode_float_image(texture, level, 0, Decoding::Raw).unwrap();
        for (i, (read, &value)) in values(&painter.sample(level, 0)).zip(&*expected).enumerate() {
            let slack = if f16::from_f32(value).to_f32() == value {
                0.0
            } else {
                value.abs() / 1000.0 + 1e-7
            };
            // A render target may hold infinity as its greatest finite value.
            let [read, value] = [read, value].map(|it| it.clamp(-65504.0, 65504.0));
            assert!(
                (read - value).abs() <= most + slack,
                "{texture:?} at {i}: {read}, not {value}"
            );
        }
    }
    uploaded.format()
}

fn every_type_of_texel_is_uploaded_with_its_values(_: &Rig) {
    let wanted = Features::TEXTURE_FORMAT_16BIT_NORM | Features::FLOAT32_FILTERABLE;
    let offered = wanted & crate::rig::find_adapter().unwrap().features();
    let floats: Vec<f32> = (0..4 * 12 * 8).map(|i| (i as f32 - 150.3).powi(3) / 77.0).collect();
    let source = Texture::from_floats(&floats, 12, 8).unwrap();
    let texels = |texel_type, mask: u8| {
        let bytes = random_bytes(8 * 12 * 8, 1).into_iter().map(|byte| byte & mask).collect();
        let texture = Texture::from_texels(texel_type, Shape::new(12, 8), vec![bytes]).unwrap();
        texture.with_color_space(ColorSpace::Linear)
    };
    for features in [Features::empty(), offered] {
        let rig = &Rig::open(features, Rig::least_limits());
        let float = if features.contains(Features::FLOAT32_FILTERABLE) {
            Wgpu::Rgba32Float
        } else {
            Wgpu::Rgba16Float
        };
        let norm =
            |own| if features.contains(Features::TEXTURE_FORMAT_16BIT_NORM) { own } else { float };
        assert_eq!(check_upload(rig, &source, 0.0), float);
        assert_eq!(check_upload(rig, &texels(HALF, 0xfb), 0.0), Wgpu::Rgba16Float);
        assert_eq!(
            check_upload(rig, &texels(TexelType::Rgba16, 255), 0.0),
            norm(Wgpu::Rgba16Unorm)
        );
        assert_eq!(
            check_upload(rig, &texels(TexelType::Rgba16Signed, 255), 0.0),
            norm(Wgpu::Rgba16Snorm)
        );
        let srgb = texels(TexelType::Rgba16, 255).with_color_space(ColorSpace::Srgb);
        assert_eq!(rig.codec.create_texture(&srgb).unwrap().format(), Wgpu::Rgba8UnormSrgb);
        for format in FORMATS.into_iter().chain([Format::Bc4Signed, Format::Bc5Signed]) {
            let blocks = random_bytes(format.encoded_len(12, 8), 2);
            let texture = Texture::from_blocks(format, blocks, 12, 8).unwrap();
            assert_eq!(check_upload(rig, &texture, 0.0), Wgpu::Rgba16Float);
        }
    }
}

fn a_probe_is_compressed_and_decoded_on_the_device(rig: &Rig) {
    // OpenGL reads no cube, and fills no narrow level.
    let (size, levels) = if rig.is_gl() { ([128, 32, 2], 2) } else { ([32, 32, 6], 6) };
    let (texture, source) = filled(rig, size, BOUND | COPIED);
    let (size, options) = ([size[0], size[1], size[2], levels], fast(Format::Bc6h));
    let expected = Codec::cpu().encode_texture(&source, &options.into()).unwrap();
    let target = rig.texture(Format::Bc6h.to_wgpu(), size, BOUND | COPIED);
    rig.run(|encoder| rig.codec.record_encode(encoder, &texture, &target, &options)).unwrap();
    let back = rig.texture(Wgpu::Rgba16Float, size, COPIED);
    let decoding =
        rig.run(|encoder| rig.codec.record_decode(encoder, Format::Bc6h, &target, &back));
    assert_eq!(decoding.is_ok(), !rig.is_gl(), "{decoding:?}");

    let painter = Painter::of_halves(rig, &target, wgpu::TextureViewDimension::D2Array);
    for (level, layer) in (0..levels).flat_map(|level| (0..size[2]).map(move |it| (level, it))) {
        let blocks = expected.image(level, layer).unwrap();
        let halves =
            decode(&Codec::cpu(), Format::Bc6h, blocks, expected.shape().level_size(level));
        assert_same(&painter.sample(level, layer), &halves, ("sampled", level, layer));
        if decoding.is_ok() {
            assert_same(&rig.read_texture(&target, level, layer), blocks, (level, layer));
            assert_same(&rig.read_texture(&back, level, layer), &halves, (level, layer));
        }
    }
}

fn the_sampler_reads_every_mode_as_we_do(rig: &Rig) {
    for format in FORMATS {
        let blocks = random_bytes(format.encoded_len(256, 256), 3);
        let texture = Texture::from_blocks(format, blocks, 256, 256).unwrap();
        assert_eq!(check_upload(rig, &texture, 0.0), format.to_wgpu());
    }
}

fn the_sampler_reads_the_signed_formats_as_we_do(rig: &Rig) {
    let source = Texture::try_from(varied(128, 96, 1)).unwrap();
    for format in [Format::Bc4Signed, Format::Bc5Signed] {
        let texture = Codec::cpu().encode_texture(&source, &format.into()).unwrap();
        let most = f32::from(crate::draw::tolerance(rig, Format::Bc5)[0]) / 127.0;
        assert_eq!(check_upload(rig, &texture, most), format.to_wgpu());
    }
}
