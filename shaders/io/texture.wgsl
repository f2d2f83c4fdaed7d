// Texels from a texture, as the bytes that it stores.

@group(0) @binding(1) var io_texture: texture_2d<f32>;

// `pow` is not exact, but it starts from a byte's own value and has half a step to spare.
fn io_to_srgb(light: vec3<f32>) -> vec3<f32> {
    let curve = 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055;
    return select(curve, 12.92 * light, light <= vec3(0.0031308));
}

fn io_texel(x: u32, y: u32) -> u32 {
    var texel = textureLoad(io_texture, io_tile.origin + vec2(x, y), 0);
    if io_tile.srgb != 0u {
        texel = vec4(io_to_srgb(texel.rgb), texel.a);
    }
    return pack4x8unorm(texel);
}
