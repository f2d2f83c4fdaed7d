// The first fit of an interpolated half: eight values from the least texel to the greatest.

fn fit_ramp(values: Plane) -> vec2<u32> {
    var low = least(values);
    var high = greatest(values);
    if low == high {
        return pack_ramp(high, high, vec4(0u));
    }
    // A range below 7 is widened to it, so that each step is one value and nothing is lost.
    low = min(low, 248.0);
    high = max(high, low + 7.0);
    let per_value = fraction(7.0, high - low) * (1.0 / 32768.0);
    let steps = floored(filled(high * per_value + 0.5) - values * per_value);
    return pack_ramp(high, low, steps_to_codes(digits(steps, 8.0)));
}

// Maps each 3-bit count of steps from `a0` to its code: 0 stays, 7 becomes 1, the rest gain 1.
fn steps_to_codes(steps: vec4<u32>) -> vec4<u32> {
    let b = steps >> vec4(1u);
    let c = steps >> vec4(2u);
    let between = ((steps ^ b) | (b ^ c)) & vec4(0x249u);
    let last = steps & b & c & vec4(0x249u);
    return steps + between - last * 6u;
}
