//! The faults of real DDS writers, all of which open.

use dxtc::{Container, Format, Mips, Texture, WriteOptions};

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
