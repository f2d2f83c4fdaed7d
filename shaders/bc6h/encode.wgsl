// The entry point of the BC6H encoder, with one invocation for each block. It fits the block as one
// subset, and as two where that leaves enough error.

#import bc6h/candidate
#import bc6h/load
#import bc6h/pack
#import bc6h/rank
#import io/tile
#import {SOURCE}

// src/format/bc6h/effort.rs explains these. An effort is a number of starts and of rounds.
#const SPLIT_ABOVE: vec2<f32>
#const TRIED: u32
#const IS_THOROUGH: bool
#const QUICK: vec2<u32>
#const THOROUGH: vec2<u32>

fn encode_whole(texels: Texels) -> Candidate {
    var best = no_candidate();
    var turn = 0u;
    loop {
        best = better(best, fit_candidate(texels, 1u, 0u, select(QUICK, THOROUGH, IS_THOROUGH && turn > 0u)));
        continuing {
            turn++;
            break if turn > u32(IS_THOROUGH);
        }
    }
    return best;
}

// The error of one subset above which two are tried.
fn split_threshold(texels: Texels) -> i32 {
    let rms = clamp(floor(texels.range * (1.0 / 32.0)), SPLIT_ABOVE.x, SPLIT_ABOVE.y) * texels.gain;
    // A block has 48 values, with weights of up to 16.
    return i32(min(rms * rms * 768.0, 1e9));
}

// The best partitions get a quick fit, and the two that fit best may get a thorough one.
fn encode_split(texels: Texels) -> Candidate {
    var ranked = rank_partitions(texels);
    var best = no_candidate();
    // The two least errors, with their partitions in the low bits.
    var leaders = vec2(0x7fffffff);
    var turn = 0u;
    loop {
        let is_quick = !IS_THOROUGH || turn < TRIED;
        let shape = select(select(leaders.y, leaders.x, turn == TRIED) & 31, ranked.best.x, is_quick);
        let fitted = fit_candidate(texels, 2u, u32(shape), select(THOROUGH, QUICK, is_quick));
        if is_quick {
            let key = (fitted.error & ~31) | shape;
            leaders = min(leaders, vec2(key, max(key, leaders.x)));
        }
        best = better(best, fitted);
        continuing {
            ranked = Ranking(vec4(ranked.best.yzw, ranked.next.x), ranked.next.yzww);
            turn++;
            break if turn == TRIED + 2u * u32(IS_THOROUGH);
        }
    }
    return best;
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    let texels = load_texels(id.x);
    let whole = encode_whole(texels);
    var block = pack_whole(whole);
    if whole.error > split_threshold(texels) {
        let split = encode_split(texels);
        if split.error < whole.error {
            block = pack_split(split);
        }
    }
    store_sub_block(id.x, 0u, block.xy);
    store_sub_block(id.x, 1u, block.zw);
}
