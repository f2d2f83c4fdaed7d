// The pass that searches for the layouts of one kind. The search for partitions clusters a block's
// texels, shortlists the patterns whose signatures are nearest to the clustering's, and ranks those
// by how well lines fit them.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/gather
#import astc/encode/line
#import astc/encode/lookup
#import astc/encode/scratch
#import astc/encode/team
#import io/tile
#import short_float

#const KIND: u32
#const FIRST_SLOT: u32
#const LAYOUTS: u32
#const FLOOR: u32
#const SHORTLIST: u32
#const CLUSTERINGS: u32

// Each texel's squared distance from its cluster's centre, above two bits for the cluster.
var<workgroup> clusters: array<u32, TEAMS * MAX_TEXELS>;

// What turns a texel into a point. `rate` is 0 unless the points are flattened.
struct Frame {
    mean: vec4<f32>,
    axis: vec4<f32>,
    rate: f32,
}

// A texel less the mean. If it is flattened, it also loses its distance along the line, so that the
// clusters are the two sides of the line and not its two ends.
fn find_points(frame: Frame, texel: u32) -> vec4<f32> {
    let offset = color_of(texel) - frame.mean;
    return offset - round(shorten(times(dot(offset, frame.axis), frame.rate)) * frame.axis);
}

// Farthest-first clustering: each centre is the point that is farthest from those before it, and
// the first such texel wins a tie.
fn cluster(frame: Frame) {
    var center = vec4(0.0);
    // The first round measures from the mean, which is no centre.
    for (var number = 0u; number <= KIND; number++) {
        var farthest = 0;
        for (var texel = lane; texel < texel_count; texel += TEAM) {
            let gap = find_points(frame, texel) - center;
            let earlier = select(0xffffffffu, clusters[texel_at(texel)], number > 1u);
            let own = min((u32(dot(gap, gap)) << 2u) | (max(number, 1u) - 1u), earlier);
            clusters[texel_at(texel)] = own;
            farthest = min(farthest, i32(texel) - i32((own >> 2u) << 8u));
        }
        center = find_points(frame, u32(team_least_key(farthest) & 255));
    }
}

fn find_signature() -> vec2<u32> {
    // The sums have 16 bits each, and the first pair is the highest.
    var own = vec4(0.0);
    for (var number = lane; number < 64u; number += TEAM) {
        let pair = sampled_pair(number);
        let is_apart = ((clusters[texel_at(pair.x)] ^ clusters[texel_at(pair.y)]) & 3u) != 0u;
        own += only(FOUR == vec4(number / 16u), vec4(f32(u32(is_apart) << (15u - number % 16u))));
    }
    let quarters = vec4<u32>(team_sum(own));
    return (quarters.xz << vec2(16u)) | quarters.yw;
}

// The pattern with the nearest signature among every `SHORTLIST`th, from number `first` on.
fn nearest_pattern(signature: vec2<u32>, patterns: vec2<u32>, first: u32) -> i32 {
    var least = NO_KEY;
    for (var number = first; number < patterns.y; number += SHORTLIST) {
        let distances = countOneBits(signature ^ two_words(patterns.x + PATTERN_WORDS * number));
        least = min(least, i32(((distances.x + distances.y) << 10u) | number));
    }
    return least & CHOICE;
}

// The distance from the lines, and a share of the spread along them, which the weights will lose.
// One lane scores a pattern alone.
fn score(pattern: u32) -> f32 {
    var error = 2.0;
    for (var part = 0u; part < KIND; part++) {
        let found = fit_line(find_scatter(sum_moments(pattern, part, 0u, 1u)), 0u);
        error += min(found.off + floor(shorten(found.along) * (f32(texel_count) * (1.0 / 4096.0))), MAX_TERM);
    }
    return error;
}

// The keys of the best patterns that the lane has scored.
fn find_patterns(whole: Moments) -> vec4<i32> {
    let patterns = load_patterns(KIND);
    let axis = fit_line(find_scatter(whole), 1u).axis;
    let mean = floor(over_each(whole.sums, whole.count));
    var leaders = vec4(NO_KEY);
    for (var clustering = 0u; clustering < CLUSTERINGS; clustering++) {
        cluster(Frame(mean, axis, over(f32(clustering), dot(axis, axis))));
        let signature = find_signature();
        for (var first = lane; first < SHORTLIST && texel_count > 0u; first += TEAM) {
            let number = nearest_pattern(signature, patterns, first);
            let key = make_key(score(patterns.x + PATTERN_WORDS * u32(number)), number);
            leaders = rank(leaders, select(key, NO_KEY, any(leaders == vec4(key))));
        }
    }
    return leaders;
}

// Each of the first four lanes has the key of a channel, by the line that it leaves to the others.
fn find_channels(whole: Moments) -> vec4<i32> {
    let scatter = find_scatter(whole);
    let found = fit_line(without_channel(scatter, plane_channels(lane, 0u)), 0u);
    let varies = sum_of(only(FOUR == vec4(lane), scatter.matrix.diagonal)) > 0.0;
    return vec4(select(NO_KEY, make_key(found.off + 2.0, i32(lane)), varies), vec3(NO_KEY));
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    let block = join_team(group.x, invocation);
    let least = least_proposal(block, FIRST_SLOT);
    let is_poor = key_error(least) * 16.0 > f32(FLOOR * footprint().x * footprint().y);
    gather(block, has_block(group.x) && least != NO_KEY && is_poor);
    var leaders = vec4(NO_KEY);
    if group_bits(texel_count) != 0u {
        prepare_texels(false);
        let whole = find_moments(load_patterns(0u).x, 0u);
#if IS_DUAL
        leaders = find_channels(whole);
#else
        leaders = find_patterns(whole);
#endif
    }
    for (var place = 0u; place < LAYOUTS; place++) {
        let key = take_leader(&leaders);
        if lane == 0u && has_block(group.x) {
            scratch[layout_at(block, FIRST_SLOT + place, CHOICE_WORD)] = key;
        }
    }
}
