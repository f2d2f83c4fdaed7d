// The balanced search of an interpolated half: measures a short list of pairs, keeps the best.

// Where a move starts from. src/moves/ramp.rs explains them.
const FROM_RANGE = 0;
const FROM_INNER = 1;
const FROM_BEST = 2;
const FROM_NUDGE = 3;

struct RampBlock {
    values: Plane,
    real: Plane,
    least: f32,
    greatest: f32,
}

fn ramp_block(values: Plane, real: u32) -> RampBlock {
    return RampBlock(values, real_plane(real), least(values), greatest(values));
}

// The most that each texel can be off, whatever the ends. 0 for padding.
fn caps(block: RampBlock, steps: f32) -> Plane {
    let six = lesser(block.values, filled(255.0) - block.values);
    return product(block.real, six + filled(select(0.0, 255.0, steps == 7.0)));
}

fn search_ramp(block: RampBlock) -> Pair {
    var best = measure(block, vec3(block.least, block.greatest, 7.0));
    let list = select(NARROW_MOVES, WIDE_MOVES, block.greatest - block.least >= WIDE_RANGE);
    for (var at = list.x; at < list.y; at++) {
        let pair = measure(block, propose(block, best, signed_bytes(tables[at]).xyz));
        if pair.error < best.error {
            best = pair;
        }
    }
    return best;
}

// A move's low end, high end and steps.
fn propose(block: RampBlock, best: Pair, next: vec3<i32>) -> vec3<f32> {
    let by = vec2<f32>(next.yz);
    if next.x == FROM_INNER {
        let margin = floor((block.greatest - block.least) * by * (1.0 / 32.0));
        let low = least(where_above(block.values, margin.x, block.values, filled(255.0)));
        let high = greatest(where_above(block.values, 254.0 - margin.y, filled(0.0), block.values));
        return vec3(low, high, 5.0);
    }
    let start = select(vec3(best.low, best.high, best.steps), vec3(block.least, block.greatest, 7.0), next.x == FROM_RANGE);
    let shift = select(floor((start.y - start.x) * by * (1.0 / 128.0) + 0.5), by, next.x == FROM_NUDGE);
    return start + vec3(shift.x, -shift.y, 0.0);
}

// Makes a pair valid, with 0 and 255 exact and at least one value a step, and finds its error.
fn measure(block: RampBlock, proposed: vec3<f32>) -> Pair {
    let steps = proposed.z;
    let low = clamp(select(proposed.x, 0.0, steps == 7.0 && block.least == 0.0), 0.0, 255.0 - steps);
    let high = select(min(proposed.y, 255.0), 255.0, steps == 7.0 && block.greatest == 255.0);
    let width = max(high - low, steps);
    return Pair(low, low + width, steps, ramp_error(block.values, caps(block, steps), vec3(low, width, steps)));
}

// The squared error of a low end, width and steps, with each texel at its nearest value.
fn ramp_error(values: Plane, cap: Plane, ramp: vec3<f32>) -> f32 {
    let squares = row_error(values[0], cap[0], ramp) + row_error(values[1], cap[1], ramp)
        + row_error(values[2], cap[2], ramp) + row_error(values[3], cap[3], ramp);
    return squares.x + squares.y + squares.z + squares.w;
}

// The divisions need not be exact: a texel is 1/510 of a step or more from the middle between two
// values, or on it, where both are as near; and fifths and sevenths are never near a half.
fn row_error(values: vec4<f32>, cap: vec4<f32>, ramp: vec3<f32>) -> vec4<f32> {
    let offset = values - ramp.x;
    let nearest = clamp(round(offset * (ramp.z / max(ramp.y, 1.0))), vec4(0.0), vec4(ramp.z));
    let miss = min(abs(offset - round(nearest * (ramp.y / ramp.z))), cap);
    return miss * miss;
}
