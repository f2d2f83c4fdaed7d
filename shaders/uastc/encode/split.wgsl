// A partition search, with one invocation for each block. It enters each mode's best patterns in
// the shortlist.

#import io/tile
#import lines/metric
#import lines/partitions
#import texels
#import uastc/encode/keys
#import uastc/modes
#import {SOURCE}

// Which of the three searches this is.
#const SEARCH: u32
#const PROPOSALS: u32
// src/format/uastc/costs.rs explains this.
#const SUBSET_WEIGHTS: vec2<i32>

fn split(block: u32) {
    let traits = i32(scratch[word_at(TRAITS_ROW, block)]);
    let normalized = normalize_texels(load_texels(load_block(block)));
    let scores = score_partitions(normalized.texels, vec2<f32>(((traits & 31) * SUBSET_WEIGHTS) >> vec2(4u)));
    let weight = WEIGHTS.r + WEIGHTS.g + WEIGHTS.b + select(0, WEIGHTS.a, HAS_ALPHA);
    var list = load_keys(SHORTLIST_ROW, block);
    // These are the search's modes. Mode 4 stands for mode 7 too.
    let numbers = select(select(vec2(2u, 4u), vec2(9u, 16u), HAS_ALPHA), vec2(3u), SUBSETS == 3u);
    for (var turn = 0u; turn < 4u - SUBSETS; turn++) {
        let number = numbers[turn];
        let rounding = mode_costs(number).x * weight + select(0, traits >> 5u, number == 16u);
        var left = select(scores.coarse, scores.fine, number == 2u);
        for (var i = 0u; i < PROPOSALS; i++) {
            let pattern = u32(left.x & 63) - select(0u, 49u, SUBSETS == 3u);
            let candidate = pattern + select((7u << 5u) - 30u, number << 5u, pattern < 30u);
            list = enter(list, make_key(scored_error(left.x, normalized.unit) + rounding, candidate));
            left = left.yzwx;
        }
    }
    store_shortlist(list, block);
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() && ((scratch[word_at(SPLITS_ROW, id.x)] >> SEARCH) & 1u) != 0u {
        split(id.x);
    }
}
