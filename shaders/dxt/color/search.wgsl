// The colour search: an iterated cluster fit that starts from the first fit.
//
// Each move sorts the texels into four clusters in a new way, and refits the endpoints to them.
// The endpoints with the least error are kept. src/format/dxt/color_moves.rs lists the moves.

#import dxt/color/fit
#import dxt/color/indices
#import dxt/color/refit
#import dxt/color/solid
#import dxt/color/weights
#import exact
#import plane
#import tables
#import texels

// The number of rounds of moves: 1 at `fast`, 2 at `balanced` and 3 at `best`.
#const ROUNDS: u32
// Where the moves of each round start in `tables`, and where the last round ends.
#const COLOR_MOVES: vec4<u32>
// How far, in 64ths, the outer cuts move inwards in the three-colour mode.
#const THREE_COLOR_INSET: i32

// The values of `Span`: the interval of the axis that a move's cuts are measured along.
const SPAN_ENDPOINTS = 0;
const SPAN_TEXELS = 1;
const SPAN_WIDEST = 2;

// The texels' projections, and how to measure cuts along them.
struct Placed {
    along: Plane,
    middle: f32,
    // The Q15 factor that turns a distance from the middle into 64ths of the span.
    per_value: f32,
    // Whether the span runs between endpoints of the three-colour mode.
    stays_three: bool,
}

// Improves on `fitted`, the first fit's endpoints. The first round is only for `uneven` blocks,
// whose texels or channels have unequal weights.
fn search_color(block: ColorBlock, fitted: u32, uneven: bool) -> vec2<u32> {
    var best = unpack_endpoints(fitted, block.transparent != 0u || (PUNCH_THROUGH && (fitted & 0xffffu) <= (fitted >> 16u)));
    var result = nearest_color_indices(block, best);
    best.error = result.error;
    best = keep_better(best, solid_candidate(block));
    for (var round_number = 0u; round_number < ROUNDS; round_number++) {
        if round_number == 0u && !uneven {
            continue;
        }
        var placed: Placed;
        for (var at = COLOR_MOVES[round_number]; at < COLOR_MOVES[round_number + 1u]; at += 4u) {
            if (tables[at + 3u] >> 24u) != 0u {
                placed = place_texels(block, best, at);
            }
            best = keep_better(best, try_move(block, placed, at));
        }
        // The search uses rounded weights, so the winner of a round is accepted only if it also
        // wins by the exact weights. A higher quality thus never makes a block worse.
        let encoded = nearest_color_indices(block, best);
        best.error = encoded.error;
        result = keep_more_exact(result, encoded);
    }
    return result.bits;
}

// Keeps the endpoints with the lower error. In a tie the earlier ones stay.
fn keep_better(best: ColorEndpoints, other: ColorEndpoints) -> ColorEndpoints {
    let take = other.error < best.error;
    let three = (take && other.three) || (!take && best.three);
    return ColorEndpoints(select(best.a, other.a, take), select(best.b, other.b, take), three, min(best.error, other.error));
}

// Widens the packed endpoints `c0 | c1 << 16`. Their error is left at 0.
fn unpack_endpoints(ends: u32, three: bool) -> ColorEndpoints {
    let a = (vec3(ends) >> vec3(11u, 5u, 0u)) & vec3(31u, 63u, 31u);
    let b = (vec3(ends) >> vec3(27u, 21u, 16u)) & vec3(31u, 63u, 31u);
    return ColorEndpoints(widen(vec3<f32>(a)), widen(vec3<f32>(b)), three, 0);
}

// The endpoints that encode the whole block as its mean colour.
fn solid_candidate(block: ColorBlock) -> ColorEndpoints {
    let three = block.transparent != 0u;
    var ends = unpack_endpoints(solid_endpoints(vec3<u32>(vec3<i32>(block.sums.rgb) + 64) >> vec3(7u), three), three);
    ends.error = solid_error(block, interpolate(ends.a, ends.b, three)[0]);
    return ends;
}

// Projects the texels as the move at `tables[at]` says.
//
// A move is four words of signed bytes. Word 0 holds the three cuts and the span, and word 1 the
// same for smooth blocks. Words 2 and 3 hold the jitter of each endpoint. The last byte of word 2
// asks for the three-colour mode, and that of word 3 for a new projection.
fn place_texels(block: ColorBlock, best: ColorEndpoints, at: u32) -> Placed {
    let span = signed_bytes(tables[at + u32(block.is_smooth)]).w;
    var a = best.a;
    var b = best.b;
    if ROUNDS == 3u {
        let reach = floor(peak(b - a) * (11.0 / 64.0) + 8.0) * 0.0625;
        a = clamp(floor(a + reach * vec3<f32>(signed_bytes(tables[at + 2u]).rgb)), vec3(0.0), vec3(255.0));
        b = clamp(floor(b + reach * vec3<f32>(signed_bytes(tables[at + 3u]).rgb)), vec3(0.0), vec3(255.0));
    }
    // The axis is scaled to at most 42 in each channel, so that a projection fits in 16 bits.
    var axis = (b - a) * CHANNEL_WEIGHTS * 8.0;
    let factor = fraction(42.0, max(peak(axis), 42.0)) * (1.0 / 32768.0);
    axis = select(floor(axis * factor + 0.5), block.widest * 42.0, span == SPAN_WIDEST || peak(axis) == 0.0);
    let along = project(block.t, axis);
    let extent = select(weighted_extent(along, block.weights), vec2(dot(a, axis), dot(b - a, axis)), span == SPAN_ENDPOINTS);
    let middle = extent.x + floor(extent.y * 0.5);
    return Placed(along, middle, fraction(64.0, max(extent.y, 64.0)), best.three && span == SPAN_ENDPOINTS);
}

// Clusters the placed texels at the cuts of the move at `tables[at]`, and returns the refitted
// endpoints.
fn try_move(block: ColorBlock, placed: Placed, at: u32) -> ColorEndpoints {
    let three = PUNCH_THROUGH && (block.transparent != 0u || placed.stays_three || (tables[at + 2u] >> 24u) != 0u);
    let inset = select(vec3(0), vec3(THREE_COLOR_INSET, 0, -THREE_COLOR_INSET), three);
    let cuts = signed_bytes(tables[at + u32(block.is_smooth)]).xyz - 32 + inset;
    return refit(block, sum_clusters(block, placed, vec3<f32>(cuts)), three);
}

// Sorts the texels into clusters. The twin rounds each texel's place to 64ths. This finds instead
// the last projection that would round to each cut.
fn sum_clusters(block: ColorBlock, placed: Placed, cuts: vec3<f32>) -> mat4x4<f32> {
    let limits = placed.middle + divide(vec4(cuts * 32768.0 + 16383.0, 0.0), placed.per_value);
    let first = sums_beyond(block, placed.along, limits.x);
    let second = sums_beyond(block, placed.along, limits.y);
    let third = sums_beyond(block, placed.along, limits.z);
    return mat4x4(block.sums - first, first - second, second - third, third);
}

// Shader only.

// The weighted sums of the texels that project beyond a cut, followed by their total weight.
fn sums_beyond(block: ColorBlock, along: Plane, cut: f32) -> vec4<f32> {
    let weights = where_above(along, cut, block.weights, filled(0.0));
    return vec4(inner(weights, block.t.r), inner(weights, block.t.g), inner(weights, block.t.b), total(weights));
}
