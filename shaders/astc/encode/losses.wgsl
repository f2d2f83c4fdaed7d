// What a layout's ideal weights lose to each grid and to each range.
//
// A grid's loss across is exact: the energy of the rows outside what its infill can make. So is its
// loss down. propose.wgsl estimates how much the two overlap.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/ideal
#import astc/encode/lookup
#import astc/encode/team
#import io/tile
#import short_float
#import tables

#const MAX_SIDE: u32

// By the side of the grid, from 2 up: the losses across and down.
var<workgroup> side_losses: array<vec2<f32>, TEAMS * MAX_SIDE>;

// Turns each ideal weight into a distance from the middle of its line, where the longest line is
// 512 long, so that the squares of all texels add up to less than 2^24. It returns the squared
// distances from the levels of the three smallest ranges, and how many texels are at an end of
// their line.
fn center_ideals(pattern: u32, shares: vec4<f32>) -> vec4<f32> {
    var own = vec4(0.0);
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let share = shares[label_of(pattern, texel)];
        let place = trunc(clamp(ideals[texel_at(texel)] - 0.5 * WHOLE, -0.5 * WHOLE, 0.5 * WHOLE) * share);
        let end = share * (0.5 * WHOLE);
        let gap = end - abs(place);
        let gaps = vec3(gap, min(gap, abs(place)), min(abs(abs(place) * 3.0 - end), gap * 3.0));
        own += vec4(gaps * gaps, f32(gap * 12.0 <= end));
        ideals[texel_at(texel)] = place;
    }
    return team_sum(own);
}

// The lane's part of the energy that decimating the rows or the columns to this side loses.
fn sum_lost(axis: u32, side: u32) -> f32 {
    let size = select(footprint(), footprint().yx, axis == 1u);
    let strides = select(vec2(1u, footprint().x), vec2(footprint().x, 1u), axis == 1u);
    // The sides before have `size.x - 2` vectors, and then one fewer each.
    let first = (side - 2u) * (2u * size.x - side - 1u) / 2u;
    let items = select(0u, (size.x - side) * size.y, side < size.x && texel_count > 0u);
    var lost = 0.0;
    for (var item = lane; item < items; item += TEAM) {
        let vector = lost_vector(axis, first + item / size.y);
        let start = texel_at(item % size.y * strides.y);
        var sum = 0.0;
        for (var i = 0u; i < size.x; i++) {
            sum += ideals[start + i * strides.x] * bitcast<f32>(tables[vector + i]);
        }
        lost += round(sum) * round(sum);
    }
    return lost;
}

// Fills `side_losses`. It returns the noise that was measured, and a 16th of the texels times their
// lines' squared lengths, which `range_noise` takes.
fn find_weight_losses(shape: Layout, planes: u32, lines: Lines, counts: vec4<f32>) -> vec4<f32> {
    var noise = vec4(0.0);
    for (var plane = 0u; plane < planes; plane++) {
        let lengths = find_ideals(shape, plane, lines, vec4(1.0), 0.0);
        let longest = greatest_of(lengths);
        let unit = shorten(longest) * (1.0 / (512.0 * 512.0));
        noise.w += sum_of(floor(shorten_each(lengths) * counts * (1.0 / 16.0)));
        let shares = root(ceil(over_each(lengths * 4096.0, longest))) * (1.0 / 128.0);
        let found = center_ideals(shape.pattern, select(vec4(0.5), shares, shape.parts > 1u));
        noise += min(floor(shorten_each(found) * unit * vec4(1.0, 4.0, 1.0, 0.0)), vec4(2.0 * MAX_TERM));
        // Least squares may overshoot, but the weights of texels that are at an end cannot.
        let pinned = ceil(over(found.w * found.w * 32.0, f32(texel_count * texel_count))) * (1.0 / 256.0);
        var overshoot = vec4(0.0);
        var coarser = vec4(0.0);
        for (var side = 2u; side <= MAX_SIDE; side++) {
            let lost = team_sum(vec4(sum_lost(0u, side), sum_lost(1u, side), 0.0, 0.0));
            if side == 2u {
                overshoot = floor(shorten_each(lost) * pinned);
            }
            // The finest detail that a grid holds needs the most overshoot.
            let finest = floor(max(coarser - lost, vec4(0.0)) * (1.0 / 32.0));
            let own = min(floor(shorten_each(lost + overshoot + finest) * unit), vec4(0.5 * MAX_TERM));
            coarser = lost;
            if lane == 0u {
                let at = team * MAX_SIDE + side - 2u;
                let before = select(vec2(0.0), side_losses[at], plane > 0u);
                side_losses[at] = select(vec2(0.0), before + own.xy, vec2(side) < footprint());
            }
        }
    }
    return shorten_each(noise);
}

// Shader only.

fn side_loss(grid: vec2<u32>) -> vec2<f32> {
    return vec2(side_losses[team * MAX_SIDE + grid.x - 2u].x, side_losses[team * MAX_SIDE + grid.y - 2u].y);
}

// The noise of a range where each texel has its own weight.
fn range_noise(noise: vec4<f32>, range: u32) -> f32 {
    let both = vec2(noise.w, noise[min(range, 2u)]) * weight_noise(range);
    return shorten(min(min(both.x, both.y), MAX_TERM));
}
