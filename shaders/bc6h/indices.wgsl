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
    // Positions are in 32nds of an index, and the steps in 4,096ths of those. A line too short for
    // that is taken to be longer.
    let factor = min(shorten(reciprocal(max(dot(axis, span), 1.0)) * (subset.last * 32.0 * 4096.0)), 63.5);
    let steps = shorten_each(vec4(round(axis * factor), 0.0)).rgb * (1.0 / 4096.0);
    let middle = round(steps * floor((ends[0] + ends[1]) * 0.5));
    let start = 16.0 * (subset.last + 1.0) - (middle.r + middle.g + middle.b);
    let along = scaled(texels.r, steps.r) + scaled(texels.g, steps.g) + scaled(texels.b, steps.b);
    return only(subset, clamped(floored((along + filled(start)) * (1.0 / 32.0)), 0.0, subset.last));
}

// How far along its line the format puts each index, in 64ths.
fn to_fractions(subset: Subset, indices: Plane) -> Plane {
    return scaled(indices, select(585.0 / 64.0, 273.0 / 64.0, subset.last == 15.0));
}

// The subset's weighted squared error.
fn measure_error(texels: Texels, subset: Subset, ends: Ends, fractions: Plane) -> i32 {
    let slope = (ends[1] - ends[0]) * (1.0 / 64.0);
    let r = only(subset, floored(fractions * slope.r + filled(ends[0].r + 0.5)) - texels.r);
    let g = only(subset, floored(fractions * slope.g + filled(ends[0].g + 0.5)) - texels.g);
    let b = only(subset, floored(fractions * slope.b + filled(ends[0].b + 0.5)) - texels.b);
    // A sum is only rounded once it has passed the cap.
    let squares = min(vec3(inner(r, r), inner(g, g), inner(b, b)), vec3(16777215.0));
    return dot(vec3<i32>(squares), vec3<i32>(texels.weights));
}
