// Fits a line by least squares, from one or more starts along its principal axis.
//
// Each start gives indices, to which the endpoints are fitted. Those are quantised, and the indices
// are then chosen again. Another start gains more than a second iteration of that would.

#import lines/axis
#import lines/ends
#import lines/indices
#import lines/line
#import lines/polish
#import lines/regress
#import lines/starts
#import plane
#import short_float
#import {RULES}

// src/format/bc7/costs.rs explains this.
#const FLATTEN: f32

// src/format/bc7/effort.rs explains the fields.
struct Effort {
    groups: u32,
    starts: u32,
    polishes: bool,
}

// Where alpha is nearly all 0 or nearly all 255, this pins both endpoints to that alpha. Otherwise
// all texels that have it would be forced to one index, and so to one colour.
fn flatten_alpha(pins: Pins, moments: Moments) -> Pins {
    let variances = diagonal(moments.scatter);
    let off = moments.sums.a - select(0.0, 255.0, pins.opaque.y) * moments.count;
    let cost = shorten(off * off + variances.a);
    if cost * FLATTEN < variances.r + variances.g + variances.b && pins.clear.x != pins.opaque.y {
        return Pins(pins.clear.xx, pins.opaque.yy, UNPINNED);
    }
    return pins;
}

// The least and the greatest position among the texels in a mask.
fn extent(positions: Plane, mask: Plane) -> vec2<f32> {
    let away = filled(65536.0) - mask * 65536.0;
    return vec2(least(positions + away), greatest(positions - away));
}

fn fit_line(given: Line, effort: Effort) -> Fit {
    let moments = find_moments(given.values, given.fitted);
    var line = given;
    if HOLDS_PINS && given.first < 3u {
        line.pins = flatten_alpha(given.pins, moments);
    }
    let positions = project_line(line.values, principal_axis(line, moments));
    let range = extent(positions, line.fitted);
    let places = floored(locate(positions, range.x, range.y - range.x, line.top) * 256.0);

    var best = Fit(Ends(), vec4(0u), 0x7fffffff);
    // A line of a single step takes only the first start, since most leave no room for it.
    let is_short = line.top == 1.0;
    var group = 0u;
    loop {
        let start = best_start(line, places, moments.count, group * effort.starts, select(effort.starts, 1u, is_short));
        let weights = index_weights(line.rules, apply_pins(line, start), line.top);
        let ends = quantize(line.rules, line.pins, line.weights, least_squares(line, moments, weights));
        best = keep_better(line, best, ends, nearest_indices(line, ends));
        continuing {
            group++;
            break if group == effort.groups || is_short;
        }
    }
#if POLISHES
    if effort.polishes {
        return polish(line, best);
    }
#endif
    return best;
}
