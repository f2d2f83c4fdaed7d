// How much each channel and each texel counts in a block's error.

#import plane
#import short_float

// src/format/bc7/metric.rs explains these.
#const WEIGHTS: vec4<i32>
#const ROOTS: vec4<f32>
#const BY_ALPHA: bool

// 1 for each column and each row of a block that is inside the image. The error of the padding does
// not count.
struct Inside {
    columns: vec4<f32>,
    rows: vec4<f32>,
}

// The weight of each texel's colour error, when errors are weighted by alpha. It depends on the
// texel's alpha as a fraction of the greatest in the block.
struct Visibility {
    // The square of that fraction, from 0 to 127. A block whose alpha is all 0 counts in full.
    importance: Plane,
    // The mean importance. It weights alpha's error, so that alpha does not outweigh colour.
    mean: f32,
    // 1 where the fraction is about a quarter or more, and 0 elsewhere.
    visible: Plane,
}

fn find_visibility(alpha: Plane) -> Visibility {
    let most = greatest(alpha);
    let rate = floor(reciprocal(max(most, 1.0)) * 32768.0) * (1.0 / 128.0);
    let fractions = lesser(floored(alpha * rate + filled(select(0.0, 255.0, most == 0.0))), filled(255.0));
    let importance = floored((product(fractions, fractions) + filled(510.0)) * (1.0 / 512.0));
    return Visibility(importance, floor(total(importance) * (1.0 / 16.0)), above(fractions, 63.0));
}

// The error of storing no alpha.
fn opaque_error(alpha: Plane, inside: Inside) -> i32 {
    let missing = filled(255.0) - alpha;
    return total_inside(product(missing, missing), inside) * WEIGHTS.a;
}

// Shader only.

// From a bit for each texel.
fn find_inside(bits: u32) -> Inside {
    let columns = vec3<f32>((vec3(bits) >> vec3(1u, 2u, 3u)) & vec3(1u));
    let rows = vec3<f32>((vec3(bits) >> vec3(4u, 8u, 12u)) & vec3(1u));
    return Inside(vec4(1.0, columns), vec4(1.0, rows));
}

fn total_inside(p: Plane, inside: Inside) -> i32 {
    return i32(dot(p * inside.rows, inside.columns));
}
