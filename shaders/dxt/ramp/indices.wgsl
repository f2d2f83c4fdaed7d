// Assigns the indices of a ramp, and packs it into its 8 bytes.

#import plane

// Endpoints with `low <= high`, and their squared error.
struct RampEndpoints {
    low: f32,
    high: f32,
    // The number of steps between them: 7 in the eight-value mode, and 5 in the six-value mode.
    steps: f32,
    error: f32,
}

// Gives each texel the index of its nearest palette value. If two are equally near, the lower
// index wins.
fn nearest_ramp_indices(values: Plane, pair: RampEndpoints) -> vec2<u32> {
    let six = pair.steps == 5.0;
    let a0 = select(pair.high, pair.low, six);
    let a1 = select(pair.low, pair.high, six);
    // Multiples of 1/5 and 1/7 are never near a half, so they round correctly without being exact.
    let per_step = (a1 - a0) / pair.steps;
    let first = floor(vec4(1.0, 2.0, 3.0, 4.0) * per_step + (a0 + 0.5));
    let last = select(floor(vec2(5.0, 6.0) * per_step + (a0 + 0.5)), vec2(0.0, 255.0), six);
    var nearest = lesser(ramp_scores(values, a0, 0.0), ramp_scores(values, a1, 1.0));
    nearest = lesser(nearest, lesser(ramp_scores(values, first.x, 2.0), ramp_scores(values, first.y, 3.0)));
    nearest = lesser(nearest, lesser(ramp_scores(values, first.z, 4.0), ramp_scores(values, first.w, 5.0)));
    nearest = lesser(nearest, lesser(ramp_scores(values, last.x, 6.0), ramp_scores(values, last.y, 7.0)));
    return pack_ramp(a0, a1, digits(nearest - floored(nearest * 0.125) * 8.0, 8.0));
}

// Packs the endpoints and four rows of indices, which have 12 bits each.
fn pack_ramp(a0: f32, a1: f32, rows: vec4<u32>) -> vec2<u32> {
    let ends = u32(i32(a0 + 256.0 * a1));
    return vec2(ends | (rows.x << 16u) | (rows.y << 28u), (rows.y >> 4u) | (rows.z << 8u) | (rows.w << 20u));
}

// Shader only.

// A score is 8 * distance + index, so one minimum finds both the least distance and its index.
fn ramp_scores(values: Plane, entry: f32, index: f32) -> Plane {
    let miss = values - filled(entry);
    return Plane(abs(miss[0]), abs(miss[1]), abs(miss[2]), abs(miss[3])) * 8.0 + filled(index);
}
