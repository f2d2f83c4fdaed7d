// Reads the modes of BC7 from the tables.

#import tables

// Where the modes start in `tables`. Each is four words, with a byte for each field of `Mode`.
#const MODES: u32

// src/format/bc7/modes.rs explains the fields.
struct Mode {
    subsets: u32,
    partition_bits: u32,
    rotation_bits: u32,
    selection_bits: u32,
    color_bits: u32,
    alpha_bits: u32,
    // 1 if there are parity bits, and 1 if the two endpoints of a subset share theirs.
    parity_bits: u32,
    parity_is_shared: u32,
    // These two are for the first and the second indices, which most modes have in common.
    index_bits: vec2<u32>,
    index_starts: vec2<u32>,
    endpoint_start: u32,
    parity_start: u32,
}

fn load_mode(number: u32) -> Mode {
    let at = MODES + 4u * number;
    let head = split_bytes(tables[at]);
    let ends = split_bytes(tables[at + 1u]);
    let indices = split_bytes(tables[at + 2u]);
    let starts = split_bytes(tables[at + 3u]);
    return Mode(head.x, head.y, head.z, head.w, ends.x, ends.y, ends.z, ends.w, indices.xy, indices.zw, starts.x, starts.y);
}

fn split_bytes(word: u32) -> vec4<u32> {
    return (vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}
