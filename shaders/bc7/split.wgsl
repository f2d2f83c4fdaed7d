// The partition search, with one invocation for each listed block. It predicts the error of every
// partition from its subsets' covariance, as survey.wgsl does for whole blocks, and proposes the
// best ones.

#import bc7/board
#import bc7/line
#import bc7/metric
#import bc7/partitions
#import bc7/short_float
#import exact
#import plane
#import texels
#import {SOURCE}

#const STAGE: u32
// Which of the searches this is. src/format/bc7/rounds.rs explains the rest.
#const SEARCH: u32
#const HAS_ALPHA: bool
#const SUBSETS: u32
#const SEARCH_MODES: vec2<u32>
#const PROPOSALS: vec2<u32>
#const SEARCHED: u32
#const HAS_TRIALS: bool
// src/format/bc7/costs.rs explains these. The last is for all channels, with their weights.
#const SUBSET_DISTANCE: f32
#const SUBSET_INDICES: vec2<f32>
#const SUBSET_ENDPOINTS: i32

struct Normalized {
    texels: Texels,
    // The error that one unit of their squares stands for.
    unit: f32,
}

// The sums over some texels of each channel, of its square, and of its products with the others.
struct Sums {
    values: vec4<f32>,
    squares: vec4<f32>,
    // Red with green, green with blue and blue with red; and each with alpha.
    colors: vec3<f32>,
    alphas: vec3<f32>,
}

// The four least scores for the mode with indices of 3 bits, and for the one with 2.
struct Scores {
    fine: vec4<i32>,
    coarse: vec4<i32>,
}

// Centres and weights the texels, and scales them so that their squares sum to less than 2^12. All
// that follows is then exact.
fn normalize_texels(t: Texels) -> Normalized {
    let c = Texels(centered(t.r), centered(t.g), centered(t.b), centered(t.a * f32(HAS_ALPHA)));
    let each = vec4<i32>(vec4(inner(c.r, c.r), inner(c.g, c.g), inner(c.b, c.b), inner(c.a, c.a)));
    let squares = 16 + sum_of(each * vec4<i32>(ROOTS * ROOTS));
    // Halving a float's bits halves its logarithm. This is from 53 to 58 over the root of `squares`,
    // with 7 significant bits.
    let gain = bitcast<f32>((0x611b0000u - (bitcast<u32>(f32(squares >> 4u)) >> 1u)) & 0xfffe0000u);
    let gains = ROOTS * gain;
    let half = filled(0.5);
    let texels = Texels(
        floored(c.r * gains.r + half),
        floored(c.g * gains.g + half),
        floored(c.b * gains.b + half),
        floored(c.a * gains.a + half),
    );
    return Normalized(texels, reciprocal(gain * gain * 16.0));
}

// The squared distance of a subset's texels from their principal axis, and from their mean.
fn measure_subset(sums: Sums, size: u32) -> vec2<f32> {
    // 4096 / size is never within 1/32 of a half, so the division need not be exact.
    let means = sums.values * (floor(4096.0 / f32(size) + 0.5) * (1.0 / 4096.0));
    let v = trunc(sums.squares - sums.values * means);
    let colors = trunc(sums.colors - sums.values.rgb * means.gbr);
    let alphas = trunc(sums.alphas - sums.values.rgb * means.a);
    let minors = v.r * v.g + (v.r + v.g) * v.b + (v.r + v.g + v.b) * v.a;
    let trace = v.r + v.g + v.b + v.a;
    let n = minors - (dot(colors, colors) + dot(alphas, alphas));
    return vec2(divide(vec4(n), max(trace, 1.0)).x, trace);
}

// Keeps the least scores in order.
fn keep_least(kept: vec4<i32>, score: i32) -> vec4<i32> {
    return min(kept, vec4(score, max(kept.xyz, vec3(score))));
}

// The best partitions for each of the search's two modes. A score is an error in 64ths of the
// normalised texels' unit, times 64, plus the partition.
fn score_partitions(t: Texels) -> Scores {
    let whole = sum_texels(t, 0xffffu);
    var scores = Scores(vec4(0x7fffffff), vec4(0x7fffffff));
    for (var number = 0u; number < SEARCHED; number++) {
        let masks = load_partition(SUBSETS, number).masks;
        var rest = whole;
        var measures = vec2(0.0);
        for (var subset = 1u; subset < SUBSETS; subset++) {
            let own = sum_texels(t, masks[subset]);
            measures += measure_subset(own, countOneBits(masks[subset]));
            rest = Sums(rest.values - own.values, rest.squares - own.squares, rest.colors - own.colors, rest.alphas - own.alphas);
        }
        measures += measure_subset(rest, countOneBits(masks.x));
        let errors = measures.x * SUBSET_DISTANCE + floor(measures.y * (SUBSET_INDICES * (1.0 / 16.0)));
        let score = vec2<i32>(errors) * 64 + i32(number);
        // Mode 0 has only the first 16 partitions.
        if SUBSETS == 2u || number < 16u {
            scores.fine = keep_least(scores.fine, score.x);
        }
        scores.coarse = keep_least(scores.coarse, score.y);
    }
    return scores;
}

fn split(block: u32) {
    let t = load_texels(load_block(block));
    let rounding = SUBSET_ENDPOINTS + select(opaque_error(t.a), 0, HAS_ALPHA);
    let normalized = normalize_texels(t);
    let scores = score_partitions(normalized.texels);
    let own = atomicLoad(&board[stored_at(block)]) & CANDIDATE;
    for (var i = 0u; i < PROPOSALS.x + PROPOSALS.y; i++) {
        let is_fine = i < PROPOSALS.x;
        let score = select(scores.coarse, scores.fine, is_fine)[select(i - PROPOSALS.x, i, is_fine)];
        let candidate = u32(score & 63) | (select(SEARCH_MODES.y, SEARCH_MODES.x, is_fine) << 6u);
        if !HAS_TRIALS {
            let fitting = shorten(f32(max(score >> 6u, 0))) * normalized.unit * (1.0 / 64.0);
            atomicMin(&board[leader_at(block, 0u)], make_key(i32(fitting) + rounding, candidate));
        } else if candidate != own {
            add_job(STAGE, block, candidate);
        }
    }
}

// Shader only.

fn centered(p: Plane) -> Plane {
    return p - filled(floor(total(p) * (1.0 / 16.0) + 0.5));
}

fn sum_texels(t: Texels, mask: u32) -> Sums {
    let members = inside_plane(mask);
    let r = product(t.r, members);
    let g = product(t.g, members);
    let b = product(t.b, members);
    let a = product(t.a, members);
    return Sums(
        vec4(total(r), total(g), total(b), total(a)),
        vec4(inner(r, r), inner(g, g), inner(b, b), inner(a, a)),
        vec3(inner(r, g), inner(g, b), inner(b, r)),
        vec3(inner(r, a), inner(g, a), inner(b, a)),
    );
}

// An atomic load costs as much as a write on some APIs, so only one invocation reads this.
var<workgroup> list_length: u32;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if lane == 0u {
        list_length = atomicLoad(&board[length_at(STAGE, FIRST_SPLIT_LIST + SEARCH)]);
    }
    workgroupBarrier();
    if id.x < list_length {
        split(atomicLoad(&board[entry_at(FIRST_SPLIT_LIST + SEARCH, id.x)]));
    }
}
