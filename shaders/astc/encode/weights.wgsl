// Fits one plane of a weight grid to the ideal weights, by Gauss–Seidel sweeps.
//
// Each step moves one weight to where the squared error of the texels that it reaches is least.
// Once the weights are quantised, the later ones thus make up for the rounding of the earlier.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/ideal
#import astc/encode/lookup
#import astc/encode/team
#import short_float
#import tables

#const RELAXATIONS: u32
#const INSETS: u32

// A team has room for one plane of 64 weights, and a second of 32.
const FIRST_PLANE = min(MAX_TEXELS, 64u);
const TEAM_WEIGHTS = FIRST_PLANE + min(MAX_TEXELS, 32u);

var<workgroup> grid_weights: array<f32, TEAMS * TEAM_WEIGHTS>;
// A byte for each plane.
var<workgroup> texel_weights: array<u32, TEAMS * MAX_TEXELS>;

struct Plane {
    grid: Grid,
    number: u32,
    // Its weights, and where `grid_weights` has them. A plane that the team lacks has none.
    count: u32,
    start: u32,
    // The step, rate, lead and count of its range.
    steps: vec4<f32>,
    pattern: u32,
    // How much the weights of each partition's texels matter, by the length of its line.
    importance: vec4<f32>,
}

// The nearest level to a weight of at most 32, in 16ths.
fn lower_level(value: f32, steps: vec4<f32>) -> f32 {
    return floor(clamp(floor(value * steps.y + steps.z), 0.0, floor(steps.w * 0.5)) * steps.x);
}

fn quantize_weight(value: f32, steps: vec4<f32>) -> f32 {
    let level = lower_level(max(min(value, WHOLE - value), 0.0), steps);
    return select(level, 64.0 - level, value > 0.5 * WHOLE);
}

// A texel's weight, in 16ths.
fn infill(plane: Plane, texel: u32) -> f32 {
    let taps = tables[plane.grid.infill + texel];
    let offsets = vec4(0u, 1u, plane.grid.size.x, plane.grid.size.x + 1u);
    let at = plane.start + min((taps & 255u) + offsets, vec4(plane.count - 1u));
    let shares = vec4<f32>((vec4(taps) >> (8u + 5u * FOUR)) & vec4(31u));
    return dot(vec4(grid_weights[at.x], grid_weights[at.y], grid_weights[at.z], grid_weights[at.w]), shares);
}

// Turns the lane's ideal weights into what a decimated grid leaves of them, or back.
fn add_infill(plane: Plane, factor: f32) {
    workgroupBarrier();
    for (var texel = lane; texel < texel_count && is_decimated(plane); texel += TEAM) {
        ideals[texel_at(texel)] += infill(plane, texel) * factor;
    }
    workgroupBarrier();
}

// The weights are quantised, or else kept within `bounds`. No two of one class share a texel, so
// the lanes move those together.
//
// A weight has shares of at most 576 in all, what is left of a texel's ideal is within 1,664, and
// its importance at most 16. So the sums are exact.
fn sweep(plane: Plane, is_quantized: bool, bounds: vec2<f32>) {
    var first = 0u;
    for (var turn = 0u; turn < 4u; turn++) {
        let end = select(0u, (plane.grid.class_ends >> (8u * turn)) & 255u, is_decimated(plane));
        for (var place = first + lane; place < end; place += TEAM) {
            let weight = two_words(plane.grid.weights + 2u * place);
            let reached = weight.x >> 16u;
            var sums = vec2(0.0);
            for (var i = 0u; i < reached; i++) {
                let tap = table_bytes(weight.y, i);
                let own = f32(tap.y) * plane.importance[label_of(plane.pattern, tap.x)];
                sums += own * vec2(ideals[texel_at(tap.x)], f32(tap.y));
            }
            let at = plane.start + (weight.x & 255u);
            let old = grid_weights[at];
            let wanted = old * 16.0 + round(over(sums.x * 16.0, sums.y));
            let bounded = clamp(round(wanted * (1.0 / 16.0)), bounds.x, bounds.y);
            let moved = select(bounded, quantize_weight(wanted, plane.steps), is_quantized);
            grid_weights[at] = moved;
            for (var i = 0u; i < reached && moved != old; i++) {
                let tap = table_bytes(weight.y, i);
                ideals[texel_at(tap.x)] += (old - moved) * f32(tap.y);
            }
        }
        first = end;
        workgroupBarrier();
    }
}

