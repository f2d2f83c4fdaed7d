//! Tests of the filters, at every SIMD level.

mod float;

use super::*;
use crate::cpu::levels::levels;
use crate::format::TexelType;
use crate::format::mips::{Edge, FilterSpace};

#[test]
fn every_simd_level_and_the_fast_path_give_the_same_bytes() {
    let mut random = fastrand::Rng::with_seed(1);
    for curve in [Curve::Linear, Curve::Srgb, Curve::Normal, Curve::NormalXy] {
        for weight in [Weight::Equal, Weight::Alpha, Weight::Premultiplied] {
            for (width, height) in [(134, 72), (77, 19)] {
                let from = Shape::new(width, height);
                let byte = || [0, 255, random.u8(..), random.u8(..)][random.usize(..4)];
                let len = from.level_len(TexelType::Rgba8, 0) as usize;
                let mut rgba: Vec<_> = std::iter::repeat_with(byte).take(len).collect();
                // The left part has bands that are opaque, invisible and of one colour.
                for (number, texel) in (0..).zip(rgba.as_chunks_mut().0) {
                    match (number % width < 100, number / width / 18) {
                        (true, 1) => texel[3] = 255,
                        (true, 2) => texel[3] = 0,
                        (true, 3) => *texel = [200, 3, 77, 40],
                        _ => {}
                    }
                }
                for &kernel in MipFilter::ALL {
                    let space = FilterSpace { curve, weight };
                    let (filter, to) = (Filter { space, kernel, edge: Edge::Wrap }, from.level(1));
                    let new = || Resampler::new(from, to, filter);
                    // This one takes neither the fast path nor the strided taps.
                    let across = Across::new(Taps::new(width, to.width, kernel), width);
                    let down = Taps::new(height, to.height, kernel);
                    let method = Method::Separable(
                        Across { strided: None, ..across },
                        down,
                        Taps::new(1, 1, kernel),
                    );
                    let expected = Resampler { method, ..new() }.apply(&rgba).unwrap();
                    for level in levels() {
                        let actual = Resampler { level, ..new() }.apply(&rgba).unwrap();
                        assert!(actual == expected, "{level:?} {filter:?} {width}");
                    }
                }
            }
        }
    }
}
