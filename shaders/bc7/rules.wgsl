// How BC7 stores a line's endpoints, and interpolates between them.

#import lines/ends
#import plane
#import short_float

// Alpha 0 and 255 always stay exact.
const HOLDS_PINS = true;

struct Rules {
    // The bits of each channel of an endpoint, with the parity bit.
    bits: u32,
    // How many parity bits the two endpoints have between them.
    parities: u32,
}

// Rounds endpoints in 32nds to the nearest that the mode can store, and returns what those decode
// to. Each parity bit is the one with the less weighted rounding error, unless alpha is pinned.
fn quantize(rules: Rules, pins: Pins, weights: vec4<i32>, ends: Ends) -> Ends {
    let low = count_steps(rules, ends.low, pins.clear.x, pins.opaque.x);
    let high = count_steps(rules, ends.high, pins.clear.y, pins.opaque.y);
    var odd_gain = vec2(gain_if_odd(weights, low), gain_if_odd(weights, high));
    if rules.parities == 1u {
        odd_gain += odd_gain.yx;
    }
    let odd = ((odd_gain > vec2(0)) & !pins.clear) | pins.opaque;
    return Ends(round_steps(rules, low, odd.x), round_steps(rules, high, odd.y));
}

// Widens stored values of at least 4 bits to 8, by repeating their top bits.
fn expand(stored: vec4<i32>, bits: u32) -> vec4<i32> {
    return (stored << vec4(8u - bits)) | (stored >> vec4(2u * bits - 8u));
}

// The weight of the second endpoint for each index, in 64ths.
fn index_weights(rules: Rules, indices: Plane, top: f32) -> Plane {
    let unit = select(select(2184.0, 4681.0, top == 7.0), 10922.0, top == 3.0) * (1.0 / 512.0);
    return floored(indices * unit + filled(0.5));
}

// How far each texel of one channel is from what it decodes to.
fn misses(rules: Rules, values: Plane, ends: vec2<i32>, weights: Plane) -> Plane {
    return values - floored(weights * (f32(ends.y - ends.x) * (1.0 / 64.0)) + filled(f32(ends.x) + 0.5));
}

// Shader only.

// Converts an endpoint to 32nds of a stored step.
fn count_steps(rules: Rules, end: vec4<i32>, is_clear: bool, is_opaque: bool) -> vec4<i32> {
    let most = (1 << rules.bits) - 1;
    let steps = scale_each(clamp(end, vec4(0), vec4(255 * 32)), min(most * 32768 / 255, 32767));
    return vec4(steps.xyz, select(select(steps.w, 0, is_clear), 32 * most, is_opaque));
}

// If the nearest even value is r away, the nearest odd one is 32 - r away. So the difference of
// their squared errors is linear in r.
fn gain_if_odd(weights: vec4<i32>, steps: vec4<i32>) -> i32 {
    return sum_of((abs(((steps + 32) & vec4(63)) - 32) - 16) * weights);
}

fn round_steps(rules: Rules, steps: vec4<i32>, is_odd: bool) -> vec4<i32> {
    if rules.parities == 0u {
        return expand((steps + 16) >> vec4(5u), rules.bits);
    }
    let nearest = min((steps + select(32, 0, is_odd)) >> vec4(5u), vec4((1 << rules.bits) - 1));
    return expand((nearest & vec4(-2)) | vec4(i32(is_odd)), rules.bits);
}
