// Reads fields from the 128 bits of a block.

// A word of the block, or 0 past its end.
fn block_word(block: vec4<u32>, number: u32) -> u32 {
    let two = select(block.xy, block.zw, (number & 2u) != 0u);
    return select(select(two.x, two.y, (number & 1u) != 0u), 0u, number > 3u);
}

// Up to 31 bits, from this one on.
fn block_field(block: vec4<u32>, start: u32, count: u32) -> u32 {
    let low = block_word(block, start >> 5u) >> (start & 31u);
    let high = (block_word(block, (start >> 5u) + 1u) << 1u) << (31u - (start & 31u));
    return (low | high) & ((1u << count) - 1u);
}

// Clears the bits from this one on.
fn bits_below(block: vec4<u32>, end: u32) -> vec4<u32> {
    let kept = vec4(end) - min(vec4(end), vec4(0u, 32u, 64u, 96u));
    return select(block & ((vec4(1u) << (kept & vec4(31u))) - 1u), block, kept >= vec4(32u));
}
