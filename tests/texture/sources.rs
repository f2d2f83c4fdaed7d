//! Ordinary images, however they are stored, open as the clean RGBA8 file does.

use std::io::Cursor;

use dxtc::image::{DynamicImage, ImageFormat, RgbaImage};
use dxtc::{Error, Texture};
use png::{BitDepth, ColorType};

use crate::support::*;

pub const FORMATS: [ImageFormat; 8] = {
    use ImageFormat::*;
    [Png, Tga, Jpeg, Bmp, Tiff, WebP, Gif, Qoi]
};

pub fn saved(texture: &Texture, format: ImageFormat) -> Vec<u8> {
    let (width, height) = texture.shape().level_size(0);
    let image = RgbaImage::from_raw(width, height, texture.level(0).unwrap().to_vec()).unwrap();
    let mut file = Cursor::new(Vec::new());
    DynamicImage::from(image).write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn png(width: u32, data: &[u8], describe: impl FnOnce(&mut png::Info<'_>)) -> Vec<Texel> {
    let (mut info, mut file) = (png::Info::with_size(width, 1), Vec::new());
    describe(&mut info);
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_image_data(data).unwrap();
    writer.finish().unwrap();
    texels(&Texture::from_bytes(&file).unwrap(), 0)
}

#[test]
fn every_format_is_told_by_content_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    for format in FORMATS {
        let (source, tolerance) = match format {
            ImageFormat::Jpeg => (flat(13, 7, [200, 100, 50, 255]), 3),
            ImageFormat::Gif => (checker(6, [[200, 100, 50, 255], [0; 4]]), 0),
            _ => (noise(13, 7, 0), 0),
        };
        let path = folder.path().join("старый 木 1.PNG");
        std::fs::write(&path, saved(&source, format)).unwrap();
        let read = Texture::open(&path).unwrap();
        assert_eq!(read.shape(), source.shape());
        assert_eq!(Texture::probe(&path).unwrap().unwrap().shape, source.shape());
        for (read, source) in texels(&read, 0).into_iter().zip(texels(&source, 0)) {
            assert_near(read, source, tolerance);
        }
    }
}

#[test]
fn png_palettes_grey_and_gamma_give_plain_texels() {
    let palette = png(2, &[0b1000_0000], |info| {
        (info.color_type, info.bit_depth) = (ColorType::Indexed, BitDepth::One);
        info.palette = Some(vec![1, 2, 3, 4, 5, 6].into());
        info.trns = Some(vec![7].into());
    });
    assert_eq!(palette, [[4, 5, 6, 255], [1, 2, 3, 7]]);
    assert_eq!(png(1, &[9, 8], |info| info.color_type = ColorType::GrayscaleAlpha), [[9, 9, 9, 8]]);
    let gamma = png(1, &[100], |info| info.source_gamma = Some(png::ScaledFloat::new(1.0)));
    let srgb = png(1, &[100], |info| info.srgb = Some(png::SrgbRenderingIntent::Perceptual));
    assert_eq!([gamma[0], srgb[0]], [[100, 100, 100, 255]; 2]);

    let bytes: Vec<_> = (0..9000).map(|i| (i % 251) as u8).collect();
    let rgb = png(3000, &bytes, |info| info.color_type = ColorType::Rgb);
    assert!(
        rgb.iter().zip(bytes.chunks(3)).all(|(texel, rgb)| texel[..3] == *rgb && texel[3] == 255)
    );
}

#[test]
fn sixteen_bits_are_rounded() {
    for (color_type, channels) in [
        (ColorType::Grayscale, [0, 0, 0, 9]),
        (ColorType::GrayscaleAlpha, [0, 0, 0, 1]),
        (ColorType::Rgb, [0, 1, 2, 9]),
        (ColorType::Rgba, [0, 1, 2, 3]),
    ] {
        let samples: Vec<_> = (0..=u16::MAX).cycle().take(65_536 * color_type.samples()).collect();
        let bytes: Vec<_> = samples.iter().flat_map(|sample| sample.to_be_bytes()).collect();
        let read = png(65_536, &bytes, |info| {
            (info.color_type, info.bit_depth) = (color_type, BitDepth::Sixteen)
        });
        for (texel, samples) in read.into_iter().zip(samples.chunks(color_type.samples())) {
            let round =
                |c| samples.get(c).map_or(255, |&v: &u16| (f64::from(v) / 257.0).round() as u8);
            assert_eq!(texel, channels.map(round));
        }
    }
}

#[test]
fn an_interlaced_png_is_put_in_order() {
    // Of 2×2 texels, passes 1 and 6 hold one each of the top row, and pass 7 the bottom row.
    let passes = [0, 10, 0, 20, 0, 30, 40];
    let (low, high) = passes.iter().fold((1, 0), |(low, high), &b| (low + b, high + low + b));
    let mut zlib = vec![0x78, 0x01, 1, 7, 0, !7, 0xff];
    zlib.extend(passes.map(|byte| byte as u8));
    zlib.extend(u32::to_be_bytes(high << 16 | low));

    let (mut info, mut file) = (png::Info::with_size(2, 2), Vec::new());
    info.interlaced = true;
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &zlib).unwrap();
    drop(writer);
    assert_eq!(
        texels(&Texture::from_bytes(&file).unwrap(), 0),
        [10, 20, 30, 40].map(|v| [v, v, v, 255])
    );
}

