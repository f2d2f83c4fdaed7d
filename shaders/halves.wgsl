// Converts between half floats and f32. The built-in functions will not do, since GPUs differ in
// how they round and in whether they keep subnormals.

// What turns the exponent of a half float into that of an f32, in place.
const HALF_REBIAS = 0x38000000u;

// The values of half floats. NaN becomes 0, and infinity 65,504.
fn widen_halves(bits: vec4<u32>) -> vec4<f32> {
    let stored = bits & vec4(0x7fffu);
    let size = select(min(stored, vec4(0x7bffu)), vec4(0u), stored > vec4(0x7c00u));
    let normal = bitcast<vec4<f32>>((size << vec4(13u)) + HALF_REBIAS);
    let value = select(normal, vec4<f32>(size) * 0x1p-24f, size < vec4(0x400u));
    return select(value, -value, bits > vec4(0x7fffu));
}

// The nearest half floats, with ties to even. As in `Converter`, NaN and infinity stay what they
// are, and finite values stay finite.
fn round_to_halves(values: vec4<f32>) -> vec4<u32> {
    let bits = bitcast<vec4<u32>>(values);
    let size = bits & vec4(0x7fffffffu);
    // A subnormal half has its leading 1 written out, and loses a further bit for each binade.
    let binades = 113u - clamp(size >> vec4(23u), vec4(101u), vec4(113u));
    let wide = select(size - HALF_REBIAS, (size & vec4(0x7fffffu)) | vec4(0x800000u), binades > vec4(0u));
    let shift = 13u + binades;
    let rounded = (wide + (vec4(0x1000u) << binades) - 1u + ((wide >> shift) & vec4(1u))) >> shift;
    let special = select(vec4(0x7c00u), vec4(0x7e00u), size > vec4(0x7f800000u));
    let half_size = select(min(rounded, vec4(0x7bffu)), special, size >= vec4(0x7f800000u));
    return half_size | ((bits >> vec4(16u)) & vec4(0x8000u));
}

// Shader only.

// The two words of an RGBA texel.
fn join_half_texel(channels: vec4<u32>) -> vec2<u32> {
    return channels.xz | (channels.yw << vec2(16u));
}

fn split_half_texel(texel: vec2<u32>) -> vec4<u32> {
    return (texel.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
}
