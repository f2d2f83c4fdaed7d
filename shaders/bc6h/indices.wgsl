// Gives each texel the palette entry that is nearest along a line, and measures the error.

#import bc6h/load
#import bc6h/subset
#import exact
#import plane
#import short_float

// A line's two endpoints, as integers in the space of the planes. They are within 2,600 of 0.
alias Ends = mat2x3<f32>;

// Projects the texels onto a line. Those outside the subset get index 0.
fn choose_indices(texels: Texels, subset: Subset, ends: Ends) -> Plane {
    let span = ends[1] - ends[0];
    let weighted = span * texels.weights;
    let axis = round(weighted * normalizer(peak(weighted), 9u));
    // The steps are integers of 10 bits times one power of two, so that their sums are exact.
    let factor = bitcast<u32>(shorten(reciprocal(max(dot(axis, span), 1.0)) * subset.last));
    let mantissa = bitcast<f32>((factor & 0x7fffffu) | 0x3f800000u);
    let steps = round(axis * mantissa) * bitcast<f32>(factor & 0x7f800000u);
    let middle = floor((ends[0] + ends[1]) * 0.5);
    let along = project(texels, steps, 0.5 * subset.last - dot(steps, middle));
    return only(subset, clamped(rounded(along), subset.last));
}

// How far along its line the format puts each index, in 64ths.
fn to_fractions(subset: Subset, indices: Plane) -> Plane {
    return rounded(indices * select(585.0 / 64.0, 273.0 / 64.0, subset.last == 15.0));
}

// The subset's weighted squared error.
fn measure_error(texels: Texels, subset: Subset, ends: Ends, fractions: Plane) -> i32 {
    let slope = (ends[1] - ends[0]) * (1.0 / 64.0);
    let r = only(subset, rounded(fractions * slope.r + filled(ends[0].r)) - texels.r);
    let g = only(subset, rounded(fractions * slope.g + filled(ends[0].g)) - texels.g);
    let b = only(subset, rounded(fractions * slope.b + filled(ends[0].b)) - texels.b);
    // A sum is only rounded once it has passed the cap.
    let squares = min(vec3(inner(r, r), inner(g, g), inner(b, b)), vec3(16777215.0));
    return dot(vec3<i32>(squares), vec3<i32>(texels.weights));
}

// Shader only.

fn clamped(p: Plane, most: f32) -> Plane {
    return lesser(Plane(max(p[0], vec4(0.0)), max(p[1], vec4(0.0)), max(p[2], vec4(0.0)), max(p[3], vec4(0.0))), filled(most));
}
