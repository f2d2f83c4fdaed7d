// Reads texels from a texture, as the bytes that it stores.

#import io/tile

// The sRGB transfer function, which src/format/srgb.rs defines.
#const SRGB_KNEE: f32
#const SRGB_SLOPE: f32
#const SRGB_OFFSET: f32
#const SRGB_SCALE: f32
#const SRGB_GAMMA: f32

@group(0) @binding(1) var io_texture: texture_2d<f32>;

// Undoes the conversion to linear light that loading from an sRGB texture applies. `pow` is not
// exact, but the light came from a whole byte, so rounding recovers that byte.
fn io_to_srgb(light: vec3<f32>) -> vec3<f32> {
    let curve = SRGB_SCALE * pow(light, vec3(1.0 / SRGB_GAMMA)) - SRGB_OFFSET;
    return select(curve, SRGB_SLOPE * light, light <= vec3(SRGB_KNEE / SRGB_SLOPE));
}

fn io_texel(x: u32, y: u32) -> u32 {
    var texel = textureLoad(io_texture, io_tile.origin + vec2(x, y), 0);
    if io_tile.srgb != 0u {
        texel = vec4(io_to_srgb(texel.rgb), texel.a);
    }
    return pack4x8unorm(texel);
}
