// The entry point of the DXT encoder, with one invocation for each block.
//
// The host's switches say which sub-blocks this pass writes, and whether it searches. A switch
// removes the code that it turns off, which keeps compile times short.

#import dxt/alpha4
#import dxt/color/fit
#import dxt/color/search
#import dxt/color/weights
#import dxt/ramp/fit
#import dxt/ramp/indices
#import dxt/ramp/search
#import dxt/ramp/signed
#import dxt/ramp/unrounded
#import io/tile
#import plane
#import texels
#import {SOURCE}

fn encode_blocks(number: u32) {
    let block = load_block(number);
    let t = prepare(load_texels(block));
#if ALPHA4
    store_sub_block(number, 0u, encode_alpha4(t.a));
#endif
#if ALPHA_RAMP
    store_sub_block(number, 0u, encode_ramp(t.a, t.a, block.inside));
#endif
#if RED_RAMP
    store_sub_block(number, 0u, encode_ramp(t.r, t.b, block.inside));
#endif
#if GREEN_RAMP
    store_sub_block(number, 1u, encode_ramp(t.g, t.a, block.inside));
#endif
#if COLOR
    store_sub_block(number, SUB_BLOCKS - 1u, encode_color(t, block.inside));
#endif
}

// Only BC4 and BC5 may have `fractions`.
fn encode_ramp(bytes: Plane, fractions: Plane, inside: u32) -> vec2<u32> {
    let values = to_levels(bytes);
#if SEARCH_ROUNDED
    if greatest(values) - least(values) > UNSEARCHED_RANGE {
        return nearest_ramp_indices(values, search_ramp(ramp_block(values, inside)));
    }
#endif
#if SEARCH_UNROUNDED
    if greatest(values) - least(values) > UNSEARCHED_RANGE {
        let block = unrounded_block(values, to_parts(values, fractions), inside);
        return sign_endpoints(unrounded_indices(block.parts, search_unrounded(block).ends));
    }
#endif
    return sign_endpoints(fit_ramp(values));
}

// Blocks whose texels or channels have unequal weights get the longer search, even at `fast`,
// because the first fit ignores weights.
fn encode_color(t: Texels, inside: u32) -> vec2<u32> {
#if SEARCH_COLOR
    if greatest(t.a) < ALPHA_CUTOFF {
        return vec2(0u, 0xffffffffu);
    }
    let fitted = fit_color(t);
    let some_transparent = least(t.a) < ALPHA_CUTOFF;
    let uneven = some_transparent || any(CHANNEL_WEIGHTS != vec3(1.0))
        || (WEIGHT_BY_ALPHA && least(t.a) != greatest(t.a));
    if (fitted.is_solid && !some_transparent) || (!uneven && ROUNDS == 1u) {
        return fitted.bits;
    }
    return search_color(weigh_texels(t, inside), fitted.bits.x, uneven);
#else
    return fit_color(t).bits;
#endif
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        encode_blocks(id.x);
    }
}
