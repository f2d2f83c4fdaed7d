//! Cubes, arrays and volumes from their parts.

use dxtc::{Error, Format, Texture};

use crate::support::*;

fn numbered(count: u8) -> Vec<Texture> {
    (0..count).map(|number| flat(4, 4, [0, 0, 0, number])).collect()
}

#[test]
fn parts_keep_the_order_given() {
    for whole in
        [Texture::cube(numbered(6)), Texture::array(numbered(6)), Texture::volume(numbered(6))]
    {
        let texture = encode(&whole.unwrap(), &fast(Format::Dxt5));
        let alphas: Vec<_> = texels(&texture, 0).iter().step_by(16).map(|texel| texel[3]).collect();
        assert_eq!(alphas, [0, 1, 2, 3, 4, 5]);
    }
}

#[test]
fn compressed_parts_stay_so_unless_mixed() {
    let plain = flat(8, 8, [255, 0, 255, 255]);
    let compressed = encode(&plain, &fast(Format::Dxt1));
    let alike = Texture::array([compressed.clone(), compressed.clone()]).unwrap();
    assert_eq!((alike.format(), alike.shape().levels), (Some(Format::Dxt1), 4));
    let mixed = Texture::array([compressed, plain]).unwrap();
    assert_eq!((mixed.format(), mixed.shape().levels), (None, 1));
    assert_eq!(texels(&mixed, 0), [[255, 0, 255, 255]; 128]);
}

#[test]
fn a_part_that_does_not_fit_is_pointed_out() {
    let mut faces = numbered(6);
    faces[3] = noise(8, 8, 0);
    let error = Texture::cube(faces).unwrap_err();
    assert!(matches!(error, Error::PartMismatch { index: 3, .. }));
    assert_eq!(
        error.in_file("down.png").to_string(),
        "down.png: image 4 of the cube differs in size: it is 8x8, but the first is 4x4"
    );
    assert!(matches!(Texture::cube(vec![noise(8, 4, 0); 6]), Err(Error::PartMismatch { .. })));
    assert!(matches!(
        Texture::volume(Texture::array(numbered(2))),
        Err(Error::PartMismatch { .. })
    ));
    assert!(matches!(Texture::cube(numbered(5)), Err(Error::InvalidShape { .. })));
    assert!(matches!(Texture::array([]), Err(Error::InvalidShape { .. })));
}
