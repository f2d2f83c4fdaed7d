// Arithmetic that gives the same result on every GPU and in the SIMD twins.
//
// An f32 here holds only integers below 2^24, or such a value times a power of two, so fusing and
// reordering change nothing. Where one does not, a comment says why its rounding cannot matter.

// One channel of the 16 texels, a column of the matrix for each row of the block. Indices are
// always constants, so a plane stays in registers.
alias Plane = mat4x4<f32>;

// The nearest-colour tables, then the moves. src/gpu/passes.rs lays it out.
@group(0) @binding(0) var<storage, read> tables: array<u32>;

fn signed_bytes(word: u32) -> vec4<i32> {
    return (vec4(bitcast<i32>(word)) << vec4(24u, 16u, 8u, 0u)) >> vec4(24u);
}

// `a` times the fraction `b / 32768`, rounded.
fn scale(a: vec3<i32>, b: vec3<i32>) -> vec3<i32> {
    return (a * b + 0x4000) >> vec3(15u);
}

// `n / d` rounded down, for `|n| + d < 2^24`, `d >= 1` and a quotient that is exact to a half.
// Division is not exact, so it only gives an estimate.
fn divide(n: vec4<f32>, d: f32) -> vec4<f32> {
    let estimate = floor(n * (1.0 / d) + 0.5);
    return estimate - select(vec4(0.0), vec4(1.0), estimate * d > n);
}

// `n / d` in 32768ths, rounded, and at most 32767.
fn fraction(n: f32, d: f32) -> f32 {
    return min(divide(vec4(n * 32768.0 + floor(d * 0.5)), d).x, 32767.0);
}

fn peak(v: vec3<f32>) -> f32 {
    return max(max(abs(v.r), abs(v.g)), abs(v.b));
}

fn total(p: Plane) -> f32 {
    let v = p[0] + p[1] + p[2] + p[3];
    return v.x + v.y + v.z + v.w;
}

// The sum of the products of two planes.
fn inner(p: Plane, q: Plane) -> f32 {
    return dot(p[0], q[0]) + dot(p[1], q[1]) + dot(p[2], q[2]) + dot(p[3], q[3]);
}

fn least(p: Plane) -> f32 {
    let v = min(min(p[0], p[1]), min(p[2], p[3]));
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn greatest(p: Plane) -> f32 {
    let v = max(max(p[0], p[1]), max(p[2], p[3]));
    return max(max(v.x, v.y), max(v.z, v.w));
}

fn filled(value: f32) -> Plane {
    return Plane(vec4(value), vec4(value), vec4(value), vec4(value));
}

fn floored(p: Plane) -> Plane {
    return Plane(floor(p[0]), floor(p[1]), floor(p[2]), floor(p[3]));
}

fn product(p: Plane, q: Plane) -> Plane {
    return Plane(p[0] * q[0], p[1] * q[1], p[2] * q[2], p[3] * q[3]);
}

fn lesser(p: Plane, q: Plane) -> Plane {
    return Plane(min(p[0], q[0]), min(p[1], q[1]), min(p[2], q[2]), min(p[3], q[3]));
}

// `yes` where `p` is above `limit`, and `no` elsewhere.
fn where_above(p: Plane, limit: f32, yes: Plane, no: Plane) -> Plane {
    return Plane(
        select(no[0], yes[0], p[0] > vec4(limit)),
        select(no[1], yes[1], p[1] > vec4(limit)),
        select(no[2], yes[2], p[2] > vec4(limit)),
        select(no[3], yes[3], p[3] > vec4(limit)),
    );
}

// 1 where `p` is above `limit`, and 0 elsewhere.
fn above(p: Plane, limit: f32) -> Plane {
    return where_above(p, limit, filled(1.0), filled(0.0));
}

// Each row as the digits of one number in this base, first texel lowest.
fn digits(p: Plane, base: f32) -> vec4<u32> {
    return vec4<u32>(vec4<i32>(vec4(1.0, base, base * base, base * base * base) * p));
}
