// A part as a line: two endpoints, and for each texel a level between them.
//
// Every part that is refitted has this form, so the fits need not know the format. A part with one
// channel has it in red.

#import io/tile
#import plane
#import texels

#const CHANNELS: u32
// Whether the part is a whole block, and whether that is UASTC's.
#const IS_WHOLE: bool
#const IS_UASTC: bool
// src/format/uastc/modes.rs explains this. These are for indices of 1 to 4 bits.
#const WEIGHT_FACTORS: vec4<f32>
#const PUNCH_THROUGH: bool
// Whether a texel can be off the line.
#const HAS_HOLES: bool

// Negative levels are the fixed palette entries. This one is 0 in every channel, and -2 is 255.
const BLACK = -1.0;
// The bias that rounds to nearest. An interpolated value is either exactly on a tie or at least
// 1/64 below one, so with the extra 1/256 no float error can change the result.
const ROUNDING = 0.5 + 1.0 / 256.0;
// The value of `Line.lone` where all channels share their levels.
const NO_CHANNEL = 4u;

struct Line {
    // Both endpoints, widened to 8 bits.
    a: vec4<i32>,
    b: vec4<i32>,
    // The bits that each channel of an endpoint is stored in.
    widths: vec4<u32>,
    // Whether the channels of an endpoint all have the same lowest bit.
    has_parity: bool,
    // From 0 at the first endpoint to `tops` at the second.
    levels: Plane,
    lone_levels: Plane,
    tops: vec2<i32>,
    // The channel that has levels of its own.
    lone: u32,
    // In UASTC, the block's lowest bits, with its mode and its hints.
    head: u32,
}

// The texels that a line decodes to.
fn draw(line: Line) -> Texels {
    var t = Texels(draw_channel(line, 0u), draw_channel(line, 1u), draw_channel(line, 2u), draw_channel(line, 3u));
    if PUNCH_THROUGH {
        t.a = above(line.levels, BLACK) * 255.0;
    }
    return t;
}

// The share of the second endpoint. BC7 rounds it to 64ths. UASTC repeats the level's bits to make
// six, and skips 32.
fn level_weights(levels: Plane, top: i32) -> Plane {
    if IS_UASTC {
        let repeated = floored(levels * (WEIGHT_FACTORS[(countOneBits(top) - 1) & 3] * (1.0 / 16.0)));
        return (repeated + floored(repeated * (1.0 / 32.0))) * (1.0 / 64.0);
    }
    let weights = levels * (1.0 / f32(top));
    if IS_WHOLE {
        return floored(weights * 64.0 + filled(0.5)) * (1.0 / 64.0);
    }
    return weights;
}

// Whether a whole block's line can be packed. Texel 0 is the anchor, so its levels have no top bit.
fn is_anchored(line: Line) -> bool {
    return all(2.0 * vec2(line.levels[0].x, line.lone_levels[0].x) < vec2<f32>(line.tops));
}

// Widens values to 8 bits by repeating their top bits.
fn widen_end(values: vec4<u32>, widths: vec4<u32>) -> vec4<i32> {
    let top = values << (8u - widths);
    return vec4<i32>(top | (top >> widths));
}

// Converts DXT indices to levels. Index 0 is level 0, index 1 is level `top`, and the next ones lie
// between those. Indices above `top` are fixed palette entries, and get negative levels.
fn levels_of(indices: Plane, top: i32) -> Plane {
    let levels = where_above(indices, 1.0, indices - filled(1.0), indices * f32(top));
    return where_above(indices, f32(top), filled(f32(top)) - indices, levels);
}

// The reverse of `levels_of`.
fn indices_of(levels: Plane, top: i32) -> Plane {
    let indices = where_above(levels, f32(top - 1), filled(1.0), levels + above(levels, 0.0));
    return where_above(levels, BLACK, indices, filled(f32(top)) - levels);
}

// Shader only.

// `channel` is a constant wherever this is inlined.
fn draw_channel(line: Line, channel: u32) -> Plane {
    let is_lone = lone_channel(line)[channel];
    let weights = level_weights(channel_levels(line, channel), select(line.tops.x, line.tops.y, is_lone));
    let start = line.a[channel];
    // ASTC's linear rule widens the endpoints to 16 bits, and keeps the top byte.
    let rule = select(vec2(1.0, ROUNDING), vec2(257.0 / 256.0, 1.0 / 512.0), IS_UASTC && !is_srgb());
    let values = floored(weights * (f32(line.b[channel] - start) * rule.x) + filled(f32(start) * rule.x + rule.y));
    if HAS_HOLES {
        return where_above(line.levels, BLACK, values, line.levels * -255.0 - filled(255.0));
    }
    return values;
}

fn channel_levels(line: Line, channel: u32) -> Plane {
    return either(line.levels, line.lone_levels, lone_channel(line)[channel]);
}

// A line whose channels share their levels.
fn plain_line(a: vec4<i32>, b: vec4<i32>, widths: vec4<u32>, levels: Plane, top: i32) -> Line {
    return Line(a, b, widths, false, levels, levels, vec2(top), NO_CHANNEL, 0u);
}

fn lone_channel(line: Line) -> vec4<bool> {
    return vec4(0u, 1u, 2u, 3u) == vec4(select(NO_CHANNEL, line.lone, IS_WHOLE));
}

// 1 for each channel that the part has, and 0 for the others.
fn used_channels() -> vec4<f32> {
    return select(vec4(0.0), vec4(1.0), vec4(0u, 1u, 2u, 3u) < vec4(CHANNELS));
}
