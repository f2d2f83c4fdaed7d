// Encodes a block of one colour without loss.

// Mode 5 has 8 bits of alpha. A third of the way between two of its 7-bit colours, index 1 reaches
// every 8-bit value.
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
