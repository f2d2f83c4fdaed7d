// The ramp search of BC4 and BC5. It makes the moves of `search.wgsl`, but measures each pair as a
// sampler reads it, with no rounding of the values between the endpoints.
//
// A distance times the number of steps is a whole number, so all errors are exact. They are in
// units of (1/35 of a part)^2.

#import dxt/ramp/indices
#import dxt/ramp/search
#import exact
#import plane

// The level at the lower end of the range. It is 1 in a signed format, which has 255 levels.
#const BOTTOM: f32
// The parts of a level: 1, or 16 where the source has fractions.
#const UNIT: f32

// No best pair misses a texel by more than this. Sixteen of its squares fit in 31 bits.
const FARTHEST = 8191.0;

struct UnroundedBlock {
    // The nearest levels, with the least and the greatest rounded outwards.
    whole: RampBlock,
    // The values, in parts of a level.
    parts: Plane,
    // Whether a texel lies at the lower end of the range, and at the upper.
    has_ends: vec2<bool>,
}

// A pair with its exact error, which a float could not hold.
struct UnroundedPair {
    ends: RampEndpoints,
    error: u32,
}

// Joins the levels and the bytes that hold their fractions, if they have any.
fn to_parts(levels: Plane, fractions: Plane) -> Plane {
    let whole = clamped(levels, BOTTOM, 255.0);
    if UNIT == 1.0 {
        return whole;
    }
    return clamped(whole * 16.0 + floored(fractions * 0.0625) - filled(8.0), 16.0 * BOTTOM, 4080.0);
}

fn unrounded_block(levels: Plane, parts: Plane, inside: u32) -> UnroundedBlock {
    let range = vec2(least(parts), greatest(parts)) * (1.0 / UNIT);
    var whole = ramp_block(levels, inside);
    whole.least = floor(range.x);
    whole.greatest = ceil(range.y);
    return UnroundedBlock(whole, parts, range == vec2(BOTTOM, 255.0));
}

// Starts from the block's own range, and tries each move in turn.
fn search_unrounded(block: UnroundedBlock) -> UnroundedPair {
    var best = measure_unrounded(block, vec3(block.whole.least, block.whole.greatest, 7.0));
    let list = moves_for(block.whole.values);
    for (var at = list.x; at < list.y; at++) {
        let pair = measure_unrounded(block, propose(block.whole, best.ends, at));
        if pair.error < best.error {
            best = pair;
        }
    }
    return best;
}

// Clamps a proposed pair, so that the ends of the range stay exact. Whole levels gain nothing from
// steps that are smaller than a level.
fn allowed(block: UnroundedBlock, proposed: vec3<f32>) -> RampEndpoints {
    let steps = proposed.z;
    let narrowest = select(1.0, steps, UNIT == 1.0);
    let low = clamp(select(proposed.x, 0.0, steps == 7.0 && block.has_ends.x), BOTTOM, 255.0 - narrowest);
    let high = select(min(proposed.y, 255.0), 255.0, steps == 7.0 && block.has_ends.y);
    return RampEndpoints(low, max(high, low + narrowest), steps, 0.0);
}

// The squared error of a pair. A sum is capped above that of any first fit, so that it fits.
fn unrounded_error(parts: Plane, cap: Plane, pair: RampEndpoints) -> u32 {
    let miss = lesser(misses(parts, nearest_steps(parts, pair), pair), cap);
    var squares: vec4<u32>;
    if UNIT == 1.0 {
        // Four squares of at most 1,785 stay below 2^24.
        squares = vec4<u32>(miss[0] * miss[0] + miss[1] * miss[1] + miss[2] * miss[2] + miss[3] * miss[3]);
    } else {
        squares = whole_squares(miss[0]) + whole_squares(miss[1]) + whole_squares(miss[2]) + whole_squares(miss[3]);
    }
    let sum = squares.x + squares.y + squares.z + squares.w;
    return select(min(sum, 40000000u) * 49u, min(sum, 80000000u) * 25u, pair.steps == 7.0);
}

// The steps down from the high endpoint to each texel's palette value. They are found as in the
// first fit.
fn nearest_steps(parts: Plane, pair: RampEndpoints) -> Plane {
    let width = (pair.high - pair.low) * UNIT;
    let per_part = fraction(pair.steps, width) * (1.0 / 32768.0);
    return floored(clamped(filled(pair.high * UNIT) - parts, 0.0, width) * per_part + filled(0.5));
}

// The miss from the nearer of the two fixed values of the six-value mode.
fn miss_of_ends(parts: Plane) -> Plane {
    return lesser(parts - filled(BOTTOM * UNIT), filled(255.0 * UNIT) - parts) * 5.0;
}

// Gives each texel the index that was measured for it, and packs the ramp.
fn unrounded_indices(parts: Plane, pair: RampEndpoints) -> vec2<u32> {
    let six = pair.steps == 5.0;
    let down = nearest_steps(parts, pair);
    let along = either(down, filled(5.0) - down, six);
    let between = where_above(along, pair.steps - 1.0, filled(1.0), along + above(along, 0.0));
    let gain = misses(parts, down, pair) - miss_of_ends(parts);
    let with_ends = where_above(gain, 0.0, filled(6.0) + above(parts, 128.0 * UNIT), between);
    let rows = digits(either(between, with_ends, six), 8.0);
    return pack_ramp(select(pair.high, pair.low, six), select(pair.low, pair.high, six), rows);
}

// Shader only.

// Each texel's *miss*: its distance from its palette value, times the number of steps.
fn misses(parts: Plane, down: Plane, pair: RampEndpoints) -> Plane {
    let miss = (filled(pair.high * UNIT) - parts) * pair.steps - down * ((pair.high - pair.low) * UNIT);
    return Plane(abs(miss[0]), abs(miss[1]), abs(miss[2]), abs(miss[3]));
}

// An upper bound on each texel's miss, whatever the endpoints. It is 0 for padding.
fn unrounded_caps(parts: Plane, inside: Plane, steps: f32) -> Plane {
    let to_end = miss_of_ends(parts) + filled(select(0.0, FARTHEST, steps == 7.0));
    return product(inside, lesser(to_end, filled(FARTHEST)));
}

fn measure_unrounded(block: UnroundedBlock, proposed: vec3<f32>) -> UnroundedPair {
    let pair = allowed(block, proposed);
    return UnroundedPair(pair, unrounded_error(block.parts, unrounded_caps(block.parts, block.whole.inside, pair.steps), pair));
}

fn whole_squares(miss: vec4<f32>) -> vec4<u32> {
    let whole = vec4<u32>(miss);
    return whole * whole;
}
