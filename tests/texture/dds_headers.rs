//! The faults of real DDS writers, all of which open.

use dxtc::{ColorSpace, Container, Format, Mips, Texture, WriteOptions};

use crate::support::*;

#[track_caller]
fn assert_opens_alike(file: &[u8], faults: &[(usize, u32)]) {
    let expected = Texture::from_bytes(file).unwrap();
    let mut faulty = patched(file, faults);
    assert_eq!(Texture::from_bytes(&faulty).unwrap(), expected);
    faulty.extend(b"trailing bytes");
    assert_eq!(Texture::from_bytes(&faulty).unwrap(), expected);
}

#[test]
fn flags_and_sizes_may_be_missing_or_wrong() {
    for source in shapes() {
        let file = file(&encode(&source, &fast(Format::Dxt5)), Container::Dds);
        assert_opens_alike(&file, &[(at::FLAGS, 0), (at::CAPS, 0), (at::PIXEL_FLAGS, 0)]);
        assert_opens_alike(&file, &[(at::LINEAR_SIZE, 1), (4, 24), (76, 0)]);
    }
}

#[test]
fn mip_counts_may_be_odd() {
    let with =
        |mips| file(&encode(&noise(16, 16, 0), &fast(Format::Dxt3).mips(mips)), Container::Dds);
    let base = with(Mips::Count(1));
    assert_opens_alike(&base, &[(at::MIP_COUNT, 0), (at::FLAGS, 0xa_1007)]);
    assert_opens_alike(&base, &[(at::MIP_COUNT, 0xcdcd_cdcd), (at::DEPTH, 0xcdcd_cdcd)]);
    assert_opens_alike(&with(Mips::Full), &[(at::MIP_COUNT, 6)]);
    let levels = |file: &[u8]| Texture::from_bytes(file).unwrap().shape().levels;
    assert_eq!(levels(&patched(&base, &[(at::MIP_COUNT, 5)])), 1);
    assert_eq!(levels(&with(Mips::Count(3))), 3);
}

#[test]
fn a_cube_may_be_marked_in_one_place_and_count_its_faces() {
    let dx10 = WriteOptions::new(Container::Dds).dx10(true);
    let [cube, cubes] =
        [3, 5].map(|i| encode(&shapes()[i], &fast(Format::Dxt1)).to_bytes(&dx10).unwrap());
    for fault in [(at::ARRAY_SIZE, 0), (at::ARRAY_SIZE, 6), (at::MISC, 0), (at::CAPS2, 0)] {
        assert_opens_alike(&cube, &[fault]);
    }
    assert_opens_alike(&cube, &[(at::ARRAY_SIZE, 6), (at::MISC, 0)]);
    assert_opens_alike(&cubes, &[(at::ARRAY_SIZE, 12)]);

    let six = Texture::array(vec![shapes()[3].clone(); 6]).unwrap();
    assert_eq!(Texture::from_bytes(&file(&six, Container::Dds)).unwrap().shape(), six.shape());
}

#[test]
fn masks_say_where_each_channel_is() {
    let file = file(&flat(1, 1, [0x1f, 0x84, 0x30, 0x40]), Container::Dds);
    for (flags, bits, masks, expected) in [
        (0x41, 32, [0xff00_0000, 0xff_0000, 0xff00, 0xff], [0x40, 0x30, 0x84, 0x1f]),
        (0x40, 32, [0xff_0000, 0xff00, 0xff, 0xff00_0000], [0x30, 0x84, 0x1f, 255]),
        (0x40, 24, [0xff_0000, 0xff00, 0xff, 0], [0x30, 0x84, 0x1f, 255]),
        (0x40, 16, [0xf800, 0x7e0, 0x1f, 0], [132, 130, 255, 255]),
        (0x2_0001, 16, [0xff, 0, 0, 0xff00], [0x1f, 0x1f, 0x1f, 0x84]),
    ] {
        let mut words = vec![(at::PIXEL_FLAGS, flags), (88, bits)];
        words.extend((92..).step_by(4).zip(masks));
        assert_eq!(texels(&Texture::from_bytes(&patched(&file, &words)).unwrap(), 0), [expected]);
    }
}

/// A legacy header for uncompressed texels, followed by `data`.
fn masked(size: (u32, u32), [flags, bits]: [u32; 2], masks: [u32; 4], data: &[u8]) -> Vec<u8> {
    let mut words =
        vec![(at::WIDTH, size.0), (at::HEIGHT, size.1), (at::PIXEL_FLAGS, flags), (88, bits)];
    words.extend((92..).step_by(4).zip(masks));
    [&patched(&file(&flat(1, 1, [0; 4]), Container::Dds), &words)[..128], data].concat()
}

