// The first fit of a colour sub-block: a range fit with one least-squares refinement.
//
// It finds an axis through the colours, assigns indices by each texel's position along it, solves
// for the endpoints that best suit those indices, and then assigns the final indices.
// It rounds exactly as the 16-bit lanes of its twin do.

#import dxt/color/solid
#import exact
#import plane
#import texels

struct Fitted {
    bits: vec2<u32>,
    // Whether the block is one solid colour.
    is_solid: bool,
}

fn fit_color(t: Texels) -> Fitted {
    let range = vec3(greatest(t.r), greatest(t.g), greatest(t.b)) - vec3(least(t.r), least(t.g), least(t.b));
    let sum = vec3(total(t.r), total(t.g), total(t.b));
    let is_solid = peak(range) == 0.0;
    var bits = vec2(0u);
    if !is_solid {
        let along = project(t, find_axis(t, range, sum, axis_scale(range)));
        let ends = solve_endpoints(t, along, measure_extent(along), vec3<i32>(sum));
        bits = assign_indices(t, quantize_endpoints(ends));
    }
    if (bits.x & 0xffffu) == (bits.x >> 16u) {
        bits = solid_sub_block(vec3<u32>(vec3<i32>(sum) + 8) >> vec3(4u));
    }
    return Fitted(bits, is_solid);
}

// The factor that scales the axis to at most 42 in each channel, so that a texel's projection fits
// in 16 bits. The sizes of the axis's two groups multiply to at most 64, so unscaled it is at most
// 64 times the range.
fn axis_scale(range: vec3<f32>) -> f32 {
    return fraction(21.0, peak(range) * 32.0) * (1.0 / 32768.0);
}

// Estimates the principal axis. The texels are split at the mean of the channel with the widest
// range, and the axis runs from the mean of the lower group to the mean of the upper one.
fn find_axis(t: Texels, range: vec3<f32>, sum: vec3<f32>, factor: f32) -> vec3<f32> {
    let channel = widest_channel(range);
    let is_above = above(project(t, channel), dot(sum, channel) * 0.0625);
    let sum_above = vec3(inner(is_above, t.r), inner(is_above, t.g), inner(is_above, t.b));
    return floor((16.0 * sum_above - total(is_above) * sum) * factor + 0.5);
}

// 1 for the channel with the greatest range, 0 for the others. Green wins a tie, then red.
fn widest_channel(range: vec3<f32>) -> vec3<f32> {
    let red_or_blue = select(vec3(0.0, 0.0, 1.0), vec3(1.0, 0.0, 0.0), range.r >= range.b);
    return select(red_or_blue, vec3(0.0, 1.0, 0.0), range.g >= max(range.r, range.b));
}

// Returns the middle of the projections' extent, and the factor that turns a distance from it into
// steps.
fn measure_extent(along: Plane) -> vec2<f32> {
    // Steps run from -2 to 1, and the boundaries between them are 16/57 of the extent apart. That
    // gives the outer steps a little more than their even share, because the best endpoints lie
    // inside the extent.
    let extent = greatest(along) - least(along);
    return vec2(least(along) + floor(extent * 0.5), fraction(57.0, max(extent, 57.0)) * (1.0 / 524288.0));
}

// Gives each texel one of four steps along the axis, and returns the least-squares endpoints for
// those steps, in 16ths of an 8-bit value.
fn solve_endpoints(t: Texels, along: Plane, extent: vec2<f32>, sum: vec3<i32>) -> array<vec3<i32>, 2> {
    let at = floored((along - filled(extent.x)) * extent.y + filled(1.0 / 32.0));
    let moments = vec3<i32>(vec3(inner(at, t.r), inner(at, t.g), inner(at, t.b)));
    let per_variance = fraction(48.0, max(16.0 * inner(at, at) - total(at) * total(at), 48.0));
    let steps = i32(total(at));
    let half_covariance = 8 * moments - steps * (sum >> vec3(1u)) - (steps >> 1u) * (sum & vec3(1));
    let span = 2 * scale(half_covariance, vec3(i32(per_variance)));
    // The mean lies (steps + 32) / 48 of the way along the span.
    let start = sum - scale(span, vec3(min(steps + 32, 47) * 683));
    return array(start, start + span);
}

// Rounds both endpoints to RGB565 levels. The second is shifted to make up for 3/8 of the first's
// rounding error, which keeps the block's mean.
fn quantize_endpoints(ends: array<vec3<i32>, 2>) -> mat2x3<f32> {
    let start = vec3<f32>(ends[0]);
    let first = nearest_level(start);
    let lost = start - 16.0 * widen(first);
    return mat2x3(first, nearest_level(vec3<f32>(ends[1]) + floor(lost * 0.375 + 0.5)));
}

// Rounds from 16ths of an 8-bit value to the nearest RGB565 level.
fn nearest_level(sixteenths: vec3<f32>) -> vec3<f32> {
    return floor(clamp(sixteenths, vec3(0.0), vec3(4080.0)) * (vec3(249.0, 506.0, 249.0) / 32768.0) + 0.5);
}

// Widens RGB565 levels to 8 bits.
fn widen(level: vec3<f32>) -> vec3<f32> {
    return floor(level * vec3(8.25, 4.0625, 8.25));
}

// Orders the endpoints for the four-colour mode, and gives each texel the index for its position
// between them.
fn assign_indices(t: Texels, levels: mat2x3<f32>) -> vec2<u32> {
    let a = pack_levels(levels[0]);
    let b = pack_levels(levels[1]);
    let first = select(levels[0], levels[1], a < b);
    let second = select(levels[1], levels[0], a < b);
    // The axis is in units of green's levels.
    let axis = (second - first) * vec3(2.0, 1.0, 2.0);
    let half = floor(dot(widen(second) - widen(first), axis) * 0.5);
    let third = f32(scale(vec3(i32(half)), vec3(21845)).x);
    let along = project(t, axis) - filled(dot(widen(first), axis) + half);
    let near = where_above(along, -third - 1.0, filled(2.0), filled(0.0));
    let far = where_above(along, third, filled(1.0), filled(3.0));
    let indices = where_above(along, 0.0, far, near);
    return vec2(max(a, b) | (min(a, b) << 16u), pack_indices(indices));
}

// Packs three levels into an RGB565 endpoint.
fn pack_levels(level: vec3<f32>) -> u32 {
    return u32(i32(dot(level, vec3(2048.0, 32.0, 1.0))));
}

// Shader only.

// Packs 16 indices of 2 bits each, with the first texel lowest.
fn pack_indices(indices: Plane) -> u32 {
    let rows = digits(indices, 4.0);
    return rows.x | (rows.y << 8u) | (rows.z << 16u) | (rows.w << 24u);
}