#[test]
fn tga_may_be_bottom_up_run_length_or_padded_with_zero_alpha() {
    let tga = |kind: u8, descriptor: u8, data: &[u8]| {
        let header = [0, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, 32, descriptor];
        texels(&Texture::from_bytes(&[&header, data].concat()).unwrap(), 0)
    };
    assert_eq!(tga(2, 8, &[1, 2, 3, 4, 5, 6, 7, 8]), [[7, 6, 5, 8], [3, 2, 1, 4]]);
    assert_eq!(tga(10, 0x28, &[0x81, 1, 2, 3, 4]), [[3, 2, 1, 4]; 2]);
    assert_eq!(tga(10, 0, &[0x81, 1, 2, 3, 0]), [[3, 2, 1, 255]; 2]);
    assert_eq!(tga(10, 8, &[0x81, 1, 2, 3, 0]), [[3, 2, 1, 0]; 2], "declared alpha stands");
    assert_eq!(tga(2, 0x20, &[1, 2, 3, 0, 5, 6, 7, 8]), [[3, 2, 1, 0], [7, 6, 5, 8]]);
}

#[test]
fn probing_passes_over_other_files_but_not_broken_images() {
    let folder = tempfile::tempdir().unwrap();
    let probe = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        Texture::probe(folder.path().join(name))
    };
    let [png, tga] = [ImageFormat::Png, ImageFormat::Tga].map(|f| saved(&noise(4, 4, 0), f));
    assert_eq!(probe("no extension", &png).unwrap().unwrap().kind, "PNG");
    assert_eq!(probe("a.TGA", &tga).unwrap().unwrap().kind, "TGA");
    for (name, bytes) in
        [("mesh.bin", &tga[..]), ("empty", b""), ("cars.txt", b"BMW, Fiat, Honda and Volvo")]
    {
        assert_eq!(probe(name, bytes).unwrap(), None);
    }
    assert!(matches!(probe("a.png", b"").unwrap_err().without_file(), Error::NotAnImage));
    assert_eq!(Texture::probe(folder.path()).unwrap(), None);
}

#[test]
fn a_jpeg_that_we_cannot_decode_is_refused_by_name() {
    let mut file = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(8, 8).write_to(&mut file, image::ImageFormat::Jpeg).unwrap();
    let frame = file.get_ref().windows(2).position(|it| it == [0xff, 0xc0]).unwrap();
    for (at, value, name) in [(1, 0xc3, "lossless"), (1, 0xc9, "arithmetic"), (4, 12, "12 bits")] {
        let mut file = file.get_ref().clone();
        file[frame + at] = value;
        let error = Texture::from_bytes(&file).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains("not supported"), "{error}");
    }
}
