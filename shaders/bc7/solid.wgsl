// Encodes a block of one colour without loss.

// Uses mode 5, which stores alpha in 8 bits. Its colour endpoints have only 7, but every 8-bit
// value lies at index 1, a third of the way, between some pair of them.
fn encode_solid(texel: vec4<u32>) -> vec4<u32> {
    let second = select(texel.rgb - 1u, texel.rgb + 1u, texel.rgb < vec3(128u));
    let ends = (texel.rgb >> vec3(1u)) | ((second >> vec3(1u)) << vec3(7u));
    let alpha = texel.a * 257u;
    return vec4(
        32u | (ends.r << 8u) | (ends.g << 22u),
        (ends.g >> 10u) | (ends.b << 4u) | (alpha << 18u),
        (alpha >> 14u) | 0xaaaaaaacu,
        0u,
    );
}
