// A block as a source delivers it to the encoder.

struct Block {
    // RGBA8, row by row.
    texels: array<u32, 16>,
    // A bit for each texel that is inside the image. The others repeat the inside ones in turn.
    inside: u32,
}
