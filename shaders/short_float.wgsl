// Floating point that is the same everywhere, because it is never rounded.
//
// A *short* float has at most 12 significant bits, so the product of two is exact. Products are
// truncated to integers before they are added.

// Truncates to 12 significant bits.
fn shorten(value: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(value) & 0xfffff000u);
}

// `1 / shorten(value)`, truncated to 12 significant bits, for a positive value. WGSL's division is
// not exact, so its result is rounded to an estimate and then corrected.
fn reciprocal(value: f32) -> f32 {
    let divisor = shorten(value);
    let estimate = (bitcast<u32>(1.0 / divisor) + 0x800u) & 0xfffff000u;
    return bitcast<f32>(estimate - select(0u, 0x1000u, bitcast<f32>(estimate) * divisor > 1.0));
}

// The power of two that takes a value to at least `2^(bits - 1)`, and below `2^bits`. A value below
// 1 counts as 1.
fn normalizer(value: f32, bits: u32) -> f32 {
    return bitcast<f32>(((253u + bits) << 23u) - (bitcast<u32>(max(value, 1.0)) & 0x7f800000u));
}

// Shader only.

fn shorten_each(values: vec4<f32>) -> vec4<f32> {
    return bitcast<vec4<f32>>(bitcast<vec4<u32>>(values) & vec4(0xfffff000u));
}

// A Q15 fixed-point multiply: each of `a` times `b / 32768`, rounded.
fn scale_each(a: vec4<i32>, b: i32) -> vec4<i32> {
    return (a * b + 0x4000) >> vec4(15u);
}
