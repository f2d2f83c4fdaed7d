// The entry point of the mip filters, with one invocation for each new texel. It sums each column
// of taps, and then sums the columns. src/gpu/kernel/mips.rs lays out the taps.

#import io/tile
#import mips/space
#import tables
#import {TEXELS}

@group(0) @binding(2) var<storage, read_write> new_texels: array<u32>;

// The ways to weight texels: by the taps, by their absolute values, or by the taps without alpha.
const SIGNED = 0u;
const ABSOLUTE = 1u;
const PLAIN = 2u;

// A summed weight this large is over an eighth of any sum of absolute weights, so the negative
// lobes have not cancelled it.
const SURELY_SOUND = 0x10000000;

// A running sum. Each value is split at bit 14, so that no product passes 32 bits.
struct Total {
    high: Sums,
    low: Sums,
}

// Beside the edge of a cut-out, the negative lobes can cancel nearly all the weight, and dividing
// by what is left would give wild colours. There the colour comes from the absolute weights
// instead, which give a true mean. Where nothing is visible, it is the plain mean.
fn filter_texels(place: vec2<u32>) -> u32 {
    let space = FilterSpace(io_tile.curve, io_tile.weight);
    var sums: Sums;
    var colors: vec4<i32>;
    for (var way = SIGNED; way <= PLAIN; way++) {
        if way == ABSOLUTE && (colors.w >= SURELY_SOUND || io_tile.has_negative_lobes == 0u) {
            continue;
        }
        if way == PLAIN && colors.w >= FAINTEST {
            break;
        }
        let found = sum_across(space, place, way);
        if way == SIGNED {
            sums = found;
        }
        if way != ABSOLUTE || colors.w <= (found.color.w >> 3u) {
            colors = found.color;
        }
    }
    return light_to_texels(space, sums, mean_light(colors));
}

fn sum_down(space: FilterSpace, column: u32, y: u32, way: u32) -> Sums {
    var total = Total();
    for (var i = 0u; i < io_tile.tap_counts.y; i++) {
        let tap = read_tap(io_tile.tap_starts.y + i * io_tile.size.y + y, way);
        total = add_tap(total, texels_to_light(space, io_texel(column, u32(tap.x)), way == PLAIN), tap.y);
    }
    return round_total(total);
}

fn sum_across(space: FilterSpace, place: vec2<u32>, way: u32) -> Sums {
    var total = Total();
    for (var i = 0u; i < io_tile.tap_counts.x; i++) {
        let tap = read_tap(io_tile.tap_starts.x + i * io_tile.size.x + place.x, way);
        total = add_tap(total, sum_down(space, u32(tap.x), place.y, way), tap.y);
    }
    return round_total(total);
}

// Shader only.

fn add_tap(sum: Total, value: Sums, weight: i32) -> Total {
    return Total(
        Sums(sum.high.color + (value.color >> vec4(14u)) * weight, sum.high.alpha + (value.alpha >> 14u) * weight),
        Sums(sum.low.color + (value.color & vec4(0x3fff)) * weight, sum.low.alpha + (value.alpha & 0x3fff) * weight),
    );
}

fn round_total(sum: Total) -> Sums {
    return Sums(sum.high.color + ((sum.low.color + 0x2000) >> vec4(14u)), sum.high.alpha + ((sum.low.alpha + 0x2000) >> 14u));
}

// A tap's source position and its weight.
fn read_tap(at: u32, way: u32) -> vec2<i32> {
    let tap = bitcast<i32>(tables[at]);
    return vec2(tap & 0xffff, select(tap >> 16u, abs(tap >> 16u), way == ABSOLUTE));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        let place = io_place(id.x) + vec2(0u, io_tile.first_row);
        new_texels[io_tile.sub_block_start + place.y * io_tile.size.x + place.x] = filter_texels(place);
    }
}
