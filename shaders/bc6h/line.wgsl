// Fits a line to a subset: along its principal axis first, and then by least squares.

#import bc6h/indices
#import bc6h/load
#import bc6h/subset
#import exact
#import plane
#import short_float
#import tables

// Where `tables` has two floats for each start. src/format/bc6h/effort.rs explains them.
#const STARTS: u32

struct Line {
    ends: Ends,
    // The mean and the variance of the texels' fractions, which say what moving an end costs.
    mean: f32,
    variance: f32,
}

// Keeps an endpoint among the format's levels, and within the bound that `Ends` has.
fn confine(texels: Texels, end: vec3<f32>) -> vec3<f32> {
    let low = floor((BOTTOM_LEVEL - texels.center) * texels.gain);
    return bounded(clamp(end, low, ceil((TOP_LEVEL - texels.center) * texels.gain)));
}

// The extent of the subset along its principal axis, which is found by one power iteration from the
// covariances of the channel that varies most.
fn span_axis(texels: Texels, subset: Subset) -> Ends {
    let mean = divide(vec4(subset.sums * 2.0 + subset.count, 0.0), subset.count * 2.0).rgb;
    let r = only(subset, texels.r - filled(mean.r));
    let g = only(subset, texels.g - filled(mean.g));
    let b = only(subset, texels.b - filled(mean.b));
    let squares = vec3(inner(r, r), inner(g, g), inner(b, b));
    let gain = normalizer(peak(squares), 9u);
    let own = trunc(squares * gain);
    let mixed = trunc(vec3(inner(r, g), inner(g, b), inner(b, r)) * gain);
    let rows = mat3x3(vec3(own.r, mixed.xz), vec3(mixed.x, own.g, mixed.y), vec3(mixed.zy, own.b));
    let row = select(select(rows[2], rows[1], own.g >= own.b), rows[0], own.r >= max(own.g, own.b));
    let long_axis = rows * (row * texels.weights);
    let axis = round(long_axis * normalizer(peak(long_axis), 7u));
    let weighted = axis * texels.weights;

    let steps = weighted * (1.0 / 4096.0);
    let along = scaled(r, steps.r) + scaled(g, steps.g) + scaled(b, steps.b);
    let per_length = reciprocal(max(dot(axis, weighted), 1.0) * (1.0 / 4096.0));
    let reach = shorten_each(shorten_each(vec4(least(along), greatest(along), 0.0, 0.0)) * per_length);
    return Ends(bounded(mean + round(axis * reach.x)), bounded(mean + round(axis * reach.y)));
}

// Fits the endpoints to the texels' fractions by least squares. They are swapped if need be, so
// that the anchor, texel 0, lies in the first half of the line.
fn refit(texels: Texels, subset: Subset, fractions: Plane) -> Line {
    let count = subset.count;
    let sum = total(fractions);
    let spread = count * inner(fractions, fractions) - sum * sum;
    let products = vec3(inner(fractions, texels.r), inner(fractions, texels.g), inner(fractions, texels.b));
    let together = shorten_each(vec4(count * products - sum * subset.sums, 0.0)).rgb;
    let span = clamp(round(together * (reciprocal(max(spread, 1.0)) * 64.0)), vec3(-4094.0), vec3(4094.0));
    // The first endpoint, and the mean fraction.
    let first = divide(vec4(subset.sums * 64.0 - span * sum, sum * 64.0) + count * 32.0, count * 64.0);
    let ends = Ends(confine(texels, first.rgb), confine(texels, first.rgb + span));
    let flips = fractions[0].x > 32.0;
    return Line(
        Ends(select(ends[0], ends[1], flips), select(ends[1], ends[0], flips)),
        select(first.w, 64.0 - first.w, flips),
        divide(vec4(spread), count * count).x,
    );
}

// Refits the line from each of the first `starts`, and returns the best result.
fn fit_line(texels: Texels, subset: Subset, starts: u32) -> Line {
    let axis = span_axis(texels, subset);
    var best = Line();
    var least_error = 0x7fffffff;
    // About one step of the palette.
    let step = select(9.0 / 64.0, 1.0 / 16.0, subset.last == 15.0);
    var start = 0u;
    loop {
        let outsets = bitcast<vec2<f32>>(vec2(tables[STARTS + 2u * start], tables[STARTS + 2u * start + 1u])) * step;
        let span = axis[1] - axis[0];
        let ends = Ends(bounded(axis[0] - trunc(span * outsets.x)), bounded(axis[1] + trunc(span * outsets.y)));
        let fitted = refit(texels, subset, to_fractions(subset, choose_indices(texels, subset, ends)));
        var error = 0;
        if starts > 1u {
            let fractions = to_fractions(subset, choose_indices(texels, subset, fitted.ends));
            error = measure_error(texels, subset, fitted.ends, fractions);
        }
        if error < least_error {
            best = fitted;
            least_error = error;
        }
        continuing {
            start++;
            break if start == starts;
        }
    }
    return best;
}

// Shader only.

fn bounded(end: vec3<f32>) -> vec3<f32> {
    return clamp(end, vec3(-2047.0), vec3(2047.0));
}
