// The best RGB565 endpoints for texels whose codes are fixed.
//
// The error then splits by channel, and needs only the weight `n` and the weighted sum `s` of each
// code: a palette value `p` costs `p * (n * p - 2 * s)`, leaving out the texels' own squares, which
// no choice changes. With weights that sum to 256 that stays within 256 * 255^2, below 2^24.

// Two endpoints, widened to 8 bits, in either order.
struct Ends {
    a: vec3<f32>,
    b: vec3<f32>,
    // DXT1's three-colour mode.
    three: bool,
    error: i32,
}

// For each channel on its own: two endpoints and their error.
struct Rounded {
    a: vec3<f32>,
    b: vec3<f32>,
    error: vec3<f32>,
}

// The palette's values next to `a` and next to `b`. With three colours both are the middle.
fn between(a: vec3<f32>, b: vec3<f32>, three: bool) -> mat2x3<f32> {
    // A third is never near a half, so the product need not be exact.
    let third = round((b - a) * (1.0 / 3.0));
    let middle = ceil((a + b) * 0.5);
    return mat2x3(select(a + third, middle, MAY_CLEAR && three), select(b - third, middle, MAY_CLEAR && three));
}

fn cost(p: vec3<f32>, group: vec4<f32>) -> vec3<f32> {
    return p * (p * group.w - 2.0 * group.rgb);
}

fn weigh_channels(error: vec3<f32>) -> i32 {
    let weighted = vec3<i32>(error) * vec3<i32>(CHANNEL_WEIGHTS);
    return weighted.r + weighted.g + weighted.b;
}

// Each column of `groups` holds one code's weighted sums of red, green and blue, then its weight.
fn refit(block: ColorBlock, groups: mat4x4<f32>, three: bool) -> Ends {
    // The groups stand at steps 0, 1, 2 and 3; with three colours at 0, 1, 1 and 2.
    let last = select(3.0, 2.0, MAY_CLEAR && three);
    let next = last - 1.0;
    let moments = groups[1] + groups[2] * next + groups[3] * last;
    let steps = moments.w;
    let squares = groups[1].w + groups[2].w * next * next + groups[3].w * last * last;
    let variance = max(floor(squares * 16.0 - steps * steps * 0.0625), 1.0);
    // The slope is in quarters a step, and the endpoints are in 16ths.
    let covariance = moments.rgb * 16.0 - steps * block.mean;
    let slope = clamp(divide(vec4(covariance * 4.0, 0.0), variance).rgb, vec3(-1020.0), vec3(1020.0));
    let a = floor(block.mean - slope * steps * (1.0 / 64.0));
    let best = round_channels(groups, a, a + slope * (last * 4.0), three);
    return Ends(best.a, best.b, three, weigh_channels(best.error));
}

// Tries the levels on either side of both endpoints.
fn round_channels(groups: mat4x4<f32>, a: vec3<f32>, b: vec3<f32>, three: bool) -> Rounded {
    // An endpoint that is cut off at black or white pushes the other the same way.
    let starts = levels_around(a + (b - clamp(b, vec3(0.0), vec3(4080.0))) * 0.25);
    let stops = levels_around(b + (a - clamp(a, vec3(0.0), vec3(4080.0))) * 0.25);
    let low = better(rounded(groups, starts[0], stops[0], three), rounded(groups, starts[0], stops[1], three));
    let high = better(rounded(groups, starts[1], stops[0], three), rounded(groups, starts[1], stops[1], three));
    return better(low, high);
}

fn rounded(groups: mat4x4<f32>, a: vec3<f32>, b: vec3<f32>, three: bool) -> Rounded {
    let near = between(a, b, three);
    return Rounded(a, b, cost(a, groups[0]) + cost(b, groups[3]) + cost(near[0], groups[1]) + cost(near[1], groups[2]));
}

fn better(first: Rounded, second: Rounded) -> Rounded {
    let take = second.error < first.error;
    return Rounded(select(first.a, second.a, take), select(first.b, second.b, take), min(first.error, second.error));
}

fn levels_around(sixteenths: vec3<f32>) -> mat2x3<f32> {
    let below = clamp(floor(sixteenths * (vec3(249.0, 506.0, 249.0) / 32768.0)), vec3(0.0), vec3(30.0, 62.0, 30.0));
    return mat2x3(widen(below), widen(below + 1.0));
}
