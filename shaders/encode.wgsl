// The encoder's entry point: one invocation for each block. src/gpu/passes.rs supplies the
// recipe's constants, and `encode_halves`, which calls one of these for each half.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        let block = load_block(id.x);
        encode_halves(id.x, prepare(block), block.real);
    }
}

fn ramp_balanced(values: Plane, real: u32) -> vec2<u32> {
    if greatest(values) - least(values) <= LOSSLESS_RANGE {
        return fit_ramp(values);
    }
    return ramp_codes(values, search_ramp(ramp_block(values, real)));
}

// The search's first round is for blocks whose texels or channels count unevenly.
fn color_searched(t: Texels, real: u32) -> vec2<u32> {
    if greatest(t.a) < ALPHA_CUTOFF {
        return vec2(0u, 0xffffffffu);
    }
    let fitted = fit_color(t);
    let some_clear = least(t.a) < ALPHA_CUTOFF;
    let uneven = some_clear || any(CHANNEL_WEIGHTS != vec3(1.0))
        || (WEIGHT_BY_ALPHA && least(t.a) != greatest(t.a));
    if (fitted.flat && !some_clear) || (!uneven && ROUNDS == 1u) {
        return fitted.bits;
    }
    return search_color(color_block(t, real), fitted.bits.x, uneven);
}
