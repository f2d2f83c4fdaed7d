// Ranks partitions: predicts the error of each from its subsets' covariance, as summary.wgsl does
// for whole blocks.

#import exact
#import lines/ends
#import lines/metric
#import plane
#import short_float
#import tables
#import texels

// Where the tour of the partitions starts in `tables`. Each stop is two words, with the texels of a
// subset in their low halves, and the partition in the high half of the first.
#const TOUR: u32
// How many of its stops are visited.
#const SEARCHED: u32
#const SUBSETS: u32
#const HAS_ALPHA: bool
// The fine mode, whose indices have 3 bits, has only the partitions below this one.
#const FINE_BELOW: u32
// The factor of the squared distance from a subset's line, in 64ths.
#const SUBSET_DISTANCE: f32

struct Normalized {
    texels: Texels,
    // The error that one unit of their squares stands for.
    unit: f32,
}

// The sums over some texels of each channel, of its square, and of its products with the others.
struct Sums {
    values: vec4<f32>,
    squares: vec4<f32>,
    // Red with green, green with blue and blue with red; and each with alpha.
    colors: vec3<f32>,
    alphas: vec3<f32>,
}

// The four least scores for the mode with indices of 3 bits, and for the one with 2.
struct Scores {
    fine: vec4<i32>,
    coarse: vec4<i32>,
}

// Centres and weights the texels, and scales them so that their squares sum to less than 2^12. All
// that follows is then exact.
fn normalize_texels(t: Texels) -> Normalized {
    let c = Texels(centered(t.r), centered(t.g), centered(t.b), centered(t.a * f32(HAS_ALPHA)));
    let each = vec4<i32>(vec4(inner(c.r, c.r), inner(c.g, c.g), inner(c.b, c.b), inner(c.a, c.a)));
    let squares = 16 + sum_of(each * vec4<i32>(ROOTS * ROOTS));
    // This is the fast inverse square root trick. The gain is from 53 to 58 over the root of
    // `squares`, with 7 significant bits.
    let gain = bitcast<f32>((0x611b0000u - (bitcast<u32>(f32(squares >> 4u)) >> 1u)) & 0xfffe0000u);
    let gains = ROOTS * gain;
    let half = filled(0.5);
    let texels = Texels(
        floored(c.r * gains.r + half),
        floored(c.g * gains.g + half),
        floored(c.b * gains.b + half),
        floored(c.a * gains.a + half),
    );
    return Normalized(texels, reciprocal(gain * gain * 16.0));
}

// The squared distance of a subset's texels from their principal axis, and from their mean.
fn measure_subset(sums: Sums, members: u32) -> vec2<f32> {
    // 4096 / members is never within 1/32 of a half, so the division need not be exact.
    let means = sums.values * (floor(4096.0 / f32(countOneBits(members)) + 0.5) * (1.0 / 4096.0));
    let v = trunc(sums.squares - sums.values * means);
    let colors = trunc(sums.colors - sums.values.rgb * means.gbr);
    let alphas = trunc(sums.alphas - sums.values.rgb * means.a);
    let minors = v.r * v.g + (v.r + v.g) * v.b + (v.r + v.g + v.b) * v.a;
    let trace = v.r + v.g + v.b + v.a;
    let n = minors - (dot(colors, colors) + dot(alphas, alphas));
    return vec2(divide(vec4(n), max(trace, 1.0)).x, trace);
}

// Keeps the least scores in order.
fn keep_least(kept: vec4<i32>, score: i32) -> vec4<i32> {
    return min(kept, vec4(score, max(kept.xyz, vec3(score))));
}

// The best partitions for the fine mode and for the coarse one. A score is an error in 64ths of the
// normalised texels' unit, times 64, plus the partition. `indices` has each mode's factor of a
// subset's variance, in 1024ths and below 64.
fn score_partitions(t: Texels, indices: vec2<f32>) -> Scores {
    let whole = sum_texels(t);
    let packed = pack_texels(t);
    var first = Sums();
    var second = Sums();
    var last = vec2(0u);
    var scores = Scores(vec4(0x7fffffff), vec4(0x7fffffff));
    for (var at = TOUR; at < TOUR + 2u * SEARCHED; at += 2u) {
        let stop = tables[at];
        let number = stop >> 16u;
        var masks = vec2(stop & 0xffffu, 0u);
        first = move_texels(first, packed, last.x, masks.x);
        var measures = measure_subset(first, masks.x);
        var rest = subtract(whole, first);
        if SUBSETS == 3u {
            masks.y = tables[at + 1u];
            second = move_texels(second, packed, last.y, masks.y);
            measures += measure_subset(second, masks.y);
            rest = subtract(rest, second);
        }
        measures += measure_subset(rest, 0xffffu ^ masks.x ^ masks.y);
        last = masks;
        let errors = measures.x * SUBSET_DISTANCE + floor(measures.y * (indices * (1.0 / 16.0)));
        let score = vec2<i32>(errors) * 64 + i32(number);
        if number < FINE_BELOW {
            scores.fine = keep_least(scores.fine, score.x);
        }
        scores.coarse = keep_least(scores.coarse, score.y);
    }
    return scores;
}

// The error that a score predicts, without that of rounding the endpoints.
fn scored_error(score: i32, unit: f32) -> i32 {
    return i32(shorten(f32(max(score >> 6u, 0))) * unit * (1.0 / 64.0));
}

// Shader only.

fn sum_texels(t: Texels) -> Sums {
    return Sums(
        vec4(total(t.r), total(t.g), total(t.b), total(t.a)),
        vec4(inner(t.r, t.r), inner(t.g, t.g), inner(t.b, t.b), inner(t.a, t.a)),
        vec3(inner(t.r, t.g), inner(t.g, t.b), inner(t.b, t.r)),
        vec3(inner(t.r, t.a), inner(t.g, t.a), inner(t.b, t.a)),
    );
}

fn subtract(a: Sums, b: Sums) -> Sums {
    return Sums(a.values - b.values, a.squares - b.squares, a.colors - b.colors, a.alphas - b.alphas);
}

// A word for each texel, whose bytes are its channels plus 64.
fn pack_texels(t: Texels) -> array<vec4<u32>, 4> {
    let rgb = t.r + t.g * 256.0 + t.b * 65536.0 + filled(f32(0x404040));
    let a = t.a + filled(64.0);
    return array(pack_row(rgb[0], a[0]), pack_row(rgb[1], a[1]), pack_row(rgb[2], a[2]), pack_row(rgb[3], a[3]));
}

fn pack_row(rgb: vec4<f32>, alpha: vec4<f32>) -> vec4<u32> {
    return vec4<u32>(vec4<i32>(rgb) | (vec4<i32>(alpha) << vec4(24u)));
}

// Turns the sums over one set of texels into those over another. All invocations have the same
// sets, so the loop never diverges.
fn move_texels(old: Sums, packed: array<vec4<u32>, 4>, before: u32, after: u32) -> Sums {
    var sums = old;
    var left = before ^ after;
    loop {
        let bit = left & (0u - left);
        let word = word_of_texel(packed, bit);
        let bytes = vec4<f32>(vec4<i32>((vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u))) - 64.0;
        let texel = vec4(bytes.rgb, select(0.0, bytes.a, HAS_ALPHA));
        let change = texel * select(-f32(bit != 0u), 1.0, (bit & after) != 0u);
        sums.values += change;
        sums.squares += change * texel;
        sums.colors += change.rgb * texel.gbr;
        sums.alphas += change.rgb * texel.a;
        continuing {
            left &= left - 1u;
            break if left == 0u;
        }
    }
    return sums;
}
