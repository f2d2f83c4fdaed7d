// The entry point of the DXT decoder, with one invocation for each block.

#import io/decoder
#import io/tile

// The kinds of the first and the second sub-block, from the constants below.
#const FIRST: u32
#const SECOND: u32
// Whether the ramps are signed.
#const SIGNED: bool

const ABSENT = 0u;
const COLOR = 1u;
const PUNCH_THROUGH_COLOR = 2u;
const ALPHA4 = 3u;
// A ramp's kind is this plus the number of its channel.
const RAMP = 4u;

fn decode_block(number: u32) {
    let place = io_place(number);
    let more = u32(SECOND != ABSENT);
    let first = load_sub_block(place, 1u + more, 0u);
    let second = load_sub_block(place, 1u + more, more);
    store_row(first, second, 4u * place, 0u);
    store_row(first, second, 4u * place, 1u);
    store_row(first, second, 4u * place, 2u);
    store_row(first, second, 4u * place, 3u);
}

// Decodes row `y` of one sub-block, and replaces its channels in the texels `under`.
fn decode_sub_block(kind: u32, sub_block: vec2<u32>, y: u32, under: vec4<u32>) -> vec4<u32> {
    if kind == ABSENT {
        return under;
    }
    if kind == COLOR || kind == PUNCH_THROUGH_COLOR {
        let palette = color_palette(sub_block.x, kind == PUNCH_THROUGH_COLOR);
        let index = unpack_indices(sub_block.y >> (8u * y), 2u);
        let odd = (index & vec4(1u)) != vec4(0u);
        let colors = select(
            select(palette.xxxx, palette.yyyy, odd),
            select(palette.zzzz, palette.wwww, odd),
            index > vec4(1u),
        );
        return colors & (under | vec4(0xffffffu));
    }
    var values: vec4<u32>;
    var shift = 24u;
    if kind == ALPHA4 {
        values = 17u * unpack_indices(select(sub_block.x, sub_block.y, y > 1u) >> (16u * (y % 2u)), 4u);
    } else {
        var palette: vec2<u32>;
        if SIGNED {
            palette = signed_palette(sub_block.x);
        } else {
            palette = ramp_palette(sub_block.x);
        }
        let two_rows = select((sub_block.x >> 16u) | (sub_block.y << 16u), sub_block.y >> 8u, y > 1u);
        let index = unpack_indices(two_rows >> (12u * (y % 2u)), 3u);
        let words = select(palette.xxxx, palette.yyyy, index > vec4(3u));
        values = (words >> (8u * (index & vec4(3u)))) & vec4(255u);
        shift = 8u * (kind - RAMP);
    }
    return (under & vec4(~(255u << shift))) | (values << vec4(shift));
}

// The four packed RGBA colours of a colour sub-block.
fn color_palette(ends: u32, punch_through: bool) -> vec4<u32> {
    let a = widen_endpoints(ends);
    let b = widen_endpoints(ends >> 16u);
    let three = punch_through && (ends & 0xffffu) <= (ends >> 16u);
    let near_a = join_bytes(lerp(a, b, vec4(select(10923u, 16384u, three))));
    let near_b = select(join_bytes(lerp(b, a, vec4(10923u))), 0u, three);
    return vec4(join_bytes(a), join_bytes(b), near_a, near_b);
}

fn widen_endpoints(color: u32) -> vec4<u32> {
    let fields = (vec3(color) >> vec3(11u, 5u, 0u)) & vec3(31u, 63u, 31u);
    return vec4((fields * vec3(132u, 65u, 132u)) >> vec3(4u), 255u);
}

// The eight values of a ramp, as the bytes of two words.
fn ramp_palette(ends: u32) -> vec2<u32> {
    let a = vec4(ends & 255u);
    let b = vec4((ends >> 8u) & 255u);
    let sevenths = a.x > b.x;
    let unit = select(6554u, 4681u, sevenths);
    let low = join_bytes(lerp(a, b, vec4(0u, 32768u, unit, 2u * unit)));
    let high = join_bytes(lerp(a, b, min(unit * vec4(3u, 4u, 5u, 6u), vec4(32768u))));
    return vec2(low, select((high & 0xffffu) | 0xff000000u, high, sevenths));
}

// The same for a signed ramp, with -1 to 1 mapped onto 0 to 255 and rounded once.
fn signed_palette(ends: u32) -> vec2<u32> {
    let ordered = ((vec2(ends) >> vec2(0u, 8u)) & vec2(255u)) ^ vec2(128u);
    let levels = max(ordered, vec2(1u)) - 1u;
    let steps = select(5u, 7u, ordered.x > ordered.y);
    let low = signed_values(levels, vec4(0u, steps, 1u, 2u), steps);
    let high = signed_values(levels, min(vec4(3u, 4u, 5u, 6u), vec4(steps)), steps);
    return vec2(low, select((high & 0xffffu) | 0xff000000u, high, steps == 7u));
}

// Interpolates `weight / 32768` of the way from `a` to `b`, rounding halves up. Multiples of 1/3,
// 1/5 and 1/7 are at least 1/14 from a tie, which is far more than the error of a 15-bit weight.
fn lerp(a: vec4<u32>, b: vec4<u32>, weight: vec4<u32>) -> vec4<u32> {
    return (a * (32768u - weight) + b * weight + 16384u) >> vec4(15u);
}

// Unpacks the four indices of `bits` bits each at the bottom of `row`.
fn unpack_indices(row: u32, bits: u32) -> vec4<u32> {
    return (vec4(row) >> (bits * vec4(0u, 1u, 2u, 3u))) & vec4((1u << bits) - 1u);
}

// Shader only.

fn join_bytes(bytes: vec4<u32>) -> u32 {
    return bytes.x | (bytes.y << 8u) | (bytes.z << 16u) | (bytes.w << 24u);
}

// Four packed values, each so many steps `along` the way between two levels from 0 to 254.
fn signed_values(levels: vec2<u32>, along: vec4<u32>, steps: u32) -> u32 {
    let sum = levels.x * (steps - along) + levels.y * along;
    return join_bytes((sum * 255u + 127u * steps) / (254u * steps));
}

fn store_row(first: vec2<u32>, second: vec2<u32>, corner: vec2<u32>, y: u32) {
    if corner.y + y >= io_tile.size.y {
        return;
    }
    // A channel that is not stored is 0, which is the byte 128 in a signed format.
    let absent = vec4(select(0xff000000u, 0xff808080u, SIGNED));
    let row = decode_sub_block(SECOND, second, y, decode_sub_block(FIRST, first, y, absent));
    store_texels(row, vec2(corner.x, corner.y + y));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        decode_block(id.x);
    }
}
