// Chooses the table and the multiplier of the EAC block that holds ETC2's alpha.
//
// A transcoder centres the table on the block's range of alpha, and gives each texel the nearest of
// its eight values.

#import exact
#import plane
#import uastc/hints/steps

// A bit for each table that is tried.
#const ALPHA_TABLES: u32

// The hint that the format prescribes where alpha does not vary: table 13, times 1.
const FLAT = 13u | (1u << 4u);

// The squared error of a palette. A miss of 0 or 255 counts four times, to keep cut-outs clean.
fn palette_error(alpha: Plane, base: i32, steps: vec4<i32>, multiplier: i32) -> u32 {
    let upper = vec4<f32>(min(base + multiplier * steps, vec4(255)));
    let lower = vec4<f32>(max(base - multiplier * (steps + 1), vec4(0)));
    let near = row_error(alpha[0], upper, lower) + row_error(alpha[1], upper, lower);
    return u32(near + row_error(alpha[2], upper, lower) + row_error(alpha[3], upper, lower));
}

// The best of some tables, each with the multipliers just below and above the one that spans the
// range. It returns the table, with the multiplier above it.
fn alpha_hints(alpha: Plane) -> u32 {
    let low = i32(least(alpha));
    let range = i32(greatest(alpha)) - low;
    if range == 0 {
        return FLAT;
    }
    var best = 0xffffffffu;
    for (var left = ALPHA_TABLES; left != 0u; left &= left - 1u) {
        let table = firstTrailingBit(left);
        let steps = alpha_steps(table);
        let per_step = 32768 / (2 * steps.w + 1);
        let scaled = scale(vec3(range, range - steps.w, 0), vec3(16384 + per_step / 2, per_step, 0));
        for (var turn = 0; turn < 2; turn++) {
            let multiplier = clamp(scaled.y, 1, 14) + turn;
            let error = palette_error(alpha, low + scaled.x, steps, multiplier);
            best = min(best, (error << 8u) | (u32(multiplier) << 4u) | table);
        }
    }
    return best & 255u;
}

// Shader only.

fn distance_to(alpha: vec4<f32>, values: vec4<f32>) -> vec4<f32> {
    return min(min(abs(alpha - values.x), abs(alpha - values.y)), min(abs(alpha - values.z), abs(alpha - values.w)));
}

fn row_error(alpha: vec4<f32>, upper: vec4<f32>, lower: vec4<f32>) -> f32 {
    let gaps = min(distance_to(alpha, upper), distance_to(alpha, lower));
    return dot(gaps, select(gaps, 4.0 * gaps, abs(alpha - 127.5) == vec4(127.5)));
}
