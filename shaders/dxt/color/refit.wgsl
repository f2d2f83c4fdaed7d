// Least-squares refit: finds the best RGB565 endpoints for texels whose indices are fixed.
//
// With fixed indices the error separates by channel, and depends only on the total weight `n` and
// the weighted sum `s` of each cluster. A palette value `p` adds `p * (n * p - 2s)` to it. That
// leaves out the squares of the texels, which no choice of endpoints changes. The weights sum to
// 256, so the error stays within 256 * 255^2, which is below 2^24.

#import dxt/color/fit
#import dxt/color/solid
#import dxt/color/weights
#import exact

// Two endpoints, widened to 8 bits, in either order.
struct ColorEndpoints {
    a: vec3<f32>,
    b: vec3<f32>,
    // Whether they are for DXT1's three-colour mode.
    three: bool,
    error: i32,
}

// Two endpoints and their error, for each channel separately.
struct Rounded {
    a: vec3<f32>,
    b: vec3<f32>,
    error: vec3<f32>,
}

// Each column of `clusters` holds a cluster's weighted sums of red, green and blue, and its weight.
fn refit(block: ColorBlock, clusters: mat4x4<f32>, three: bool) -> ColorEndpoints {
    // The clusters lie at steps 0, 1, 2 and 3 along the line, or at 0, 1, 1 and 2 with three
    // colours.
    let last = select(3.0, 2.0, PUNCH_THROUGH && three);
    let next = last - 1.0;
    let moments = clusters[1] + clusters[2] * next + clusters[3] * last;
    let steps = moments.w;
    let squares = clusters[1].w + clusters[2].w * next * next + clusters[3].w * last * last;
    let variance = max(floor(squares * 16.0 - steps * steps * 0.0625), 1.0);
    // Linear regression of colour on step. The slope is in quarters of an 8-bit value per step,
    // and the endpoints are in 16ths.
    let covariance = moments.rgb * 16.0 - steps * block.mean;
    let slope = clamp(divide(vec4(covariance * 4.0, 0.0), variance).rgb, vec3(-1020.0), vec3(1020.0));
    let a = floor(block.mean - slope * steps * (1.0 / 64.0));
    let best = round_channels(clusters, a, a + slope * (last * 4.0), three);
    return ColorEndpoints(best.a, best.b, three, weigh_channels(best.error));
}

// Quantises the endpoints. Each channel tries the RGB565 levels on both sides of both endpoints,
// and keeps the pair with the least error.
fn round_channels(clusters: mat4x4<f32>, a: vec3<f32>, b: vec3<f32>, three: bool) -> Rounded {
    // When an endpoint is clamped to black or white, the other one moves the same way to
    // compensate.
    let starts = levels_around(a + (b - clamp(b, vec3(0.0), vec3(4080.0))) * 0.25);
    let stops = levels_around(b + (a - clamp(a, vec3(0.0), vec3(4080.0))) * 0.25);
    let low = better(measure_rounding(clusters, starts[0], stops[0], three), measure_rounding(clusters, starts[0], stops[1], three));
    let high = better(measure_rounding(clusters, starts[1], stops[0], three), measure_rounding(clusters, starts[1], stops[1], three));
    return better(low, high);
}

// The RGB565 levels just below and just above a value in 16ths, widened to 8 bits.
fn levels_around(sixteenths: vec3<f32>) -> mat2x3<f32> {
    let below = clamp(floor(sixteenths * (vec3(249.0, 506.0, 249.0) / 32768.0)), vec3(0.0), vec3(30.0, 62.0, 30.0));
    return mat2x3(widen(below), widen(below + 1.0));
}

// Measures each channel's error for one choice of rounded endpoints.
fn measure_rounding(clusters: mat4x4<f32>, a: vec3<f32>, b: vec3<f32>, three: bool) -> Rounded {
    let near = interpolate(a, b, three);
    return Rounded(a, b, cost(a, clusters[0]) + cost(b, clusters[3]) + cost(near[0], clusters[1]) + cost(near[1], clusters[2]));
}

// Picks the rounding with the lower error. In a tie the first wins.
fn better(first: Rounded, second: Rounded) -> Rounded {
    let take = second.error < first.error;
    return Rounded(select(first.a, second.a, take), select(first.b, second.b, take), min(first.error, second.error));
}

// Returns the two interpolated palette values, the one nearer `a` first. In the three-colour mode
// both are the midpoint.
fn interpolate(a: vec3<f32>, b: vec3<f32>, three: bool) -> mat2x3<f32> {
    // A multiple of 1/3 is never near a half, so the product rounds correctly without being exact.
    let third = round((b - a) * (1.0 / 3.0));
    let middle = ceil((a + b) * 0.5);
    return mat2x3(select(a + third, middle, PUNCH_THROUGH && three), select(b - third, middle, PUNCH_THROUGH && three));
}

// The error that a cluster adds when its palette value is `p`.
fn cost(p: vec3<f32>, cluster: vec4<f32>) -> vec3<f32> {
    return p * (p * cluster.w - 2.0 * cluster.rgb);
}

// Sums the errors of red, green and blue, each times its channel weight.
fn weigh_channels(error: vec3<f32>) -> i32 {
    let weighted = vec3<i32>(error) * vec3<i32>(CHANNEL_WEIGHTS);
    return weighted.r + weighted.g + weighted.b;
}
