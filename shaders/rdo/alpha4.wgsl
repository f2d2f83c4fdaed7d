// 4-bit alpha as a line, whose endpoints are always 0 and 255.

#import rdo/fields
#import rdo/line

fn unpack_line(bits: vec4<u32>) -> Line {
    return plain_line(vec4(0), vec4(255), vec4(8u), unpack_fields(bits.xy, 4u), 15);
}

fn pack_line(line: Line) -> vec4<u32> {
    return vec4(pack_fields(line.levels, 4u), 0u, 0u);
}

// Shader only.

fn is_sound(line: Line) -> bool {
    return true;
}
