// Reads texels from a texture, as the bytes that it stores or as half floats.

#import halves
#import io/tile

// The sRGB transfer function, which src/format/srgb.rs defines.
#const SRGB_KNEE: f32
#const SRGB_SLOPE: f32
#const SRGB_OFFSET: f32
#const SRGB_SCALE: f32
#const SRGB_GAMMA: f32

// The values of `Loading` in src/gpu/kernel/tile.rs.
const IO_SRGB = 1u;
const IO_SIGNED = 2u;

@group(0) @binding(1) var io_texture: texture_2d<f32>;

// Undoes the conversion to linear light that loading from an sRGB texture applies. `pow` is not
// exact, but the light came from a whole byte, so rounding recovers that byte.
fn io_to_srgb(light: vec3<f32>) -> vec3<f32> {
    let curve = SRGB_SCALE * pow(light, vec3(1.0 / SRGB_GAMMA)) - SRGB_OFFSET;
    return select(curve, SRGB_SLOPE * light, light <= vec3(SRGB_KNEE / SRGB_SLOPE));
}

// The bytes that stand for -1 to 1 in a signed format, as `Converter` makes them. NaN stands for 0.
fn io_bias(values: vec4<f32>) -> u32 {
    let bits = bitcast<vec4<u32>>(values) & vec4(0x7fffffffu);
    let size = bitcast<vec4<f32>>(select(min(bits, vec4(0x3f800000u)), vec4(0u), bits > vec4(0x7f800000u)));
    let steps = (vec4<u32>(size * 254.0) + 1u) >> vec4(1u);
    let bytes = select(128u + steps, 127u - steps, (values < vec4(0.0)) & (steps > vec4(0u)));
    return bytes.r | (bytes.g << 8u) | (bytes.b << 16u) | (pack4x8unorm(values) & 0xff000000u);
}

fn io_texel(x: u32, y: u32) -> u32 {
    var texel = textureLoad(io_texture, io_tile.origin + vec2(x, y), 0);
#if MAY_BE_SIGNED
    if io_tile.loading == IO_SIGNED {
        return io_bias(texel);
    }
#endif
    if io_tile.loading == IO_SRGB {
        texel = vec4(io_to_srgb(texel.rgb), texel.a);
    }
    return pack4x8unorm(texel);
}

// The bits of a texel of RGBA half floats.
fn io_halves(x: u32, y: u32) -> vec2<u32> {
    return join_half_texel(round_to_halves(textureLoad(io_texture, io_tile.origin + vec2(x, y), 0)));
}
