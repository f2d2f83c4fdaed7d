//! The merged image of Photoshop's files.

use std::io::Write;

use crate::fixtures::Psd;
use crate::support::*;

const GREY: u16 = 1;
const INDEXED: u16 = 2;
const RGB: u16 = 3;
const CMYK: u16 = 4;

/// Reads a file of flat planes with and without compression, as PSD and as PSB, which must agree.
#[track_caller]
fn flat_texel(psd: &Psd, values: &[u8]) -> Texel {
    let sample = |value: u8| match psd.depth {
        32 => (f32::from(value) / 255.0).to_be_bytes().to_vec(),
        depth => vec![value; usize::from(depth) / 8],
    };
    let planes: Vec<_> = values.iter().map(|&value| sample(value).repeat(6)).collect();
    let read = |[large, run_length]: [bool; 2]| {
        picture(&Psd { size: (3, 2), large, run_length, ..psd.clone() }.write(&planes))
    };
    let texels = [[false; 2], [false, true], [true, false], [true; 2]].map(read).concat();
    assert_eq!(texels, [texels[0]; 24]);
    texels[0]
}

fn psd(mode: u16, depth: u16) -> Psd {
    Psd::new((3, 2), mode, depth)
}

#[test]
fn each_colour_mode_opens_at_each_depth() {
    for depth in [8, 16, 32] {
        // Floats are linear light.
        let [r, g, b] = if depth == 32 { [229, 168, 122] } else { [200, 100, 50] };
        assert_eq!(flat_texel(&psd(RGB, depth), &[200, 100, 50]), [r, g, b, 255]);
        assert_eq!(flat_texel(&psd(GREY, depth), &[200]), grey(r));
        assert_eq!(flat_texel(&psd(GREY, depth), &[200, 128]), [r, r, r, 128]);
        assert_eq!(flat_texel(&psd(CMYK, depth), &[255, 0, 200, 204]), [204, 0, 160, 255]);
    }
    let color_table = (0..768).map(|i| (i % 256 + i / 256) as u8).collect();
    let indexed = Psd { color_table, resources: vec![(1047, vec![0, 7])], ..psd(INDEXED, 8) };
    assert_eq!([6, 7].map(|index| flat_texel(&indexed, &[index])), [[6, 7, 8, 255], [7, 8, 9, 0]]);
    assert_eq!(picture(&Psd::new((3, 1), 0, 1).write(&[vec![0b1010_0000]])), [0, 255, 0].map(grey));
}

#[test]
fn every_texel_has_its_place_under_each_compression() {
    let source = texels(&noise(13, 7, 0), 0);
    let planes = [0, 1, 2, 3].map(|channel| source.iter().map(|texel| texel[channel]).collect());
    let plain = Psd::new((13, 7), RGB, 8);
    assert_eq!(picture(&plain.write(&planes)), source);
    assert_eq!(picture(&Psd { run_length: true, ..plain.clone() }.write(&planes)), source);

    let mut head = plain.write(&planes);
    let data = head.split_off(head.len() - 4 * 13 * 7);
    *head.last_mut().unwrap() = 2;
    let mut zlib = flate2::write::ZlibEncoder::new(head, flate2::Compression::default());
    zlib.write_all(&data).unwrap();
    assert_eq!(picture(&zlib.finish().unwrap()), source);
}

#[test]
fn only_the_transparency_of_layers_was_blended_over_white() {
    for depth in [8, 16] {
        let layered = |layers| Psd { layers, ..psd(RGB, depth) };
        assert_near(flat_texel(&layered(-1), &[227, 177, 152, 128]), [200, 100, 50, 128], 1);
        assert_near(flat_texel(&layered(-1), &[227, 177, 152, 128, 9]), [200, 100, 50, 128], 1);
        for saved_alpha in [layered(0), layered(2)] {
            assert_eq!(flat_texel(&saved_alpha, &[227, 177, 152, 128]), [227, 177, 152, 128]);
        }
        // No blend over white is this dark, so the writer stored straight colour.
        assert_eq!(flat_texel(&layered(-1), &[200, 100, 50, 128]), [200, 100, 50, 128]);
    }
    let spot_color = Psd { resources: vec![(1077, [&[0; 16][..], &[2]].concat())], ..psd(RGB, 8) };
    assert_eq!(flat_texel(&spot_color, &[200, 100, 50, 128]), [200, 100, 50, 255]);
}

#[test]
fn what_is_not_read_is_named_with_advice() {
    let planes = vec![vec![255; 6]; 3];
    let blank = Psd { layers: 1, resources: vec![(1057, vec![0, 0, 0, 1, 0])], ..psd(RGB, 8) };
    assert_refused(&blank.write(&planes), "Maximize Compatibility");
    assert_refused(&psd(9, 8).write(&planes), "Lab colour is not supported: convert it");
    assert_refused(&psd(RGB, 8).write(&planes[..2]), "too few channels");
    let wide = Psd { size: (4, 2), run_length: true, ..psd(RGB, 8) };
    assert_refused(&wide.write(&planes), "runs do not fit");
}
