// Chooses the hints for ETC1: how the block is halved, the precision and the bias of the halves'
// base colours, and each half's table of steps in brightness.
//
// A transcoder takes each base from the mean of the decoded texels, and gives each texel the step
// that is nearest in luma. The error is measured from the source's texels.

#import exact
#import plane
#import tables
#import texels
#import uastc/hints/steps

// Where `tables` has the packed steps of each bias.
#const BIAS_STEPS: u32
// src/format/uastc/search.rs explains these. The last has the biases after the predicted one.
#const SHAPES: u32
#const BIASES: u32
#const COLOR_TABLES: i32
#const PLAIN_BIASES: vec3<u32>
// The large steps of the first seven tables.
#const LARGE_STEPS: array<vec4<i32>, 2>

// A colour for each half of the block.
struct Colors {
    first: vec3<i32>,
    second: vec3<i32>,
}

// A block that has been cut in two.
struct Halves {
    // The source's red, green and blue, with the decoded luma as alpha. Each half is two rows.
    texels: Texels,
    // The sums of the source's channels, and of the decoded ones.
    sums: Colors,
    decoded_sums: Colors,
    // For each half, the least and the greatest sum of a source texel's channels.
    lows: vec2<i32>,
    highs: vec2<i32>,
}

// A transcoder's luma in 256ths.
fn find_luma(r: vec4<f32>, g: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    return r * 54.0 + g * 183.0 + b * 19.0;
}

// Cuts the block into an upper and a lower half if `flips`, and otherwise a left and a right one.
fn halve(source: Texels, decoded: Texels, flips: bool) -> Halves {
    let luma = Plane(
        find_luma(decoded.r[0], decoded.g[0], decoded.b[0]),
        find_luma(decoded.r[1], decoded.g[1], decoded.b[1]),
        find_luma(decoded.r[2], decoded.g[2], decoded.b[2]),
        find_luma(decoded.r[3], decoded.g[3], decoded.b[3]),
    );
    let t = Texels(cut(source.r, flips), cut(source.g, flips), cut(source.b, flips), cut(luma, flips));
    let light = t.r + t.g + t.b;
    let first = Plane(light[0], light[1], light[0], light[1]);
    let second = Plane(light[2], light[3], light[2], light[3]);
    let lows = vec2<i32>(vec2(least(first), least(second)));
    let highs = vec2<i32>(vec2(greatest(first), greatest(second)));
    return Halves(t, half_sums(source, flips), half_sums(decoded, flips), lows, highs);
}

// What the colour of a gap counts, beside its brightness. The steps make up for most of that.
fn weigh_gaps(gaps: Colors, relief: i32) -> i32 {
    let first = vec3<f32>(gaps.first);
    let second = vec3<f32>(gaps.second);
    let light = vec2<i32>(vec2(dot(first, vec3(1.0)), dot(second, vec3(1.0))));
    return i32(dot(first, first)) + i32(dot(second, second)) - (dot(light, light) >> 6u) * relief;
}

// Whether the upper and the lower half differ more than the left and the right one.
fn predict_flip(source: Texels) -> bool {
    let across = half_sums(source, false);
    let down = half_sums(source, true);
    let gaps = Colors(across.first - across.second, down.first - down.second);
    return weigh_gaps(Colors(gaps.second, gaps.second), 19) > weigh_gaps(Colors(gaps.first, gaps.first), 19);
}

// The means, rounded to a greatest value of 15 or 31 as a transcoder does.
fn round_means(sums: vec3<i32>, limit: i32) -> vec3<i32> {
    return ((((sums * limit + 1020) >> vec3(3u)) + 1) * 257) >> vec3(16u);
}

// Moves a base by the steps of a bias, which are in the lowest six bits. One at 0 or at its limit
// first moves inwards.
fn move_base(base: vec3<i32>, steps: u32, limit: i32) -> vec3<i32> {
    let moved = clamp(base, vec3(1), vec3(limit - 1)) + vec3<i32>((vec3(steps) >> vec3(0u, 2u, 4u)) & vec3(3u)) - 2;
    return select(moved, vec3(3), moved < vec3(0));
}

fn widen_base(base: vec3<i32>, limit: i32) -> vec3<i32> {
    return (base * select(68, 33, limit == 31)) >> vec3(2u);
}

// The bias that takes the bases nearest to the source's means.
fn predict_bias(sums: Colors, means: Colors, limit: i32) -> u32 {
    var best = 0x7fffffff;
    for (var bias = 0u; bias < 32u; bias++) {
        let steps = tables[BIAS_STEPS + bias];
        let first = widen_base(move_base(means.first, steps, limit), limit) * 8 - sums.first;
        let second = widen_base(move_base(means.second, steps >> 16u, limit), limit) * 8 - sums.second;
        let gaps = Colors(clamp(first, vec3(-1023), vec3(1023)), clamp(second, vec3(-1023), vec3(1023)));
        best = min(best, weigh_gaps(gaps, 21) * 32 + i32(bias));
    }
    return u32(best & 31);
}

// The squared error of each half, for its base and its table.
fn half_errors(t: Texels, bases: Colors, numbers: vec2<i32>) -> vec2<i32> {
    let first = make_palette(bases.first, numbers.x);
    let second = make_palette(bases.second, numbers.y);
    return vec2<i32>(vec2(
        palette_miss(first, Plane(t.r[0], t.g[0], t.b[0], t.a[0])) + palette_miss(first, Plane(t.r[1], t.g[1], t.b[1], t.a[1])),
        palette_miss(second, Plane(t.r[2], t.g[2], t.b[2], t.a[2])) + palette_miss(second, Plane(t.r[3], t.g[3], t.b[3], t.a[3])),
    ));
}

