// Encodes a block of one colour. Its hints are a whole ETC1 block.

#import astc/bytes
#import uastc/fields
#import uastc/hints/steps
#import uastc/pack

struct Base {
    stored: vec3<i32>,
    gaps: vec3<i32>,
}

// The base of 4 or 5 bits that a choice's step of brightness takes nearest to a colour, and how far
// it misses. The sum is clamped, so 0 and 255 are best reached from the ends.
fn nearest_base(color: vec3<i32>, choice: u32) -> Base {
    // The selectors count from the darkest.
    let steps = color_steps((choice >> 1u) & 7u);
    let selector = choice >> 4u;
    let step = select(steps.x, steps.y, selector == 0u || selector == 3u) * select(1, -1, selector < 2u);
    let is_fine = (choice & 1u) != 0u;
    let is_end = (color == vec3(0)) | (color == vec3(255));
    let wanted = select(clamp(color - step, vec3(0), vec3(255)), color, is_end);
    let base = (wanted * select(15, 31, is_fine) + 143) >> vec3(8u);
    let widened = (base * select(68, 33, is_fine)) >> vec3(2u);
    return Base(base, clamp(widened + step, vec3(0), vec3(255)) - color);
}

// It tries all 64 choices of precision, table and selector. A choice has the bits of those hints.
fn encode_solid(texel: u32) -> vec4<u32> {
    let color = vec3<i32>(word_bytes(texel).rgb);
    var best = 0xffffffffu;
    for (var choice = 0u; choice < 64u; choice++) {
        let gaps = vec3<f32>(nearest_base(color, choice).gaps);
        best = min(best, (u32(dot(gaps, gaps)) << 6u) | choice);
    }
    let base = vec3<u32>(nearest_base(color, best & 63u).stored) << vec3(6u, 11u, 16u);
    return put_field(pack(solid_fields(texel)), 37u, (best & 63u) | base.r | base.g | base.b);
}
