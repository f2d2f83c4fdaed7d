//! TIFF in each colour model, depth and layout.

use dxtc::image::ExtendedColorType;
use dxtc::image::codecs::jpeg::JpegEncoder;
use dxtc::{AlphaMode, Decoding, Format, TexelType, Texture};
use tiff::encoder::{Compression, Predictor, TiffEncoder, colortype};

use crate::fixtures::Tiff;
use crate::hdr_fixtures::stored_floats;
use crate::support::*;

/// It takes two tiles each way, and neither side is a whole number of tiles or of bytes.
const SIZE: (u32, u32) = (19, 17);

fn value(x: u32, y: u32, channel: u32) -> u8 {
    (1 + (x * 7 + y * 29 + channel * 83) % 255) as u8
}

#[track_caller]
fn assert_reads(
    tiff: &Tiff,
    sample: impl Fn(u32, u32, u32) -> u64,
    expected: impl Fn(u32, u32) -> Texel,
) {
    let expected = texels(&paint(tiff.size.0, tiff.size.1, expected), 0);
    for (number, layout) in tiff.layouts().enumerate() {
        let texture = Texture::from_bytes(&layout.write(&sample)).unwrap();
        assert!(
            decode(&texture, 0, Decoding::Straight) == expected,
            "layout {number} of {} bits",
            tiff.bits
        );
    }
}

#[test]
fn grey_and_colour_with_any_extra_samples_open_at_every_depth() {
    type Widen = fn(u8) -> u64;
    let depths: [(u32, u32, Widen); 6] = [
        (1, 8, u64::from),
        (1, 16, |value| u64::from(value) * 257),
        (1, 32, |value| u64::from(value) * 0x0101_0101),
        (3, 16, |value| half::f16::from_f32(f32::from(value) / 255.0).to_bits().into()),
        (3, 32, |value| (f32::from(value) / 255.0).to_bits().into()),
        (3, 64, |value| (f64::from(value) / 255.0).to_bits()),
    ];
    // Each case has its photometric interpretation, its extra samples and the sample of each
    // channel.
    type Samples = [Option<u32>; 4];
    let cases: [(u32, &[u32], Samples); 7] = [
        (1, &[], [Some(0), Some(0), Some(0), None]),
        (1, &[2], [0, 0, 0, 1].map(Some)),
        (1, &[0], [0, 0, 0, 1].map(Some)),
        (2, &[], [Some(0), Some(1), Some(2), None]),
        (2, &[0], [0, 1, 2, 3].map(Some)),
        (2, &[2, 0], [0, 1, 2, 3].map(Some)),
        (2, &[0, 2], [0, 1, 2, 4].map(Some)),
    ];
    for (format, bits, widen) in depths {
        for (photometric, extras, samples) in cases {
            let channels = 2 * photometric - 1 + extras.len() as u32;
            let mut tiff = Tiff::new(SIZE, photometric, channels, bits);
            tiff = tiff.tag(Tiff::SAMPLE_FORMAT, &vec![format; channels as usize]);
            if !extras.is_empty() {
                tiff = tiff.tag(Tiff::EXTRA_SAMPLES, extras);
            }
            let expected = |x, y| samples.map(|it| it.map_or(255, |channel| value(x, y, channel)));
            assert_reads(&tiff, |x, y, channel| widen(value(x, y, channel)), expected);
        }
    }
}

#[test]
fn an_unspecified_sample_of_zeros_is_padding() {
    let with = |kind| Tiff::new((2, 2), 2, 4, 8).tag(Tiff::EXTRA_SAMPLES, &[kind]);
    let sample = |_, _, channel| [200, 100, 50, 0][channel as usize];
    assert_reads(&with(0), sample, |_, _| [200, 100, 50, 255]);
    assert_reads(&with(2), sample, |_, _| [200, 100, 50, 0]);
}

#[test]
fn floats_stay_floats_unless_they_count_ink() {
    let sample = |x, _, _| [-1.0_f32, 0.5, 7.0, 1e30][x as usize].to_bits().into();
    let tiff = |photometric| Tiff::new((4, 1), photometric, 1, 32).tag(Tiff::SAMPLE_FORMAT, &[3]);
    let turned = Texture::from_bytes(&tiff(1).tag(Tiff::ORIENTATION, &[8]).write(sample)).unwrap();
    assert_eq!(turned.shape().level_size(0), (1, 4));
    assert_eq!(stored_floats(&turned), [1e30, 7.0, 0.5, -1.0].map(|it| [it, it, it, 1.0]));
    assert_reads(&tiff(0), sample, |x, _| grey([255, 127, 0, 0][x as usize]));

    let halves = Tiff::new((1, 1), 2, 4, 16).tag(Tiff::SAMPLE_FORMAT, &[3; 4]);
    let padded =
        Texture::from_bytes(&halves.write(|_, _, c| if c < 3 { 0x4400 } else { 0 })).unwrap();
    assert_eq!(padded.texel_type(), TexelType::Rgba16Float);
    assert_eq!(stored_floats(&padded), [[4.0, 4.0, 4.0, 1.0]]);
}

