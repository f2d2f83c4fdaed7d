// The ramp search of `balanced`: a greedy local search over pairs of endpoints.
//
// Each move proposes a pair, and the pair with the least error is kept.
// src/format/dxt/ramp_moves.rs lists the moves.

#import dxt/ramp/indices
#import plane
#import tables
#import texels

// Where each list of moves starts and ends in `tables`. A move is one word of signed bytes: its
// start, the shift of the low endpoint, and the shift of the high one.
#const NARROW_MOVES: vec2<u32>
#const WIDE_MOVES: vec2<u32>
// Blocks with this range or more run WIDE_MOVES.
#const WIDE_RANGE: f32
// Blocks with this range or less keep their first fit.
#const UNSEARCHED_RANGE: f32

// The values of `Start`: the endpoints that a move starts from.
const START_RANGE = 0;
const START_INNER = 1;
const START_BEST = 2;
const START_NUDGE = 3;
const START_EIGHT = 4;
const START_SIX = 5;

struct RampBlock {
    values: Plane,
    inside: Plane,
    least: f32,
    greatest: f32,
}

fn ramp_block(values: Plane, inside: u32) -> RampBlock {
    return RampBlock(values, inside_plane(inside), least(values), greatest(values));
}

// Starts from the block's own range, and tries each move in turn.
fn search_ramp(block: RampBlock) -> RampEndpoints {
    var best = measure(block, vec3(block.least, block.greatest, 7.0));
    let list = moves_for(block.values);
    for (var at = list.x; at < list.y; at++) {
        let pair = measure(block, propose(block, best, at));
        if pair.error < best.error {
            best = pair;
        }
    }
    return best;
}

// Returns the low endpoint, the high endpoint and the number of steps that the move at this place
// in `tables` proposes.
fn propose(block: RampBlock, best: RampEndpoints, at: u32) -> vec3<f32> {
    let next = signed_bytes(tables[at]).xyz;
    let by = vec2<f32>(next.yz);
    if next.x == START_INNER {
        let margin = floor((block.greatest - block.least) * by * (1.0 / 32.0));
        let low = least(where_above(block.values, margin.x, block.values, filled(255.0)));
        let high = greatest(where_above(block.values, 254.0 - margin.y, filled(0.0), block.values));
        return vec3(low, high, 5.0);
    }
    if next.x == START_EIGHT || next.x == START_SIX {
        return vec3(block.least + by.x, block.greatest - by.y, select(5.0, 7.0, next.x == START_EIGHT));
    }
    let start = select(vec3(best.low, best.high, best.steps), vec3(block.least, block.greatest, 7.0), next.x == START_RANGE);
    let shift = select(floor((start.y - start.x) * by * (1.0 / 128.0) + 0.5), by, next.x == START_NUDGE);
    return start + vec3(shift.x, -shift.y, 0.0);
}

// Clamps a proposed pair, and measures its error. The result keeps 0 and 255 exact, and its
// endpoints are at least one value apart for each step.
fn measure(block: RampBlock, proposed: vec3<f32>) -> RampEndpoints {
    let steps = proposed.z;
    let low = clamp(select(proposed.x, 0.0, steps == 7.0 && block.least == 0.0), 0.0, 255.0 - steps);
    let high = select(min(proposed.y, 255.0), 255.0, steps == 7.0 && block.greatest == 255.0);
    let width = max(high - low, steps);
    return RampEndpoints(low, low + width, steps, ramp_error(block.values, caps(block, steps), vec3(low, width, steps)));
}

// The squared error of a ramp, with each texel at its nearest palette value. `ramp` holds the low
// endpoint, the width and the number of steps.
fn ramp_error(values: Plane, cap: Plane, ramp: vec3<f32>) -> f32 {
    let squares = row_error(values[0], cap[0], ramp) + row_error(values[1], cap[1], ramp)
        + row_error(values[2], cap[2], ramp) + row_error(values[3], cap[3], ramp);
    return squares.x + squares.y + squares.z + squares.w;
}

// Shader only.

fn moves_for(values: Plane) -> vec2<u32> {
    return select(NARROW_MOVES, WIDE_MOVES, greatest(values) - least(values) >= WIDE_RANGE);
}

// An upper bound on each texel's distance from its palette value, whatever the endpoints. In the
// six-value mode 0 and 255 are always available. It is 0 for padding.
fn caps(block: RampBlock, steps: f32) -> Plane {
    let six = lesser(block.values, filled(255.0) - block.values);
    return product(block.inside, six + filled(select(0.0, 255.0, steps == 7.0)));
}

// The divisions need not be exact. A texel is either at least 1/510 of a step from the midpoint of
// two palette values, or exactly on it, where both are equally near. And multiples of 1/5 and 1/7
// are never near a half.
fn row_error(values: vec4<f32>, cap: vec4<f32>, ramp: vec3<f32>) -> vec4<f32> {
    let offset = values - ramp.x;
    let nearest = clamp(round(offset * (ramp.z / max(ramp.y, 1.0))), vec4(0.0), vec4(ramp.z));
    let miss = min(abs(offset - round(nearest * (ramp.y / ramp.z))), cap);
    return miss * miss;
}
