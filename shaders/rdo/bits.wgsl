// What is done with the bits of any kind of part.

#import texels
#if IS_WHOLE
#import io/block
#else
#import rdo/line
#endif
#import {PART}

// Whether a part can be unpacked to a line.
fn can_refit(bits: vec4<u32>) -> bool {
#if IS_WHOLE
    return is_line(bits);
#else
    return true;
#endif
}

fn decode_part(bits: vec4<u32>) -> Texels {
#if IS_WHOLE
    let rows = decode_whole(bits);
    return load_texels(block_of_rows(rows[0], rows[1], rows[2], rows[3], vec2(4u)));
#else
    return draw(unpack_line(bits));
#endif
}
