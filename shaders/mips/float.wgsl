// The entry point of the mip filter for half floats, with one invocation for each new texel. It
// mixes each column of taps, and then mixes the columns. src/gpu/kernel/mips.rs lays out the taps.

#import halves
#import io/tile
#import mips/mix
#import tables
#import {TEXELS}

// The least value that is read: 0 for an unsigned format.
#const FLOOR: f32

@group(0) @binding(2) var<storage, read_write> new_texels: array<vec2<u32>>;

fn mix_down(column: u32, y: u32) -> vec4<f32> {
    var spread = empty_spread();
    for (var i = 0u; i < io_tile.tap_counts.y; i++) {
        let tap = read_float_tap(io_tile.tap_starts.y + 2u * (i * io_tile.size.y + y));
        spread = widen_spread(spread, read_light(column, tap.index), tap);
    }
    var sum = Mixture();
    for (var i = 0u; i < io_tile.tap_counts.y; i++) {
        let tap = read_float_tap(io_tile.tap_starts.y + 2u * (i * io_tile.size.y + y));
        sum = add_to_mixture(sum, spread, read_light(column, tap.index), tap);
    }
    return finish_mixture(sum, spread);
}

// Each column is mixed twice, since an array of them would not stay in registers.
fn mix_across(place: vec2<u32>) -> vec4<f32> {
    var spread = empty_spread();
    for (var i = 0u; i < io_tile.tap_counts.x; i++) {
        let tap = read_float_tap(io_tile.tap_starts.x + 2u * (i * io_tile.size.x + place.x));
        spread = widen_spread(spread, mix_down(tap.index, place.y), tap);
    }
    var sum = Mixture();
    for (var i = 0u; i < io_tile.tap_counts.x; i++) {
        let tap = read_float_tap(io_tile.tap_starts.x + 2u * (i * io_tile.size.x + place.x));
        sum = add_to_mixture(sum, spread, mix_down(tap.index, place.y), tap);
    }
    return finish_mixture(sum, spread);
}

// A zero loses its sign, which `min` and `max` do not keep alike on every machine.
fn to_texels(means: vec4<f32>) -> vec2<u32> {
    let halves = round_to_halves(means);
    return join_half_texel(select(halves, vec4(0u), halves == vec4(0x8000u)));
}

// Shader only.

fn read_light(x: u32, y: u32) -> vec4<f32> {
    return max(widen_halves(split_half_texel(io_halves(x, y))), vec4(FLOOR));
}

fn read_float_tap(at: u32) -> FloatTap {
    return FloatTap(tables[at] & 0xffffu, bitcast<i32>(tables[at]) >> 16u, i32(tables[at + 1u]));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        let place = io_place(id.x) + vec2(0u, io_tile.first_row);
        new_texels[place.y * io_tile.size.x + place.x] = to_texels(mix_across(place));
    }
}
