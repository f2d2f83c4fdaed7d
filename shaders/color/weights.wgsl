// A block as the colour search sees it: its texels, and how much each counts.

struct ColorBlock {
    t: Texels,
    // What each texel's squared error truly counts: 0 for padding and transparent texels,
    // otherwise alpha squared or 1.
    importance: Plane,
    // The importance, shared out so that it sums to 256.
    weights: Plane,
    // The weighted sums of red, green and blue, then 256.
    sums: vec4<f32>,
    // The weighted mean in 16ths.
    mean: vec3<f32>,
    // 1 for the channel whose weighted texels vary most, 0 for the others.
    widest: vec3<f32>,
    // Whether they vary little in every channel.
    is_smooth: bool,
    // Code 3 for each texel that DXT1 makes transparent.
    clear: u32,
}

fn color_block(t: Texels, real: u32) -> ColorBlock {
    var importance = real_plane(real);
    var clear = 0u;
    if ALPHA_CUTOFF > 0.0 {
        importance = where_above(t.a, ALPHA_CUTOFF - 1.0, importance, filled(0.0));
        clear = pack_codes(where_above(t.a, ALPHA_CUTOFF - 1.0, filled(0.0), filled(3.0)));
    }
    // Where nothing is visible all count alike, since filtering and mips still read them.
    if WEIGHT_BY_ALPHA && greatest(t.a) > 0.0 {
        importance = product(importance, product(t.a, t.a));
    }
    let weights = share_out(importance);
    let sums = vec4(inner(weights, t.r), inner(weights, t.g), inner(weights, t.b), 256.0);
    let range = vec3(extent_of(t.r, weights).y, extent_of(t.g, weights).y, extent_of(t.b, weights).y);
    let mean = floor(sums.rgb * 0.0625);
    let widest = widest_channel(range * CHANNEL_WEIGHTS);
    return ColorBlock(t, importance, weights, sums, mean, widest, peak(range) < SMOOTH_RANGE, clear);
}

// Where the texels that have weight start, and how far they go on. Padding only repeats them.
fn extent_of(p: Plane, weights: Plane) -> vec2<f32> {
    if WEIGHT_BY_ALPHA || ALPHA_CUTOFF > 0.0 {
        let start = least(where_above(weights, 0.0, p, filled(1e30)));
        return vec2(start, greatest(where_above(weights, 0.0, p, filled(-1e30))) - start);
    }
    return vec2(least(p), greatest(p) - least(p));
}

fn running_total(row: vec4<f32>, before: f32) -> vec4<f32> {
    let first = before + row.x;
    return vec4(first, first + row.y, first + row.y + row.z, first + row.y + row.z + row.w);
}

// Weights in proportion to `importance`. Rounding the running total makes them sum to 256.
fn share_out(importance: Plane) -> Plane {
    // A 16th keeps 256 times the sum below 2^24.
    let parts = floored((importance + filled(15.0)) * 0.0625);
    let a = running_total(parts[0], 0.0);
    let b = running_total(parts[1], a.w);
    let c = running_total(parts[2], b.w);
    let d = running_total(parts[3], c.w);
    let due = Plane(divide(a * 256.0, d.w), divide(b * 256.0, d.w), divide(c * 256.0, d.w), divide(d * 256.0, d.w));
    return due - Plane(
        vec4(0.0, due[0].xyz),
        vec4(due[0].w, due[1].xyz),
        vec4(due[1].w, due[2].xyz),
        vec4(due[2].w, due[3].xyz),
    );
}
