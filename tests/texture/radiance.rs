//! Radiance HDR in each orientation and encoding.

use dxtc::{Error, Limits, Texture};

use crate::hdr_fixtures::{RADIANCE_RUNS, radiance, radiance_samples, stored_floats};
use crate::support::assert_refused;

fn floats(file: &[u8]) -> Vec<[f32; 4]> {
    stored_floats(&Texture::from_bytes(file).unwrap())
}

#[test]
fn all_eight_orientations_come_upright() {
    let stored: Vec<_> = (1..=6).flat_map(|n| [n, 0, 0, 136]).collect();
    for (size, expected) in [
        ("-Y 2 +X 3", [1, 2, 3, 4, 5, 6]),
        ("-Y 2 -X 3", [3, 2, 1, 6, 5, 4]),
        ("+Y 2 +X 3", [4, 5, 6, 1, 2, 3]),
        ("+Y 2 -X 3", [6, 5, 4, 3, 2, 1]),
        ("+X 3 -Y 2", [1, 3, 5, 2, 4, 6]),
        ("-X 3 -Y 2", [5, 3, 1, 6, 4, 2]),
        ("+X 3 +Y 2", [2, 4, 6, 1, 3, 5]),
        ("-X 3 +Y 2", [6, 4, 2, 5, 3, 1]),
    ] {
        let texture = Texture::from_bytes(&radiance(size, &stored)).unwrap();
        assert_eq!(texture.shape().level_size(0), (3, 2), "{size}");
        assert_eq!(stored_floats(&texture), expected.map(|n| [n as f32, 0.0, 0.0, 1.0]), "{size}");
    }
}

#[test]
fn runs_of_both_kinds_and_whole_texels_give_their_values() {
    let whole = [128, 64, 0, 129].repeat(9);
    let read = floats(&radiance("-Y 2 +X 9", &[&RADIANCE_RUNS[..], &whole].concat()));
    assert_eq!(read[1], [1.0, 20.0 / 128.0, 0.0, 1.0]);
    assert_eq!(read[3..5], [[1.0, 0.5, 0.0, 1.0], [4.0, 2.0, 0.0, 1.0]]);
    assert_eq!(read[9..], [[1.0, 0.5, 0.0, 1.0]; 9]);

    // The count is 3 + 256, and an exponent of 0 is black.
    let old = [[255, 0, 0, 255], [1, 1, 1, 3], [1, 1, 1, 1], [9, 9, 9, 0]];
    let read = floats(&radiance("-Y 1 +X 261", old.as_flattened()));
    assert_eq!(read[..260], [[255.0 * 2_f32.powi(119), 0.0, 0.0, 1.0]; 260]);
    assert_eq!(read[260], [0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn other_lines_of_the_header_are_passed_over() {
    let file = b"#?RGBE\r\n# caf\xe9\r\nEXPOSURE=2\r\n\r\n-Y  1 +X  1\r\n\x80\x80\x80\x81";
    assert_eq!(floats(file), [[1.0; 4]]);
}

#[test]
fn claims_and_damage_are_refused() {
    for file in radiance_samples() {
        let refused = Texture::from_bytes_with(&file, &Limits::new().max_texels(23));
        assert!(matches!(refused, Err(Error::TooLarge { .. })));
        for len in 10..file.len() {
            assert_refused(&file[..len], "truncated Radiance HDR");
        }
    }
    assert_refused(&radiance("-Y 30000 +X 30000", &[2, 2, 117, 48]), "needs at least 57000");
    assert_refused(&radiance("-Y 0 +X 1", &[]), "empty");
    assert_refused(&radiance("-Y 1 +Y 1", &[9; 4]), "its size");
    assert_refused(&radiance("-Y 1 +X 10", &RADIANCE_RUNS), "not the image's width");
    for count in [0, 138] {
        let row = [&RADIANCE_RUNS[..4], &[count], &RADIANCE_RUNS[5..]].concat();
        assert_refused(&radiance("-Y 1 +X 9", &row), "a run does not fit");
    }
    for row in [[1, 1, 1, 1, 9, 9, 9, 9], [9, 9, 9, 9, 1, 1, 1, 2]] {
        assert_refused(&radiance("-Y 1 +X 2", &row), "a run does not fit");
    }
    assert_refused(b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n", "32-bit_rle_xyze is not supported");
    assert_refused(&[&b"#?RADIANCE\n"[..], &vec![b'#'; 1 << 21]].concat(), "has no end");
}
