// Fits a line's endpoints to its indices by least squares, and quantises them.

#import bc7/axis
#import bc7/line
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

// Rounds endpoints in 32nds to the nearest that the mode can store, and returns what those decode
// to. Each parity bit is the one with the less weighted rounding error, unless alpha is pinned.
fn quantize(line: Line, ends: Ends) -> Ends {
    let low = count_steps(line, ends.low, line.pins.clear.x, line.pins.opaque.x);
    let high = count_steps(line, ends.high, line.pins.clear.y, line.pins.opaque.y);
    var odd_gain = vec2(gain_if_odd(line, low), gain_if_odd(line, high));
    if line.parities == 1u {
        odd_gain += odd_gain.yx;
    }
    let odd = ((odd_gain > vec2(0)) & !line.pins.clear) | line.pins.opaque;
    return Ends(round_steps(line, low, odd.x), round_steps(line, high, odd.y));
}

// Widens stored values of at least 4 bits to 8, by repeating their top bits.
fn expand(stored: vec4<i32>, bits: u32) -> vec4<i32> {
    return (stored << vec4(8u - bits)) | (stored >> vec4(2u * bits - 8u));
}

// Shader only.

// Converts an endpoint to 32nds of a stored step.
fn count_steps(line: Line, end: vec4<i32>, is_clear: bool, is_opaque: bool) -> vec4<i32> {
    let most = (1 << line.bits) - 1;
    let steps = scale_each(clamp(end, vec4(0), vec4(255 * 32)), min(most * 32768 / 255, 32767));
    return vec4(steps.xyz, select(select(steps.w, 0, is_clear), 32 * most, is_opaque));
}

// If the nearest even value is r away, the nearest odd one is 32 - r away. So the difference of
// their squared errors is linear in r.
fn gain_if_odd(line: Line, steps: vec4<i32>) -> i32 {
    return sum_of((abs(((steps + 32) & vec4(63)) - 32) - 16) * line.weights);
}

fn round_steps(line: Line, steps: vec4<i32>, is_odd: bool) -> vec4<i32> {
    if line.parities == 0u {
        return expand((steps + 16) >> vec4(5u), line.bits);
    }
    let nearest = min((steps + select(32, 0, is_odd)) >> vec4(5u), vec4((1 << line.bits) - 1));
    return expand((nearest & vec4(-2)) | vec4(i32(is_odd)), line.bits);
}
