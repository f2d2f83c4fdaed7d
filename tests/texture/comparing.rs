//! The measures of error.

use dxtc::{Comparison, Error, ImageView, TexelType};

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

fn float_view(texels: &[[f32; 4]]) -> ImageView<'_> {
    ImageView::from_floats(texels.as_flattened(), 1, texels.len() as u32).unwrap()
}

#[test]
fn the_measures_of_light_follow_their_formulas_and_pool() {
    let source = [[100.0, 0.5, 0.01, 1.0], [0.0, 3.0, 2.0, 1.0]];
    let other = [[90.0, 0.6, 0.01, 1.0], [0.001, 3.0, 2.5, 1.0]];
    let (mut exposures, mut relative) = (0.0, 0.0);
    for (a, b) in source.iter().zip(other) {
        let pairs = [0, 1, 2].map(|c| (f64::from(a[c]), f64::from(b[c])));
        let sum =
            |term: &dyn Fn(f64, f64) -> f64| pairs.iter().map(|it| term(it.0, it.1)).sum::<f64>();
        relative += sum(&|a, b| (a - b).powi(2)) / (sum(&|a, b| a * a + b * b) + 1e-6) / 2.0;
        for stop in (-8..=8).step_by(2) {
            let shown = |value: f64| (value * 2_f64.powi(stop)).powf(1.0 / 2.2).min(1.0);
            exposures += sum(&|a, b| (shown(a) - shown(b)).powi(2)) / 54.0;
        }
    }
    let compare = |a, b| Comparison::new(float_view(a), float_view(b)).unwrap();
    let errors = compare(&source, &other);
    assert!((errors.exposures_psnr().unwrap() + 10.0 * exposures.log10()).abs() < 1e-9);
    assert!((errors.relative_psnr().unwrap() + 10.0 * relative.log10()).abs() < 1e-9);
    assert_eq!(compare(&source[..1], &other[..1]) + compare(&source[1..], &other[1..]), errors);
    assert_eq!(errors.max_color_error(), 26);
}

#[test]
fn odd_floats_are_settled_before_light_is_measured() {
    let (odd, settled) = ([[f32::NAN, f32::INFINITY, -3.0, 1.0]], [[0.0, 65_504.0, 0.0, 1.0]]);
    let errors = Comparison::new(float_view(&odd), float_view(&settled)).unwrap();
    assert_eq!([errors.exposures_psnr(), errors.relative_psnr()], [Some(f64::INFINITY); 2]);
    assert!(!errors.is_identical());
    assert!(Comparison::new(float_view(&odd), float_view(&odd)).unwrap().is_identical());

    let opposite = [[[-2.0, 0.0, 0.0, 1.0]], [[2.0, 0.0, 0.0, 1.0]]];
    let signed = Comparison::signed(float_view(&opposite[0]), float_view(&opposite[1])).unwrap();
    assert!((signed.relative_psnr().unwrap() + 3.0103).abs() < 1e-3);
}

#[test]
fn views_of_different_types_are_compared_by_value() {
    let view = |texel_type, bytes| ImageView::of_type(texel_type, bytes, 1, 1, 16).unwrap();
    let bytes = view(TexelType::Rgba8, &[255, 0, 51, 255]);
    let floats = Comparison::new(bytes, float_view(&[[1.0, 0.0, 0.2, 1.0]])).unwrap();
    assert!(floats.is_identical() && floats.relative_psnr() == Some(f64::INFINITY));

    let shorts = view(TexelType::Rgba16, &[255, 255, 1, 0, 51, 51, 255, 255]);
    let close = Comparison::new(bytes, shorts).unwrap();
    assert_eq!(
        (close.max_color_error(), close.is_identical(), close.relative_psnr()),
        (1, false, None)
    );

    let signed = view(TexelType::Rgba16Signed, &[255, 127, 1, 128, 0, 0, 255, 127]);
    let biased = view(TexelType::Rgba8, &[255, 0, 128, 255]);
    assert!(Comparison::new(signed, biased).unwrap().is_identical());
}
