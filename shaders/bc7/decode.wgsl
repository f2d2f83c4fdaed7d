// Decodes a block of any mode.
//
// Neighbouring blocks differ in mode, so a branch for each mode would make a wave run all eight.
// Instead, every block takes one path, with the widths and the positions of its fields from a
// table.

#import bc7/decode_indices
#import bc7/modes
#import bc7/partitions

// Decodes a block into its four rows of RGBA8 texels.
fn decode_block(block: vec4<u32>) -> array<vec4<u32>, 4> {
    // The reserved mode is decoded as mode 7, and its texels are then cleared.
    let mode_number = firstTrailingBit(block.x | 128u);
    let keep = select(0xffffffffu, 0u, (block.x & 255u) == 0u);
    let mode = load_mode(mode_number);

    // No mode has both a partition and a rotation.
    let variant = block.x >> (mode_number + 1u);
    let shape = load_partition(mode.subsets, variant & low_bits(mode.partition_bits));
    let rotation = variant & low_bits(mode.rotation_bits);
    let swaps_indices = ((variant >> 2u) & mode.selection_bits) != 0u;
    let header = Header(
        unpack_endpoints(block, mode),
        shape.masks,
        1u | (1u << shape.anchors.y) | (1u << shape.anchors.z),
        select(mode.index_bits, mode.index_bits.yx, swaps_indices),
        select(mode.index_starts, mode.index_starts.yx, swaps_indices),
        rotation,
    );
    return array(
        decode_row(block, header, 0u) & vec4(keep),
        decode_row(block, header, 1u) & vec4(keep),
        decode_row(block, header, 2u) & vec4(keep),
        decode_row(block, header, 3u) & vec4(keep),
    );
}

// Widens all endpoints to RGBA8. Those of absent subsets mean nothing.
fn unpack_endpoints(block: vec4<u32>, mode: Mode) -> Endpoints {
    // One channel of all endpoints takes 30 bits at most.
    let stride = 2u * mode.subsets * mode.color_bits;
    let channels = vec4(
        bits_from(block, mode.endpoint_start),
        bits_from(block, mode.endpoint_start + stride),
        bits_from(block, mode.endpoint_start + 2u * stride),
        bits_from(block, mode.endpoint_start + 3u * stride),
    );
    let parity = bits_from(block, mode.parity_start);
    return Endpoints(
        vec3(widen(channels, parity, mode, 0u), widen(channels, parity, mode, 2u), widen(channels, parity, mode, 4u)),
        vec3(widen(channels, parity, mode, 1u), widen(channels, parity, mode, 3u), widen(channels, parity, mode, 5u)),
    );
}

// Interpolates the channels `mask << shift` of four texels, and leaves the others 0. Two channels
// that are 16 bits apart can share a multiplication.
fn interpolate(a: vec4<u32>, b: vec4<u32>, weights: vec4<u32>, shift: u32, mask: u32) -> vec4<u32> {
    let first = (a >> vec4(shift)) & vec4(mask);
    let second = (b >> vec4(shift)) & vec4(mask);
    let sum = (first << vec4(6u)) + (second - first) * weights + 0x200020u;
    return ((sum >> vec4(6u)) & vec4(mask)) << vec4(shift);
}

// Shader only.

// The first and the second endpoint of each subset, as packed RGBA8.
struct Endpoints {
    a: vec3<u32>,
    b: vec3<u32>,
}

// All of a block but its indices. `bits` and `starts` are those of colour's and of alpha's.
struct Header {
    ends: Endpoints,
    masks: vec3<u32>,
    anchors: u32,
    bits: vec2<u32>,
    starts: vec2<u32>,
    rotation: u32,
}

fn decode_row(block: vec4<u32>, header: Header, y: u32) -> vec4<u32> {
    let row = vec4(1u, 2u, 4u, 8u) << vec4(4u * y);
    let in_second = (row & vec4(header.masks.y)) != vec4(0u);
    let in_third = (row & vec4(header.masks.z)) != vec4(0u);
    let ends = header.ends;
    let a = select(select(ends.a.xxxx, ends.a.yyyy, in_second), ends.a.zzzz, in_third);
    let b = select(select(ends.b.xxxx, ends.b.yyyy, in_second), ends.b.zzzz, in_third);
    let color = unpack_weights(block, header.starts.x, header.bits.x, header.anchors, y);
    let alpha = unpack_weights(block, header.starts.y, header.bits.y, header.anchors, y);
    let rgba = interpolate(a, b, color, 0u, 0xff00ffu)
        | interpolate(a, b, color, 8u, 0xffu)
        | interpolate(a, b, alpha, 24u, 0xffu);
    return rotate(rgba, header.rotation);
}

// Appends an endpoint's parity bit to its channels, and widens them by repeating their top bits.
fn widen(channels: vec4<u32>, parity: u32, mode: Mode, endpoint: u32) -> u32 {
    let stored = vec4(vec3(mode.color_bits), mode.alpha_bits);
    let fields = (channels >> (endpoint * stored & vec4(31u))) & ((vec4(1u) << stored) - 1u);
    let parity_bit = (parity >> (endpoint >> mode.parity_is_shared)) & mode.parity_bits;
    let bits = stored + mode.parity_bits;
    let top = ((fields << vec4(mode.parity_bits)) | vec4(parity_bit)) << (8u - bits);
    let wide = top | (top >> bits);
    return wide.r | (wide.g << 8u) | (wide.b << 16u) | (select(wide.a, 255u, mode.alpha_bits == 0u) << 24u);
}

// Swaps alpha with red, green or blue, for a rotation of 1, 2 or 3.
fn rotate(rgba: vec4<u32>, rotation: u32) -> vec4<u32> {
    let shift = vec4(8u * ((rotation + 3u) & 3u));
    let difference = ((rgba >> shift) ^ (rgba >> vec4(24u))) & vec4(255u);
    return rgba ^ (difference << shift) ^ (difference << vec4(24u));
}