#[test]
fn floats_get_no_curve_in_an_8_bit_format() {
    let tiff = Tiff::new((4, 4), 2, 3, 32).tag(Tiff::SAMPLE_FORMAT, &[3; 3]);
    let file = tiff.write(|_, _, c| [0.25_f32, 0.5, 9.0][c as usize].to_bits().into());
    let texture = encode(&Texture::from_bytes(&file).unwrap(), &fast(Format::Bc7));
    assert_eq!(decode(&texture, 2, Decoding::Raw), [[64, 128, 255, 255]]);
}

#[test]
fn palettes_open_at_every_depth_and_scale() {
    for bits in [1, 2, 4, 8, 16] {
        // Writers widen 8-bit colours by 257 or by 256, or not at all.
        for scale in [257, 256, 1] {
            let entry = |index: u32, channel| u32::from(value(index, 0, channel));
            let map = (0..3).flat_map(|c| (0..1 << bits).map(move |index| entry(index, c) * scale));
            let tiff = Tiff::new(SIZE, 3, 1, bits).tag(Tiff::COLOR_MAP, &map.collect::<Vec<_>>());
            let index = |x: u32, y: u32| (x * 3001 + y * 5) % (1 << bits);
            let color =
                |x, y| [0, 1, 2, 3].map(|c| if c < 3 { value(index(x, y), 0, c) } else { 255 });
            assert_reads(&tiff, |x, y, _| index(x, y).into(), color);
        }
    }
}

#[test]
fn ink_and_short_samples_become_light() {
    assert_reads(
        &Tiff::new(SIZE, 1, 1, 4),
        |x, _, _| (x % 16).into(),
        |x, _| grey(x as u8 % 16 * 17),
    );
    assert_reads(
        &Tiff::new(SIZE, 0, 1, 1),
        |x, _, _| (x % 2).into(),
        |x, _| grey([255, 0][x as usize % 2]),
    );
    let white_is_zero = Tiff::new(SIZE, 0, 2, 8).tag(Tiff::EXTRA_SAMPLES, &[2]);
    assert_reads(&white_is_zero, |_, _, c| [55, 128][c as usize], |_, _| [200, 200, 200, 128]);
    let cmyk = Tiff::new(SIZE, 5, 5, 8).tag(Tiff::EXTRA_SAMPLES, &[2]);
    assert_reads(&cmyk, |_, _, c| [0, 255, 55, 51, 9][c as usize], |_, _| [204, 0, 160, 9]);
    let ycbcr = Tiff::new(SIZE, 6, 3, 8).tag(530, &[1, 1]);
    assert_reads(&ycbcr, |_, _, c| [124, 86, 182][c as usize], |_, _| [200, 100, 50, 255]);
}

#[test]
fn premultiplied_colour_is_multiplied_exactly_once() {
    let tiff = Tiff::new((4, 4), 2, 4, 8).tag(Tiff::EXTRA_SAMPLES, &[1]);
    let file = tiff.write(|_, _, channel| [100, 50, 25, 128][channel as usize]);
    let source = Texture::from_bytes(&file).unwrap();
    assert_eq!(source.alpha_mode(), AlphaMode::Premultiplied);
    assert_eq!(picture(&file)[0], [199, 100, 50, 128]);
    for level in 0..3 {
        assert_near(texels(&encode(&source, &fast(Format::Dxt4)), level)[0], [100, 50, 25, 128], 2);
        assert_near(
            texels(&encode(&source, &fast(Format::Dxt5)), level)[0],
            [199, 100, 50, 128],
            2,
        );
    }
    let plain = encode(&source, &fast(Format::Dxt5).uncompressed(true));
    assert_eq!(decode(&plain, 0, Decoding::Raw)[0], [199, 100, 50, 128]);
}

#[test]
fn compressed_strips_open() {
    let source = noise(40, 30, 1);
    let deflate = Compression::Deflate(Default::default());
    for (compression, predictor) in [
        (Compression::Lzw, Predictor::Horizontal),
        (deflate, Predictor::Horizontal),
        (Compression::Packbits, Predictor::None),
    ] {
        let mut file = std::io::Cursor::new(Vec::new());
        let encoder = TiffEncoder::new(&mut file).unwrap();
        let mut encoder = encoder.with_compression(compression).with_predictor(predictor);
        encoder.write_image::<colortype::RGBA8>(40, 30, source.level(0).unwrap()).unwrap();
        assert_eq!(Texture::from_bytes(file.get_ref()).unwrap(), source);
    }
}

