// What a block should decode to, and how far a candidate is from that.

#import astc/bytes
#import astc/decode/block
#import rdo/astc/scratch
#import {SOURCE}

// src/format/rdo/ explains these.
#const BY_ALPHA: bool
#const WEIGHTS: vec4<i32>
#const WEIGHT_SHIFT: u32
#const FORBIDDEN: i32
#const WORST_TEXEL: f32
#const SOFT_SPAN: u32

// The weight of a texel's colour, from 0 to 16. A block with no visible texel keeps equal weights,
// since filtering still reads its colour.
fn find_importance(alpha: u32, most: u32) -> u32 {
    let scale = max(most * most, 1u);
    return select(16u, (16u * alpha * alpha + scale - 1u) / scale, BY_ALPHA && most > 0u);
}

// Puts in the scratch buffer what `measure` needs. `plain` is the block as it was encoded.
fn load_target(lane: u32, number: u32, plain: OpenBlock) {
    let inside = load_inside(number);
    var source = vec2(255u, 0u);
    var decoded = vec2(255u, 0u);
    var pins = 0u;
    for (var y = 0u; y < inside.y; y++) {
        for (var x = 0u; x < inside.x; x++) {
            let alpha = load_texel(number, vec2(x, y)) >> 24u;
            let drawn = draw(lane, plain, vec2(x, y)) >> 24u;
            source = vec2(min(source.x, alpha), max(source.y, alpha));
            decoded = vec2(min(decoded.x, drawn), max(decoded.y, drawn));
            let texel = y * inside.x + x;
            let is_pinned = (alpha == 0u || alpha == 255u) && alpha == drawn;
            pins = select(pins, 0u, texel % 32u == 0u) | (u32(is_pinned) << (texel % 32u));
            scratch[number].pins[texel / 32u] = pins;
        }
    }
    // Alpha counts by the mean importance of the colours, as it does in the encoder.
    var sum = 0u;
    for (var y = 0u; y < inside.y; y++) {
        for (var x = 0u; x < inside.x; x++) {
            sum += find_importance(load_texel(number, vec2(x, y)) >> 24u, source.y);
        }
    }
    scratch[number].alpha_importance = (sum - 1u) / (inside.x * inside.y) + 1u;
    scratch[number].most = source.y;
    scratch[number].is_soft = u32(source.y - source.x >= SOFT_SPAN && decoded.x < decoded.y);
}

// The weighted squared error in 64ths. An error in the block's mean shows as a square, and the
// more so the larger that is, so it counts again for every 16 texels. The result is `FORBIDDEN`
// if a pin has moved, or soft alpha has turned flat.
fn measure(lane: u32, number: u32, block: OpenBlock) -> i32 {
    let inside = load_inside(number);
    let most = scratch[number].most;
    let alpha_importance = f32(scratch[number].alpha_importance);
    let is_soft = scratch[number].is_soft != 0u;
    var errors = 0;
    var shifts = vec4(0.0);
    var moved = 0u;
    var alphas = vec2(255u, 0u);
    for (var y = 0u; y < inside.y; y++) {
        for (var x = 0u; x < inside.x; x++) {
            let wanted = word_bytes(load_texel(number, vec2(x, y)));
            let drawn = word_bytes(draw(lane, block, vec2(x, y)));
            let miss = vec4<f32>(drawn) - vec4<f32>(wanted);
            let counted = miss * vec4(vec3(f32(find_importance(wanted.a, most))), alpha_importance);
            shifts += counted;
            errors += i32(min(dot(counted, miss * vec4<f32>(WEIGHTS)), WORST_TEXEL));
            let texel = y * inside.x + x;
            moved |= (scratch[number].pins[texel / 32u] >> (texel % 32u)) & u32(drawn.a != wanted.a);
            alphas = vec2(min(alphas.x, drawn.a), max(alphas.y, drawn.a));
        }
    }
    // The mean miss is in 16ths. Past 16 levels, its cost only grows in proportion.
    let shift = vec4<i32>(abs(shifts));
    let count = i32(inside.x * inside.y);
    let mean = min((shift * (4096 / count)) >> vec4(12u), vec4(256));
    let again = (((shift * mean) >> vec4(4u)) * WEIGHTS) >> vec4(WEIGHT_SHIFT);
    let error = (errors >> WEIGHT_SHIFT) + (again.r + again.g + again.b + again.a) * ((count + 12) / 16);
    let is_spoilt = moved != 0u || (is_soft && alphas.x == alphas.y);
    return select(4 * min(error, FORBIDDEN / 4), FORBIDDEN, is_spoilt);
}

// Shader only.

// Past the image, the last column and row go on, as they do in the encoder.
fn padded_color(number: u32, at: vec2<u32>, inside: vec2<u32>) -> vec4<f32> {
    return vec4<f32>(word_bytes(load_texel(number, min(at, inside - 1u))));
}
