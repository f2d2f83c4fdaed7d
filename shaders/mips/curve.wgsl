// Converts between 8-bit values and the fixed-point light in which they are filtered.
//
// One polynomial defines both directions. The value of a light is the number of thresholds that it
// reaches, and the thresholds are the lights of the values 0.5, 1.5 and so on. So the way back may
// start from any estimate that is within a half, and every value comes back as itself.

#import exact

// The light of sRGB white, where an 8-bit step at the dark end is 9.
const SRGB_WHITE = 29643;
// The light of linear white, where every 8-bit step is 128.
const LINEAR_WHITE = 32640;

// The light of a value in 128ths. For sRGB this is a minimax polynomial, which is within 0.1 of an
// 8-bit step.
fn to_light(value: vec3<i32>, is_srgb: bool) -> vec3<i32> {
    if !is_srgb {
        return value;
    }
    let x = max(value - 1280, vec3(0));
    let slope = scale(x, scale(x, scale(x, vec3(-3377)) + 15117) + 18555) - 67;
    return scale(value, vec3(2304)) + scale(x, slope);
}

// The least light that rounds to a value above `value`. Linear halves round to even, so that a
// chain of levels does not drift upward.
fn threshold(value: vec3<i32>, is_srgb: bool) -> vec3<i32> {
    return to_light(value * 128 + 64, is_srgb) + select(~value & vec3(1), vec3(0), is_srgb);
}

// The 8-bit values of lights from black to white.
fn from_light(light: vec3<i32>, is_srgb: bool) -> vec3<i32> {
    var below = light >> vec3(7u);
    if is_srgb {
        // This is the standard's formula. `pow` is not exact, but it is only an estimate.
        let curve = 269.025 * pow(vec3<f32>(max(light, vec3(1))) / 29651.4, vec3(1.0 / 2.4)) - 14.025;
        below = vec3<i32>(select(curve, vec3<f32>(light) / 9.0, light < vec3(93)));
    }
    return below + vec3<i32>(light >= threshold(below, is_srgb));
}
