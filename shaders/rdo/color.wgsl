// A colour sub-block as a line.

#import plane
#import rdo/fields
#import rdo/line

fn unpack_line(bits: vec4<u32>) -> Line {
    let c0 = bits.x & 0xffffu;
    let c1 = bits.x >> 16u;
    let top = select(3, 2, PUNCH_THROUGH && c0 <= c1);
    let levels = levels_of(unpack_fields(vec2(bits.y, bits.y >> 16u), 2u), top);
    return plain_line(unpack_565(c0), unpack_565(c1), vec4(5u, 6u, 5u, 8u), levels, top);
}

fn pack_line(line: Line) -> vec4<u32> {
    let indices = pack_fields(indices_of(line.levels, line.tops.x), 2u);
    return vec4(pack_565(line.a) | (pack_565(line.b) << 16u), indices.x | (indices.y << 16u), 0u, 0u);
}

// Whether the order of the endpoints selects the line's palette. Some readers apply DXT1's rule to
// every format, so four colours need `c0 > c1`, unless only the first is used.
fn is_sound(line: Line) -> bool {
    let c0 = pack_565(line.a);
    let c1 = pack_565(line.b);
    if line.tops.x == 2 {
        return c0 <= c1;
    }
    return least(line.levels) >= 0.0 && (c0 > c1 || (c0 == c1 && greatest(line.levels) == 0.0));
}

fn unpack_565(color: u32) -> vec4<i32> {
    return widen_end(vec4(color >> 11u, (color >> 5u) & 63u, color & 31u, 0u), vec4(5u, 6u, 5u, 8u));
}

fn pack_565(color: vec4<i32>) -> u32 {
    return u32(((color.r >> 3u) << 11u) | ((color.g >> 2u) << 5u) | (color.b >> 3u));
}
