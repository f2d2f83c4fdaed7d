// How much each channel and each texel counts in a block's error.

#import bc7/short_float
#import plane

// src/format/bc7/metric.rs explains these.
#const WEIGHTS: vec4<i32>
#const ROOTS: vec4<f32>
#const BY_ALPHA: bool

// What alpha makes of each texel's colour, when errors are weighted by alpha. Both go by alpha as a
// fraction of the block's greatest, so colour as a whole loses nothing to alpha.
struct Visibility {
    // The square of that fraction, from 0 to 127. A block whose alpha is all 0 counts in full.
    importance: Plane,
    // 1 where the fraction is about a quarter or more, and 0 elsewhere.
    visible: Plane,
}

fn find_visibility(alpha: Plane) -> Visibility {
    let most = greatest(alpha);
    let rate = floor(reciprocal(max(most, 1.0)) * 32768.0) * (1.0 / 128.0);
    let fractions = lesser(floored(alpha * rate + filled(select(0.0, 255.0, most == 0.0))), filled(255.0));
    let squares = product(fractions, fractions) + filled(510.0);
    return Visibility(floored(squares * (1.0 / 512.0)), above(fractions, 63.0));
}

// The error of storing no alpha.
fn opaque_error(alpha: Plane) -> i32 {
    let missing = filled(255.0) - alpha;
    return i32(inner(missing, missing)) * WEIGHTS.a;
}