#[test]
fn luminance_is_grey_however_it_is_declared() {
    for (flags, bits, masks, expected) in [
        (0x40, 8, [0xff, 0, 0, 0], grey(0xc8)),
        (0x41, 16, [0xff, 0, 0, 0xff00], [0xc8, 0xc8, 0xc8, 0x80]),
        (0x40, 16, [0xffff, 0, 0, 0], grey(0x80)),
        (0x41, 8, [0xf, 0, 0, 0xf0], [0x88, 0x88, 0x88, 0xcc]),
        (0x2_0001, 8, [0xff, 0, 0, 0xff00], [0xc8, 0xc8, 0xc8, 0x80]),
        (0x2_0000, 8, [0xff00_0000, 0xff00_0000, 0xff00_0000, 0], grey(0xc8)),
        (0x2_0001, 16, [0xff, 0xff, 0xff, 0xff00_0000], [0xc8, 0xc8, 0xc8, 0x80]),
        (0x40, 16, [0xff, 0xff00, 0, 0], [0xc8, 0x80, 0, 255]),
    ] {
        assert_eq!(
            picture(&masked((1, 1), [flags, bits], masks, &[0xc8, 0x80])),
            [expected],
            "{masks:x?}"
        );
    }
}

#[test]
fn the_masks_of_ten_bit_colour_are_reversed_except_by_nvidia() {
    let low_bits_set = 0xc000_03ff_u32.to_le_bytes();
    let with = |r, b| masked((1, 1), [0x41, 32], [r, 0xf_fc00, b, 0xc000_0000], &low_bits_set);
    let (red, blue) = ([[255, 0, 0, 255]], [[0, 0, 255, 255]]);
    assert_eq!(picture(&with(0x3ff0_0000, 0x3ff)), red);
    assert_eq!(picture(&with(0x3ff, 0x3ff0_0000)), blue);
    assert_eq!(picture(&patched(&with(0x3ff, 0x3ff0_0000), &[(68, word(b"NVTT", 0))])), red);
}

#[test]
fn rows_are_padded_only_where_the_length_bears_it_out() {
    // Each texel of this chain of 24-bit texels holds its level, column and row.
    let file = |(width, height): (u32, u32), levels: u32, alignment: usize, pitch: u32| {
        let mut data = Vec::new();
        for level in 0..levels {
            for y in 0..(height >> level).max(1) {
                data.extend(
                    (0..(width >> level).max(1)).flat_map(|x| [level, x, y].map(|it| it as u8)),
                );
                data.resize(data.len().next_multiple_of(alignment), 0xee);
            }
        }
        let file = masked((width, height), [0x40, 24], [0xff, 0xff00, 0xff_0000, 0], &data);
        patched(&file, &[(at::LINEAR_SIZE, pitch), (at::MIP_COUNT, levels), (at::FLAGS, 0x2_100f)])
    };
    let cases = [
        ((5, 6), 1, 4, 16),
        ((5, 6), 3, 4, 16),
        ((5, 6), 3, 4, 16 * 6),
        ((5, 6), 3, 4, 0),
        ((5, 6), 3, 32, 32),
        ((5, 6), 1, 21, 21),
        // Only the mips have rows to pad.
        ((4, 8), 4, 4, 12),
        // The pitch is padded, but the rows are not.
        ((5, 6), 3, 1, 16),
    ];
    for (size, levels, alignment, pitch) in cases {
        let expected = Texture::from_bytes(&file(size, levels, 1, 3 * size.0)).unwrap();
        assert_eq!(
            texels(&expected, 0).last(),
            Some(&[0, size.0 as u8 - 1, size.1 as u8 - 1, 255])
        );
        assert_eq!(Texture::from_bytes(&file(size, levels, alignment, pitch)).unwrap(), expected);
    }
    assert_opens_alike(&file((5, 6), 3, 4, 16), &[]);
    assert_opens_alike(&file((5, 6), 1, 1, 15), &[]);
}

#[test]
fn a2xy_is_bc5_and_nvidia_marks_srgb() {
    let with = |format| file(&encode(&noise(8, 8, 0), &fast(format)), Container::Dds);
    assert_opens_alike(&with(Format::Bc5), &[(at::FOUR_CC, word(b"A2XY", 0))]);
    let tag = |file: &[u8]| {
        let flags = word(file, at::PIXEL_FLAGS) | 0x4000_0000;
        Texture::from_bytes(&patched(file, &[(at::PIXEL_FLAGS, flags)])).unwrap().color_space()
    };
    let files = [with(Format::Dxt1), file(&noise(8, 8, 0), Container::Dds), with(Format::Bc5)];
    assert_eq!(
        files.map(|file| tag(&file)),
        [Some(ColorSpace::Srgb), Some(ColorSpace::Srgb), None]
    );
}

#[test]
fn six_cubes_that_are_cut_short_do_not_pass_for_one() {
    let six = encode(&Texture::array(vec![shapes()[3].clone(); 6]).unwrap(), &fast(Format::Dxt1));
    let (file, cube) = (file(&six, Container::Dds), six.byte_len() / 6);
    for len in [cube - 8, cube + 16, 6 * cube / 5, 2 * cube - 1] {
        assert_refused(&file[..148 + len], "truncated");
    }
}
