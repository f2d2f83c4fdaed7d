// Fits new endpoints to a line's levels, by least squares.

#import plane
#import rdo/line
#import rdo/target
#if IS_UASTC
#import rdo/uastc
#endif

// An endpoint within this many quarters of 0 or 255 snaps to it, if a texel is pinned there.
const SNAP = 64;

// For each channel, the weighted sums of 1, the level, its square, the residual, and the level
// times the residual.
struct Moments {
    n: vec4<i32>,
    k: vec4<i32>,
    kk: vec4<i32>,
    r: vec4<i32>,
    kr: vec4<i32>,
}

// What the fit needs to know of one part. The moments of several parts may be added.
fn find_moments(goal: Goal, line: Line) -> Moments {
    var counts = goal.importance;
    if HAS_HOLES {
        counts = where_above(line.levels, BLACK, counts, filled(0.0));
    }
    let first = product(counts, line.levels);
    let joint = vec2(total(first), inner(first, line.levels));
    let second = product(counts, line.lone_levels);
    let lone = vec2(total(second), inner(second, line.lone_levels));
    let red = residual_sums(goal.t.r, counts, line, 0u);
    var green = vec2(0);
    var blue = vec2(0);
    var alpha = vec2(0);
    if CHANNELS > 1u {
        green = residual_sums(goal.t.g, counts, line, 1u);
        blue = residual_sums(goal.t.b, counts, line, 2u);
    }
    if CHANNELS > 3u {
        alpha = residual_sums(goal.t.a, counts, line, 3u);
    }
    return Moments(
        vec4(i32(total(counts))),
        vec4<i32>(select(joint.xxxx, lone.xxxx, lone_channel(line))),
        vec4<i32>(select(joint.yyyy, lone.yyyy, lone_channel(line))),
        vec4(red.x, green.x, blue.x, alpha.x),
        vec4(red.y, green.y, blue.y, alpha.y),
    );
}

// Solves the normal equations for how far each endpoint should move, and rounds the result to what
// the format can store.
fn refit(goal: Goal, line: Line, sums: Moments) -> Line {
    // With a total weight of at most 128, no product overflows unless the fit is useless anyway.
    let shift = u32(max(firstLeadingBit(max(sums.n.x - 1, 1)) - 6, 0));
    let n = shrink(sums.n, shift);
    let k = shrink(sums.k, shift);
    let kk = shrink(sums.kk, shift);
    let r = shrink(sums.r, shift);
    let kr = shrink(sums.kr, shift);
    let top = select(line.tops.xxxx, line.tops.yyyy, lone_channel(line));
    let area = n * kk - k * k;
    let start = kk * r - k * kr;
    // Where all texels have one level, both endpoints move alike.
    let is_spread = area > n;
    let by = select(max(n, vec4(1)), area, is_spread);
    var a = shifted_quarters(line.a, select(r, start, is_spread), by);
    var b = shifted_quarters(line.b, select(r, start + top * (n * kr - k * r), is_spread), by);
    if HAS_PINS && least(line.levels) >= 0.0 {
        let values = pinned_plane(goal.t);
        a = snap(a, least(values) == 0.0, greatest(values) == 255.0);
        b = snap(b, least(values) == 0.0, greatest(values) == 255.0);
    }
    var fitted = line;
#if IS_UASTC
    let ends = round_ends(line, a, b);
    fitted.a = ends[0];
    fitted.b = ends[1];
#else
    fitted.a = round_end(line, a);
    fitted.b = round_end(line, b);
#endif
    return fitted;
}

fn round_end(line: Line, quarters: vec4<i32>) -> vec4<i32> {
    let top = (vec4(1u) << line.widths) - 1u;
    let end = widen_end((vec4<u32>(quarters) * top * 257u + (1u << 17u)) >> vec4(18u), line.widths);
    if IS_WHOLE && line.has_parity {
        // Alpha of 0 or 255 decides the parity. Otherwise the channels vote.
        let votes = dot(end & vec4(1), vec4(1));
        let parity = select(i32(votes > 2), end.a & 1, end.a == 0 || end.a == 255);
        return min((quarters - 4 * parity + 4) >> vec4(3u), vec4(127)) * 2 + parity;
    }
    return end;
}

// Shader only.

// Drawing one channel at a time saves registers.
fn residual_sums(wanted: Plane, counts: Plane, line: Line, channel: u32) -> vec2<i32> {
    let residuals = product(wanted - draw_channel(line, channel), counts);
    return vec2<i32>(vec2(total(residuals), inner(residuals, channel_levels(line, channel))));
}

// Divides by a power of two, and rounds.
fn shrink(sums: vec4<i32>, shift: u32) -> vec4<i32> {
    return (2 * sums + (1i << shift)) >> vec4(shift + 1u);
}

// An endpoint plus `change / by`, in quarters. Some APIs leave a negative quotient undefined.
fn shifted_quarters(end: vec4<i32>, change: vec4<i32>, by: vec4<i32>) -> vec4<i32> {
    let size = vec4<u32>(abs(clamp(change, vec4(-(1 << 28u)), vec4(1 << 28u))));
    return clamp(4 * end + sign(change) * vec4<i32>(4u * size / vec4<u32>(by)), vec4(0), vec4(1020));
}

fn snap(quarters: vec4<i32>, has_0: bool, has_255: bool) -> vec4<i32> {
    let value = select(quarters.a, quarters.r, CHANNELS == 1u);
    let snapped = select(select(value, 0, has_0 && value < SNAP), 1020, has_255 && value > 1020 - SNAP);
    return select(vec4(quarters.rgb, snapped), vec4(snapped), CHANNELS == 1u);
}
