// Arithmetic that gives the same result on every GPU and in the CPU twins.
//
// An f32 holds only integers below 2^24, or such a value times a power of two. Every sum and
// product is then exact, so fusing and reordering change nothing. Wherever a shader departs from
// that, a comment says why the rounding cannot matter.

// A Q15 fixed-point multiply: `a` times `b / 32768`, rounded.
fn scale(a: vec3<i32>, b: vec3<i32>) -> vec3<i32> {
    return (a * b + 0x4000) >> vec3(15u);
}

// `n / d` rounded down, for `|n| + d < 2^24` and `d >= 1`. WGSL's division is not exact, so its
// result is rounded to an estimate and then corrected. The quotient must be small enough for the
// division to be within a half of it.
fn divide(n: vec4<f32>, d: f32) -> vec4<f32> {
    let estimate = floor(n * (1.0 / d) + 0.5);
    return estimate - select(vec4(0.0), vec4(1.0), estimate * d > n);
}

// `n / d` as a Q15 fraction, rounded, and capped at 32767.
fn fraction(n: f32, d: f32) -> f32 {
    return min(divide(vec4(n * 32768.0 + floor(d * 0.5)), d).x, 32767.0);
}

// The largest magnitude of the three.
fn peak(v: vec3<f32>) -> f32 {
    return max(max(abs(v.r), abs(v.g)), abs(v.b));
}
