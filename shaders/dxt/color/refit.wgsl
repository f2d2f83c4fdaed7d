// Least-squares refit: finds the best RGB565 endpoints for texels whose indices are fixed.
//
// With fixed indices the error separates by channel, and depends only on the total weight `n` and
// the weighted sum `s` of each cluster. A palette value `p` adds `p * (n * p - 2s)` to it. That
// leaves out the squares of the texels, which no choice of endpoints changes. The weights sum to
// 128, so the error stays within 128 * 255^2, which is below 2^23.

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
    let line = regress(block, clusters, three);
    // When an endpoint is clamped to black or white, the other one moves the same way to
    // compensate.
    let starts = levels_around(line[0] + floor((line[1] - clamp(line[1], vec3(0.0), vec3(4080.0))) * 0.25));
    let stops = levels_around(line[1] + floor((line[0] - clamp(line[0], vec3(0.0), vec3(4080.0))) * 0.25));
    let best = round_channel(clusters, starts, stops, three);
    return ColorEndpoints(best.a, best.b, three, weigh_channels(best.error));
}

// Linear regression of colour on step. The clusters lie at steps 0, 1, 2 and 3 along the line, or
// at 0, 1, 1 and 2 with three colours. Returns the two ends of the line, in 16ths of an 8-bit
// value. It rounds exactly as the 16-bit lanes of its twin do.
fn regress(block: ColorBlock, clusters: mat4x4<f32>, three: bool) -> mat2x3<f32> {
    let last = select(3.0, 2.0, PUNCH_THROUGH && three);
    let next = last - 1.0;
    let moments = clusters[1] + clusters[2] * next + clusters[3] * last;
    let steps = moments.w;
    let squares = clusters[1].w + clusters[2].w * next * next + clusters[3].w * last * last;
    let variance = max(floor(squares * 64.0 - steps * steps * 0.5), 193.0);
    // The gain turns a covariance into a span. It has 11 fractional bits.
    let gain = i32(divide(vec4(last * 2097152.0), variance).x);
    let covariance = moments.rgb - floor(block.sums.rgb * steps * (1.0 / 128.0) + 0.5);
    let span = (vec3<i32>(covariance) * gain + 1024) >> vec3(11u);
    let to_mean = min(scale(vec3(i32(steps) * 64), vec3(per_step(three))), vec3(8191)) * 4;
    let a = floor(block.sums.rgb * 0.125) - vec3<f32>(scale(span, to_mean));
    return mat2x3(a, a + vec3<f32>(span));
}

// The RGB565 levels just below and just above a value in 16ths, widened to 8 bits.
fn levels_around(sixteenths: vec3<f32>) -> mat2x3<f32> {
    let level = floor((sixteenths - vec3(66.0, 32.0, 66.0)) * (vec3(249.0, 506.0, 249.0) / 32768.0) + 0.5);
    let below = clamp(level, vec3(0.0), vec3(30.0, 62.0, 30.0));
    return mat2x3(widen(below), widen(below + 1.0));
}

// Each channel tries the four pairs of a start and a stop, and keeps the one with the least error.
fn round_channel(clusters: mat4x4<f32>, starts: mat2x3<f32>, stops: mat2x3<f32>, three: bool) -> Rounded {
    let low = better(channel_error(clusters, starts[0], stops[0], three), channel_error(clusters, starts[0], stops[1], three));
    let high = better(channel_error(clusters, starts[1], stops[0], three), channel_error(clusters, starts[1], stops[1], three));
    return better(low, high);
}

// Measures each channel's error for one choice of rounded endpoints.
fn channel_error(clusters: mat4x4<f32>, a: vec3<f32>, b: vec3<f32>, three: bool) -> Rounded {
    let near = interpolate(a, b, three);
    return Rounded(a, b, cost(a, clusters[0]) + cost(b, clusters[3]) + cost(near[0], clusters[1]) + cost(near[1], clusters[2]));
}

// The share of the span that one step takes, as a Q15 fraction.
fn per_step(three: bool) -> i32 {
    return select(10923, 16384, PUNCH_THROUGH && three);
}

// The error of giving every texel of the block this one colour.
fn solid_error(block: ColorBlock, color: vec3<f32>) -> i32 {
    return weigh_channels(cost(color, block.sums));
}

// Sums the errors of red, green and blue, each times its channel weight.
fn weigh_channels(error: vec3<f32>) -> i32 {
    let weighted = vec3<i32>(error) * vec3<i32>(CHANNEL_WEIGHTS);
    return weighted.r + weighted.g + weighted.b;
}

// Shader only.

// Picks the rounding with the lower error. In a tie the first wins. Like its twin, it goes by the
// sign of the difference's low 16 bits.
fn better(first: Rounded, second: Rounded) -> Rounded {
    let take = (vec3<i32>(second.error - first.error) & vec3(0x8000)) != vec3(0);
    return Rounded(select(first.a, second.a, take), select(first.b, second.b, take), select(first.error, second.error, take));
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
