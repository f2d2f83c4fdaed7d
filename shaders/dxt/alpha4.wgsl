// The explicit alpha of DXT2 and DXT3, which has 4 bits for each texel.

#import plane

fn encode_alpha4(alpha: Plane) -> vec2<u32> {
#if ROUND_ALPHA
    let nibbles = divide_by_17(alpha);
#endif
#if TRUNCATE_ALPHA
    let nibbles = floored(alpha * 0.0625);
#endif
#if DITHER_ALPHA
    let dither = Plane(dither_offset(0u), dither_offset(1u), dither_offset(2u), dither_offset(3u));
    let nibbles = divide_by_17(alpha + dither - filled(8.0));
#endif
    let rows = digits(nibbles, 16.0);
    return rows.xz | (rows.yw << vec2(16u));
}

// Divides by 17 and rounds. 1928 / 32768 is close enough to 1 / 17 to round every byte alike.
fn divide_by_17(alpha: Plane) -> Plane {
    return floored(alpha * (1928.0 / 32768.0) + filled(0.5));
}

// Ordered dithering: a row of the 4x4 Bayer matrix, scaled to run from 0 to 16.
fn dither_offset(y: u32) -> vec4<f32> {
    let mixed = vec4(0u, 1u, 2u, 3u) ^ vec4(y);
    let rank = ((mixed & vec4(1u)) << vec4(3u)) | (mixed & vec4(2u)) | vec4(((y & 1u) << 2u) | (y >> 1u));
    return vec4<f32>((17u * (2u * rank + 1u)) >> vec4(5u));
}
