// Direct3D 9's blending, with one invocation for each texel.

// A blend factor as byte masks, which src/format/blend_factor.rs explains.
struct FactorMasks {
    source: u32,
    source_alpha: u32,
    dest: u32,
    dest_alpha: u32,
    saturated: u32,
    flip: u32,
}

// From `start`, `inputs` holds `count` texels of the texture, then as many of the background.
struct BlendParams {
    start: u32,
    count: u32,
    @align(16) source: FactorMasks,
    @align(16) dest: FactorMasks,
}

@group(0) @binding(1) var<storage, read> inputs: array<u32>;
@group(0) @binding(2) var<storage, read_write> outputs: array<u32>;
@group(0) @binding(3) var<uniform> params: BlendParams;

const SHIFTS = vec4(0u, 8u, 16u, 24u);
const EVERY_BYTE = 0x01010101u;

// Evaluates a blend factor for all four channels.
fn factor(masks: FactorMasks, source: u32, dest: u32) -> u32 {
    let source_alpha = (source >> 24u) * EVERY_BYTE;
    let dest_alpha = (dest >> 24u) * EVERY_BYTE;
    let picked = (source & masks.source) | (source_alpha & masks.source_alpha)
        | (dest & masks.dest) | (dest_alpha & masks.dest_alpha)
        | (min(source_alpha, ~dest_alpha) & masks.saturated);
    return picked ^ masks.flip;
}

// Sums the two products and divides by 255, with one rounding and a clamp. The shifts divide
// exactly for sums up to 255 × 255.
fn weigh(source: u32, of_source: u32, dest: u32, of_dest: u32) -> u32 {
    let sum = channels(source) * channels(of_source) + channels(dest) * channels(of_dest);
    let rounded = min(sum, vec4(255u * 255u)) + 128u;
    let bytes = ((rounded + (rounded >> vec4(8u))) >> vec4(8u)) << SHIFTS;
    return bytes.r | bytes.g | bytes.b | bytes.a;
}

fn blend_texels(source: u32, dest: u32) -> u32 {
    return weigh(source, factor(params.source, source, dest), dest, factor(params.dest, source, dest));
}

// Shader only.

fn channels(texel: u32) -> vec4<u32> {
    return (vec4(texel) >> SHIFTS) & vec4(255u);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= params.count {
        return;
    }
    let source = inputs[params.start + id.x];
    let dest = inputs[params.start + params.count + id.x];
    outputs[id.x] = blend_texels(source, dest);
}
