// A line's endpoints, and what they are held to so that alpha 0 and 255 stay exact.

#import plane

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
