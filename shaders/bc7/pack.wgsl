// Packs endpoints and indices into the 128 bits of a block.

#import bc7/modes
#import lines/ends
#import lines/line
#import lines/polish
#import plane

// A block's fields, as the format orders them.
struct Fields {
    // The partition, or the rotation with the index selection above it.
    variant: u32,
    // What each channel's two endpoints decode to, in bytes 0 and 2, for each of three subsets.
    first: vec4<u32>,
    second: vec4<u32>,
    third: vec4<u32>,
    // The indices and the second indices, with a row of the block in each element.
    rows: vec4<u32>,
    second_rows: vec4<u32>,
    // The anchors of the second and the third subset, or 0.
    anchors: vec2<u32>,
}

// Reverses a line if its anchor's index has the top bit set, since that bit is not stored.
fn orient(line: Line, fit: Fit, index_bits: u32, anchor: u32) -> Fit {
    if ((fit.rows[anchor >> 2u] >> ((anchor & 3u) * index_bits + index_bits - 1u)) & 1u) == 0u {
        return fit;
    }
    let tops = digits(line.members, line.top + 1.0) * u32(line.top);
    return Fit(Ends(fit.ends.high, fit.ends.low), fit.rows ^ tops, fit.error);
}

// Appends the lowest `bits` bits of a value, which are fewer than 32. They enter the block from the
// top, so all is in place once it is full.
fn put(block: vec4<u32>, value: u32, bits: u32) -> vec4<u32> {
    return (block >> vec4(bits)) | ((vec4(block.yzw, value) << vec4(1u)) << vec4(31u - bits));
}

// Appends the top `bits` bits of two endpoints.
fn put_pair(block: vec4<u32>, ends: u32, bits: u32) -> vec4<u32> {
    let stored = vec2(ends & 255u, ends >> 16u) >> vec2(8u - bits);
    return put(block, stored.x | (stored.y << bits), 2u * bits);
}

// Appends 16 indices, without the top bits of the anchors.
fn put_indices(start: vec4<u32>, all_rows: vec4<u32>, bits: u32, anchors: vec2<u32>) -> vec4<u32> {
    // The later anchors go first, so that the earlier ones stay where they are.
    let later = max(anchors.x, anchors.y);
    let earlier = min(anchors.x, anchors.y);
    var rows = Rows(all_rows, vec4(4u * bits));
    rows = drop_top_bit(rows, later, bits, later != 0u);
    rows = drop_top_bit(rows, earlier, bits, earlier != 0u);
    rows = drop_top_bit(rows, 0u, bits, true);
    let half = put(put(start, rows.values.x, rows.widths.x), rows.values.y, rows.widths.y);
    return put(put(half, rows.values.z, rows.widths.z), rows.values.w, rows.widths.w);
}

fn pack(number: u32, mode: Mode, fields: Fields) -> vec4<u32> {
    var block = put(vec4(0u), 1u << number, number + 1u);
    block = put(block, fields.variant, mode.partition_bits + mode.rotation_bits + mode.selection_bits);
    // A field of no bits is absent.
    let present = vec2(u32(mode.subsets > 1u), u32(mode.subsets > 2u));
    for (var c = 0u; c < 4u; c++) {
        let bits = select(mode.color_bits, mode.alpha_bits, c == 3u);
        block = put_pair(block, fields.first[c], bits);
        block = put_pair(block, fields.second[c], bits * present.x);
        block = put_pair(block, fields.third[c], bits * present.y);
    }
    let each = mode.parity_bits * (2u - mode.parity_is_shared);
    let reds = vec3(fields.first.r, fields.second.r, fields.third.r) >> vec3(7u - mode.color_bits);
    let parities = ((reds & vec3(1u)) | ((reds >> vec3(15u)) & vec3(2u))) & vec3((1u << each) - 1u);
    block = put(block, parities.x | (parities.y << each) | (parities.z << (2u * each)), each * mode.subsets);
    block = put_indices(block, fields.rows, mode.index_bits.x, fields.anchors);
#if TWO_PLANES
    block = put_indices(block, fields.second_rows, mode.index_bits.y, vec2(0u));
#endif
    return block;
}

// Shader only.

// The rows of indices, and how many bits each has.
struct Rows {
    values: vec4<u32>,
    widths: vec4<u32>,
}

fn drop_top_bit(rows: Rows, anchor: u32, bits: u32, is_present: bool) -> Rows {
    let is_own = vec4(0u, 1u, 2u, 3u) == vec4(select(4u, anchor >> 2u, is_present));
    let kept = vec4((1u << ((anchor & 3u) * bits + bits - 1u)) - 1u);
    let closed = (rows.values & kept) | ((rows.values >> vec4(1u)) & ~kept);
    return Rows(select(rows.values, closed, is_own), rows.widths - vec4<u32>(is_own));
}

// Joins each channel's two endpoints, as `Fields` has them.
fn join_ends(ends: Ends) -> vec4<u32> {
    return vec4<u32>(ends.low | (ends.high << vec4(16u)));
}
