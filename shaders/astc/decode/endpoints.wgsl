// The colour endpoint modes, each of which makes two RGBA colours from 2, 4, 6 or 8 values.

#import astc/decode/header
#import astc/decode/sequence

struct ColorPair {
    first: vec4<i32>,
    second: vec4<i32>,
}

// The RGBA8 endpoints of the four partitions.
struct PartitionEnds {
    first: vec4<u32>,
    second: vec4<u32>,
}

// Makes a base of 8 bits and the sum of that with an offset of 6, which is signed. The second value
// lends its top bit to the base.
fn add_offset(pair: ColorPair) -> ColorPair {
    let base = (pair.first >> vec4(1u)) | (pair.second & vec4(128));
    return ColorPair(base, base + ((pair.second << vec4(25u)) >> vec4(26u)));
}

// Endpoints that are stored brightest first are swapped, and have red and green pulled halfway to
// blue. That doubles their precision near grey.
fn contract_if_swapped(pair: ColorPair) -> ColorPair {
    let rise = pair.second - pair.first;
    let is_swapped = rise.r + rise.g + rise.b < 0;
    return ColorPair(
        select(pair.first, (pair.second + pair.second.bbba) >> vec4(1u), is_swapped),
        select(pair.second, (pair.first + pair.first.bbba) >> vec4(1u), is_swapped),
    );
}

// `even` has the values 0, 2, 4 and 6, and `odd` those between. A mode of high dynamic range gives
// the error colour, to its own partition alone.
fn unpack_pair(mode: u32, even: vec4<i32>, odd: vec4<i32>) -> vec2<u32> {
    var pair = ColorPair(select(even, even.xxxy, mode < 8u), select(odd, odd.xxxy, mode < 8u));
    if mode == 1u {
        let base = (even.x >> 2u) | (odd.x & 0xc0);
        pair = ColorPair(vec4(base), vec4(base + (odd.x & 63)));
    } else if mode == 6u || mode == 10u {
        let color = vec3(even.x, odd.x, even.y);
        pair = ColorPair(vec4((color * odd.y) >> vec3(8u), even.z), vec4(color, odd.z));
    } else {
        if (mode & 1u) != 0u {
            pair = add_offset(pair);
        }
        if mode >= 8u {
            pair = contract_if_swapped(pair);
        }
    }
    // A bit for each of the modes 0, 1, 6, 8 and 9, and then for 2, 3, 7, 11, 14 and 15.
    let opaque = 0xff000000u * ((0x0343u >> mode) & 1u);
    let is_hdr = ((0xc88cu >> mode) & 1u) != 0u;
    let words = vec2(clamped_word(pair.first), clamped_word(pair.second));
    return select(words | vec2(opaque), vec2(ERROR_COLOR), is_hdr);
}

fn unpack_endpoints(lane: u32, header: Header) -> PartitionEnds {
    var ends = PartitionEnds(vec4(0u), vec4(0u));
    var next = FIRST_VALUE;
    for (var number = 0u; number < header.partitions; number++) {
        let mode = (header.endpoint_modes >> (4u * number)) & 15u;
        let places = next + 2u * min(vec4(0u, 1u, 2u, 3u), vec4(mode >> 2u));
        let pair = unpack_pair(mode, vec4<i32>(four_levels(lane, places)), vec4<i32>(four_levels(lane, places + 1u)));
        let is_own = vec4(0u, 1u, 2u, 3u) == vec4(number);
        ends = PartitionEnds(select(ends.first, vec4(pair.x), is_own), select(ends.second, vec4(pair.y), is_own));
        next = places.w + 2u;
    }
    return ends;
}

// Shader only.

fn clamped_word(color: vec4<i32>) -> u32 {
    let bytes = vec4<u32>(clamp(color, vec4(0), vec4(255))) << vec4(0u, 8u, 16u, 24u);
    return bytes.r | bytes.g | bytes.b | bytes.a;
}
