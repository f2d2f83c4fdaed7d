// What a part should decode to, and how far a candidate is from that.

#import exact
#import plane
#import rdo/line
#import rdo/scratch
#import texels
#import {SOURCE}

// `Plan` in src/format/rdo/plan.rs explains these.
#const CHANNEL: u32
#const ALPHA_CUTOFF: f32
#const BY_ALPHA: bool
#const WEIGHTS: vec4<f32>
#const WEIGHT_SHIFT: u32
// Whether 0 and 255 must stay exact in the part's last channel.
#const HAS_PINS: bool
// src/format/rdo/tuning.rs explains these.
#const PLAIN_CARE: i32
#const DRIFT_WEIGHT: i32
#const SOFT_SPAN: f32

// The cost of a candidate that must not be taken.
const FORBIDDEN: i32 = 1 << 26u;
// 2^24, below which a sum is exact. Pinned texels have this weight, so any error in one reaches it.
const EXACT = 16777216.0;

struct Goal {
    t: Texels,
    // The weight of each texel's error, from 0 to 16.
    importance: Plane,
    // The square of the greatest alpha if errors are weighted by alpha, and otherwise of 255.
    visibility: i32,
}

// What the survey has found that a part's candidates are held to. `Record` explains the fields.
struct Standard {
    care: i32,
    is_solid: bool,
    own: i32,
    loose: u32,
}

// Takes the part's channels from a block.
fn load_target(number: u32) -> Goal {
    var goal = Goal(prepare(load_texels(load_block(number))), filled(16.0), 255 * 255);
    if CHANNELS == 1u {
        goal.t.r = either(either(goal.t.r, goal.t.g, CHANNEL == 1u), goal.t.a, CHANNEL == 3u);
    }
    if PUNCH_THROUGH {
        let kept = above(goal.t.a, ALPHA_CUTOFF - 1.0);
        goal.t = Texels(product(goal.t.r, kept), product(goal.t.g, kept), product(goal.t.b, kept), kept * 255.0);
    }
    // A block with no visible texel keeps equal weights, since filtering still reads its colour.
    if BY_ALPHA && greatest(goal.t.a) > 0.0 {
        let most = greatest(goal.t.a) * greatest(goal.t.a);
        let scaled = product(goal.t.a, goal.t.a) * 16.0 + filled(most - 1.0);
        goal.importance = Plane(divide(scaled[0], most), divide(scaled[1], most), divide(scaled[2], most), divide(scaled[3], most));
        goal.visibility = i32(most);
    }
    return goal;
}

// The weighted squared error in 64ths, or `FORBIDDEN` if a pin has moved.
fn measure(goal: Goal, loose: u32, t: Texels) -> i32 {
    var errors = squared(t.r - goal.t.r) * WEIGHTS.r;
    if CHANNELS > 1u {
        errors += squared(t.g - goal.t.g) * WEIGHTS.g + squared(t.b - goal.t.b) * WEIGHTS.b;
    }
    var error = inner(errors, goal.importance);
    if HAS_PINS || PUNCH_THROUGH {
        // BC7's alpha counts in full, however the colour is weighted.
        let weight = select(0.0, 16.0 * WEIGHTS.a, CHANNELS == 4u);
        let wanted = pinned_plane(goal.t);
        var freedom = product(wanted, filled(255.0) - wanted);
        if IS_UASTC {
            freedom += inside_plane(loose);
        }
        let weights = where_above(freedom, 0.0, filled(weight), filled(EXACT));
        error += inner(squared(pinned_plane(t) - wanted), weights);
    }
    return select(FORBIDDEN, (i32(min(error, EXACT)) * 4) >> WEIGHT_SHIFT, error < EXACT);
}

// The charge for *drift*, the error in each channel's mean, in the units of `measure`.
//
// Where parts are smooth, neighbours that drift apart show as squares, though noise of the same
// energy is hardly seen. A solid part has no charge, so that its plain error decides.
fn charge_drift(goal: Goal, standard: Standard, t: Texels) -> i32 {
    if CHANNELS == 1u {
        return 0;
    }
    let weight = select(clamp((standard.care - PLAIN_CARE) >> 2u, 0, DRIFT_WEIGHT), 0, standard.is_solid);
    let misses = vec4(
        inner(t.r - goal.t.r, goal.importance),
        inner(t.g - goal.t.g, goal.importance),
        inner(t.b - goal.t.b, goal.importance),
        16.0 * total(t.a - goal.t.a),
    );
    // These are in 16ths of a level. The limit keeps the products small.
    let drifts = min(vec4<i32>(abs(misses) * used_channels()) >> vec4(4u), vec4(255));
    return (dot(drifts * drifts, vec4<i32>(WEIGHTS)) * weight) >> WEIGHT_SHIFT;
}

// The error with its drift, or `FORBIDDEN` if a pin has moved.
fn find_error(goal: Goal, standard: Standard, t: Texels) -> i32 {
    return min(measure(goal, standard.loose, t) + charge_drift(goal, standard, t), FORBIDDEN);
}

// The same for a candidate. Where the part is solid, or where the candidate flattens a soft last
// channel, it is also forbidden to be worse than the encoder's.
fn judge(goal: Goal, standard: Standard, t: Texels) -> i32 {
    let error = find_error(goal, standard, t);
    return select(error, FORBIDDEN, error > standard.own && (standard.is_solid || flattens(goal, t)));
}

// Whether the last channel should vary by `SOFT_SPAN` or more, and has a single value.
fn flattens(goal: Goal, t: Texels) -> bool {
    let wanted = pinned_plane(goal.t);
    let made = pinned_plane(t);
    return HAS_PINS && least(made) == greatest(made) && greatest(wanted) - least(wanted) >= SOFT_SPAN;
}

// Shader only.

fn load_standard(number: u32) -> Standard {
    let marks = scratch[number].marks;
    return Standard(scratch[number].care, marks > 0xffffu, scratch[number].own, marks & 0xffffu);
}

// The channel in which 0 and 255 stay exact.
fn pinned_plane(t: Texels) -> Plane {
    return either(t.a, t.r, CHANNELS == 1u);
}

fn squared(p: Plane) -> Plane {
    return product(p, p);
}