// Chooses where the first and the last level go, among some insets from the least and the greatest
// weight. It returns the first, and 1,024 over their distance. The weights are in 16ths.
fn choose_span(plane: Plane) -> vec2<f32> {
    var own = vec2(4.0 * WHOLE);
    for (var number = lane; number < plane.count; number += TEAM) {
        own = min(own, grid_weights[plane.start + number] * vec2(1.0, -1.0));
    }
    let bounds = team_least(own.xyxy).xy * vec2(1.0, -1.0);
    let eighth = shorten(over((bounds.y - bounds.x) * 0.125, plane.steps.w + 1.0));
    var least = 0.0;
    var chosen = vec2(0.0);
    for (var inset = 0u; inset < INSETS; inset++) {
        let ends = bounds + floor(eighth * load_insets(inset)) * vec2(1.0, -1.0);
        let extent = max(ends.y - ends.x, 16.0);
        let rate = reciprocal(extent) * WHOLE;
        var error = 0.0;
        if INSETS > 1u {
            for (var number = lane; number < plane.count; number += TEAM) {
                // The levels are symmetric, so the distance from the nearer end is enough.
                let place = floor((grid_weights[plane.start + number] - ends.x) * rate);
                let near = max(min(place, WHOLE - place), -500.0);
                let miss = near - lower_level(near, plane.steps) * 16.0;
                error += miss * miss;
            }
            error = times(team_sum(vec4(error)).x, extent * extent);
        }
        if inset == 0u || error < least {
            least = error;
            chosen = vec2(ends.x, rate);
        }
    }
    return chosen;
}

// How far the weights may pass 0 and 64, up to 8, before a line leaves the cube of colours. A
// coarse grid follows a peak better if it can overshoot.
fn weight_bounds(parts: u32, lines: Lines, channels: vec4<bool>) -> vec2<f32> {
    var room = vec2(8.0);
    for (var item = 0u; item < 4u * parts; item++) {
        let ends = vec2<f32>((vec2(lines.lows[item / 4u], lines.highs[item / 4u]) >> vec2(item % 4u * 8u)) & vec2(255u));
        let span = ends.y - ends.x;
        if channels[item % 4u] && abs(span) > 4.0 {
            let gaps = select(vec2(255.0 - ends.x, ends.y), vec2(ends.x, 255.0 - ends.y), span > 0.0);
            room = min(room, floor(gaps * (reciprocal(abs(span)) * 64.0)));
        }
    }
    return vec2(-room.x, room.y + 64.0);
}

// Makes the first weights, which are not yet quantised, and stretches the ideals to suit them.
fn start_weights(plane: Plane, bounds: vec2<f32>) {
    workgroupBarrier();
    for (var place = lane; place < plane.count; place += TEAM) {
        let weight = tables[plane.grid.weights + 2u * place];
        let ideal = clamp(ideals[texel_at((weight >> 8u) & 255u)], 0.0, WHOLE) * (1.0 / 16.0);
        grid_weights[plane.start + (weight & 255u)] = select(round(ideal), ideal, plane.grid.is_full);
    }
    if RELAXATIONS > 0u {
        add_infill(plane, -1.0);
        for (var i = 0u; i < RELAXATIONS; i++) {
            sweep(plane, false, bounds);
        }
        add_infill(plane, 1.0);
    }
    workgroupBarrier();
    for (var number = lane; number < plane.count; number += TEAM) {
        grid_weights[plane.start + number] *= 16.0;
    }
    let span = choose_span(plane);
    for (var number = lane; number < plane.count; number += TEAM) {
        let at = plane.start + number;
        grid_weights[at] = clamp(round((grid_weights[at] - span.x) * span.y * (1.0 / 16.0)), 0.0, 64.0);
    }
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let at = texel_at(texel);
        ideals[at] = clamp(round((ideals[at] - span.x) * span.y), -0.5 * WHOLE, 1.5 * WHOLE);
    }
}

// Quantises the weights, and gives each texel the weight that a decoder would.
fn settle_weights(plane: Plane) {
    add_infill(plane, -1.0);
    sweep(plane, true, vec2(0.0));
    for (var texel = lane; texel < texel_count && plane.count > 0u; texel += TEAM) {
        var weight = quantize_weight(ideals[texel_at(texel)], plane.steps);
        if plane.grid.is_full {
            grid_weights[plane.start + texel] = weight;
        } else {
            weight = floor(infill(plane, texel) * (1.0 / 16.0) + 0.5);
        }
        let first = select(0u, texel_weights[texel_at(texel)] & 255u, plane.number == 1u);
        texel_weights[texel_at(texel)] = first | (u32(weight) << (8u * plane.number));
    }
}

// Shader only.

fn is_decimated(plane: Plane) -> bool {
    return plane.count > 0u && !plane.grid.is_full;
}

fn plane_start(plane: u32) -> u32 {
    return team * TEAM_WEIGHTS + plane * FIRST_PLANE;
}

// A texel's weight for each channel.
fn channel_weights(texel: u32, dual: u32) -> vec4<f32> {
    let both = texel_weights[texel_at(texel)];
    return select(vec4(f32(both & 255u)), vec4(f32(both >> 8u)), plane_channels(dual, 1u));
}
