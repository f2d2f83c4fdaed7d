// Packs and unpacks a part's indices.

#import plane

// Splits 16 fields of `bits` bits each into a plane. Each word starts with eight of them.
fn unpack_fields(words: vec2<u32>, bits: u32) -> Plane {
    let shifts = vec4(0u, 1u, 2u, 3u) * bits;
    let mask = vec4((1u << bits) - 1u);
    return Plane(
        vec4<f32>((vec4(words.x) >> shifts) & mask),
        vec4<f32>((vec4(words.x) >> (shifts + 4u * bits)) & mask),
        vec4<f32>((vec4(words.y) >> shifts) & mask),
        vec4<f32>((vec4(words.y) >> (shifts + 4u * bits)) & mask),
    );
}

// The reverse of `unpack_fields`.
fn pack_fields(p: Plane, bits: u32) -> vec2<u32> {
    let rows = digits(p, f32(1u << bits));
    return rows.xz | (rows.yw << vec2(4u * bits));
}
