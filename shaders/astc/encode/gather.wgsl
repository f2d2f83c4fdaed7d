// Reads a team's block from the source.

#import astc/encode/block
#import astc/encode/team
#import io/tile
#import {SOURCE}

#const BY_ALPHA: bool
// What scales each channel before the fits, in 16ths.
#const ROOTS: vec4<f32>

// Gives the invisible texels the mean colour of the visible, so that no line bends to reach them.
fn hide_invisible() {
    var own = vec4(0.0);
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        let color = color_of(texel);
        own += vec4(color.rgb, 1.0) * color.a;
    }
    let sums = vec4<u32>(team_sum(own));
    let mean = join_color(vec4(vec3<f32>(sums.rgb / max(sums.a, 1u)), 0.0));
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        if sums.a > 0u && team_texels[texel_at(texel)] < 0x1000000u {
            team_texels[texel_at(texel)] = mean;
        }
    }
}

// Shader only.

// Past the image, the last column and row go on. Those are smooth, as a weight grid needs.
fn source_texel(block: u32, texel: u32) -> u32 {
    let row = texel / footprint().x;
    return load_texel(block, min(vec2(texel - row * footprint().x, row), load_inside(block) - 1u));
}

fn gather(block: u32, is_wanted: bool) {
    texel_count = select(0u, footprint().x * footprint().y, is_wanted);
    for (var texel = lane; texel < texel_count; texel += TEAM) {
        team_texels[texel_at(texel)] = source_texel(block, texel);
    }
}

// Readies the texels that were gathered, for a fit or for the stages before.
fn prepare_texels(is_fit: bool) {
    if BY_ALPHA {
        hide_invisible();
    }
    if !is_fit && any(ROOTS != vec4(16.0)) {
        for (var texel = lane; texel < texel_count; texel += TEAM) {
            team_texels[texel_at(texel)] = join_color(round(color_of(texel) * (ROOTS / 16.0)));
        }
    }
    workgroupBarrier();
}
