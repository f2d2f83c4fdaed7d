// The ramp search of `best`: an exhaustive search for the optimal endpoints, pruned by bounds.
// docs/internals/alpha.md proves that the bounds exclude no pair that could win.
//
// The number of pairs to try varies widely between blocks. So one invocation finds each block's
// bounds, and then the whole workgroup shares the pairs of one block after another.

#import dxt/ramp/fit
#import dxt/ramp/indices
#import dxt/ramp/search
#import dxt/ramp/signed
#import dxt/ramp/unrounded
#import dxt/ramp/widest
#import io/tile
#import plane
#import texels
#import {SOURCE}

// The number of blocks that a workgroup takes.
#const GROUP_BLOCKS: u32
// Which of the block's sub-blocks this pass writes.
#const RAMP_SLOT: u32

// The range of endpoints that could beat the best pair so far, in one mode.
struct Window {
    highest_low: f32,
    lowest_high: f32,
    widest: f32,
}

struct BlockSearch {
    values: Plane,
    // The mask of texels inside the image, or 0 for a block that needs no search.
    inside: u32,
    // The rank of the pair that the moves found.
    start: vec2<u32>,
    windows: array<Window, 2>,
}

var<workgroup> searches: array<BlockSearch, GROUP_BLOCKS>;
// The two words of each block's best rank.
var<workgroup> errors: array<atomic<u32>, GROUP_BLOCKS>;
var<workgroup> pairs: array<atomic<u32>, GROUP_BLOCKS>;

fn optimize_ramp(group: u32, invocation: u32) {
    let number = group * GROUP_BLOCKS + invocation;
    let owner = invocation < GROUP_BLOCKS && number < block_count();
    if invocation < GROUP_BLOCKS {
        searches[invocation].inside = 0u;
    }
    if owner {
        let loaded = load_block(number);
        let levels = to_levels(ramp_values(prepare(load_texels(loaded))));
        if greatest(levels) - least(levels) <= UNSEARCHED_RANGE {
            store_sub_block(number, RAMP_SLOT, sign_endpoints(fit_ramp(levels)));
        } else {
            let block = ramp_block(to_parts(levels, levels), loaded.inside);
#if UNROUNDED
            let found = search_unrounded(unrounded_block(levels, block.values, loaded.inside));
            let start = rank(found.error, found.ends);
            var best = found.ends;
            best.error = f32((2u * found.error + 1224u) / 1225u);
#else
            var best = search_ramp(block);
            let start = rank(u32(best.error), best);
            best.error *= 2.0;
#endif
            let widths = widest(block, best);
            let limit = ceil(best.error * 0.5);
            let windows = array(find_window(block, 7.0, limit, widths.x), find_window(block, 5.0, limit, widths.y));
            searches[invocation] = BlockSearch(block.values, loaded.inside, start, windows);
            atomicStore(&errors[invocation], start.x);
            atomicStore(&pairs[invocation], 0xffffffffu);
        }
    }
    workgroupBarrier();
    let place = vec2(f32(invocation % 8u), f32(invocation / 8u));
    for (var search = 0u; search < GROUP_BLOCKS; search++) {
        let is_open = searches[search].inside != 0u;
        var best = vec2(0u);
        if is_open {
            best = searches[search].start;
            for (var mode = 0u; mode < 2u; mode++) {
                best = scan(search, mode, place, best);
            }
            atomicMin(&errors[search], best.x);
        }
        // A rank is too long for one atomic, so the least error is settled first.
        workgroupBarrier();
        if is_open && best.x == atomicLoad(&errors[search]) {
            atomicMin(&pairs[search], best.y);
        }
    }
    workgroupBarrier();
    if owner && searches[invocation].inside != 0u {
        let pair = unrank(atomicLoad(&pairs[invocation]));
#if UNROUNDED
        let bits = sign_endpoints(unrounded_indices(searches[invocation].values, pair));
#else
        let bits = nearest_ramp_indices(searches[invocation].values, pair);
#endif
        store_sub_block(number, RAMP_SLOT, bits);
    }
}

// Bounds the endpoints. Every texel that cannot use a fixed 0 or 255 must be within `sqrt(limit)`
// of the ramp, or the error would exceed `limit`.
fn find_window(block: RampBlock, steps: f32, limit: f32, widest: f32) -> Window {
    let to_end = lesser(block.values - filled(BOTTOM), filled(255.0) - block.values);
    let cap = product(block.inside, to_end + filled(select(0.0, 255.0, steps == 7.0)));
    let squares = product(cap, cap);
    let low = least(where_above(squares, limit, block.values, filled(255.0)));
    let high = greatest(where_above(squares, limit, block.values, filled(0.0)));
    // Adding 0.5 keeps an inexact square root from falling just short of an integer.
    let reach = floor(sqrt(limit + 0.5));
    // A texel of 0 or 255 is among these only in the eight-value mode. It must stay exact, so an
    // endpoint must equal it.
    return Window(select(low + reach, BOTTOM, low == BOTTOM), select(high - reach, 255.0, high == 255.0), widest);
}

// Measures every pair in a window, and returns the best rank. The 64 invocations form an 8 by 8
// grid of low endpoints and widths, which steps across the window.
fn scan(search: u32, mode: u32, place: vec2<f32>, start: vec2<u32>) -> vec2<u32> {
    let open = searches[search].windows[mode];
    let steps = 7.0 - 2.0 * f32(mode);
    let block = ramp_block(searches[search].values, searches[search].inside);
#if UNROUNDED
    let cap = unrounded_caps(block.values, block.inside, steps);
    let narrowest = max(open.lowest_high - open.highest_low, steps);
#else
    let cap = caps(block, steps);
    let narrowest = max(open.lowest_high - open.highest_low, 1.0 - f32(mode));
#endif
    var best = start;
    for (var width = narrowest + place.y; width <= open.widest; width += 8.0) {
        let last = min(open.highest_low, 255.0 - width);
        for (var low = max(open.lowest_high - width, BOTTOM) + place.x; low <= last; low += 8.0) {
            let pair = RampEndpoints(low, low + width, steps, 0.0);
#if UNROUNDED
            let own = rank(unrounded_error(block.values, cap, pair), pair);
#else
            let own = rank(u32(ramp_error(block.values, cap, vec3(low, width, steps))), pair);
#endif
            best = select(best, own, own.x < best.x || (own.x == best.x && own.y < best.y));
        }
    }
    return best;
}

// Packs a pair into two words that sort the best pair first: by error, then by width, then with the
// eight-value mode before the six-value mode, and last by the low endpoint.
fn rank(error: u32, pair: RampEndpoints) -> vec2<u32> {
    return vec2(error, u32((pair.high - pair.low) * 512.0 + select(0.0, 256.0, pair.steps == 5.0) + pair.low));
}

// The pair in the second word of a rank.
fn unrank(bits: u32) -> RampEndpoints {
    let low = f32(bits & 255u);
    return RampEndpoints(low, low + f32(bits >> 9u), select(7.0, 5.0, (bits & 256u) != 0u), 0.0);
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    optimize_ramp(group.x, invocation);
}

// The channel that this pass encodes.
fn ramp_values(t: Texels) -> Plane {
#if RED_RAMP
    return t.r;
#endif
#if GREEN_RAMP
    return t.g;
#endif
#if ALPHA_RAMP
    return t.a;
#endif
}
