// Least squares: the endpoints that best fit a partition's texels, given their weights.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/lookup
#import astc/encode/team
#import astc/encode/weights
#import exact
#import short_float

struct Regression {
    // In 16ths of a level. They may lie outside 0 to 255.
    low: vec4<f32>,
    high: vec4<f32>,
    // Missing the ends by `x` and `y` adds `a x^2 + 2 b x y + c y^2` 256ths to a texel's error.
    a: vec4<f32>,
    b: vec4<f32>,
    c: vec4<f32>,
}

// What makes up for the decoder's rounding. A flat channel has none, and black and white stay.
fn rounding_bias(end: vec4<f32>, span: vec4<f32>, bias: f32) -> vec4<f32> {
    let to_grey = 2040.0 - end;
    return only((abs(span) >= vec4(16.0)) & (abs(to_grey) < vec4(2032.0)), round(to_grey * bias));
}

// Where alpha has an edge, an end within three levels of 0 or 255 goes there. That costs almost no
// error, and keeps cut-outs clear and solid.
fn snap_alpha(end: vec4<f32>, span: f32) -> vec4<f32> {
    let is_near = abs(end.a - 2040.0) > 2040.0 - 48.0 && abs(span) > 128.0;
    return vec4(end.rgb, select(end.a, select(max(end.a, 4080.0), min(end.a, 0.0), end.a < 2040.0), is_near));
}

fn regress(shape: Layout, part: u32, bias: f32) -> Regression {
    // The sums of the two planes' weights and of their squares.
    var own_weights = vec4(0.0);
    var own_sums = vec4(0.0);
    var own_products = vec4(0.0);
    var own_count = 0.0;
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let is_own = f32(label_of(shape.pattern, texel) == part);
        let both = split_color(texel_weights[texel_at(texel)]).xy * is_own;
        let color = color_of(texel) * is_own;
        own_weights += vec4(both, both * both);
        own_sums += color;
        own_products += color * channel_weights(texel, shape.dual);
        own_count += is_own;
    }
    let count = max(team_sum(vec4(own_count)).x, 1.0);
    let sums = team_sum(own_sums);
    let products = team_sum(own_products);
    let both = team_sum(own_weights);
    let is_dual = plane_channels(shape.dual, 1u);
    let totals = select(both.xxxx, both.yyyy, is_dual);
    let squares = select(both.zzzz, both.wwww, is_dual);

    let variances = max(coarse(vec4<i32>(both.zwzw) * i32(count) - vec4<i32>(both.xyxy) * vec4<i32>(both.xyxy)), vec4(1.0));
    let rates = select(vec4(reciprocal(variances.x)), vec4(reciprocal(variances.y)), is_dual) * 1024.0;
    let middle = divide(totals * 16.0, count);
    let c = divide(squares, count * 16.0);
    let b = max(floor(middle * 0.25) - c, vec4(0.0));
    let covariance = coarse(vec4<i32>(products) * i32(count) - vec4<i32>(sums) * vec4<i32>(totals));
    let span = clamp(round(shorten_each(covariance) * rates), vec4(-8191.0), vec4(8191.0));
    let low = divide(sums * 16.0, count) - round(span * middle * (1.0 / 1024.0));
    return Regression(
        snap_alpha(low + rounding_bias(low, span, bias), span.a),
        snap_alpha(low + span + rounding_bias(low + span, span, bias), span.a),
        max(256.0 - 2.0 * b - c, vec4(0.0)),
        b,
        c,
    );
}
