// Predicts the error of every block mode of one layout, and proposes the best.
//
// A prediction is the sum of four terms: the texels' distance from their lines, what the grid
// loses of the ideal weights, the noise of quantising those, and what the endpoints lose.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/codings
#import astc/encode/lookup
#import astc/encode/losses
#import astc/encode/team
#import io/tile
#import short_float
#import tables

// Returns the least keys of the lane's modes, each with its best coding.
fn propose(kind: u32, off: f32, noise: vec4<f32>) -> vec4<i32> {
    // What both directions lose is counted once. For noise, that is their product over the whole.
    let width = f32(footprint().x);
    let coarsest = side_loss(vec2(2u));
    let overlap = over(width - 2.0, shorten(max(coarsest.x, coarsest.y)) * width);
    let menu = load_menu(kind);
    var proposals = vec4(NO_KEY);
    for (var number = lane; number < menu.y && texel_count > 0u; number += TEAM) {
        let budget = four_words(menu.x + 4u * number);
        var least = NO_KEY;
        for (var at = budget.x; at < budget.x + budget.y; at++) {
            let coded = load_coded(tables[at] & 15u);
            let error = floor(coded.exposure * bitcast<f32>(tables[at] & ~15u)) + coded.misfit;
            least = min(least, (i32(error) << 6u) | i32(coded.number));
        }
        let endpoints = f32(least >> 6u);
        for (var at = budget.z; at < budget.z + budget.w && endpoints < FORBIDDEN; at++) {
            let mode = tables[at];
            let sides = side_loss(vec2(mode >> 16u, mode >> 20u) & vec2(15u));
            let both = floor(times(times(sides.x, overlap), sides.y));
            let lost = min(sides.x + sides.y - min(both, min(sides.x, sides.y)), MAX_TERM) + off + 2.0;
            let error = floor(range_noise(noise, mode & 15u) * (f32(mode >> 24u) * (1.0 / 64.0))) + lost + endpoints;
            proposals = rank(proposals, make_key(error, ((least & 63) << 11u) | i32(mode & 0x7ffu)));
        }
    }
    return proposals;
}
