// A local search of a line's endpoints and parity bits, by their exact error.

#import bc7/rules
#import lines/ends
#import lines/indices
#import lines/line
#import plane

// The best endpoints for one channel among those within a step of the given ones, and then their
// error. `flips` says whose parity bit must change.
fn nudge_channel(line: Line, channel: u32, ends: vec2<i32>, flips: vec2<bool>, weights: Plane) -> vec3<i32> {
    let values = channel_values(line, channel);
    let importance = channel_importance(line, channel);
    let most = (1 << line.rules.bits) - 1;
    let unit = select(2, 1, line.rules.parities == 0u);
    let stored = ends >> vec2(8u - line.rules.bits);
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
            let tried = expand(select(moved, moved - unit, moved > vec2(most)).xyxy, line.rules.bits).xy;
            let error = channel_error(line, values, importance, tried, weights);
            best = select(best, vec3(tried, error), error < best.z);
        }
    }
    return best;
}

// Searches the neighbouring endpoints, for each choice of parity bits. With those and the indices
// fixed, each channel can be searched on its own.
fn nudge_endpoints(line: Line, old: Ends, weights: Plane) -> Ends {
    var best = old;
    var lowest = 0x7fffffff;
    // The parity bits that change are neither, both, the second and the first.
    for (var turn = 0u; turn < (1u << line.rules.parities); turn++) {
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
