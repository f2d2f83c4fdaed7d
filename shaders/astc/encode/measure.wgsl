// Decodes a fit exactly, and measures its error.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/endpoints
#import astc/encode/gather
#import astc/encode/lookup
#import astc/encode/team
#import astc/encode/weights
#import io/tile

#const MOVED_PENALTY: f32

// Endpoints widen to 16 bits before they are interpolated, and the top byte is the result.
fn decode_fit(shape: Layout, lines: Lines, texel: u32) -> vec4<f32> {
    let part = label_of(shape.pattern, texel);
    let low = split_color(lines.lows[part]);
    let sum = low * 64.0 + (split_color(lines.highs[part]) - low) * channel_weights(texel, shape.dual);
    return floor(select(sum * 257.0 + 32.0, sum * 256.0 + 8224.0, is_srgb()) * (1.0 / 16384.0));
}

// What it costs beyond its square that an alpha of 0 or 255 is missed.
fn moved_penalty(alpha: f32, miss: f32) -> f32 {
    return select(0.0, MOVED_PENALTY, abs(alpha - 127.5) > 127.0 && miss != 0.0);
}

fn measure(shape: Layout, lines: Lines) -> i32 {
    var errors = vec4(0.0);
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let miss = decode_fit(shape, lines, texel) - color_of(texel);
        errors += miss * miss + vec4(vec3(0.0), moved_penalty(color_of(texel).a, miss.a));
    }
    return dot(vec4<i32>(team_sum(errors)), vec4<i32>(METRIC));
}

// How much a texel's colour counts, in 256ths: the square of its alpha, as a share of the block's
// greatest. A block whose alpha is all 0 counts in full.
fn visibility(alpha: f32, most: f32) -> f32 {
    let share = select(ceil(over(alpha * 16.0, most)), 16.0, most == 0.0);
    return share * share;
}

// The same where each colour counts by its visibility. Alpha counts by the mean of that, so that it
// does not outweigh colour.
//
// The fits treat all texels alike. So this moves each texel that they see towards what was decoded,
// as far as it is invisible. That is majorisation–minimisation: a fit that is nearer to the new
// texels has less weighted error.
fn measure_visible(block: u32, shape: Layout, lines: Lines) -> i32 {
    var own = 0.0;
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        own = min(own, -f32(source_texel(block, texel) >> 24u));
    }
    let most = -team_least(vec4(own)).x;
    own = 0.0;
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        own += visibility(f32(source_texel(block, texel) >> 24u), most);
    }
    let mean = ceil(over(team_sum(vec4(own)).x, f32(texel_count)));
    var error = 0;
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let wanted = split_color(source_texel(block, texel));
        let color = decode_fit(shape, lines, texel);
        let miss = color - wanted;
        let importance = vec4(vec3(visibility(wanted.a, most)), mean);
        let errors = vec2(dot(miss.rgb * METRIC.rgb, miss.rgb), (miss.a * miss.a + moved_penalty(wanted.a, miss.a)) * METRIC.a);
        error += (dot(vec2<i32>(errors), vec2<i32>(importance.ra)) + 128) >> 8u;
        team_texels[texel_at(texel)] = join_color(color - round(miss * importance * (1.0 / 256.0)));
    }
    // The sum may pass 2^24, so it is taken in two halves.
    let halves = team_sum(vec4(f32(error >> 16u), f32(error & 0xffff), 0.0, 0.0));
    return (i32(halves.x) << 16u) + i32(halves.y);
}
