// A ramp as a line.

#import rdo/fields
#import rdo/line

fn unpack_line(bits: vec4<u32>) -> Line {
    let a0 = i32(bits.x & 255u);
    let a1 = i32((bits.x >> 8u) & 255u);
    let top = select(5, 7, a0 > a1);
    let indices = unpack_fields(vec2((bits.x >> 16u) | (bits.y << 16u), bits.y >> 8u), 3u);
    return plain_line(vec4(a0), vec4(a1), vec4(8u), levels_of(indices, top), top);
}

fn pack_line(line: Line) -> vec4<u32> {
    let indices = pack_fields(indices_of(line.levels, line.tops.x), 3u);
    let ends = u32(line.a.r | (line.b.r << 8u));
    return vec4(ends | (indices.x << 16u), (indices.x >> 16u) | (indices.y << 8u), 0u, 0u);
}

// Whether the order of the endpoints selects the line's palette.
fn is_sound(line: Line) -> bool {
    return (line.a.r > line.b.r) == (line.tops.x == 7);
}
