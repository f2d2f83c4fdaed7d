// The alpha half of DXT2 and DXT3: 4 bits a texel.

// What dithering adds before it divides by 17: a Bayer matrix spread over 0 to 16.
fn dither_row(y: u32) -> vec4<f32> {
    let mixed = vec4(0u, 1u, 2u, 3u) ^ vec4(y);
    let rank = ((mixed & vec4(1u)) << vec4(3u)) | (mixed & vec4(2u)) | vec4(((y & 1u) << 2u) | (y >> 1u));
    return vec4<f32>((17u * (2u * rank + 1u)) >> vec4(5u));
}

// 1928 / 32768 is near enough 1 / 17 to round every byte the same.
fn seventeenths(alpha: Plane) -> Plane {
    return floored(alpha * (1928.0 / 32768.0) + filled(0.5));
}

fn pack_nibbles(nibbles: Plane) -> vec2<u32> {
    let rows = digits(nibbles, 16.0);
    return rows.xz | (rows.yw << vec2(16u));
}

fn alpha4_nearest(alpha: Plane) -> vec2<u32> {
    return pack_nibbles(seventeenths(alpha));
}

fn alpha4_truncate(alpha: Plane) -> vec2<u32> {
    return pack_nibbles(floored(alpha * 0.0625));
}

fn alpha4_dither(alpha: Plane) -> vec2<u32> {
    let dither = Plane(dither_row(0u), dither_row(1u), dither_row(2u), dither_row(3u));
    return pack_nibbles(seventeenths(alpha + dither - filled(8.0)));
}
