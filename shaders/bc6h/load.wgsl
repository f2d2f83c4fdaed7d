// Loads a block of half floats into the space in which it is fitted.
//
// BC6H interpolates the bits of half floats as integers, which are close to their logarithms, and
// then scales them by 31/32. The encoder undoes that scaling, and calls the result a *level*.
// Levels have 15 bits and a sign, so their squares would not be exact in an f32. A block is
// therefore fitted relative to the middle of its range, and shifted to 11 bits.

#import exact
#import plane
#import short_float
#import {SOURCE}

#const IS_SIGNED: bool

// The level of 65,504, the largest half float, and the least level of the format.
const TOP_LEVEL = 32767.0;
const BOTTOM_LEVEL = select(0.0, -TOP_LEVEL, IS_SIGNED);

struct Texels {
    // `(level - center) * gain`, rounded. They are within 1,025 of 0.
    r: Plane,
    g: Plane,
    b: Plane,
    center: vec3<f32>,
    // A power of two, of at most 64, and its reciprocal.
    gain: f32,
    unit: f32,
    // The range of the widest channel, in levels.
    range: f32,
    // How much each channel's squared error counts, from 9 to 16.
    weights: vec3<f32>,
}

// The least level that decodes to each half float. NaN becomes 0 and infinity the top level. In the
// unsigned format, negative values become 0.
fn to_level(halves: vec4<u32>) -> vec4<f32> {
    let bits = vec4<i32>(halves & vec4(0x7fffu));
    let size = select(min(bits, vec4(0x7bff)), vec4(0), bits > vec4(0x7c00));
    // This adds `size / 31`, rounded up.
    let level = vec4<f32>(size + (((size + 30) * 16913) >> vec4(19u)));
    return select(level, level * select(0.0, -1.0, IS_SIGNED), (halves & vec4(0x8000u)) != vec4(0u));
}

// An error in a dim channel shows less than the same error, in stops, in the brightest. A channel
// loses a sixteenth of its weight for each half stop that it is dimmer, down to 9 sixteenths.
fn weigh_channels(low: vec3<f32>, high: vec3<f32>) -> vec3<f32> {
    let peaks = max(high, -low);
    return 16.0 - min(floor((peak(peaks) - peaks) * (1.0 / 512.0)), vec3(7.0));
}

fn load_texels(number: u32) -> Texels {
    let rows = array(load_row(number, 0u), load_row(number, 4u), load_row(number, 8u), load_row(number, 12u));
    let r = Plane(rows[0][0], rows[1][0], rows[2][0], rows[3][0]);
    let g = Plane(rows[0][1], rows[1][1], rows[2][1], rows[3][1]);
    let b = Plane(rows[0][2], rows[1][2], rows[2][2], rows[3][2]);
    let low = vec3(least(r), least(g), least(b));
    let high = vec3(greatest(r), greatest(g), greatest(b));
    let range = peak(high - low);
    let gain = min(normalizer(range, 11u), 64.0);
    let unit = normalizer(gain * 64.0, 7u);
    // The brightest value is not rounded, and the darkest is within 16 bits of the centre.
    let center = min(high - floor((high - low) * (0.5 * min(gain, 1.0))) * max(unit, 1.0), low + 32767.0);
    return Texels(
        scaled(r - filled(center.r), gain),
        scaled(g - filled(center.g), gain),
        scaled(b - filled(center.b), gain),
        center,
        gain,
        unit,
        range,
        weigh_channels(low, high),
    );
}

// Shader only.

// The levels of four texels, with a column for each channel.
fn load_row(number: u32, first: u32) -> mat3x4<f32> {
    let left = vec4(load_halves(number, first), load_halves(number, first + 1u));
    let right = vec4(load_halves(number, first + 2u), load_halves(number, first + 3u));
    let red_and_green = vec4(left.xz, right.xz);
    return mat3x4(to_level(red_and_green), to_level(red_and_green >> vec4(16u)), to_level(vec4(left.yw, right.yw)));
}

// Each value times a factor, with halves rounded up as in a fixed-point multiply.
fn scaled(p: Plane, factor: f32) -> Plane {
    return floored(p * factor + filled(0.5));
}
