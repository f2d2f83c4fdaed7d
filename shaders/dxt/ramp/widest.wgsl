// A bound for the optimal search: how far apart the endpoints can be and still beat the best pair
// so far. docs/internals/alpha.md proves it.

#import dxt/ramp/indices
#import dxt/ramp/search
#import dxt/ramp/unrounded
#import plane

// The value given to padding. It is so far from every real value that a couple with it adds
// nothing to the bound.
const FAR = 1000.0;

// Returns the greatest `high - low` that is worth trying in the eight-value mode, and in the
// six-value mode. All errors here are doubled, that of `best` too, so that they are whole.
fn widest(block: RampBlock, best: RampEndpoints) -> vec2<f32> {
    let sorted = sort_texels(block);
    // The lower bound never falls as the gap between palette values grows, so a binary search
    // finds the largest gap that could still win.
    var allowed = vec2(0.0);
    for (var bit = 32.0; bit >= 1.0; bit *= 0.5) {
        let gap = allowed + bit;
        let bound = vec2(least_error(sorted, gap.x, false), least_error(sorted, gap.y, true));
        allowed = select(allowed, gap, bound < vec2(best.error));
    }
    return clamp(allowed * vec2(7.0, 5.0) + vec2(6.0, 4.0), vec2(best.high - best.low), vec2(255.0));
}

// Sorts the values with an odd-even transposition sort. Padding goes last.
fn sort_texels(block: RampBlock) -> Plane {
    var sorted = where_above(block.inside, 0.0, block.values, filled(FAR));
    for (var i = 0; i < 8; i++) {
        sorted = sort_round(sorted);
    }
    return sorted;
}

// A lower bound on the error of every palette whose interpolated values are `gap` or more apart.
fn least_error(p: Plane, gap: f32, six: bool) -> f32 {
    let t = transpose(p);
    let by_1 = couple_error(t[0], t[1], gap, six) + couple_error(t[2], t[3], gap, six);
    let by_2 = couple_error(t[0], t[2], gap, six) + couple_error(t[1], t[3], gap, six);
    let by_4 = couple_error(p[0], p[1], gap, six) + couple_error(p[2], p[3], gap, six);
    let by_8 = couple_error(p[0], p[2], gap, six) + couple_error(p[1], p[3], gap, six);
    return max(max(by_1, by_2), max(by_4, by_8));
}

// A lower bound on the summed error of two texels with `a <= b`. Either they share a palette value,
// or they take two values that are `gap` or more apart, or with `six` values one takes 0 or 255.
// It is summed over four couples.
fn couple_error(a: vec4<f32>, b: vec4<f32>, gap: f32, six: bool) -> f32 {
    let miss = max(min(b - a, gap - (b - a)), vec4(0.0));
#if UNROUNDED
    let error = miss * miss;
#else
    // Two whole distances cannot share an odd miss equally.
    let error = 2.0 * ceil(miss * miss * 0.5);
#endif
    let to_end = min(a - BOTTOM, abs(255.0 - b));
    return dot(select(error, min(error, 2.0 * to_end * to_end), six), vec4(1.0));
}

// Shader only.

// One round of the sort. It orders texels 0 and 1, 2 and 3, and so on, and then texels 1 and 2,
// 3 and 4, and so on.
fn sort_round(p: Plane) -> Plane {
    // After this, column k holds the texels 4n + k.
    let t = transpose(p);
    let a = min(t[0], t[1]);
    let b = max(t[0], t[1]);
    let c = min(t[2], t[3]);
    let d = max(t[2], t[3]);
    let first = vec4(a.x, max(d.xyz, a.yzw));
    let last = vec4(min(d.xyz, a.yzw), d.w);
    return transpose(Plane(first, min(b, c), max(b, c), last));
}
