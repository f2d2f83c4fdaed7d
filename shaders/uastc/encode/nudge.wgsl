// A local search of a line's endpoints, by their exact error.

#import lines/ends
#import lines/indices
#import lines/line
#import plane
#import uastc/rules

// The best endpoints for one channel among those within a level of the given ones.
fn nudge_channel(line: Line, channel: u32, ends: vec2<i32>, weights: Plane) -> vec2<i32> {
    let values = channel_values(line, channel);
    let importance = channel_importance(line, channel);
    let is_pinned = (line.pins.clear & (ends == vec2(0))) | (line.pins.opaque & (ends == vec2(255)));
    let size = select(vec2(line.rules.steps.slope >> 3u), vec2(0), is_pinned & vec2(channel == 3u));
    // An endpoint keeps the odd channels that it needs.
    let odd = ends & vec2(i32(channel < line.first + 3u && needs_odd(line.rules, line.pins)));
    var best = vec3(ends, 0x7fffffff);
    // The steps are none, down and up in turn.
    for (var a = 0; a < 3; a++) {
        for (var b = 0; b < 3; b++) {
            let turn = vec2(a, b);
            let aim = ends * 32 + size * select(2 * turn - 3, vec2(0), turn == vec2(0));
            let moved = round_level(line.rules.steps, aim.xyxy).xy;
            let tried = select(ends, moved, (odd & ~moved) == vec2(0));
            let error = channel_error(line, values, importance, tried, weights);
            best = select(best, vec3(tried, error), error < best.z);
        }
    }
    return best.xy;
}

// With the indices fixed, each channel can be searched on its own. Grey follows green.
fn nudge_endpoints(line: Line, old: Ends, weights: Plane) -> Ends {
    var ends = old;
    for (var c = line.first; c < 4u; c++) {
        let nudged = nudge_channel(line, c, vec2(old.low[c], old.high[c]), weights);
        let is_own = vec4(0u, 1u, 2u, 3u) == vec4(c);
        ends = Ends(select(ends.low, nudged.xxxx, is_own), select(ends.high, nudged.yyyy, is_own));
    }
    let rules = line.rules;
    if !rules.is_grey {
        return ends;
    }
    let low = with_colors(rules, ends.low, colors_of(rules, ends.low).yyy);
    return Ends(low, with_colors(rules, ends.high, colors_of(rules, ends.high).yyy));
}
