// Prepares a block for the colour search: its texels, their weights, and their weighted sums.

#import dxt/color/fit
#import exact
#import plane
#import texels

// Texels with less alpha than this are transparent. It is 0 without punch-through alpha.
#const ALPHA_CUTOFF: f32
// Whether a texel's error is weighted by the square of its alpha.
#const WEIGHT_BY_ALPHA: bool
// The weights of the errors in red, green and blue, each from 0 to 16.
#const CHANNEL_WEIGHTS: vec3<f32>
#const SMOOTH_RANGE: f32

struct ColorBlock {
    t: Texels,
    // The exact weight of each texel's squared error. It is 0 for padding and for transparent
    // texels, and otherwise alpha squared or 1.
    importance: Plane,
    // The importances, scaled to sum to 128.
    weights: Plane,
    // The weighted sums of red, green and blue, followed by the total weight, 128.
    sums: vec4<f32>,
    // 1 for the channel with the widest weighted range, and 0 for the others.
    widest: vec3<f32>,
    // Whether the range is below `SMOOTH_RANGE` in every channel.
    is_smooth: bool,
    // The packed indices, with 3 for each texel that DXT1 makes transparent and 0 for the others.
    transparent: u32,
}

fn weigh_texels(t: Texels, inside: u32) -> ColorBlock {
    let importance = find_importance(t.a, inside);
    var transparent = 0u;
    if ALPHA_CUTOFF > 0.0 {
        transparent = pack_indices(where_above(t.a, ALPHA_CUTOFF - 1.0, filled(0.0), filled(3.0)));
    }
    let weights = normalize_weights(importance);
    let sums = vec4(inner(weights, t.r), inner(weights, t.g), inner(weights, t.b), 128.0);
    let range = vec3(weighted_extent(t.r, weights).y, weighted_extent(t.g, weights).y, weighted_extent(t.b, weights).y);
    let widest = widest_channel(range * CHANNEL_WEIGHTS);
    return ColorBlock(t, importance, weights, sums, widest, peak(range) < SMOOTH_RANGE, transparent);
}

// Finds each texel's importance from the padding, the alpha cutoff and weighting by alpha.
fn find_importance(alpha: Plane, inside: u32) -> Plane {
    var importance = inside_plane(inside);
    if ALPHA_CUTOFF > 0.0 {
        importance = where_above(alpha, ALPHA_CUTOFF - 1.0, importance, filled(0.0));
    }
    // A block with no visible texel keeps equal weights, since filtering still reads its colour.
    if WEIGHT_BY_ALPHA && greatest(alpha) > 0.0 {
        importance = product(importance, product(alpha, alpha));
    }
    return importance;
}

// Scales the importances to integer weights that sum to exactly 128. It rounds the running total
// and takes differences, so that rounding errors do not add up.
fn normalize_weights(importance: Plane) -> Plane {
    // Dividing by 16 keeps 128 times the total below 2^24.
    let parts = floored((importance + filled(15.0)) * 0.0625);
    let a = running_total(parts[0], 0.0);
    let b = running_total(parts[1], a.w);
    let c = running_total(parts[2], b.w);
    let d = running_total(parts[3], c.w);
    // The half rounds to the nearest, so that the first texel is as likely to count as any.
    let half = floor(d.w * 0.5);
    let due = Plane(
        divide(a * 128.0 + half, d.w),
        divide(b * 128.0 + half, d.w),
        divide(c * 128.0 + half, d.w),
        divide(d * 128.0 + half, d.w),
    );
    return due - Plane(
        vec4(0.0, due[0].xyz),
        vec4(due[0].w, due[1].xyz),
        vec4(due[1].w, due[2].xyz),
        vec4(due[2].w, due[3].xyz),
    );
}

// Shader only.

// Returns the lowest value among the texels that have weight, and the distance to the highest.
// Padding only repeats texels of the image, so it needs no masking.
fn weighted_extent(p: Plane, weights: Plane) -> vec2<f32> {
    if WEIGHT_BY_ALPHA || ALPHA_CUTOFF > 0.0 {
        let start = least(where_above(weights, 0.0, p, filled(1e30)));
        return vec2(start, greatest(where_above(weights, 0.0, p, filled(-1e30))) - start);
    }
    return vec2(least(p), greatest(p) - least(p));
}

// The prefix sums of a row, continued from `before`.
fn running_total(row: vec4<f32>, before: f32) -> vec4<f32> {
    let first = before + row.x;
    return vec4(first, first + row.y, first + row.y + row.z, first + row.y + row.z + row.w);
}
