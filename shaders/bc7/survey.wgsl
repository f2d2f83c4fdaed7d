// The first pass of a round, with one invocation for each block. It predicts the error of modes 4
// to 6 from the block's covariance, and lists the block if its partitions are worth a search.

#import bc7/scratch
#import bc7/solid
#import io/tile
#import lines/metric
#import lines/summary
#import texels
#import {SOURCE}

// The stage that this pass begins, and its description for jobs.wgsl.
#const STAGE: u32
#const STAGE_WORD: u32
// src/format/bc7/rounds.rs explains these. A search that the round lacks is above any error.
#const HAS_TRIALS: bool
#const REACH: i32
#const SPLIT_ABOVE: vec3<i32>
// src/format/bc7/costs.rs explains these.
#const DISTANCE: vec2<f32>
#const LINE_INDICES: vec3<f32>
#const CHANNEL_INDICES: vec2<f32>
#const LINE_ENDPOINTS: vec3<f32>
#const CHANNEL_ENDPOINTS: vec2<f32>
#const PINNED_ENDPOINTS: f32

// The predicted errors. Each vector has the four rotations.
struct Prediction {
    mode_4: vec4<i32>,
    mode_4_swapped: vec4<i32>,
    mode_5: vec4<i32>,
    mode_6: i32,
}

fn predict(summary: Summary) -> Prediction {
    let spread = find_spread(summary);
    let interiors = spread.interiors;
    let rounded = spread.rounded;
    let all_interiors = dot(interiors, vec4(1.0));
    let all_rounded = dot(rounded, vec4(1.0));
    let unit = spread.unit;

    // These have an element for each channel that can get indices of its own.
    let distances = spread.distances * DISTANCE.x;
    let others = all_interiors - interiors;
    let rounding_4 = vec4<i32>((all_rounded - rounded) * LINE_ENDPOINTS.x + rounded * CHANNEL_ENDPOINTS.x);
    let rounding_5 = vec4<i32>((all_rounded - rounded) * LINE_ENDPOINTS.y + rounded * CHANNEL_ENDPOINTS.y);
    let fitting_6 = spread.distance * DISTANCE.y + all_interiors * LINE_INDICES.z;
    return Prediction(
        (vec4<i32>((distances + others * LINE_INDICES.x + interiors * CHANNEL_INDICES.y) * unit) + rounding_4).argb,
        (vec4<i32>((distances + others * LINE_INDICES.y + interiors * CHANNEL_INDICES.x) * unit) + rounding_4).argb,
        (vec4<i32>((distances + others * LINE_INDICES.x + interiors * CHANNEL_INDICES.x) * unit) + rounding_5).argb,
        i32(fitting_6 * unit) + i32(all_rounded * select(LINE_ENDPOINTS.z, PINNED_ENDPOINTS, spread.is_exact.a)),
    );
}

fn survey(block: u32) {
    var leader = NO_KEY;
    if HAS_TRIALS {
        leader = atomicLoad(&scratch[stored_at(block)]);
        if leader <= CANDIDATE {
            return;
        }
    }
    let summary = summarize(load_texels(load_block(block)));
    if !HAS_TRIALS {
        let is_solid = all(summary.lows == summary.highs);
        atomicStore(&scratch[stored_at(block)], select(NO_KEY, 0u, is_solid));
        if is_solid {
            let bits = encode_solid(vec4<u32>(summary.lows));
            store_sub_block(block, 0u, bits.xy);
            store_sub_block(block, 1u, bits.zw);
            return;
        }
    }

    var errors = predict(summary);
    let low = summary.lows.a;
    // The error that a partition has to beat.
    let by_rotation = min(min(errors.mode_4, errors.mode_4_swapped), errors.mode_5);
    var bar = min(min(min(by_rotation.x, by_rotation.y), min(by_rotation.z, by_rotation.w)), errors.mode_6);
    // Without a rotation, colour is fitted apart from alpha and can ignore faint texels. The
    // predicted errors include those texels, so a quarter is taken off.
    if BY_ALPHA && 4.0 * low < summary.highs.a {
        errors.mode_4.x -= errors.mode_4.x >> 2u;
        errors.mode_4_swapped.x -= errors.mode_4_swapped.x >> 2u;
        errors.mode_5.x -= errors.mode_5.x >> 2u;
    }

    if HAS_TRIALS {
        let stored = i32(leader >> CANDIDATE_BITS);
        bar = select(stored, max(stored, bar), BY_ALPHA);
        let limit = (bar * REACH) >> 4u;
        // Mode 4 has a bit for each of its eight candidates, mode 5 has four, and mode 6 one.
        let promising = bits_below(errors.mode_4, limit) | (bits_below(errors.mode_4_swapped, limit) << 4u)
            | (bits_below(errors.mode_5, limit) << 8u) | (u32(errors.mode_6 < limit) << 12u);
        for (var i = 0u; i < 13u; i++) {
            let candidate = select(256u + i, 320u + 64u * ((i >> 2u) & 1u) + (i & 3u), i >= 8u);
            if ((promising >> i) & 1u) != 0u && candidate != (leader & CANDIDATE) {
                add_job(STAGE, block, candidate);
            }
        }
    } else {
        leader = min(least_key(errors.mode_4, 256u), least_key(errors.mode_4_swapped, 260u));
        leader = min(leader, min(least_key(errors.mode_5, 320u), make_key(errors.mode_6, 384u)));
    }
    for (var place = 0u; place < select(1u, LEADERS, HAS_TRIALS); place++) {
        atomicStore(&scratch[leader_at(block, place)], select(NO_KEY, leader, place == 0u));
    }

    // Modes 0 to 3 decode alpha to 255, so they must not have a texel of alpha 0.
    let missing = 16 * 255 - i32(summary.moments.sums.a);
    let without_alpha = ((missing * missing + i32(summary.moments.scatter[3].a)) >> 4u) * WEIGHTS.a;
    let is_nearly_opaque = low > 0.0 && 2 * without_alpha < bar;
    let has_alpha = select(!is_nearly_opaque, low < 255.0, HAS_TRIALS);
    let is_listed = vec3(is_nearly_opaque, has_alpha, is_nearly_opaque) & (vec3(bar) > SPLIT_ABOVE);
    for (var i = 0u; i < 3u; i++) {
        if is_listed[i] {
            append(STAGE, FIRST_SPLIT_LIST + i, block);
        }
    }
}

// Shader only.

fn bits_below(errors: vec4<i32>, limit: i32) -> u32 {
    let bits = select(vec4(0u), vec4(1u, 2u, 4u, 8u), errors < vec4(limit));
    return bits.x | bits.y | bits.z | bits.w;
}

// The least key of four candidates from `first` on.
fn least_key(errors: vec4<i32>, first: u32) -> u32 {
    let near = min(make_key(errors.x, first), make_key(errors.y, first + 1u));
    return min(near, min(make_key(errors.z, first + 2u), make_key(errors.w, first + 3u)));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x == 0u {
        atomicStore(&scratch[0], STAGE_WORD);
    }
    if id.x < block_count() {
        survey(id.x);
    }
}
