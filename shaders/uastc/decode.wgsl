// Decodes a block's fields to its texels.

#import uastc/fields
#import uastc/modes

// The texels of a block, which are those of the ASTC block that it stands for. They are RGBA8, by
// rows.
fn decode_fields(fields: Fields, under_srgb: bool) -> array<vec4<u32>, 4> {
    let mode = load_mode(fields.mode);
    let masks = load_pattern(mode, fields.variant).masks;
    return array(
        decode_row(fields, mode, masks.yz, fields.rows.x, under_srgb),
        decode_row(fields, mode, masks.yz >> vec2(4u), fields.rows.y, under_srgb),
        decode_row(fields, mode, masks.yz >> vec2(8u), fields.rows.z, under_srgb),
        decode_row(fields, mode, masks.yz >> vec2(12u), fields.rows.w, under_srgb),
    );
}

// Shader only.

// `masks` has a bit for each texel of the row that is in the second subset, and in the third.
fn decode_row(fields: Fields, mode: Mode, masks: vec2<u32>, indices: u32, under_srgb: bool) -> vec4<u32> {
    let is_second = (vec4(masks.x) & vec4(1u, 2u, 4u, 8u)) != vec4(0u);
    let is_third = (vec4(masks.y) & vec4(1u, 2u, 4u, 8u)) != vec4(0u);
    let low = select(select(fields.low.xxxx, fields.low.yyyy, is_second), fields.low.zzzz, is_third);
    let high = select(select(fields.high.xxxx, fields.high.yyyy, is_second), fields.high.zzzz, is_third);
    let both = vec4(indices) >> (vec4(0u, 1u, 2u, 3u) * (mode.weight_bits * mode.planes));
    let second = select(4u, fields.variant, mode.planes == 2u);
    let row = Row(low, high, both, second, mode.weight_bits, f32(weight_factor(fields.mode)), under_srgb);
    return decode_channel(row, 0u) | decode_channel(row, 1u) | decode_channel(row, 2u) | decode_channel(row, 3u);
}

// Each texel's endpoints and indices, and what they mean.
struct Row {
    low: vec4<u32>,
    high: vec4<u32>,
    indices: vec4<u32>,
    second_plane: u32,
    weight_bits: u32,
    factor: f32,
    under_srgb: bool,
}

// The values of one channel, in their byte of RGBA8.
fn decode_channel(row: Row, c: u32) -> vec4<u32> {
    let shift = select(0u, row.weight_bits, c == row.second_plane);
    let scaled = vec4<f32>((row.indices >> vec4(shift)) & vec4((1u << row.weight_bits) - 1u)) * row.factor;
    let first = vec4<f32>((row.low >> vec4(8u * c)) & vec4(255u));
    let second = vec4<f32>((row.high >> vec4(8u * c)) & vec4(255u));
    return vec4<u32>(interpolate(first, second, scaled, row.under_srgb)) << vec4(8u * c);
}

// `scaled` is the index times its mode's factor. The endpoints are widened to 16 bits, by a half
// under sRGB and otherwise by themselves, and the result is the top byte of their mix.
fn interpolate(first: vec4<f32>, second: vec4<f32>, scaled: vec4<f32>, under_srgb: bool) -> vec4<f32> {
    let weights = floor(scaled * (1.0 / 16.0)) + floor(scaled * (1.0 / 512.0));
    let mixed = first * 64.0 + (second - first) * weights;
    return floor((mixed * select(257.0, 256.0, under_srgb) + select(32.0, 8224.0, under_srgb)) * (1.0 / 16384.0));
}
