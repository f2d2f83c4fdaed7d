// Ideal weights: where each texel lies between its endpoints, in 16ths of a weight.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/lookup
#import astc/encode/team
#import short_float

// The ideal weight of the second endpoint.
const WHOLE = 1024.0;

var<workgroup> ideals: array<f32, TEAMS * MAX_TEXELS>;

// Projects each of the lane's texels on its line in one plane, and returns the lines' squared
// lengths. A weight may lie up to half a line beyond either end. `bias` is that of the plan.
fn find_ideals(shape: Layout, plane: u32, lines: Lines, metric: vec4<f32>, bias: f32) -> vec4<f32> {
    var lengths = vec4(0.0);
    for (var part = 0u; part < shape.parts; part++) {
        let low = split_color(lines.lows[part]);
        let high = split_color(lines.highs[part]);
        let span = only(plane_channels(shape.dual, plane), high - low);
        let axis = span * metric;
        lengths += only(FOUR == vec4(part), vec4(dot(axis, span)));
        let rate = reciprocal(max(dot(axis, span), 1.0)) * WHOLE;
        let start = dot(low, axis) - floor(times(dot(255.0 - low - high, axis), 0.5 * bias));
        for (var texel = lane; texel < texel_count; texel += TEAM) {
            if label_of(shape.pattern, texel) == part {
                let place = round(shorten(dot(color_of(texel), axis) - start) * rate);
                ideals[texel_at(texel)] = clamp(place, -0.5 * WHOLE, 1.5 * WHOLE);
            }
        }
    }
    return lengths;
}
