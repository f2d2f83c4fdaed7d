// Unpacks a block into planes, and prepares the texels for fitting.

#import io/block
#import plane

// Whether colour is multiplied by alpha.
#const PREMULTIPLY: bool
// Whether red moves to alpha. The packed RGB value then becomes `rgb & KEEP | SET`.
#const RED_TO_ALPHA: bool
#const KEEP: u32
#const SET: u32

struct Texels {
    r: Plane,
    g: Plane,
    b: Plane,
    a: Plane,
}

fn load_texels(block: Block) -> Texels {
    return Texels(
        unpack_plane(block.texels, 0u),
        unpack_plane(block.texels, 8u),
        unpack_plane(block.texels, 16u),
        unpack_plane(block.texels, 24u),
    );
}

// Changes the texels as the format requires before they are fitted.
fn prepare(t: Texels) -> Texels {
    if PREMULTIPLY {
        return premultiply(t);
    }
    if RED_TO_ALPHA {
        return move_red_to_alpha(t);
    }
    return t;
}

// Replaces each colour value `c` with `(c * alpha + 127) / 255`. A multiple of 1/255 is never
// within 1/510 of a half, so the product need not be exact.
fn premultiply(t: Texels) -> Texels {
    let opacity = t.a * (1.0 / 255.0);
    return Texels(
        floored(product(t.r, opacity) + filled(0.5)),
        floored(product(t.g, opacity) + filled(0.5)),
        floored(product(t.b, opacity) + filled(0.5)),
        t.a,
    );
}

// The swizzle of the normal-map formats.
fn move_red_to_alpha(t: Texels) -> Texels {
    return Texels(keep_or_set(t.r, 0u), keep_or_set(t.g, 8u), keep_or_set(t.b, 16u), t.r);
}

// Shader only.

fn unpack_row(a: u32, b: u32, c: u32, d: u32, shift: u32) -> vec4<f32> {
    return vec4<f32>((vec4(a, b, c, d) >> vec4(shift)) & vec4(255u));
}

fn unpack_plane(t: array<u32, 16>, shift: u32) -> Plane {
    return Plane(
        unpack_row(t[0], t[1], t[2], t[3], shift),
        unpack_row(t[4], t[5], t[6], t[7], shift),
        unpack_row(t[8], t[9], t[10], t[11], shift),
        unpack_row(t[12], t[13], t[14], t[15], shift),
    );
}

// 1 for each texel inside the image, 0 for padding.
fn inside_plane(inside: u32) -> Plane {
    let bits = vec4(inside) >> vec4(0u, 1u, 2u, 3u);
    return Plane(
        vec4<f32>(bits & vec4(1u)),
        vec4<f32>((bits >> vec4(4u)) & vec4(1u)),
        vec4<f32>((bits >> vec4(8u)) & vec4(1u)),
        vec4<f32>((bits >> vec4(12u)) & vec4(1u)),
    );
}

// Returns the plane if KEEP has its channel, and otherwise the constant from SET.
fn keep_or_set(plane: Plane, shift: u32) -> Plane {
    if ((KEEP >> shift) & 255u) != 0u {
        return plane;
    }
    return filled(f32((SET >> shift) & 255u));
}

// The dot product of each texel's colour with an axis.
fn project(t: Texels, axis: vec3<f32>) -> Plane {
    return t.r * axis.r + t.g * axis.g + t.b * axis.b;
}
