// Draws one pane: a backdrop, and over it the source, the compressed image or their difference.

struct Pane {
    // The image's top left corner, in pixels of the window.
    corner: vec2f,
    texels_per_pixel: vec2f,
    // Textures of blocks may be larger than this, up to whole blocks.
    size: vec2f,
    checker_pixels: f32,
    gain: f32,
    background: vec3f,
    side: u32,
    channels: u32,
    meaning: u32,
    is_straight: u32,
    is_snorm: u32,
    // What light is multiplied by.
    brightness: f32,
}

const SOURCE = 0u;
const COMPRESSED = 1u;

const RGB = 4u;
const RGBA = 5u;

const GREY = 1u;
const RED_GREEN = 2u;
const NORMAL_RG = 3u;
const NORMAL_AG = 4u;
const NORMAL_AGB = 5u;
const LIGHT = 6u;

@group(0) @binding(0) var<uniform> pane: Pane;
@group(0) @binding(1) var filtering: sampler;
@group(0) @binding(2) var source: texture_2d<f32>;
@group(0) @binding(3) var compressed: texture_2d<f32>;

// One triangle that covers the viewport.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(index & 1u, index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn backdrop(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    if pane.checker_pixels == 0.0 {
        return vec4f(pane.background, 1.0);
    }
    let square = vec2u(pixel.xy / pane.checker_pixels);
    return vec4f(vec3f(select(0.26, 0.33, ((square.x ^ square.y) & 1u) == 1u)), 1.0);
}

@fragment
fn picture(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let at = clamp((pixel.xy - pane.corner) * pane.texels_per_pixel, vec2f(0.5), pane.size - 0.5);
    let before = expose(sample_at(source, at));
    let after = expose(interpret(sample_at(compressed, at)));
    switch pane.side {
        case SOURCE: { return isolate(before); }
        case COMPRESSED: { return isolate(after); }
        default: { return vec4f(difference(before, after) * pane.gain, 1.0); }
    }
}

fn sample_at(image: texture_2d<f32>, at: vec2f) -> vec4f {
    return textureSampleLevel(image, filtering, at / vec2f(textureDimensions(image)), 0.0);
}

// What a material's shader would make of the stored values.
fn interpret(sampled: vec4f) -> vec4f {
    let stored = select(sampled, 0.5 + 0.5 * sampled, pane.is_snorm == 1u);
    switch pane.meaning {
        case GREY: { return vec4f(stored.rrr, 1.0); }
        case RED_GREEN: { return vec4f(stored.rg, 0.0, 1.0); }
        case NORMAL_RG: { return normal(stored.rg); }
        case NORMAL_AG: { return normal(stored.ag); }
        case NORMAL_AGB: { return vec4f(stored.agb, 1.0); }
        default: { return stored; }
    }
}

// Light is scaled, clipped and given the sRGB curve. Any other texel is shown as it is.
fn expose(texel: vec4f) -> vec4f {
    if pane.meaning != LIGHT {
        return texel;
    }
    let light = saturate(texel.rgb * pane.brightness);
    let curved = 1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055;
    return vec4f(select(curved, 12.92 * light, light <= vec3f(0.0031308)), 1.0);
}

fn normal(stored: vec2f) -> vec4f {
    let xy = 2.0 * stored - 1.0;
    return vec4f(stored, 0.5 + 0.5 * sqrt(saturate(1.0 - dot(xy, xy))), 1.0);
}

fn isolate(texel: vec4f) -> vec4f {
    switch pane.channels {
        case RGBA: { return texel; }
        case RGB: { return vec4f(texel.rgb, 1.0); }
        default: { return vec4f(vec3f(texel[pane.channels]), 1.0); }
    }
}

// With all four channels, colour counts as far as it is seen, and alpha's error is white.
fn difference(before: vec4f, after: vec4f) -> vec3f {
    let error = abs(after - before);
    if pane.channels != RGBA {
        return isolate(error).rgb;
    }
    return max(error.rgb * select(1.0, before.a, pane.is_straight == 1u), error.aaa);
}
