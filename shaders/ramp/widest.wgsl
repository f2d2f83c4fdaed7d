// How wide a pair can be and still beat the best so far. docs/alpha.md proves the bound.

// Stands for padding: so far from every value that no step is too long for the two.
const FAR = 1000.0;

// Orders each two neighbours: texels 0 and 1, 2 and 3, and so on; then 1 and 2, 3 and 4, and so on.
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

// The greatest `high - low` worth trying with eight values, and with six.
fn widest(block: RampBlock, best: Pair) -> vec2<f32> {
    var sorted = where_above(block.real, 0.0, block.values, filled(FAR));
    for (var i = 0; i < 8; i++) {
        sorted = sort_round(sorted);
    }
    // The bound never falls as the gap grows, so bisection finds the last gap that it allows.
    var allowed = vec2(0.0);
    for (var bit = 32.0; bit >= 1.0; bit *= 0.5) {
        let gap = allowed + bit;
        let bound = vec2(least_error(sorted, gap.x, false), least_error(sorted, gap.y, true));
        allowed = select(allowed, gap, bound < vec2(best.error));
    }
    return clamp(allowed * vec2(7.0, 5.0) + vec2(6.0, 4.0), vec2(best.high - best.low), vec2(255.0));
}

// A lower bound on the error of every palette whose interpolated values are `gap` or more apart.
fn least_error(p: Plane, gap: f32, six: bool) -> f32 {
    let t = transpose(p);
    let by_1 = couples(t[0], t[1], gap, six) + couples(t[2], t[3], gap, six);
    let by_2 = couples(t[0], t[2], gap, six) + couples(t[1], t[3], gap, six);
    let by_4 = couples(p[0], p[1], gap, six) + couples(p[2], p[3], gap, six);
    let by_8 = couples(p[0], p[2], gap, six) + couples(p[1], p[3], gap, six);
    return max(max(by_1, by_2), max(by_4, by_8));
}

fn couples(a: vec4<f32>, b: vec4<f32>, gap: f32, six: bool) -> f32 {
    let miss = max(min(b - a, gap - (b - a)), vec4(0.0));
    let error = ceil(miss * miss * 0.5);
    let to_end = min(a, abs(255.0 - b));
    return dot(select(error, min(error, to_end * to_end), six), vec4(1.0));
}
