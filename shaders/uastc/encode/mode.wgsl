// Encodes a block in one mode, with a given pattern or second plane.
//
// Neighbouring blocks have different modes. So that their invocations stay in step, every line of
// every mode goes through the same call of `fit_line`, with the channels that it lacks set to 0.

#import astc/decode/bits
#import io/block
#import lines/ends
#import lines/fit
#import lines/line
#import lines/metric
#import texels
#import uastc/fields
#import uastc/modes
#import uastc/rules
#import {SOURCE}

struct Encoded {
    fields: Fields,
    error: i32,
}

// The texels and the pattern are loaded for each line, since a fit has no registers to spare.
fn encode_mode(block_number: u32, number: u32, variant: u32, effort: Effort) -> Encoded {
    let mode = load_mode(number);
    let is_dual = mode.planes == 2u;
    let opaque = vec3(select(0u, 0xff000000u, mode.channels == 3u));
    var out = Encoded(Fields(number, variant, opaque, opaque, vec4(0u)), 0);
    var turn = 0u;
    loop {
        let plane = select(0u, turn, is_dual);
        // The line's channels, and the first that it has. Alpha is last if it has that.
        var channels = select(vec4(0u, 1u, 2u, 3u), vec4(0u, 0u, 1u, 2u), mode.channels == 3u);
        var first = u32(mode.channels == 3u);
        if is_dual {
            let others = select(vec2(0u, 1u), vec2(2u), vec2(variant) == vec2(0u, 1u));
            channels = vec4(0u, others, select(select(3u, 2u, variant == 3u), variant, plane == 1u));
            first = 1u + 2u * plane;
        }
        let block = load_block(block_number);
        let masks = load_pattern(mode, variant).masks;
        var line = make_line(block, channels, first, block_word(masks.xyzz, turn - plane));
        line.rules = find_precision(number, mode, first);
        line.top = f32((1u << mode.weight_bits) - 1u);
        if BY_ALPHA && is_dual && variant == 3u && plane == 0u {
            line.fitted = find_visibility(unpack_plane(block.texels, 24u)).visible;
        }
        let fit = fit_line(line, effort);

        let is_own = vec3(0u, 1u, 2u) == vec3(turn - plane);
        out.fields.low |= select(vec3(0u), vec3(join_channels(fit.ends.low, channels, first)), is_own);
        out.fields.high |= select(vec3(0u), vec3(join_channels(fit.ends.high, channels, first)), is_own);
        let apart = part_indices(fit.rows, mode.weight_bits) << vec4(plane * mode.weight_bits);
        out.fields.rows |= select(fit.rows, apart, is_dual);
        out.error += fit.error;
        continuing {
            turn++;
            break if turn == mode.subsets * mode.planes;
        }
    }
    return out;
}

// Shader only.

// `members` has a bit for each texel of the line.
fn make_line(block: Block, channels: vec4<u32>, first: u32, members: u32) -> Line {
    let has = vec4(0u, 1u, 2u, 3u) >= vec4(first);
    let shifts = 8u * channels;
    let seen = find_visibility(unpack_plane(block.texels, 24u));
    let weights = vec4(WEIGHTS[channels.x], WEIGHTS[channels.y], WEIGHTS[channels.z], WEIGHTS[channels.w]);
    var line = Line();
    line.first = first;
    line.values = Texels(
        unpack_plane(block.texels, shifts.x) * f32(has.x),
        unpack_plane(block.texels, shifts.y) * f32(has.y),
        unpack_plane(block.texels, shifts.z) * f32(has.z),
        unpack_plane(block.texels, shifts.w),
    );
    line.members = inside_plane(members);
    line.fitted = line.members;
    line.inside = find_inside(0xffffu);
    line.importance = seen.importance;
    line.mean_importance = seen.mean;
    line.ends_in_alpha = channels.w == 3u;
    line.weights = select(vec4(0), weights, has);
    line.pins = find_pins(line.values.a, line.members, channels.w == 3u);
    return line;
}

// Puts an endpoint's channels in their places in RGBA8.
fn join_channels(end: vec4<i32>, channels: vec4<u32>, first: u32) -> u32 {
    let bytes = select(vec4(0u), vec4<u32>(end) << (8u * channels), vec4(0u, 1u, 2u, 3u) >= vec4(first));
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

// Leaves room for another plane's index after each of a row's four.
fn part_indices(rows: vec4<u32>, bits: u32) -> vec4<u32> {
    let halves = rows + (rows & vec4(0xffffffffu << (2u * bits))) * ((1u << (2u * bits)) - 1u);
    let odd = ((1u << bits) - 1u) * ((1u << bits) | (1u << (5u * bits)));
    return halves + (halves & vec4(odd)) * ((1u << bits) - 1u);
}
