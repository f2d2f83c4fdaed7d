// Operations on all 16 texels of a block at once. The CPU twins write these as loops.

// One channel of the 16 texels. Each column of the matrix holds a row of the block. A plane is only
// ever indexed by constants, so that it stays in registers.
alias Plane = mat4x4<f32>;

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

// The values less their mean, which is rounded.
fn centered(p: Plane) -> Plane {
    return p - filled(floor(total(p) * (1.0 / 16.0) + 0.5));
}

fn product(p: Plane, q: Plane) -> Plane {
    return Plane(p[0] * q[0], p[1] * q[1], p[2] * q[2], p[3] * q[3]);
}

fn clamped(p: Plane, low: f32, high: f32) -> Plane {
    let a = vec4(low);
    let b = vec4(high);
    return Plane(clamp(p[0], a, b), clamp(p[1], a, b), clamp(p[2], a, b), clamp(p[3], a, b));
}

fn lesser(p: Plane, q: Plane) -> Plane {
    return Plane(min(p[0], q[0]), min(p[1], q[1]), min(p[2], q[2]), min(p[3], q[3]));
}

fn either(no: Plane, yes: Plane, condition: bool) -> Plane {
    return Plane(
        select(no[0], yes[0], condition),
        select(no[1], yes[1], condition),
        select(no[2], yes[2], condition),
        select(no[3], yes[3], condition),
    );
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

// Packs each row into an integer, with the texels as its digits in this base and the first lowest.
fn digits(p: Plane, base: f32) -> vec4<u32> {
    return vec4<u32>(vec4<i32>(vec4(1.0, base, base * base, base * base * base) * p));
}

// Of a word for each texel, that of the texel with this bit. Selects pick it, since an index would
// take the words out of registers.
fn word_of_texel(words: array<vec4<u32>, 4>, bit: u32) -> u32 {
    let is_odd_row = (bit & 0xf0f0u) != 0u;
    let row = select(select(words[0], words[1], is_odd_row), select(words[2], words[3], is_odd_row), bit > 255u);
    let two = select(row.xy, row.zw, (bit & 0xccccu) != 0u);
    return select(two.x, two.y, (bit & 0xaaaau) != 0u);
}
