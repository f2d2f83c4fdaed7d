// Decodes a block to an invocation. The twin of src/cpu/decode/block.rs.
// The host defines FIRST and SECOND as the kinds of a block's halves.

const ABSENT = 0u;
const COLOR = 1u;
const COLOR_OR_CLEAR = 2u;
const ALPHA4 = 3u;
// Plus the number of the channel.
const RAMP = 4u;

@group(0) @binding(1) var<storage, read> halves: array<vec2<u32>>;
@group(0) @binding(2) var<storage, read_write> texels: array<u32>;

// The value `weight / 32768` of the way from a to b, rounded to nearest with halves up. Thirds,
// fifths and sevenths are at least 1/14 from a tie, far more than 15 bits of weight can be off.
fn lerp(a: vec4<u32>, b: vec4<u32>, weight: vec4<u32>) -> vec4<u32> {
    return (a * (32768u - weight) + b * weight + 16384u) >> vec4(15u);
}

// The four codes of `bits` bits each at the bottom of `row`.
fn codes(row: u32, bits: u32) -> vec4<u32> {
    return (vec4(row) >> (bits * vec4(0u, 1u, 2u, 3u))) & vec4((1u << bits) - 1u);
}

fn widen(color: u32) -> vec4<u32> {
    let fields = (vec3(color) >> vec3(11u, 5u, 0u)) & vec3(31u, 63u, 31u);
    return vec4((fields * vec3(132u, 65u, 132u)) >> vec3(4u), 255u);
}

fn join_bytes(bytes: vec4<u32>) -> u32 {
    return bytes.x | (bytes.y << 8u) | (bytes.z << 16u) | (bytes.w << 24u);
}

fn color_palette(ends: u32, may_clear: bool) -> vec4<u32> {
    let a = widen(ends);
    let b = widen(ends >> 16u);
    let three = may_clear && (ends & 0xffffu) <= (ends >> 16u);
    let near_a = join_bytes(lerp(a, b, vec4(select(10923u, 16384u, three))));
    let near_b = select(join_bytes(lerp(b, a, vec4(10923u))), 0u, three);
    return vec4(join_bytes(a), join_bytes(b), near_a, near_b);
}

// Eight bytes, in two words.
fn ramp_palette(ends: u32) -> vec2<u32> {
    let a = vec4(ends & 255u);
    let b = vec4((ends >> 8u) & 255u);
    let sevenths = a.x > b.x;
    let unit = select(6554u, 4681u, sevenths);
    let low = join_bytes(lerp(a, b, vec4(0u, 32768u, unit, 2u * unit)));
    let high = join_bytes(lerp(a, b, min(unit * vec4(3u, 4u, 5u, 6u), vec4(32768u))));
    return vec2(low, select((high & 0xffffu) | 0xff000000u, high, sevenths));
}

// Lays one half's channels of row `y` over `under`.
fn apply(kind: u32, half: vec2<u32>, y: u32, under: vec4<u32>) -> vec4<u32> {
    if kind == ABSENT {
        return under;
    }
    if kind == COLOR || kind == COLOR_OR_CLEAR {
        let palette = color_palette(half.x, kind == COLOR_OR_CLEAR);
        let code = codes(half.y >> (8u * y), 2u);
        let odd = (code & vec4(1u)) != vec4(0u);
        let colors = select(
            select(palette.xxxx, palette.yyyy, odd),
            select(palette.zzzz, palette.wwww, odd),
            code > vec4(1u),
        );
        return colors & (under | vec4(0xffffffu));
    }
    var values: vec4<u32>;
    var shift = 24u;
    if kind == ALPHA4 {
        values = 17u * codes(select(half.x, half.y, y > 1u) >> (16u * (y % 2u)), 4u);
    } else {
        let palette = ramp_palette(half.x);
        let two_rows = select((half.x >> 16u) | (half.y << 16u), half.y >> 8u, y > 1u);
        let code = codes(two_rows >> (12u * (y % 2u)), 3u);
        let words = select(palette.xxxx, palette.yyyy, code > vec4(3u));
        values = (words >> (8u * (code & vec4(3u)))) & vec4(255u);
        shift = 8u * (kind - RAMP);
    }
    return (under & vec4(~(255u << shift))) | (values << vec4(shift));
}

fn store_row(first: vec2<u32>, second: vec2<u32>, corner: vec2<u32>, y: u32) {
    if corner.y + y >= io_tile.size.y {
        return;
    }
    let row = apply(SECOND, second, y, apply(FIRST, first, y, vec4(0xff000000u)));
    let at = io_tile.texel_start + (corner.y + y) * io_tile.texel_stride + corner.x;
    let real = io_tile.size.x - corner.x;
    texels[at] = io_reorder(row.x);
    if real > 1u {
        texels[at + 1u] = io_reorder(row.y);
    }
    if real > 2u {
        texels[at + 2u] = io_reorder(row.z);
    }
    if real > 3u {
        texels[at + 3u] = io_reorder(row.w);
    }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    let place = io_place(id.x);
    let more = u32(SECOND != ABSENT);
    let at = io_tile.half_start + place.y * io_tile.half_stride + place.x * (1u + more);
    let first = halves[at];
    let second = halves[at + more];
    store_row(first, second, 4u * place, 0u);
    store_row(first, second, 4u * place, 1u);
    store_row(first, second, 4u * place, 2u);
    store_row(first, second, 4u * place, 3u);
}
