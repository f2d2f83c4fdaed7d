//! OpenEXR in each layout, compression and choice of channels.

use dxtc::{AlphaMode, Error, Limits, TexelType, Texture};
use exr::meta::attribute::SampleType::{F16, F32, U32};
use exr::prelude::Compression;

use crate::hdr_fixtures::{COMPRESSIONS, Exr, exr_samples, stored_floats};
use crate::support::{assert_refused, patched};

fn open(file: &[u8]) -> Texture {
    Texture::from_bytes(file).unwrap()
}

/// Where an attribute's value starts.
fn attribute(file: &[u8], name_and_type: &str) -> usize {
    let wanted = name_and_type.replace(' ', "\0");
    file.windows(wanted.len()).position(|it| it == wanted.as_bytes()).unwrap() + wanted.len() + 5
}

#[test]
fn every_compression_and_layout_gives_the_values_of_the_data_window() {
    let (width, height) = (37, 50);
    let value = |x: usize, y: usize, channel: usize| (40 + x + 2 * y + 30 * channel) as f32 / 8.0;
    for (sample, texel_type) in [(F16, TexelType::Rgba16Float), (F32, TexelType::Rgba32Float)] {
        let exr = Exr { position: (-7, 19), ..Exr::new((width, height), "R G B A", sample) };
        for compression in COMPRESSIONS {
            let tolerance = if compression.is_lossless_for(sample) { 0.0 } else { 0.05 };
            for layout in exr.layouts(compression) {
                let texture = open(&layout.write(value));
                assert_eq!(
                    (texture.texel_type(), texture.shape().level_size(0)),
                    (texel_type, (37, 50))
                );
                for (n, &actual) in stored_floats(&texture).as_flattened().iter().enumerate() {
                    let expected = value(n / 4 % width, n / 4 / width, n % 4);
                    assert!((actual / expected - 1.0).abs() <= tolerance, "{compression}, {n}");
                }
            }
        }
    }
}

#[test]
fn channels_are_chosen_by_name() {
    for (names, expected) in [
        ("R G B", [2, 3, 4, 1]),
        ("A B G R Z", [5, 4, 3, 2]),
        ("r g b", [2, 3, 4, 1]),
        ("R G", [2, 3, 0, 1]),
        ("Y", [2, 2, 2, 1]),
        ("Y A Z", [2, 2, 2, 3]),
        ("R", [2, 2, 2, 1]),
        ("height", [2, 2, 2, 1]),
        ("N.X N.Y N.Z", [2, 3, 4, 1]),
        ("diffuse.R R G B", [3, 4, 5, 1]),
        ("Z View.AO.R View.Combined.R View.Combined.G View.Combined.B", [4, 5, 6, 1]),
    ] {
        let texture = open(&Exr::new((2, 1), names, F16).write(|_, _, c| 2.0 + c as f32));
        assert_eq!(stored_floats(&texture), [expected.map(|it| it as f32); 2], "{names}");
        let is_premultiplied = texture.alpha_mode() == AlphaMode::Premultiplied;
        assert_eq!(is_premultiplied, expected[3] != 1, "{names}");
    }
    let passes = Exr::new((1, 1), "diffuse.R gloss.R", F16).write(|_, _, _| 0.0);
    assert_refused(&passes, "the channels diffuse.R, gloss.R is not supported: save the one layer");
}

