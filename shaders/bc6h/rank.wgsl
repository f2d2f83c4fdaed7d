// The partition search: predicts the error of all 32 partitions from their subsets' covariance.

#import bc6h/load
#import exact
#import plane
#import short_float
#import tables

// Where the tour of the partitions of two subsets starts in `tables`. Each stop is two words. The
// first has the texels of a subset in its low half, and the partition in its high half.
#const TOUR: u32

// The sums over some texels of each channel, of its square, and of its product with the next.
alias Sums = mat3x3<f32>;

// Eight partitions, the best first.
struct Ranking {
    best: vec4<i32>,
    next: vec4<i32>,
}

// The sum of the principal 2×2 minors of a subset's scatter matrix, and the matrix's trace. The
// first is of the matrix scaled to 12 bits, and the second is times the number of texels.
fn measure_scatter(sums: Sums, count: f32) -> vec2<f32> {
    let squares = sums[1] * count - sums[0] * sums[0];
    let trace = max(squares.r + squares.g + squares.b, 1.0);
    let gain = normalizer(trace, 12u);
    let own = round(squares * gain);
    let mixed = round((sums[2] * count - sums[0] * sums[0].gbr) * gain);
    return vec2(dot(own, own.gbr) - dot(mixed, mixed), trace);
}

// A subset's squared distance from its principal axis, plus 1/128 of its variance for the rounding
// to eight indices. The first is taken as the minors over the trace, which is close when the texels
// lie near a line.
fn predict_error(scatter: vec2<f32>, count: u32) -> i32 {
    let bits = bitcast<u32>(scatter.y);
    let scaled = bitcast<f32>((bits & 0x7ff000u) | 0x45000000u);
    let error = divide(scatter.xxxx, scaled).x + scaled * (1.0 / 128.0);
    let per_texel = f32(4096u / count) * (1.0 / (4096.0 * 1024.0));
    return i32(shorten(error) * bitcast<f32>(bits & 0x7f800000u) * per_texel);
}

// The partitions with the least predicted error.
fn rank_partitions(texels: Texels) -> Ranking {
    // The texels are scaled to 8 bits, and by about the root of their channel's weight.
    let gains = (texels.weights + 16.0) * (normalizer(texels.range, 8u) * (1.0 / 32.0));
    let r = rounded(texels.r * gains.r);
    let g = rounded(texels.g * gains.g);
    let b = rounded(texels.b * gains.b);
    let whole = Sums(
        vec3(total(r), total(g), total(b)),
        vec3(inner(r, r), inner(g, g), inner(b, b)),
        vec3(inner(r, g), inner(g, b), inner(b, r)),
    );
    let packed = array(join_row(r[0], g[0], b[0]), join_row(r[1], g[1], b[1]), join_row(r[2], g[2], b[2]), join_row(r[3], g[3], b[3]));

    var kept = Ranking(vec4(0x7fffffff), vec4(0x7fffffff));
    var sums = Sums();
    var last = 0u;
    for (var at = TOUR; at < TOUR + 64u; at += 2u) {
        let members = tables[at] & 0xffffu;
        sums = update_sums(sums, packed, last, members);
        last = members;
        let count = countOneBits(members);
        let error = predict_error(measure_scatter(sums, f32(count)), count)
            + predict_error(measure_scatter(whole - sums, f32(16u - count)), 16u - count);
        let key = error * 32 + i32(tables[at] >> 16u);
        kept = Ranking(
            min(kept.best, vec4(key, max(kept.best.xyz, vec3(key)))),
            min(kept.next, max(vec4(kept.best.w, kept.next.xyz), vec4(key))),
        );
    }
    return Ranking(kept.best & vec4(31), kept.next & vec4(31));
}

// Shader only.

// A word for each texel, with 10 bits for each channel plus 256.
fn join_row(r: vec4<f32>, g: vec4<f32>, b: vec4<f32>) -> vec4<u32> {
    return vec4<u32>(vec4<i32>(r + g * 1024.0 + 262400.0) | (vec4<i32>(b + 256.0) << vec4(20u)));
}

// Turns the sums over one set of texels into those over another. All invocations have the same
// sets, so the loop never diverges.
fn update_sums(old: Sums, packed: array<vec4<u32>, 4>, before: u32, after: u32) -> Sums {
    var sums = old;
    var left = before ^ after;
    loop {
        let bit = left & (0u - left);
        let texel = vec3<f32>(vec3<i32>((vec3(word_of_texel(packed, bit)) >> vec3(0u, 10u, 20u)) & vec3(1023u))) - 256.0;
        let change = select(-texel, texel, (bit & after) != 0u);
        sums += Sums(change, change * texel, change * texel.gbr);
        continuing {
            left &= left - 1u;
            break if left == 0u;
        }
    }
    return sums;
}
