// Reads the indices of a block, which BC6H stores as BC7 does.

// The weights of the second endpoint, in 64ths, for row `y`. The indices have `bits` bits each from
// bit `start` on, except that the texels in the mask `anchors` have one fewer.
fn unpack_weights(block: vec4<u32>, start: u32, bits: u32, anchors: u32, y: u32) -> vec4<u32> {
    let row = bits_from(block, start + 4u * y * bits - countOneBits(anchors & low_bits(4u * y)));
    let widths = bits - ((vec4(anchors >> (4u * y)) >> vec4(0u, 1u, 2u, 3u)) & vec4(1u));
    let offsets = vec4(0u, widths.x, widths.x + widths.y, widths.x + widths.y + widths.z);
    let indices = (vec4(row) >> offsets) & ((vec4(1u) << widths) - 1u);
    // A weight is 64 * index / top, rounded, where top is 3, 7 or 15. These are 64 / top in 256ths.
    let step = select(select(5461u, 2341u, bits == 3u), 1092u, bits == 4u);
    return (indices * step + 128u) >> vec4(8u);
}

// Shader only.

fn low_bits(count: u32) -> u32 {
    return (1u << count) - 1u;
}

// The 32 bits of a block from bit `start` on. Those past the block's end mean nothing.
fn bits_from(block: vec4<u32>, start: u32) -> u32 {
    let three = select(block.xyz, block.zww, start >= 64u);
    let two = select(three.xy, three.yz, (start & 32u) != 0u);
    // The upper word moves in two steps, since a shift by 32 would do nothing.
    return (two.x >> (start & 31u)) | ((two.y << 1u) << (~start & 31u));
}
