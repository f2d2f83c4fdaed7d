//! Wrong sizes and buffers give typed errors that carry the values.

use dxtc::Error;

use super::*;

#[test]
fn a_zero_size_is_refused() {
    assert!(matches!(ImageView::new(&[], 0, 4), Err(Error::ZeroSize { width: 0, height: 4, .. })));
    assert!(matches!(ImageView::try_from(&RgbaImage::new(3, 0)), Err(Error::ZeroSize { .. })));
    assert!(matches!(Codec::cpu().decode(Format::Dxt5, &[], 4, 0), Err(Error::ZeroSize { .. })));
}

#[test]
fn a_buffer_of_the_wrong_length_is_refused_and_left_as_it_was() {
    let lengths = |error| match error {
        Error::BufferLength { expected, actual, .. } => (expected, actual),
        other => panic!("{other}"),
    };
    let codec = Codec::cpu();
    assert_eq!(lengths(ImageView::new(&[0; 63], 4, 4).unwrap_err()), (64, 63));
    assert_eq!(lengths(ImageView::new(&[0; 65], 4, 4).unwrap_err()), (64, 65));
    assert_eq!(lengths(ImageView::with_stride(&[0; 75], 4, 4, 20).unwrap_err()), (76, 75));
    assert_eq!(lengths(codec.decode(Format::Dxt1, &[0; 16], 4, 4).unwrap_err()), (8, 16));
    let (image, mut out) = (ImageView::new(&[0; 80], 5, 4).unwrap(), [7; 16]);
    assert_eq!(
        lengths(codec.encode_into(image, &Options::default(), &mut out).unwrap_err()),
        (32, 16)
    );
    assert_eq!(
        lengths(codec.decode_into(Format::Dxt5, &[0; 16], 4, 4, &mut out).unwrap_err()),
        (64, 16)
    );
    assert_eq!(out, [7; 16]);
}

#[test]
fn sizes_that_overflow_and_rows_that_overlap_are_refused() {
    let max = u32::MAX;
    assert!(matches!(ImageView::new(&[0; 4], max, max), Err(Error::BufferLength { .. })));
    assert!(matches!(
        ImageView::with_stride(&[0; 4], 1, max, usize::MAX),
        Err(Error::BufferLength { .. })
    ));
    assert!(matches!(
        Codec::cpu().decode(Format::Dxt5, &[0; 16], max, max),
        Err(Error::BufferLength { .. })
    ));
    assert!(matches!(
        ImageView::with_stride(&[0; 64], 4, 4, 12),
        Err(Error::Stride { row: 16, .. })
    ));
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let message = "bc9".parse::<Format>().unwrap_err().to_string();
    assert!(message.contains("bc9") && message.contains("bc7"), "{message}");
}
