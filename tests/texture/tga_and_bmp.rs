//! Alpha in TGA and BMP, whose headers often misstate it.

use crate::fixtures::{bmp, tga, with_tga_attributes};
use crate::support::*;

const NO_MAP: (u8, &[u8]) = (0, &[]);
const RED: Texel = [255, 0, 0, 255];
const CLEAR_RED: Texel = [255, 0, 0, 0];

#[test]
fn the_top_bit_of_16_bit_tga_is_alpha_if_it_is_declared_and_used() {
    let (mixed, all_clear) = ([0x00, 0x7c, 0x00, 0xfc], [0x00, 0x7c, 0x00, 0x7c]);
    for declared in [1, 8] {
        assert_eq!(picture(&tga(2, 2, [16, declared], NO_MAP, &mixed)), [CLEAR_RED, RED]);
        assert_eq!(picture(&tga(2, 2, [16, declared], NO_MAP, &all_clear)), [RED; 2]);
    }
    assert_eq!(picture(&tga(2, 2, [16, 0], NO_MAP, &mixed)), [RED; 2]);
    assert_eq!(picture(&tga(2, 2, [15, 1], NO_MAP, &mixed)), [RED; 2]);
    assert_eq!(
        picture(&tga(10, 2, [16, 1], NO_MAP, &[&[1], &mixed[..]].concat())),
        [CLEAR_RED, RED]
    );
    assert_eq!(picture(&tga(1, 2, [8, 1], (16, &mixed), &[1, 0])), [RED, CLEAR_RED]);
}

#[test]
fn the_depth_of_tga_outweighs_its_count_of_alpha_bits() {
    for declared in [0, 1, 8, 15] {
        let read =
            |kind, bits, map, data: &[u8]| picture(&tga(kind, 1, [bits, declared], map, data))[0];
        assert_eq!(read(2, 24, NO_MAP, &[50, 100, 200]), [200, 100, 50, 255]);
        assert_eq!(read(10, 32, NO_MAP, &[0x80, 50, 100, 200, 128]), [200, 100, 50, 128]);
        assert_eq!(read(3, 8, NO_MAP, &[200]), grey(200));
        assert_eq!(read(3, 16, NO_MAP, &[200, 128]), [200, 200, 200, 128]);
        assert_eq!(read(1, 8, (24, &[50, 100, 200]), &[0]), [200, 100, 50, 255]);
        assert_eq!(read(9, 16, (32, &[50, 100, 200, 128]), &[0, 0, 0]), [200, 100, 50, 128]);
    }
    assert_refused(&tga(1, 1, [8, 0], (24, &[50, 100, 200]), &[1]), "outside its colour map");
}

#[test]
fn tga_may_run_from_the_right_and_say_what_alpha_is() {
    assert_eq!(picture(&tga(3, 2, [8, 0x10], NO_MAP, &[1, 2])), [2, 1].map(grey));
    let read = |bgra: Texel, kind| {
        picture(&with_tga_attributes(&tga(2, 1, [32, 8], NO_MAP, &bgra), kind))[0]
    };
    assert_eq!(read([25, 50, 100, 128], 4), [199, 100, 50, 128]);
    assert_eq!(read([0, 0, 255, 0], 3), CLEAR_RED);
    assert_eq!(read([0, 0, 255, 0], 2), RED);
    assert_eq!(read([0, 0, 255, 9], 0), [255, 0, 0, 9]);
}

#[test]
fn the_spare_byte_of_32_bit_bmp_is_alpha_unless_it_is_all_0() {
    let masks = [0xff_0000, 0xff00, 0xff];
    for (header_len, compression, masks) in [(40, 0, &[][..]), (124, 0, &[]), (40, 3, &masks)] {
        let read = |rows: &[u8]| picture(&bmp(header_len, (1, 2), [32, compression], masks, rows));
        assert_eq!(read(&[0, 0, 255, 0, 50, 100, 200, 128]), [[200, 100, 50, 128], CLEAR_RED]);
        assert_eq!(read(&[0, 0, 255, 0].repeat(2)), [RED; 2]);
    }
}

#[test]
fn a_mask_for_alpha_in_bmp_is_believed() {
    let with_mask = |header_len, compression, alpha, bgra: Texel| {
        let masks = [0xff_0000, 0xff00, 0xff, alpha];
        picture(&bmp(header_len, (1, 1), [32, compression], &masks, &bgra))[0]
    };
    for (header_len, compression) in [(56, 3), (124, 3), (40, 6)] {
        assert_eq!(with_mask(header_len, compression, 0xff00_0000, [0, 0, 255, 0]), CLEAR_RED);
        assert_eq!(with_mask(header_len, compression, 0, [0, 0, 255, 9]), RED);
    }
    // These rows of 2 bytes are padded to 4, and run from the top.
    let rows = [0x00, 0x8f, 9, 9, 0x0f, 0xf0];
    let argb4 = bmp(108, (1, -2), [16, 3], &[0xf00, 0xf0, 0xf, 0xf000], &rows);
    assert_eq!(picture(&argb4), [[255, 0, 0, 136], [0, 0, 255, 255]]);
    assert_eq!(picture(&bmp(40, (1, 1), [16, 0], &[], &[0, 0x7c])), [RED]);
}

#[test]
fn run_length_bmp_has_jumps_and_short_rows() {
    let reds = |bits: u32, commands: &[u8]| {
        let palette: Vec<_> = (1..=1 << bits).map(|index| index << 16).collect();
        let file = bmp(40, (4, -3), [bits, 8 / bits], &palette, commands);
        picture(&file).iter().map(|texel| texel[0] - 1).collect::<Vec<_>>()
    };
    // A run, a jump of one across and one down, a run past the row, and three plain indices.
    assert_eq!(
        reds(8, &[2, 5, 0, 2, 1, 1, 3, 6, 0, 0, 0, 3, 7, 8, 9, 0, 0, 1]),
        [5, 5, 0, 0, 0, 0, 0, 6, 7, 8, 9, 0]
    );
    assert_eq!(
        reds(4, &[3, 0x12, 0, 0, 0, 2, 1, 0, 0, 3, 0x34, 0x50, 0, 1]),
        [1, 2, 1, 0, 0, 3, 4, 5, 0, 0, 0, 0]
    );
    assert_refused(&bmp(40, (4, 3), [8, 1], &[0; 256], &[2, 5, 0]), "truncated");
    assert_refused(
        &bmp(40, (4, 3), [0, 5], &[], &[0; 40]),
        "BMP with a PNG inside is not supported",
    );
}
