// Converts texels to the space in which they are filtered, and back. In that space colour is linear
// and multiplied by its weight, so a filter can simply add texels up.

#import mips/curve

// The values of `Curve` and `Weight` in src/format/mips/filter.rs.
const CURVE_SRGB = 1u;
const CURVE_NORMAL = 2u;
const CURVE_NORMAL_XY = 3u;
const WEIGHT_EQUAL = 0u;
const WEIGHT_PREMULTIPLIED = 2u;

// Below this summed weight, which is 1/64 of alpha 1, texels count as invisible.
const FAINTEST = 32768;
// The light of a vector's component that is 0.
const ZERO = 16320;

struct FilterSpace {
    curve: u32,
    weight: u32,
}

// The largest value is below 2^29, which leaves room for a filter's overshoot.
struct Sums {
    // The light of red, green and blue times 64 times the weight, and then the weight times 2^21.
    color: vec4<i32>,
    // Times 2^21.
    alpha: i32,
}

// Converts a texel to the sums of one texel. With `is_plain`, all have the same weight.
fn texels_to_light(space: FilterSpace, texel: u32, is_plain: bool) -> Sums {
    let stored = vec4<i32>((vec4(texel) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u));
    var color = stored.rgb;
    var weight = select(stored.a, 255, space.weight == WEIGHT_EQUAL);
    if space.weight == WEIGHT_PREMULTIPLIED {
        weight = max(max(stored.r, stored.g), max(stored.b, stored.a));
        color = quotient(color * 255 + (weight >> 1u), max(weight, 1));
    }
    var light = to_light(color * 128, space.curve == CURVE_SRGB);
    if space.curve == CURVE_NORMAL_XY {
        let xy = color.rg * 2 - 255;
        light.b = square_root(max(255 * 255 - dot(xy, xy), 0) * 256) * 4 + ZERO;
    }
    return Sums(vec4(light, 32768) * (select(weight, 255, is_plain) * 64), stored.a << 21u);
}

// Makes a texel from its summed weight and alpha, and its mean light.
fn light_to_texels(space: FilterSpace, sums: Sums, mean: vec3<i32>) -> u32 {
    let is_srgb = space.curve == CURVE_SRGB;
    let light = min(mean, vec3(select(LINEAR_WHITE, SRGB_WHITE, is_srgb)));
    var color: vec3<i32>;
    if space.curve >= CURVE_NORMAL {
        color = normalize_vector(light);
    } else {
        color = from_light(light, is_srgb);
    }
    if space.weight == WEIGHT_PREMULTIPLIED {
        color = quotient(color * clamp(sums.color.w >> 14u, 0, LINEAR_WHITE) + ZERO, LINEAR_WHITE);
    }
    let alpha = from_light(vec3(clamp(sums.alpha >> 14u, 0, LINEAR_WHITE)), false).x;
    return u32(color.r) | (u32(color.g) << 8u) | (u32(color.b) << 16u) | (u32(alpha) << 24u);
}

// Divides the sums by their weight, of which the top 16 bits count.
fn mean_light(sums: vec4<i32>) -> vec3<i32> {
    let weight = max(sums.w, FAINTEST);
    let shift = firstLeadingBit(u32(weight)) - 15u;
    return quotient(clamp(sums.rgb, vec3(0), vec3(weight)) << vec3(15u - shift), weight >> shift);
}

// The 8-bit values of the unit vector in this direction.
fn normalize_vector(light: vec3<i32>) -> vec3<i32> {
    let v = light - ZERO;
    let square = dot(v, v);
    let size = max(square_root(square), 1);
    // Opposite vectors cancel to mere rounding error, so that result becomes +Z instead.
    return select(quotient((v + size) * 255 + size, 2 * size), vec3(128, 128, 255), square < 32768);
}

// The square root, rounded down. `sqrt` is not exact, so its result is corrected.
fn square_root(square: i32) -> i32 {
    let near = i32(sqrt(f32(square)) + 0.5);
    return near - i32(near * near > square);
}

// Shader only.

// `n / d` rounded down, for `n >= 0`, `d >= 1` and a quotient below 2^16. GPUs have no instruction
// for integer division, so this corrects a float's.
fn quotient(n: vec3<i32>, d: i32) -> vec3<i32> {
    let near = vec3<i32>(vec3<f32>(n) * (1.0 / f32(d)) + 0.5);
    return near + (bitcast<vec3<i32>>(vec3<u32>(n) - vec3<u32>(near) * u32(d)) >> vec3(31u));
}
