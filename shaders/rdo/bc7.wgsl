// A BC7 block of mode 4, 5 or 6 as a line. The modes with partitions are only ever copied whole,
// since refitting those too was measured to save nothing.

#import bc7/decode
#import bc7/decode_indices
#import plane
#import rdo/fields
#import rdo/line

// Whether a block has one of the three modes.
fn is_line(bits: vec4<u32>) -> bool {
    return (bits.x & 15u) == 0u && (bits.x & 112u) != 0u;
}

fn unpack_line(bits: vec4<u32>) -> Line {
    let mode = clamp(firstTrailingBit(bits.x | 64u), 4u, 6u);
    let has_parity = mode == 6u;
    let lone = select(((bits.x >> (mode + 1u)) + 3u) & 3u, NO_CHANNEL, has_parity);
    let ends = find_end_fields(mode, lone);
    let both = vec4(
        bits_from(bits, ends.starts.r),
        bits_from(bits, ends.starts.g),
        bits_from(bits, ends.starts.b),
        bits_from(bits, ends.starts.a),
    );
    let mask = (vec4(1u) << ends.widths) - 1u;
    let extra = vec4(u32(has_parity));
    let widths = ends.widths + extra;
    let a = ((both & mask) << extra) | (vec4(bits.y >> 31u) & extra);
    let b = (((both >> ends.widths) & mask) << extra) | (vec4(bits.z) & extra);
    let planes = find_index_fields(mode, mode == 4u && (bits.x & 128u) != 0u);
    return Line(
        widen_end(a, widths),
        widen_end(b, widths),
        widths,
        has_parity,
        unpack_levels(bits, planes.starts.x, planes.widths.x),
        unpack_levels(bits, planes.starts.y, planes.widths.y),
        vec2<i32>((vec2(1u) << planes.widths) - 1u),
        lone,
        0u,
    );
}

fn pack_line(line: Line) -> vec4<u32> {
    let mode = select(select(4u, 5u, line.tops.x == line.tops.y), 6u, line.has_parity);
    let swaps = line.tops.x == 7;
    let rotation = select((line.lone + 1u) & 3u, 0u, line.has_parity);
    var bits = vec4(((1u | (rotation << 1u)) << mode) | select(0u, 128u, swaps), 0u, 0u, 0u);
    let ends = find_end_fields(mode, line.lone);
    let cut = 8u - ends.widths;
    let both = (vec4<u32>(line.a) >> cut) | ((vec4<u32>(line.b) >> cut) << ends.widths);
    bits |= bits_at(both.r, ends.starts.r) | bits_at(both.g, ends.starts.g);
    bits |= bits_at(both.b, ends.starts.b) | bits_at(both.a, ends.starts.a);
    let planes = find_index_fields(mode, swaps);
    bits |= pack_levels(line.levels, planes.starts.x, planes.widths.x);
    if line.has_parity {
        return bits | vec4(0u, u32(line.a.r) << 31u, u32(line.b.r) & 1u, 0u);
    }
    return bits | pack_levels(line.lone_levels, planes.starts.y, planes.widths.y);
}

// Shader only.

fn is_sound(line: Line) -> bool {
    return is_anchored(line);
}

fn decode_whole(bits: vec4<u32>) -> array<vec4<u32>, 4> {
    return decode_block(bits);
}

// For each channel, where its two endpoints start, and the bits of each without its parity.
struct EndFields {
    starts: vec4<u32>,
    widths: vec4<u32>,
}

// The same for the shared indices, and for those of the lone channel.
struct IndexFields {
    starts: vec2<u32>,
    widths: vec2<u32>,
}

fn find_end_fields(mode: u32, lone: u32) -> EndFields {
    // A rotation swaps the lone channel with alpha.
    let stored = select(vec4(0u, 1u, 2u, min(lone, 3u)), vec4(3u), vec4(0u, 1u, 2u, 3u) == vec4(lone));
    let color = select(7u, 5u, mode == 4u);
    let alpha = color + u32(mode != 6u);
    let start = select(8u, 7u, mode == 6u);
    return EndFields(start + 2u * color * stored, select(vec4(color), vec4(alpha), stored == vec4(3u)));
}

fn find_index_fields(mode: u32, swaps: bool) -> IndexFields {
    let starts = select(select(vec2(65u), vec2(66u, 97u), mode == 5u), vec2(50u, 81u), mode == 4u);
    let widths = select(select(vec2(4u), vec2(2u), mode == 5u), vec2(2u, 3u), mode == 4u);
    return IndexFields(select(starts, starts.yx, swaps), select(widths, widths.yx, swaps));
}

fn unpack_levels(bits: vec4<u32>, start: u32, width: u32) -> Plane {
    let first = bits_from(bits, start);
    let anchor = first & low_bits(width - 1u);
    return unpack_fields(vec2(anchor | ((first ^ anchor) << 1u), bits_from(bits, start + 8u * width - 1u)), width);
}

fn pack_levels(levels: Plane, start: u32, width: u32) -> vec4<u32> {
    let fields = pack_fields(levels, width);
    let anchor = fields.x & low_bits(width);
    return bits_at(anchor | ((fields.x ^ anchor) >> 1u), start) | bits_at(fields.y, start + 8u * width - 1u);
}

// A block that has a value from bit `start` on, and is otherwise 0.
fn bits_at(value: u32, start: u32) -> vec4<u32> {
    let word = vec4(0u, 1u, 2u, 3u) - (start >> 5u);
    // The upper part moves in two steps, since a shift by 32 would do nothing.
    let upper = select(vec4(0u), vec4((value >> 1u) >> (~start & 31u)), word == vec4(1u));
    return select(upper, vec4(value << (start & 31u)), word == vec4(0u));
}
