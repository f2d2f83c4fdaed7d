// Principal component analysis: the line through some texels, and how far they lie from it.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/lookup
#import astc/encode/team
#import short_float

// A symmetric matrix over the channels.
struct Symmetric {
    diagonal: vec4<f32>,
    // Red with green, green with blue, blue with alpha, and alpha with red.
    near: vec4<f32>,
    // Red with blue, and green with alpha.
    far: vec2<f32>,
}

struct Moments {
    count: f32,
    sums: vec4<f32>,
    products: Symmetric,
}

// A scatter matrix with entries below 2^13, and the squared error that 1 in it stands for.
struct Scatter {
    matrix: Symmetric,
    unit: f32,
}

struct Line {
    // Its largest magnitude is from 128 to 255, unless the texels are all alike.
    axis: vec4<f32>,
    // The texels' squared distances from the line, and from their mean along it.
    off: f32,
    along: f32,
}

// The moments of one partition, which the team finds together. No sum reaches 2^24.
fn find_moments(pattern: u32, part: u32) -> Moments {
    let own = sum_moments(pattern, part, lane, TEAM);
    let rest = team_sum(vec4(own.products.far, own.count, 0.0));
    let products = Symmetric(team_sum(own.products.diagonal), team_sum(own.products.near), rest.xy);
    return Moments(rest.z, team_sum(own.sums), products);
}

fn find_scatter(moments: Moments) -> Scatter {
    let count = i32(moments.count);
    let sums = vec4<i32>(moments.sums);
    let diagonal = coarse(vec4<i32>(moments.products.diagonal) * count - sums * sums);
    let near = coarse(vec4<i32>(moments.products.near) * count - sums * sums.yzwx);
    let far = coarse(vec4<i32>(moments.products.far.xyxy) * count - sums * sums.zwxy).xy;
    let factor = normalizer(greatest_of(diagonal), 13u);
    let matrix = Symmetric(trunc(diagonal * factor), trunc(near * factor), trunc(far * factor));
    return Scatter(matrix, reciprocal(max(moments.count, 1.0) * factor));
}

// Power iteration, from the matrix's column with the largest diagonal entry.
fn fit_line(scatter: Scatter, iterations: u32) -> Line {
    let diagonal = scatter.matrix.diagonal;
    let widest = select(vec4(4u), FOUR, diagonal == vec4(greatest_of(diagonal)));
    var product = multiply(scatter.matrix, vec4<f32>(FOUR == vec4(min(min(widest.x, widest.y), min(widest.z, widest.w)))));
    var axis = product;
    for (var i = 0u; i <= iterations; i++) {
        axis = trunc(product * normalizer(greatest_of(abs(product)), 8u));
        product = multiply(scatter.matrix, axis);
    }
    // The trace less the Rayleigh quotient, in a form that subtracts before it rounds.
    let trace = sum_of(diagonal);
    let rest = sum_of(floor(shorten_each(trace * axis - product) * axis * (1.0 / 1024.0)));
    let off = clamp(floor(times(over(rest * 1024.0, dot(axis, axis)), scatter.unit)), 0.0, MAX_TERM);
    return Line(axis, off, max(min(floor(times(trace, scatter.unit)), MAX_TERM) - off, 0.0));
}

// The matrix of the channels that are left when one has a plane to itself.
fn without_channel(scatter: Scatter, kept: vec4<bool>) -> Scatter {
    let k = vec4<f32>(kept);
    let m = scatter.matrix;
    return Scatter(Symmetric(m.diagonal * k, m.near * k * k.yzwx, m.far * k.xy * k.zw), scatter.unit);
}

// The ends of the shortest part of a line that spans a partition, the darker first. A channel with
// a plane of its own gets its least and its greatest value.
fn find_ends(shape: Layout, part: u32, moments: Moments, direction: vec4<f32>) -> array<vec4<f32>, 2> {
    let axis = select(direction, -direction, direction.r + direction.g + direction.b < 0.0);
    let mean = ceil(over_each(moments.sums * 16.0, moments.count));
    let middle = floor(dot(mean, axis) * (1.0 / 16.0));
    let is_dual = plane_channels(shape.dual, 1u);
    // The greatest values are negated.
    var own = vec4(0.0, 0.0, 255.0, 0.0);
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let place = dot(color_of(texel), axis) - middle;
        let value = sum_of(only(is_dual, color_of(texel)));
        own = select(own, min(own, vec4(place, -place, value, -value)), label_of(shape.pattern, texel) == part);
    }
    let bounds = team_least(own) * vec4(1.0, -1.0, 1.0, -1.0);
    let steps = shorten_each(over_each(bounds * 16.0, dot(axis, axis)));
    let low = clamp(floor((floor(steps.x * axis) + mean + 8.0) * (1.0 / 16.0)), vec4(0.0), vec4(255.0));
    let high = clamp(floor((floor(steps.y * axis) + mean + 8.0) * (1.0 / 16.0)), vec4(0.0), vec4(255.0));
    return array(select(low, bounds.zzzz, is_dual), select(high, bounds.wwww, is_dual));
}

// Shader only.

fn multiply(m: Symmetric, v: vec4<f32>) -> vec4<f32> {
    return m.diagonal * v + m.near * v.yzwx + m.near.wxyz * v.wxyz + m.far.xyxy * v.zwxy;
}

// The moments of every `stride`th texel from `first` on, if it is in the partition.
fn sum_moments(pattern: u32, part: u32, first: u32, stride: u32) -> Moments {
    var moments = Moments();
    for (var texel = first; texel < texel_count; texel += stride) {
        let is_own = f32(label_of(pattern, texel) == part);
        let color = color_of(texel) * is_own;
        moments.count += is_own;
        moments.sums += color;
        moments.products.diagonal += color * color;
        moments.products.near += color * color.yzwx;
        moments.products.far += color.xy * color.zw;
    }
    return moments;
}
