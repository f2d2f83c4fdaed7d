// Improves a fit by its exact error, which includes the decoder's rounding.

#import lines/ends
#import lines/indices
#import lines/line
#import plane
#import {NUDGE}
#import {RULES}

// A line's endpoints and indices, and their error.
struct Fit {
    ends: Ends,
    // The members' indices as they are stored, with a row of the block in each element.
    rows: vec4<u32>,
    error: i32,
}

// Tries each texel's projected index and its two neighbours.
fn search_indices(line: Line, ends: Ends) -> Plane {
    let t = line.values;
    let projected = nearest_indices(line, ends);
    // Each texel's least error times 4, plus the turn that found it.
    var lowest = filled(1e6);
    for (var turn = 0.0; turn < 3.0; turn += 1.0) {
        let indices = clamped(projected + filled(select(2.0 * turn - 3.0, 0.0, turn == 0.0)), 0.0, line.top);
        let weights = index_weights(line.rules, indices, line.top);
        let factors = vec4<f32>(4 * line.weights);
        lowest = lesser(lowest, filled(turn)
            + capped_squares(line, t.r, vec2(ends.low.r, ends.high.r), weights) * factors.r
            + capped_squares(line, t.g, vec2(ends.low.g, ends.high.g), weights) * factors.g
            + capped_squares(line, t.b, vec2(ends.low.b, ends.high.b), weights) * factors.b
            + capped_squares(line, t.a, vec2(ends.low.a, ends.high.a), weights) * factors.a);
    }
    let turns = lowest - floored(lowest * 0.25) * 4.0;
    return apply_pins(line, projected + where_above(turns, 1.0, filled(1.0), turns * -1.0));
}

fn polish(line: Line, fit: Fit) -> Fit {
    let weights = index_weights(line.rules, nearest_indices(line, fit.ends), line.top);
    let ends = nudge_endpoints(line, fit.ends, weights);
    return keep_better(line, fit, ends, search_indices(line, ends));
}

// Shader only.

// Squares each texel's miss, capped at 22 because the CPU twin adds the squares in 16 bits. A texel
// that misses by more keeps its projected index.
fn capped_squares(line: Line, values: Plane, ends: vec2<i32>, weights: Plane) -> Plane {
    let capped = clamped(misses(line.rules, values, ends, weights), -22.0, 22.0);
    return product(capped, capped);
}

// The fit that has these endpoints and indices, if it has less error than the old one.
fn keep_better(line: Line, old: Fit, ends: Ends, indices: Plane) -> Fit {
    let error = line_error(line, ends, index_weights(line.rules, indices, line.top));
    if error < old.error {
        return Fit(ends, digits(product(indices, line.members), line.top + 1.0), error);
    }
    return old;
}