// Tries some tables for each half, around the one whose large step reaches its farthest texel. It
// returns the error, and the two tables in three bits each.
fn search_tables(halves: Halves, bases: Colors) -> vec2<i32> {
    let light = vec2(bases.first.r + bases.first.g + bases.first.b, bases.second.r + bases.second.g + bases.second.b);
    // That is about a third of the sum, for one channel. An odd count is centred a little lower.
    let gain = select(8500, 9350, COLOR_TABLES % 2 == 0);
    let farthest = scale(max(halves.highs - light, light - halves.lows).xyy, vec3(gain));
    let reaching = vec2(count_passed(farthest.x), count_passed(farthest.y));
    let lowest = clamp(reaching - COLOR_TABLES / 2, vec2(0), vec2(8 - COLOR_TABLES));
    var best = vec2(0x7fffffff);
    for (var i = 0; i < COLOR_TABLES; i++) {
        best = min(best, half_errors(halves.texels, bases, lowest + i) * 8 + lowest + i);
    }
    return vec2((best.x >> 3u) + (best.y >> 3u), (best.x & 7) | ((best.y & 7) << 3u));
}

// The hints as they are stored: the flip, the precision, both tables, and the bias.
fn color_hints(source: Texels, decoded: Texels, is_biased: bool) -> u32 {
    var flips = predict_flip(source);
    var best = vec2(0x7fffffff, 0);
    for (var shape = 0u; shape < SHAPES; shape++) {
        let halves = halve(source, decoded, flips);
        let sums = halves.decoded_sums;
        // A second base of five bits is stored as its offset from the first, from -4 to 3.
        let excess = abs((round_means(sums.second, 31) - round_means(sums.first, 31)) * 2 + 1);
        let is_fine = all(excess < vec3(10)) != (shape >= 2u);
        let limit = select(15, 31, is_fine);
        let means = Colors(round_means(sums.first, limit), round_means(sums.second, limit));
        var bias = predict_bias(halves.sums, means, limit);
        for (var turn = 0u; turn < select(1u, BIASES, is_biased); turn++) {
            let steps = tables[BIAS_STEPS + bias];
            let first = select(means.first, move_base(means.first, steps, limit), is_biased);
            var second = select(means.second, move_base(means.second, steps >> 16u, limit), is_biased);
            second = select(second, clamp(second, first - 4, first + 3), is_fine);
            let found = search_tables(halves, Colors(widen_base(first, limit), widen_base(second, limit)));
            let hints = i32(flips) | (i32(is_fine) << 1u) | (found.y << 2u) | i32(bias << 8u);
            best = select(best, vec2(found.x, hints), found.x < best.x);
            bias = PLAIN_BIASES[min(turn, 2u)];
        }
        flips = !flips;
    }
    return u32(best.y);
}

// Shader only.

fn cut(plane: Plane, flips: bool) -> Plane {
    return either(transpose(plane), plane, flips);
}

fn half_sums(t: Texels, flips: bool) -> Colors {
    let columns = select(vec4(1.0, 1.0, 0.0, 0.0), vec4(1.0), flips);
    let rows = select(vec4(1.0), vec4(1.0, 1.0, 0.0, 0.0), flips);
    let first = vec3(dot(t.r * rows, columns), dot(t.g * rows, columns), dot(t.b * rows, columns));
    return Colors(vec3<i32>(first), vec3<i32>(vec3(total(t.r), total(t.g), total(t.b)) - first));
}

// How many of the first seven tables have a large step below this.
fn count_passed(reach: i32) -> i32 {
    return dot(vec4<i32>(LARGE_STEPS[0] < vec4(reach)) + vec4<i32>(LARGE_STEPS[1] < vec4(reach)), vec4(1));
}

// A half's base and its steps, from the darkest, with twice the lumas that lie between those.
struct Palette {
    base: vec3<f32>,
    steps: vec4<f32>,
    bounds: vec3<f32>,
}

fn make_palette(whole: vec3<i32>, table: i32) -> Palette {
    let base = vec3<f32>(whole);
    let steps = vec4<f32>(color_steps(u32(table)).yxxy) * vec4(-1.0, -1.0, 1.0, 1.0);
    let lumas = find_luma(stepped(base.r, steps), stepped(base.g, steps), stepped(base.b, steps));
    return Palette(base, steps, lumas.xyz + lumas.yzw);
}

fn stepped(base: f32, steps: vec4<f32>) -> vec4<f32> {
    return clamp(base + steps, vec4(0.0), vec4(255.0));
}

// The squared error of four texels. `row` has their red, green, blue and luma.
fn palette_miss(palette: Palette, row: Plane) -> f32 {
    let luma = 2.0 * row[3];
    let dark = select(palette.steps.yyyy, palette.steps.xxxx, luma < palette.bounds.xxxx);
    let light = select(palette.steps.wwww, palette.steps.zzzz, luma < palette.bounds.zzzz);
    let steps = select(light, dark, luma < palette.bounds.yyyy);
    let r = stepped(palette.base.r, steps) - row[0];
    let g = stepped(palette.base.g, steps) - row[1];
    let b = stepped(palette.base.b, steps) - row[2];
    return dot(r, r) + dot(g, g) + dot(b, b);
}
