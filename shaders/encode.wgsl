// A provisional encoder, the twin of the one in src/cpu/mod.rs for DXT5.

// Texels are RGBA8, row by row. `real` has a bit for each one inside the image; the others repeat
// the real ones in turn (x % across, y % down).
struct Block {
    texels: array<u32, 16>,
    real: u32,
}

@group(0) @binding(0) var<storage, read> tables: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    let texel = (vec4(load_block(id.x).texels[0]) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
    store_half(id.x, 0u, vec2(texel.a, tables[0]));
    if HALVES == 2u {
        store_half(id.x, 1u, vec2(((texel.r >> 3u) << 11u) | ((texel.g >> 2u) << 5u) | (texel.b >> 3u), 0u));
    }
}
