// How UASTC stores a line's endpoints, and interpolates between them.

#import exact
#import io/tile
#import lines/ends
#import plane
#import short_float
#import uastc/modes

// The pins are only advice to `quantize`.
const HOLDS_PINS = false;
// 255 in 32nds.
const FULL = 255 * 32;
// If a line has a texel of alpha 0 or 255, an endpoint that is this near takes that alpha.
const NEAR_END = 5 * 32;

// src/format/uastc/levels.rs explains the fields.
struct Steps {
    slope: i32,
    offset: i32,
    lag: i32,
    rate: i32,
    last: i32,
}

struct Rules {
    steps: Steps,
    weight_factor: f32,
    // Whether the colours of an endpoint must be equal.
    is_grey: bool,
    // Whether the mode becomes BC7's mode 6 when its block is opaque.
    shares_parity: bool,
    // Whether the colours are the last three channels, rather than the first.
    has_colors_last: bool,
}

// `first` is the first channel of the line.
fn find_precision(number: u32, mode: Mode, first: u32) -> Rules {
    let shares_parity = mode.channels < 4u && mode.subsets == 1u && mode.weight_bits > 2u;
    let is_grey = mode.channels == 2u && first < 3u;
    return Rules(load_steps(number), f32(weight_factor(number)), is_grey, shares_parity, first == 1u);
}

// The levels that are nearest to values in 32nds.
fn round_level(steps: Steps, values: vec4<i32>) -> vec4<i32> {
    let folded = max(min(values, FULL - values), vec4(0));
    let numbers = min(scale_each(folded + steps.lag, steps.rate), vec4(steps.last));
    let levels = (numbers * steps.slope + steps.offset) >> vec4(8u);
    return select(levels, 255 - levels, values > vec4(FULL / 2));
}

// Whether an endpoint needs two odd channels. BC7's mode 6 has one lowest bit for all four, and a
// transcoder takes that of most colours. An even one would make an opaque block's alpha 254.
fn needs_odd(rules: Rules, pins: Pins) -> bool {
    return rules.shares_parity && (rules.has_colors_last || pins.opaque.x);
}

// Rounds two of the three colours to odd levels, and leaves out the one for which that costs most.
// Of 192 levels, the odd ones of the lower half are 4 apart.
fn round_to_odd(rules: Rules, weights: vec3<i32>, values: vec3<i32>, nearest: vec3<i32>) -> vec3<i32> {
    let is_sparse = values < vec3(select(0, 128 * 32, rules.steps.last < 127));
    let odd = select(values >> vec3(5u), ((values + 32) >> vec3(7u)) * 4, is_sparse) | vec3(1);
    let costs = (abs(odd * 32 - values) - abs(nearest * 32 - values)) * weights * 4 + vec3(0, 1, 2);
    let most = max(max(costs.x, costs.y), costs.z);
    return select(odd, nearest, (costs == vec3(most)) & vec3(!rules.is_grey));
}

// Rounds endpoints in 32nds to those that the mode can store, and returns what they decode to.
fn quantize(rules: Rules, pins: Pins, weights: vec4<i32>, ends: Ends) -> Ends {
    let is_odd = needs_odd(rules, pins);
    return Ends(
        quantize_end(rules, weights, ends.low, vec3(pins.clear.x, pins.opaque.x, is_odd)),
        quantize_end(rules, weights, ends.high, vec3(pins.clear.y, pins.opaque.y, is_odd)),
    );
}

// The weight of the second endpoint for each index, in 64ths.
fn index_weights(rules: Rules, indices: Plane, top: f32) -> Plane {
    let scaled = indices * rules.weight_factor;
    return floored(scaled * (1.0 / 16.0)) + floored(scaled * (1.0 / 512.0));
}

// How far each texel of one channel is from what it decodes to. It leaves out a small term of the
// linear decoder's rounding, so that one value in 500 is taken to be a level lower than it is.
fn misses(rules: Rules, values: Plane, ends: vec2<i32>, weights: Plane) -> Plane {
    let gain = select(257.0, 256.0, is_srgb()) * (1.0 / 16384.0);
    let start = f32(ends.x * 64 + select(0, 32, is_srgb())) * gain;
    return values - floored(weights * (f32(ends.y - ends.x) * gain) + filled(start));
}

// Shader only.

fn load_steps(number: u32) -> Steps {
    let second = mode_pair(number, 5u);
    let third = mode_pair(number, 6u);
    return Steps(mode_pair(number, 4u).y, second.x, second.y, third.x, third.y);
}

fn colors_of(rules: Rules, channels: vec4<i32>) -> vec3<i32> {
    return select(channels.xyz, channels.yzw, rules.has_colors_last);
}

fn with_colors(rules: Rules, channels: vec4<i32>, colors: vec3<i32>) -> vec4<i32> {
    return select(vec4(colors, channels.w), vec4(0, colors), rules.has_colors_last);
}

// `wants` says whether the endpoint is pinned to 0, is pinned to 255, and needs odd colours.
fn quantize_end(rules: Rules, weights: vec4<i32>, end: vec4<i32>, wants: vec3<bool>) -> vec4<i32> {
    var values = clamp(end, vec4(0), vec4(FULL));
    if rules.is_grey {
        let colors = colors_of(rules, values);
        values = with_colors(rules, values, scale(vec3(colors.x + colors.y + colors.z), vec3(10923)));
    }
    values.w = select(select(values.w, 0, wants.x && values.w < NEAR_END), FULL, wants.y && values.w > FULL - NEAR_END);
    let levels = round_level(rules.steps, values);
    let odd = round_to_odd(rules, colors_of(rules, weights), colors_of(rules, values), colors_of(rules, levels));
    return select(levels, with_colors(rules, levels, odd), wants.z);
}
