// A line: the texels that share two endpoints, and the rules for those endpoints.
//
// A line of fewer than four channels has the last ones of each vector. The others are constant
// zeros, which the compiler removes.

#import bc7/metric
#import plane
#import texels

// What keeps alpha 0 and 255 exact. Alpha is always a line's last channel, and rises from the first
// endpoint to the second.
struct Pins {
    // Whether each endpoint's alpha must be 0, and whether it must be 255.
    clear: vec2<bool>,
    opaque: vec2<bool>,
    // The alpha that must take the first index, and the one that must take the last. They are -1
    // and 256 where there is none.
    values: vec2<f32>,
}

const UNPINNED = vec2(-1.0, 256.0);

struct Line {
    // The first of the channels that the line has. It is a constant.
    first: u32,
    // Whether the last channel can be alpha. It is a constant too.
    has_alpha: bool,
    values: Texels,
    // 1 for the texels that belong to the line, and 0 for the others.
    members: Plane,
    // The same for the members that the endpoints are fitted to. Faint texels may be left out.
    fitted: Plane,
    inside: Inside,
    // How much each texel's error counts, in 128ths: in the last channel, and in the others. These
    // are only read if errors are weighted by alpha.
    last_importance: Plane,
    importance: Plane,
    // How much each channel's error counts, from 0 to 16.
    weights: vec4<i32>,
    // The bits of each channel of an endpoint, with the parity bit.
    bits: u32,
    // How many parity bits the two endpoints have between them.
    parities: u32,
    // The highest index: 3, 7 or 15.
    top: f32,
    pins: Pins,
}

// What each channel's two endpoints decode to.
struct Ends {
    low: vec4<i32>,
    high: vec4<i32>,
}

// If a member has alpha 0, this pins the first endpoint's alpha to 0 and such texels to that
// endpoint. Alpha 255 does the same with the second endpoint. If all members have that one alpha,
// both endpoints are pinned and the indices stay free.
fn find_pins(alpha: Plane, members: Plane, is_alpha: bool) -> Pins {
    let low = 255.0 - greatest(product(filled(255.0) - alpha, members));
    let high = greatest(product(alpha, members));
    let clear = is_alpha && low == 0.0;
    let opaque = is_alpha && high == 255.0;
    let is_flat = low == high;
    return Pins(
        vec2(clear, clear && is_flat),
        vec2(opaque && is_flat, opaque),
        select(UNPINNED, vec2(0.0, 255.0), vec2(clear && !is_flat, opaque && !is_flat)),
    );
}

// Shader only.

fn sum_of(v: vec4<i32>) -> i32 {
    return v.x + v.y + v.z + v.w;
}

// The sum of the products of each channel with a plane.
fn inner_each(t: Texels, p: Plane) -> vec4<f32> {
    return vec4(inner(t.r, p), inner(t.g, p), inner(t.b, p), inner(t.a, p));
}
