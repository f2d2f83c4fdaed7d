// A block as a source delivers it to the encoder.

struct Block {
    // RGBA8, row by row.
    texels: array<u32, 16>,
    // A bit for each texel that is inside the image. The others repeat the inside ones in turn.
    inside: u32,
}

fn block_of_rows(a: vec4<u32>, b: vec4<u32>, c: vec4<u32>, d: vec4<u32>, inside: u32) -> Block {
    return Block(array(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, d.x, d.y, d.z, d.w), inside);
}
