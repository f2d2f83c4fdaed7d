// Reads the partitions of BC7 from the tables.

#import tables

// Where they start in `tables`: the 64 of two subsets, the 64 of three, and then the whole block.
#const PARTITIONS: u32

struct Partition {
    // For each subset, a bit for each of its texels. An absent subset has none.
    masks: vec3<u32>,
    // Each subset's anchor: the texel whose index is stored without its top bit. That of the first
    // subset, and of an absent one, is texel 0.
    anchors: vec3<u32>,
}

// A partition into 1, 2 or 3 subsets. With one subset, `number` must be 0.
fn load_partition(subsets: u32, number: u32) -> Partition {
    let at = PARTITIONS + 2u * (select(64u * (subsets & 1u), 128u, subsets == 1u) + number);
    let masks = vec2(tables[at] & 0xffffu, tables[at] >> 16u);
    let anchors = vec2(tables[at + 1u] & 0xffffu, tables[at + 1u] >> 16u);
    return Partition(vec3(0xffffu ^ masks.x ^ masks.y, masks), vec3(0u, anchors));
}
