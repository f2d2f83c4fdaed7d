// Improves a fit by its exact error, which includes the decoder's rounding.

#import bc7/endpoints
#import bc7/indices
#import bc7/line
#import plane

// A line's endpoints and indices, and their error.
struct Fit {
    ends: Ends,
    // The members' indices as they are stored, with a row of the block in each element.
    rows: vec4<u32>,
    error: i32,
}

// The best endpoints for one channel among those within a step of the given ones, and then their
// error. `flips` says whose parity bit must change.
fn nudge_channel(line: Line, channel: u32, ends: vec2<i32>, flips: vec2<bool>, weights: Plane) -> vec3<i32> {
    let t = line.values;
    let values = either(either(t.r, t.g, channel == 1u), either(t.b, t.a, channel == 3u), channel >= 2u);
    let importance = either(line.importance, line.last_importance, channel == 3u);
    let most = (1 << line.bits) - 1;
    let unit = select(2, 1, line.parities == 0u);
    let stored = ends >> vec2(8u - line.bits);
    // A pinned endpoint keeps its alpha, and so its parity bit.
    let frozen = (line.pins.clear | line.pins.opaque) & (flips | vec2(channel == 3u));
    // The steps are 0, -unit and unit in turn, or -1 and 1 for a flip.
    let first = vec2<i32>(flips);
    let size = select(select(vec2(unit), vec2(1), flips), vec2(0), frozen);
    var best = vec3(ends, 0x7fffffff);
    for (var a = first.x; a < 3; a++) {
        for (var b = first.y; b < 3; b++) {
            let turn = vec2(a, b);
            var moved = stored + size * select(2 * turn - 3, vec2(0), turn == vec2(0));
            moved = select(moved, moved + unit, moved < vec2(0));
            let tried = expand(select(moved, moved - unit, moved > vec2(most)).xyxy, line.bits).xy;
            let error = channel_error(line, values, importance, tried, weights);
            best = select(best, vec3(tried, error), error < best.z);
        }
    }
    return best;
}

// Searches the neighbouring endpoints, for each choice of parity bits. With those and the indices
// fixed, each channel can be searched on its own.
fn nudge_endpoints(line: Line, old: Ends) -> Ends {
    let weights = index_weights(nearest_indices(line, old), line.top);
    var best = old;
    var lowest = 0x7fffffff;
    // The parity bits that change are neither, both, the second and the first.
    for (var turn = 0u; turn < (1u << line.parities); turn++) {
        let flips = vec2((turn & 1u) != 0u, turn == 1u || turn == 2u);
        var ends = old;
        var sum = 0;
        for (var c = line.first; c < 4u; c++) {
            let nudged = nudge_channel(line, c, vec2(old.low[c], old.high[c]), flips, weights);
            let is_own = vec4(0u, 1u, 2u, 3u) == vec4(c);
            ends = Ends(select(ends.low, nudged.xxxx, is_own), select(ends.high, nudged.yyyy, is_own));
            sum += nudged.z * line.weights[c];
        }
        if sum < lowest {
            best = ends;
            lowest = sum;
        }
    }
    return best;
}

// Tries each texel's projected index and its two neighbours.
fn search_indices(line: Line, ends: Ends) -> Plane {
    let t = line.values;
    let projected = nearest_indices(line, ends);
    // Each texel's least error times 4, plus the turn that found it.
    var lowest = filled(1e6);
    for (var turn = 0.0; turn < 3.0; turn += 1.0) {
        let indices = clamped(projected + filled(select(2.0 * turn - 3.0, 0.0, turn == 0.0)), 0.0, line.top);
        let weights = index_weights(indices, line.top);
        let factors = vec4<f32>(4 * line.weights);
        lowest = lesser(lowest, filled(turn)
            + capped_squares(t.r, vec2(ends.low.r, ends.high.r), weights) * factors.r
            + capped_squares(t.g, vec2(ends.low.g, ends.high.g), weights) * factors.g
            + capped_squares(t.b, vec2(ends.low.b, ends.high.b), weights) * factors.b
            + capped_squares(t.a, vec2(ends.low.a, ends.high.a), weights) * factors.a);
    }
    let turns = lowest - floored(lowest * 0.25) * 4.0;
    return apply_pins(line, projected + where_above(turns, 1.0, filled(1.0), turns * -1.0));
}

fn polish(line: Line, fit: Fit) -> Fit {
    let ends = nudge_endpoints(line, fit.ends);
    return keep_better(line, fit, ends, search_indices(line, ends));
}

// Shader only.

// Squares each texel's miss, capped at 22 because the CPU twin adds the squares in 16 bits. A texel
// that misses by more keeps its projected index.
fn capped_squares(values: Plane, ends: vec2<i32>, weights: Plane) -> Plane {
    let capped = clamped(misses(values, ends, weights), -22.0, 22.0);
    return product(capped, capped);
}

// The fit that has these endpoints and indices, if it has less error than the old one.
fn keep_better(line: Line, old: Fit, ends: Ends, indices: Plane) -> Fit {
    let error = line_error(line, ends, index_weights(indices, line.top));
    if error < old.error {
        return Fit(ends, digits(product(indices, line.members), line.top + 1.0), error);
    }
    return old;
}
