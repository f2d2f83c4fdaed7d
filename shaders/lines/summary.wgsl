// What a block's covariance says of the error of a line through it, before any is fitted.
//
// The squared distance of points from their principal axis is the sum of all eigenvalues of their
// scatter matrix but the largest. Where that is small, it is close to the sum of the matrix's 2×2
// principal minors, divided by its trace.

#import exact
#import lines/axis
#import lines/metric
#import plane
#import short_float
#import texels

// What the predictions know of a block.
struct Summary {
    moments: Moments,
    lows: vec4<f32>,
    highs: vec4<f32>,
}

// The terms of a predicted error. A vector has an element for each channel.
struct Spread {
    // The squared distance from a line through the other three channels, and through all four.
    distances: vec4<f32>,
    distance: f32,
    // The sum of `(x - min) * (max - x)`, with which the rounding of the indices grows.
    interiors: vec4<f32>,
    // The squared distance from the mean, in all channels.
    variance: f32,
    // The channel's weight, or 0 if it is exact.
    rounded: vec4<f32>,
    // Whether the channel is all 0 or all 255, and so has exact endpoints in every mode.
    is_exact: vec4<bool>,
    // The error that a 1024th of a unit of distance or interior stands for.
    unit: f32,
}

fn summarize(t: Texels) -> Summary {
    return Summary(
        find_moments(t, filled(1.0)),
        vec4(least(t.r), least(t.g), least(t.b), least(t.a)),
        vec4(greatest(t.r), greatest(t.g), greatest(t.b), greatest(t.a)),
    );
}

fn find_spread(summary: Summary) -> Spread {
    let ones = vec4(1.0);
    let sums = summary.moments.sums;
    let scatter = summary.moments.scatter;
    let factors = ROOTS * (1.0 / 256.0);
    let weighted = mat4x4(
        shorten_each(scatter[0]) * (factors * ROOTS.r),
        shorten_each(scatter[1]) * (factors * ROOTS.g),
        shorten_each(scatter[2]) * (factors * ROOTS.b),
        shorten_each(scatter[3]) * (factors * ROOTS.a),
    );
    // The matrix is scaled to a trace below 2^12, so that its minors are exact.
    let gain = normalizer(dot(ceil(diagonal(weighted)), ones), 12u);
    let matrix = truncated(weighted * gain);
    let variances = diagonal(matrix);
    let minors = max(variances * variances.r - matrix[0] * matrix[0], vec4(0.0))
        + max(variances * variances.g - matrix[1] * matrix[1], vec4(0.0))
        + max(variances * variances.b - matrix[2] * matrix[2], vec4(0.0))
        + max(variances * variances.a - matrix[3] * matrix[3], vec4(0.0));
    let spans = (sums - summary.lows * 16.0) * (summary.highs * 16.0 - sums);
    let interiors = trunc(shorten_each(spans - diagonal(scatter)) * (factors * ROOTS) * gain);
    let is_exact = (summary.highs == vec4(0.0)) | (summary.lows == vec4(255.0));
    let rounded = select(vec4<f32>(WEIGHTS), vec4(0.0), is_exact);
    let trace = dot(variances, ones);
    let all_minors = dot(minors, ones) * 0.5;
    let n = all_minors - minors;
    let d = max(trace - variances, ones);
    let distances = vec4(divide(n, d.x).x, divide(n, d.y).y, divide(n, d.z).z, divide(n, d.w).w);
    let whole = divide(vec4(all_minors), max(trace, 1.0)).x;
    return Spread(distances, whole, interiors, trace, rounded, is_exact, reciprocal(gain * 1024.0));
}
