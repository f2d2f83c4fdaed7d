// Chooses the most precise mode that can store a block's lines, and quantises their endpoints.

#import bc6h/indices
#import bc6h/line
#import bc6h/load
#import tables

// Where `tables` has the summaries of the modes of one subset, from the least precise; where it has
// those of two; and where they end. `Mode::summary` in src/format/bc6h/modes.rs says what they
// hold.
#const SUMMARIES: vec3<u32>

// The levels that a mode's endpoints can have.
struct Grid {
    // The levels from one code to the next, and its reciprocal.
    step: f32,
    density: f32,
    // A code stands for the middle of its step, except in the 16-bit mode.
    offset: f32,
    // The least and the greatest code.
    bounds: vec2<f32>,
}

struct Quantized {
    // The mode's summary.
    mode: u32,
    // For each channel, the stored endpoints packed from the lowest bit up. Their widths are 16 and
    // 16 bits with one subset, and 14, 6, 6 and 6 with two.
    fields: vec3<u32>,
    // What they decode to.
    first: Ends,
    second: Ends,
}

// The summary of the most precise mode whose differences reach from the first endpoint to the
// others.
fn choose_mode(first: Ends, second: Ends, subsets: u32, slack: f32) -> u32 {
    let low = select(min(first[1], min(second[0], second[1])), first[1], subsets == 1u);
    let high = select(max(first[1], max(second[0], second[1])), first[1], subsets == 1u);
    let modes = select(SUMMARIES.yz, SUMMARIES.xy, subsets == 1u);
    var chosen = tables[modes.x];
    for (var at = modes.x + 1u; at < modes.y; at++) {
        let mode = tables[at];
        let density = make_grid(mode).density;
        let base = trunc(first[0] * density);
        let reach = max(trunc(high * density) - base + 1.0, base - trunc(low * density));
        chosen = select(chosen, mode, all(reach <= delta_reach(mode) * slack));
    }
    return chosen;
}

fn make_grid(mode: u32) -> Grid {
    let bits = ((mode >> 5u) & 31u) - u32(IS_SIGNED);
    let codes = f32(1u << bits);
    let offset = select(0.5, 0.0, ((mode >> 5u) & 31u) == 16u);
    let bounds = vec2(select(0.0, 1.0 - codes, IS_SIGNED), codes - 1.0);
    return Grid(f32(0x10000u >> bits) * 0.5, codes * (1.0 / 32768.0), offset, bounds);
}

// The level that a code stands for. The codes of 0 and of the top level are exact.
fn unquantize(grid: Grid, code: vec3<f32>) -> vec3<f32> {
    let side = clamp(code, vec3(-1.0), vec3(1.0));
    return select((code + side * grid.offset) * grid.step, side * TOP_LEVEL, abs(code) == vec3(grid.bounds.y));
}

// Rounds both ends of a line, each up or down in each channel. The error that this adds is that of
// the texels' mean plus that of the slope, so it is best when the two ends err in opposite ways.
fn round_together(grid: Grid, fitted: Line, levels: Ends) -> Ends {
    let near = round_apart(grid, levels);
    let other = Ends(neighbor(grid, near[0], levels[0]), neighbor(grid, near[1], levels[1]));
    var least_error = vec3(3.0e38);
    var codes = near;
    for (var choice = 0u; choice < 4u; choice++) {
        let pair = Ends(select(near[0], other[0], (choice & 1u) != 0u), select(near[1], other[1], choice > 1u));
        // In sixteenths of a step.
        let first = round((unquantize(grid, pair[0]) - levels[0]) * (grid.density * 16.0));
        let tilt = round((unquantize(grid, pair[1]) - levels[1]) * (grid.density * 16.0)) - first;
        let lift = first * 64.0 + tilt * fitted.mean;
        let error = lift * lift + tilt * tilt * fitted.variance;
        codes = Ends(select(codes[0], pair[0], error < least_error), select(codes[1], pair[1], error < least_error));
        least_error = min(least_error, error);
    }
    return codes;
}

// `slack` is one of the slacks of src/format/bc6h/effort.rs. Without `is_careful`, each endpoint is
// rounded on its own.
fn quantize(texels: Texels, lines: array<Line, 2>, subsets: u32, slack: f32, is_careful: bool) -> Quantized {
    let levels = array(to_levels(texels, lines[0].ends), to_levels(texels, lines[1].ends));
    let mode = choose_mode(levels[0], levels[1], subsets, slack);
    let grid = make_grid(mode);
    var codes = round_apart(grid, levels[0]);
    if is_careful {
        codes = round_together(grid, lines[0], levels[0]);
    }
    let has_deltas = ((mode >> 5u) & 31u) > (mode >> 20u);
    let base = select(vec3(0.0), codes[0], has_deltas);
    let reach = delta_reach(mode) * select(2.0, 1.0, has_deltas);
    let delta = clamp(codes[1] - base, -reach, reach - 1.0);
    let first = Ends(to_planes(texels, grid, codes[0]), to_planes(texels, grid, base + delta));
    if subsets == 1u {
        return Quantized(mode, to_field(codes[0], 16u) | (to_field(delta, 16u) << vec3(16u)), first, first);
    }
    let later = round_together(grid, lines[1], levels[1]);
    let deltas = Ends(clamp(later[0] - base, -reach, reach - 1.0), clamp(later[1] - base, -reach, reach - 1.0));
    let fields = to_field(delta, 6u) | (to_field(deltas[0], 6u) << vec3(6u)) | (to_field(deltas[1], 6u) << vec3(12u));
    let second = Ends(to_planes(texels, grid, base + deltas[0]), to_planes(texels, grid, base + deltas[1]));
    return Quantized(mode, to_field(codes[0], 14u) | (fields << vec3(14u)), first, second);
}

// Shader only.

// A mode's differences are less than this, and no less than its negative.
fn delta_reach(mode: u32) -> vec3<f32> {
    return vec3<f32>(vec3(1u) << ((vec3(mode) >> vec3(10u, 15u, 20u)) & vec3(31u))) * 0.5;
}

fn round_apart(grid: Grid, levels: Ends) -> Ends {
    return Ends(trunc(levels[0] * grid.density), trunc(levels[1] * grid.density));
}

// The code on the other side of a level.
fn neighbor(grid: Grid, code: vec3<f32>, level: vec3<f32>) -> vec3<f32> {
    return clamp(select(code + 1.0, code - 1.0, unquantize(grid, code) > level), grid.bounds.xxx, grid.bounds.yyy);
}

fn to_levels(texels: Texels, ends: Ends) -> Ends {
    let levels = Ends(round(ends[0] * texels.unit) + texels.center, round(ends[1] * texels.unit) + texels.center);
    return Ends(clamp(levels[0], vec3(BOTTOM_LEVEL), vec3(TOP_LEVEL)), clamp(levels[1], vec3(BOTTOM_LEVEL), vec3(TOP_LEVEL)));
}

fn to_planes(texels: Texels, grid: Grid, code: vec3<f32>) -> vec3<f32> {
    return clamp(round((unquantize(grid, code) - texels.center) * texels.gain), vec3(-2600.0), vec3(2600.0));
}

// The low bits of integers, in two's complement.
fn to_field(values: vec3<f32>, bits: u32) -> vec3<u32> {
    return bitcast<vec3<u32>>(vec3<i32>(values)) & vec3((1u << bits) - 1u);
}
