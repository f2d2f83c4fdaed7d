// Fits a line's endpoints to its indices by least squares.

#import lines/axis
#import lines/ends
#import lines/line
#import plane
#import short_float

// Regresses each channel on the indices' weights. The endpoints are in 32nds, and are not clamped.
// If all weights are the same, both endpoints are the mean.
fn least_squares(line: Line, moments: Moments, all_weights: Plane) -> Ends {
    let weights = product(all_weights, line.fitted);
    let sum = total(weights);
    let spread = inner(weights, weights) * moments.count - sum * sum;
    let per_spread = reciprocal(max(spread, 1.0)) * (64.0 * 32.0);
    let per_texel = reciprocal(moments.count);
    // How far the mean is from the first endpoint, as a Q15 fraction of the line.
    let reach = i32(min(sum * per_texel * 512.0, 32767.0));
    let trend = shorten_each(inner_each(line.values, weights) * moments.count - moments.sums * sum);
    let slope = vec4<i32>(clamp(trend * per_spread, vec4(-16384.0), vec4(16384.0)));
    let mean = vec4<i32>(moments.sums * (per_texel * 32.0));
    return Ends(mean + scale_each(slope, -reach), mean + scale_each(slope, 32767 - reach));
}
