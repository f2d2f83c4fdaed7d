// The pass that surveys the layouts of one kind: their lines, and the candidates that they propose.
// Each layer of workgroups has one of the kind's slots. The first kind also stores the flat blocks.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/codings
#import astc/encode/gather
#import astc/encode/line
#import astc/encode/losses
#import astc/encode/pack
#import astc/encode/propose
#import astc/encode/scratch
#import astc/encode/team
#import {SOURCE}

#const KIND: u32
#const FIRST_SLOT: u32
#const MARGIN: f32
// What undoes the scaling of the channels, and their mean weight.
#const GROWTH: vec4<f32>
#const MEAN_WEIGHT: f32

const PARTS = max(KIND, 1u);

struct Fitted {
    lines: Lines,
    counts: vec4<f32>,
    // The texels' distance from the lines.
    off: f32,
}

// Fits a line to each partition.
fn find_lines(shape: Layout) -> Fitted {
    var fitted = Fitted();
    for (var part = 0u; part < PARTS; part++) {
        let moments = find_moments(shape.pattern, part);
        let found = fit_line(without_channel(find_scatter(moments), plane_channels(shape.dual, 0u)), 1u);
        let ends = find_ends(shape, part, moments, found.axis);
        fitted.lines = with_line(fitted.lines, part, ends[0], ends[1]);
        fitted.counts += only(FOUR == vec4(part), vec4(moments.count));
        fitted.off = min(fitted.off + found.off, MAX_TERM);
    }
    return fitted;
}

// Stores the layout's lines, and returns the lane's proposals.
fn survey(block: u32, slot: u32, shape: Layout) -> vec4<i32> {
    let fitted = find_lines(shape);
    let noise = find_weight_losses(shape, 1u + u32(KIND == DUAL), fitted.lines, fitted.counts);
    var lines = fitted.lines;
    for (var part = 0u; part < PARTS; part++) {
        let low = min(ceil(split_color(lines.lows[part]) * GROWTH), vec4(255.0));
        lines = with_line(lines, part, low, min(ceil(split_color(lines.highs[part]) * GROWTH), vec4(255.0)));
    }
    // The endpoints are no longer scaled, so their errors count by the mean weight.
    let modes = find_codings(PARTS, lines, ceil(fitted.counts * MEAN_WEIGHT));
    if lane < PARTS && texel_count > 0u {
        scratch[layout_at(block, slot, ENDS_WORD + 2u * lane)] = bitcast<i32>(lines.lows[lane]);
        scratch[layout_at(block, slot, ENDS_WORD + 2u * lane + 1u)] = bitcast<i32>(lines.highs[lane]);
        if lane == 0u {
            scratch[layout_at(block, slot, MODES_WORD)] = bitcast<i32>(modes);
        }
    }
    return propose(KIND, fitted.off, noise);
}

// Shader only.

// Stores a block that has one colour, which leaves its team with no work.
fn store_if_flat(block: u32) {
    let first = source_texel(block, 0u);
    var is_flat = 1;
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        is_flat &= i32(team_texels[texel_at(texel)] == first);
    }
    if team_least_key(is_flat) == 1 {
        if lane == 0u && texel_count > 0u {
            store_block(block, pack_flat(first));
        }
        texel_count = 0u;
    }
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    let block = join_team(group.x, invocation);
    let slot = FIRST_SLOT + group.y;
    var choice = 0u;
    if KIND == 0u {
        gather(block, has_block(group.x));
        store_if_flat(block);
    } else {
        let key = scratch[layout_at(block, slot, CHOICE_WORD)];
        gather(block, has_block(group.x) && is_within(key, least_proposal(block, FIRST_SLOT), MARGIN));
        choice = u32(key & CHOICE);
    }
    var proposals = vec4(NO_KEY);
    if group_bits(texel_count) != 0u {
        prepare_texels(false);
        proposals = survey(block, slot, make_layout(KIND, choice));
    }
    for (var place = 0u; place < PROPOSALS; place++) {
        let key = take_leader(&proposals);
        if lane == 0u && has_block(group.x) {
            scratch[proposal_at(block, slot * PROPOSALS + place)] = key;
        }
    }
}
