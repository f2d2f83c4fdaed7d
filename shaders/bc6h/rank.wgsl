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

// Centres the texels, and scales them by about the root of their channel's weight, and so that
// their squares sum to less than 7,000. All that follows is then exact.
fn shrink_texels(texels: Texels) -> array<Plane, 3> {
    let r = centered(texels.r);
    let g = centered(texels.g);
    let b = centered(texels.b);
    let squares = dot(floor(vec3(inner(r, r), inner(g, g), inner(b, b)) * (1.0 / 256.0)), texels.weights);
    // This is the fast inverse square root trick. The gain is from 17 to 18.6 over the root of the
    // sum, with 7 significant bits.
    let gain = bitcast<f32>((0x614b0000u - (bitcast<u32>(squares + 512.0) >> 1u)) & 0xfffe0000u);
    let gains = trunc(shorten_each(vec4(texels.weights + 16.0, 0.0) * gain).rgb * 1024.0) * (1.0 / 32768.0);
    return array(scaled(r, gains.r), scaled(g, gains.g), scaled(b, gains.b));
}

// A subset's squared distance from its principal axis, plus 1/128 of its variance for the rounding
// to eight indices, in quarters. The distance is taken as the sum of the scatter matrix's principal
// 2×2 minors over its trace, which is close when the texels lie near a line.
fn predict_error(sums: Sums, count: u32) -> f32 {
    let means = floor(sums[0] * (f32(65536u / count) * (1.0 / 256.0)) + 0.5) * (1.0 / 256.0);
    let own = sums[1] - floor(sums[0] * means + 0.5);
    let mixed = sums[2] - floor(sums[0] * means.gbr + 0.5);
    let trace = max(own.r + own.g + own.b, 1.0);
    let minors = max(dot(own, own.gbr) - dot(mixed, mixed), 0.0);
    return 4.0 * divide(vec4(minors), trace).x + floor(trace * (1.0 / 32.0));
}

// The partitions with the least predicted error.
fn rank_partitions(texels: Texels) -> Ranking {
    let planes = shrink_texels(texels);
    let r = planes[0];
    let g = planes[1];
    let b = planes[2];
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
        let error = predict_error(sums, count) + predict_error(whole - sums, 16u - count);
        let key = i32(error) * 32 + i32(tables[at] >> 16u);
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