#[test]
fn a_compressed_tile_may_end_in_a_long_run_of_padding() {
    for width in 1..16 {
        let tiff = Tiff { tiled: true, ..Tiff::new((width, 16), 1, 1, 16).tag(259, &[5]) };
        let mut file =
            tiff.write(|x, y, _| if y < 3 { u64::from(value(x, y, 0)) * 257 } else { 0 });
        // The one tile is compressed where it lies, and its length is changed to match.
        let mut encoder = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
        let packed = encoder.encode(&file[8..8 + 512]).unwrap();
        file[8..8 + packed.len()].copy_from_slice(&packed);
        let len_at = file.len() - 8;
        let file = patched(&file, &[(len_at, packed.len() as u32)]);
        let expected = paint(width, 16, |x, y| grey(if y < 3 { value(x, y, 0) } else { 0 }));
        assert!(picture(&file) == texels(&expected, 0), "{width}");
    }
}

#[test]
fn a_jpeg_strip_must_have_the_size_of_its_strip() {
    let with_frame = |width, height| {
        let (mut jpeg, greys) = (Vec::new(), vec![200; width as usize * height as usize]);
        JpegEncoder::new(&mut jpeg).encode(&greys, width, height, ExtendedColorType::L8).unwrap();
        let mut file = Tiff::new((600, 2), 1, 1, 8).tag(259, &[7]).write(|_, _, _| 0);
        file[8..8 + jpeg.len()].copy_from_slice(&jpeg);
        file
    };
    assert_eq!(picture(&with_frame(600, 2)), [grey(200); 1200]);
    assert_refused(&with_frame(608, 2), "a JPEG frame of 608x2 does not fit");
    assert_refused(&with_frame(600, 9), "a JPEG frame of 600x9 does not fit");
}

#[test]
fn what_is_not_read_is_named_with_advice() {
    for (tiff, cause) in [
        (Tiff::new(SIZE, 8, 3, 8), "Lab colour"),
        (Tiff::new(SIZE, 1, 1, 24), "24 bits a sample"),
        (Tiff::new(SIZE, 1, 1, 16).tag(Tiff::SAMPLE_FORMAT, &[2]), "signed"),
        (Tiff::new(SIZE, 6, 3, 8), "subsampled YCbCr"),
        (Tiff::new(SIZE, 1, 1, 1).tag(266, &[2]), "reversed bit order"),
        (Tiff::new(SIZE, 2, 3, 8).tag(50_706, &[1, 4, 0, 0]), "raw file"),
    ] {
        assert_refused(&tiff.write(|_, _, _| 0), cause);
        assert_refused(&tiff.write(|_, _, _| 0), "save it as PNG");
    }
    assert_refused(&Tiff::new(SIZE, 3, 1, 8).write(|_, _, _| 0), "colour map is missing");
}

#[test]
fn a_size_that_the_compressed_data_cannot_hold_is_refused_by_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tif");
    for compression in
        [Compression::Deflate(Default::default()), Compression::Lzw, Compression::Packbits]
    {
        let mut file = std::io::Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(compression);
        let mut image = encoder.new_image::<colortype::RGBA32Float>(2047, 2047).unwrap();
        image.rows_per_strip(2047).unwrap();
        image.write_data(&vec![0.0; 4 * 2047 * 2047]).unwrap();
        // Zeros pack as well as anything can, and must still open.
        let mut file = file.into_inner();
        std::fs::write(&path, &file).unwrap();
        assert_eq!(Texture::probe(&path).unwrap().unwrap().shape.width, 2047);

        let directory = word(&file, 4) as usize;
        for entry in file[directory + 2..].chunks_exact_mut(12) {
            if entry[8..] == 2047_u32.to_le_bytes() {
                entry[8..].copy_from_slice(&32_768_u32.to_le_bytes());
            }
        }
        std::fs::write(&path, &file).unwrap();
        assert!(Texture::probe(&path).unwrap_err().to_string().contains("truncated"));
        file.resize(20 << 20, 0);
        std::fs::write(&path, &file).unwrap();
        assert!(Texture::probe(&path).is_err());
    }
}

#[test]
fn associated_alpha_multiplies_the_inks_of_cmyk() {
    for layout in Tiff::new((3, 2), 5, 5, 8).tag(Tiff::EXTRA_SAMPLES, &[1]).layouts() {
        let inks = |black| layout.write(|_, _, channel| [0, 50, 100, black, 128][channel as usize]);
        assert_eq!(picture(&inks(0))[5], [255, 155, 56, 128]);
        assert_eq!(picture(&inks(64))[5], [128, 78, 28, 128]);
    }
}
