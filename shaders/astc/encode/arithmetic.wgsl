// Exact arithmetic on the short floats of short_float.wgsl, and the keys that rank candidates.

#import short_float

#const CANDIDATE_BITS: u32

// The key of nothing, which every candidate beats.
const NO_KEY = 0x7fffffff;
const CANDIDATE = i32((1u << CANDIDATE_BITS) - 1u);
// Each term of a predicted error is cut to this, so that four add up exactly.
const MAX_TERM = 4000000.0;
// The numbers of a vector's components.
const FOUR = vec4(0u, 1u, 2u, 3u);

// The exact product of two values, after each is cut to 12 significant bits.
fn times(a: f32, b: f32) -> f32 {
    return shorten(a) * shorten(b);
}

// The quotient, to about 11 bits. A divisor below 1 counts as 1.
fn over(a: f32, b: f32) -> f32 {
    return shorten(a) * reciprocal(max(b, 1.0));
}

// The square root of an integer below 2^22, rounded down. WGSL's is not exact, so it is corrected.
fn root(value: vec4<f32>) -> vec4<f32> {
    let estimate = round(sqrt(value));
    return estimate - select(vec4(0.0), vec4(1.0), estimate * estimate > value);
}

// Converts any integer, and drops its lowest byte if a float could not hold it exactly.
fn coarse(value: vec4<i32>) -> vec4<f32> {
    return vec4<f32>(select(value & vec4(-256), value, abs(value) < vec4(0x1000000)));
}

// A *key* has an error of 2 to 2^31 above a candidate, as a float with 9 bits of fraction. The
// least key is thus the best, whatever the order of the work.
fn make_key(error: f32, candidate: i32) -> i32 {
    return (bitcast<i32>(bitcast<u32>(error) << 3u) & ~CANDIDATE) | candidate;
}

fn key_error(key: i32) -> f32 {
    return bitcast<f32>(((key & ~CANDIDATE) >> 3u) | 0x40000000);
}

// Whether a key's error is at most this many 16ths of the best one's.
fn is_within(key: i32, best: i32, margin: f32) -> bool {
    return key != NO_KEY && key_error(key) * 16.0 <= key_error(best) * margin;
}

// Enters a key in a sorted list, whose last then drops out.
fn rank(leaders: vec4<i32>, key: i32) -> vec4<i32> {
    return min(leaders, max(vec4(key, leaders.xyz), vec4(key)));
}

// Shader only.

fn over_each(a: vec4<f32>, b: f32) -> vec4<f32> {
    return shorten_each(a) * reciprocal(max(b, 1.0));
}

fn sum_of(v: vec4<f32>) -> f32 {
    return v.x + v.y + v.z + v.w;
}

fn greatest_of(v: vec4<f32>) -> f32 {
    return max(max(v.x, v.y), max(v.z, v.w));
}

// The values where a mask is set, and 0 elsewhere.
fn only(mask: vec4<bool>, values: vec4<f32>) -> vec4<f32> {
    return select(vec4(0.0), values, mask);
}
