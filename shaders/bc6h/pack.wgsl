// Lays out the bits of a block.

#import bc6h/candidate
#import bc7/partitions
#import tables

// Where `tables` has the runs of each mode's bits. bc6h/decode.wgsl explains them.
#const LAYOUTS: u32

// A block of one subset. Its modes all start with the low 10 bits of the first endpoint. Each
// channel then has 10 bits, with the second endpoint at the bottom and the rest of the first
// reversed at the top.
fn pack_whole(fitted: Candidate) -> vec4<u32> {
    let own = vec3((1u << (fitted.mode >> 20u)) - 1u);
    let a = fitted.fields & vec3(1023u);
    let b = ((fitted.fields >> vec3(16u)) & own) | ((reverseBits(fitted.fields) >> vec3(12u)) & vec3(1023u) & ~own);
    return vec4(
        (fitted.mode & 31u) | (a.r << 5u) | (a.g << 15u) | (a.b << 25u),
        (a.b >> 7u) | (b.r << 3u) | (b.g << 13u) | (b.b << 23u),
        (b.b >> 9u) | ((fitted.indices.x & 7u) << 1u) | (fitted.indices.x & ~15u),
        fitted.indices.y,
    );
}

fn pack_split(fitted: Candidate) -> vec4<u32> {
    let shape = load_partition(2u, fitted.shape);
    var indices = fitted.indices;
    var later = fitted.fields >> vec3(20u);
    // The anchor of the second subset has no top bit, so if that is set the line is turned round.
    let is_late = shape.anchors.y >= 8u;
    let top_bit = 3u * (shape.anchors.y & 7u) + 2u;
    if ((select(indices.x, indices.y, is_late) >> top_bit) & 1u) != 0u {
        indices ^= tripled(vec2(shape.masks.y, shape.masks.y >> 8u));
        later = (later >> vec3(6u)) | ((later & vec3(63u)) << vec3(6u));
    }
    let early = drop_bit(select(drop_bit(indices.x, top_bit), indices.x, is_late), 2u);
    let late = select(indices.y, drop_bit(indices.y, top_bit), is_late);
    let late_at = select(22u, 23u, is_late);
    let high = vec2((fitted.shape << 13u) | (early << 18u), (early >> 14u) | (late << (late_at - 14u)));
    var block = vec4(fitted.mode & 31u, 0u, high);

    let first = (fitted.fields & vec3(0x3fffu)) | ((fitted.fields << vec3(2u)) & vec3(0x3f0000u));
    let second = (later & vec3(63u)) | ((later >> vec3(6u)) << vec3(16u));
    let runs = tables[LAYOUTS + 2u * (fitted.mode & 31u) + 1u];
    for (var at = runs & 0xffffu; at < (runs >> 16u); at++) {
        let run = (vec4(tables[at]) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
        let words = select(vec3(0u), first, run.zzz == vec3(0u, 1u, 2u)) | select(vec3(0u), second, run.zzz == vec3(3u, 4u, 5u));
        let bits = ((words.r | words.g | words.b) >> run.w) & ((1u << run.y) - 1u);
        // A run may go on in the next word.
        let word = vec4(run.x >> 5u);
        block |= select(vec4(0u), vec4(bits << (run.x & 31u)), word == vec4(0u, 1u, 2u, 3u));
        block |= select(vec4(0u), vec4((bits >> 1u) >> (31u - (run.x & 31u))), word == vec4(3u, 0u, 1u, 2u));
    }
    return block;
}

// Shader only.

// Three bits for each of the low eight.
fn tripled(masks: vec2<u32>) -> vec2<u32> {
    let fours = ((masks & vec2(0xf0u)) << vec2(8u)) | (masks & vec2(15u));
    let twos = (fours | (fours << vec2(4u))) & vec2(0x0c30c3u);
    return ((twos | (twos << vec2(2u))) & vec2(0x249249u)) * 7u;
}

// Takes a bit out, and closes the gap.
fn drop_bit(bits: u32, place: u32) -> u32 {
    let below = (1u << place) - 1u;
    return (bits & below) | ((bits >> 1u) & ~below);
}
