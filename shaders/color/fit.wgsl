// The first fit of a colour half: find an axis, split the texels along it, solve for the endpoints
// by least squares, and give each texel its code. The rounding is that of the twin's 16-bit lanes.

struct Fitted {
    bits: vec2<u32>,
    // Whether the block is one flat colour.
    flat: bool,
}

fn fit_color(t: Texels) -> Fitted {
    let range = vec3(greatest(t.r), greatest(t.g), greatest(t.b)) - vec3(least(t.r), least(t.g), least(t.b));
    let sum = vec3(total(t.r), total(t.g), total(t.b));
    let flat = peak(range) == 0.0;
    var bits = vec2(0u);
    if !flat {
        let ends = solve(t, find_axis(t, range, sum), vec3<i32>(sum));
        bits = assign(t, quantize(ends));
    }
    if (bits.x & 0xffffu) == (bits.x >> 16u) {
        bits = solid_half(vec3<u32>(vec3<i32>(sum) + 8) >> vec3(4u));
    }
    return Fitted(bits, flat);
}

// 1 for the channel with the greatest range, 0 for the others. Green wins a tie, then red.
fn widest_channel(range: vec3<f32>) -> vec3<f32> {
    let red_or_blue = select(vec3(0.0, 0.0, 1.0), vec3(1.0, 0.0, 0.0), range.r >= range.b);
    return select(red_or_blue, vec3(0.0, 1.0, 0.0), range.g >= max(range.r, range.b));
}

// From the texels below the mean of the widest channel to those above it. At most 42 a
// channel, so that a texel's projection fits 16 bits.
fn find_axis(t: Texels, range: vec3<f32>, sum: vec3<f32>) -> vec3<f32> {
    let channel = widest_channel(range);
    let is_above = above(project(t, channel), dot(sum, channel) * 0.0625);
    let sum_above = vec3(inner(is_above, t.r), inner(is_above, t.g), inner(is_above, t.b));
    // The two sides' counts multiply to at most 64, so the axis is at most 64 ranges long.
    let factor = fraction(21.0, peak(range) * 32.0) * (1.0 / 32768.0);
    return floor((16.0 * sum_above - total(is_above) * sum) * factor + 0.5);
}

// The least-squares endpoints, in 16ths, for codes spread along the axis.
fn solve(t: Texels, axis: vec3<f32>, sum: vec3<i32>) -> array<vec3<i32>, 2> {
    let along = project(t, axis);
    // Steps run from -2 to 1 and change 16/57 of the length apart: the outer codes take a little
    // more than their share, since the best endpoints lie inside the range.
    let extent = greatest(along) - least(along);
    let middle = least(along) + floor(extent * 0.5);
    let per_value = fraction(57.0, max(extent, 57.0)) * (1.0 / 524288.0);
    let at = floored((along - filled(middle)) * per_value + filled(1.0 / 32.0));
    let moments = vec3<i32>(vec3(inner(at, t.r), inner(at, t.g), inner(at, t.b)));
    let per_variance = fraction(48.0, max(16.0 * inner(at, at) - total(at) * total(at), 48.0));
    let steps = i32(total(at));
    let half_covariance = 8 * moments - steps * (sum >> vec3(1u)) - (steps >> 1u) * (sum & vec3(1));
    let span = 2 * scale(half_covariance, vec3(i32(per_variance)));
    // The mean lies (steps + 32) / 48 of the way along the span.
    let start = sum - scale(span, vec3(min(steps + 32, 47) * 683));
    return array(start, start + span);
}

// Rounds both endpoints to RGB565. The second makes up for part of what the first lost.
fn quantize(ends: array<vec3<i32>, 2>) -> mat2x3<f32> {
    let start = vec3<f32>(ends[0]);
    let first = nearest_level(start);
    let lost = start - 16.0 * widen(first);
    return mat2x3(first, nearest_level(vec3<f32>(ends[1]) + floor(lost * 0.375 + 0.5)));
}

fn nearest_level(sixteenths: vec3<f32>) -> vec3<f32> {
    return floor(clamp(sixteenths, vec3(0.0), vec3(4080.0)) * (vec3(249.0, 506.0, 249.0) / 32768.0) + 0.5);
}

fn widen(level: vec3<f32>) -> vec3<f32> {
    return floor(level * vec3(8.25, 4.0625, 8.25));
}

fn pack_levels(level: vec3<f32>) -> u32 {
    return u32(i32(dot(level, vec3(2048.0, 32.0, 1.0))));
}

fn pack_codes(codes: Plane) -> u32 {
    let rows = digits(codes, 4.0);
    return rows.x | (rows.y << 8u) | (rows.z << 16u) | (rows.w << 24u);
}

// Puts the greater endpoint first, and codes each texel by its place between them.
fn assign(t: Texels, levels: mat2x3<f32>) -> vec2<u32> {
    let a = pack_levels(levels[0]);
    let b = pack_levels(levels[1]);
    let first = select(levels[0], levels[1], a < b);
    let second = select(levels[1], levels[0], a < b);
    // In green's levels.
    let axis = (second - first) * vec3(2.0, 1.0, 2.0);
    let half = floor(dot(widen(second) - widen(first), axis) * 0.5);
    let third = f32(scale(vec3(i32(half)), vec3(21845)).x);
    let along = project(t, axis) - filled(dot(widen(first), axis) + half);
    let near = where_above(along, -third - 1.0, filled(2.0), filled(0.0));
    let far = where_above(along, third, filled(1.0), filled(3.0));
    let codes = where_above(along, 0.0, far, near);
    return vec2(max(a, b) | (min(a, b) << 16u), pack_codes(codes));
}