#[test]
fn mixed_types_and_odd_values_are_kept() {
    let mut exr = Exr::new((1, 1), "R G B Z", F16);
    exr.channels[3].1 = F32;
    let halves = open(&exr.write(|_, _, c| [f32::INFINITY, -2.5, f32::NAN, 0.0][c]));
    assert_eq!(halves.texel_type(), TexelType::Rgba16Float);
    let [r, g, b, _] = stored_floats(&halves)[0];
    assert!(r == f32::INFINITY && g == -2.5 && b.is_nan());

    (exr.channels[1].1, exr.channels[2].1) = (F32, U32);
    let mixed = open(&exr.write(|_, _, c| [0.25, 1e30, 70_000.0, 0.0][c]));
    assert_eq!(stored_floats(&mixed), [[0.25, 1e30, 70_000.0, 1.0]]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let file = Exr::new((4, 4), "R G B", F16).write(|_, _, _| 1.0);
    assert_refused(&patched(&file, &[(4, 0x802)]), "deep data is not supported: flatten it");
    let sampling = attribute(&file, "channels chlist") + 10;
    assert_refused(&patched(&file, &[(sampling, 4), (sampling + 4, 4)]), "subsampled");
    let mut jpeg = file.clone();
    jpeg[attribute(&file, "compression compression")] = 10;
    assert_refused(&jpeg, "HTJ2K");
}

#[test]
fn claims_and_damage_are_refused() {
    for file in exr_samples() {
        let refused = Texture::from_bytes_with(&file, &Limits::new().max_texels(18 * 26 - 1));
        assert!(matches!(refused, Err(Error::TooLarge { .. })));
        for len in 4..file.len() {
            let error = Texture::from_bytes(&file[..len]).unwrap_err();
            assert!(matches!(error, Error::Truncated { .. }), "{len} bytes: {error}");
        }
        let corner = attribute(&file, "dataWindow box2i") + 8;
        assert_refused(&patched(&file, &[(corner, 29_999), (corner + 4, 29_999)]), "truncated");
        assert_refused(&patched(&file, &[(corner, 70_000)]), "the width is 70001");
    }

    // Each of these two rows takes 8 bytes in the table, 8 in its header and 2 for its texel.
    let file = Exr::new((1, 2), "Y", F16).write(|_, _, _| 1.0);
    let table = file.len() - 36;
    assert_refused(&patched(&file, &[(table + 8, 0)]), "chunk 1 is missing");
    assert_refused(&patched(&file, &[(table + 8, table as u32 + 16)]), "chunk 1 is not where");
    assert_refused(&patched(&file, &[(table + 20, 1 << 30)]), "chunk 0 does not fit its size");

    // The second count of a DWA chunk is a length that the decompressor would allocate.
    let [dwa, ..] = Exr::new((32, 32), "Y", F16).layouts(Compression::DWAA(None));
    let file = dwa.write(|_, _, _| 1.0);
    let version = file.windows(8).position(|it| it == 2_u64.to_le_bytes()).unwrap();
    assert_refused(&patched(&file, &[(version + 12, 1 << 16)]), "does not fit its size");
}

#[test]
fn the_image_is_the_display_window() {
    let exr = Exr { position: (3, -1), ..Exr::new((4, 3), "Y", F32) };
    for layout in exr.layouts(Compression::ZIP1) {
        let file = layout.write(|x, y, _| (1 + x + 4 * y) as f32);
        let at = attribute(&file, "displayWindow box2i");
        let reds = |window: [i32; 4]| {
            let words: Vec<_> = (at..).step_by(4).zip(window.map(i32::cast_unsigned)).collect();
            stored_floats(&open(&patched(&file, &words)))
                .iter()
                .map(|it| it[0] as u8)
                .collect::<Vec<_>>()
        };
        assert_eq!(reds([1, 0, 4, 2]), [0, 0, 5, 6, 0, 0, 9, 10, 0, 0, 0, 0]);
        assert_eq!(reds([5, -2, 7, -1]), [0, 0, 0, 3, 4, 0]);
        assert_eq!(reds([50, 50, 51, 50]), [0, 0]);
    }
}

#[test]
fn the_colour_may_be_in_any_part() {
    use exr::prelude::*;
    let part = |(name, channels): &(&str, &str)| {
        let channel = |it: &str| AnyChannel::new(it, FlatSamples::F32(vec![name.len() as f32; 4]));
        let channels = AnyChannels::sort(channels.split(' ').map(channel).collect());
        Layer::new((2, 2), LayerAttributes::named(*name), Encoding::SMALL_LOSSLESS, channels)
    };
    for (parts, expected) in [
        (&[("depth", "Z"), ("Combined", "R G B")][..], 8.0),
        (&[("diffuse", "R G B"), ("rgba", "R G B")], 4.0),
        (&[("mist", "Y"), ("left", "R G B"), ("right", "R G B")], 4.0),
        (&[("a", "View.Normal.X View.Normal.Y"), ("bc", "View.Combined.R View.Combined.G")], 2.0),
    ] {
        let attributes = ImageAttributes::with_size((2, 2));
        let mut file = std::io::Cursor::new(Vec::new());
        Image::from_layers(attributes, parts.iter().map(part).collect::<Vec<_>>())
            .write()
            .to_buffered(&mut file)
            .unwrap();
        assert_eq!(stored_floats(&open(file.get_ref()))[3][0], expected, "{parts:?}");
    }
}

#[test]
fn luminance_and_chroma_become_colour() {
    let luminance = 0.2126 * 0.5 + 0.7152 * 0.125 + 0.0722 * 0.0625;
    let stored = [luminance, 0.5 / luminance - 1.0, 0.0625 / luminance - 1.0];
    let texture = open(&Exr::new((2, 2), "Y RY BY", F32).write(|_, _, channel| stored[channel]));
    crate::light::assert_close(stored_floats(&texture)[0], [0.5, 0.125, 0.0625, 1.0], 1e-4);
}

#[test]
fn a_newer_compression_is_refused_by_name() {
    let mut file = Exr::new((2, 2), "R G B", F16).write(|_, _, _| 1.0);
    let at = attribute(&file, "compression compression");
    for (code, cause) in
        [(13, "ZSTD compression is not supported"), (99, "type 99 compression is not supported")]
    {
        file[at] = code;
        assert_refused(&file, cause);
    }
}
