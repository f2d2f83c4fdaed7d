//! The measures of error.

use dxtc::{Comparison, Error, ImageView};

use crate::support::Texel;

fn compare(source: &[Texel], other: &[Texel]) -> dxtc::Result<Comparison> {
    let view = |texels| ImageView::new(<[Texel]>::as_flattened(texels), 1, texels.len() as u32);
    Comparison::new(view(source)?, view(other)?)
}

#[test]
fn errors_match_those_worked_by_hand_and_pool() {
    let source = [[10, 10, 10, 255], [10, 10, 10, 0], [10, 10, 10, 51]];
    let other = [[13, 10, 6, 254], [20, 10, 10, 0], [10, 15, 10, 48]];
    let errors = compare(&source, &other).unwrap();
    let psnr = |mean_square: f64| 10.0 * (255.0 * 255.0 / mean_square).log10();
    assert!((errors.color_psnr() - psnr(150.0 / 9.0)).abs() < 1e-9);
    assert!((errors.alpha_psnr() - psnr(10.0 / 3.0)).abs() < 1e-9);
    assert!((errors.visible_psnr() - psnr(26.0 / 9.0)).abs() < 1e-9);
    assert_eq!((errors.max_color_error(), errors.max_alpha_error(), errors.moved()), (10, 3, 1));

    let parts = (0..3).map(|i| compare(&source[i..=i], &other[i..=i]).unwrap());
    assert_eq!(parts.sum::<Comparison>(), errors);
    assert_eq!(compare(&source, &source).unwrap().color_psnr(), f64::INFINITY);
    assert!(matches!(compare(&source, &other[1..]), Err(Error::SizeMismatch { .. })));
}
