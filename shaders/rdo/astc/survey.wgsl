// Puts in the scratch buffer what the search must know of a block's texels: their tones, and the
// price of a bit there. It is a pass with one invocation for each block.

#import astc/decode/block
#import io/tile
#import rdo/astc/scratch
#import rdo/astc/target
#import {SOURCE}

// src/format/rdo/astc.rs explains these.
#const ROOTS: vec4<i32>
#const SHARE: i32
#const SMOOTH: i32
#const GRAINY: i32
#const OWN_PER_GRAIN: i32
#const FAINT: i32

// Scales the means and the deviations so that the squared distance between two blocks' tones is
// about a quarter of the least error of one as a copy of the other.
fn find_tones(number: u32) -> vec4<i32> {
    let inside = load_inside(number);
    var totals = vec4(0.0);
    var squares = vec4(0.0);
    for (var y = 0u; y < footprint().y; y++) {
        for (var x = 0u; x < footprint().x; x++) {
            let color = padded_color(number, vec2(x, y), inside);
            totals += color;
            squares += color * color;
        }
    }
    let sums = vec4<i32>(totals);
    let spreads = whole_roots(i32(footprint().x * footprint().y) * vec4<i32>(squares) - sums * sums);
    let sides = 2 * i32(footprint().x + footprint().y);
    return (sums * ROOTS / sides) | ((spreads * ROOTS / sides) << vec4(16u));
}

// Measures the detail that can hide error, in quarters of a level: the mean size of the diagonal
// Haar coefficient of each 2×2 texels. A gradient, a cloud or a single edge has little of it.
fn find_grain(number: u32) -> i32 {
    let inside = load_inside(number);
    let most = scratch[number].most;
    var sum = 0;
    var counted = 0;
    for (var y = 0u; y + 1u < inside.y; y++) {
        for (var x = 0u; x + 1u < inside.x; x++) {
            let color = padded_color(number, vec2(x, y), inside);
            let upper = color - padded_color(number, vec2(x + 1u, y), inside);
            let lower = padded_color(number, vec2(x, y + 1u), inside) - padded_color(number, vec2(x, y) + 1u, inside);
            let importance = i32(find_importance(u32(color.a), most));
            sum += i32(dot(abs(upper - lower), vec4<f32>(WEIGHTS))) * importance;
            counted += importance;
        }
    }
    return 4 * sum / max(counted * (WEIGHTS.r + WEIGHTS.g + WEIGHTS.b + WEIGHTS.a), 1);
}

// `own` is the block's error before RDO.
fn survey_block(number: u32, own: i32) {
    let texels = i32(footprint().x * footprint().y);
    let size = find_grain(number);
    let grain = min(size * size + own / (OWN_PER_GRAIN * texels), 1 << 20u);
    let masking = 1024 * (grain + SMOOTH) / (grain + GRAINY);
    let top_price = (grain + FAINT) * texels / 2;
    scratch[number].price = (min((io_tile.price * masking) >> 10u, top_price) * SHARE) >> 4u;
    scratch[number].own = own;
    scratch[number].tones = find_tones(number);
}

// Shader only.

// Square roots, rounded down. WGSL's are not exact, so each is rounded and then corrected.
fn whole_roots(squares: vec4<i32>) -> vec4<i32> {
    let estimate = vec4<i32>(sqrt(vec4<f32>(squares)) + 0.5);
    return estimate - vec4<i32>(estimate * estimate > squares);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if id.x >= block_count() {
        return;
    }
    let bits = load_encoded_block(id.x);
    scratch[id.x].bits = bits;
    scratch[id.x].done = 0u;
    if scratch[id.x].original == id.x {
        let plain = open_block(lane, bits);
        load_target(lane, id.x, plain);
        scratch[id.x].is_void = u32(!plain.header.is_legal);
        survey_block(id.x, measure(lane, id.x, plain));
    }
}
