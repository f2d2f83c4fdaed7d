// The first fit of a ramp: a range fit, with the block's least and greatest values as the
// endpoints of the eight-value mode.

#import dxt/ramp/indices
#import exact
#import plane

fn fit_ramp(values: Plane) -> vec2<u32> {
    var low = least(values);
    var high = greatest(values);
    if low == high {
        return pack_ramp(high, high, vec4(0u));
    }
    // A range below 7 is widened to 7, so that the palette has every value and nothing is lost.
    low = min(low, 248.0);
    high = max(high, low + 7.0);
    let per_value = fraction(7.0, high - low) * (1.0 / 32768.0);
    let steps = floored(filled(high * per_value + 0.5) - values * per_value);
    return pack_ramp(high, low, steps_to_indices(digits(steps, 8.0)));
}

// Converts four packed 3-bit distances from `a0`, in steps, to indices. Step 0 is index 0, step 7
// is index 1, and every other step is one less than its index.
fn steps_to_indices(steps: vec4<u32>) -> vec4<u32> {
    let b = steps >> vec4(1u);
    let c = steps >> vec4(2u);
    let between = ((steps ^ b) | (b ^ c)) & vec4(0x249u);
    let last = steps & b & c & vec4(0x249u);
    return steps + between - last * 6u;
}
