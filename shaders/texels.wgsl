// Unpacks a block into planes, and prepares them for the fits.

// Texels are RGBA8, row by row. `real` has a bit for each one inside the image; the others repeat
// the real ones in turn (x % across, y % down).
struct Block {
    texels: array<u32, 16>,
    real: u32,
}

struct Texels {
    r: Plane,
    g: Plane,
    b: Plane,
    a: Plane,
}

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
fn real_plane(real: u32) -> Plane {
    let bits = vec4(real) >> vec4(0u, 1u, 2u, 3u);
    return Plane(
        vec4<f32>(bits & vec4(1u)),
        vec4<f32>((bits >> vec4(4u)) & vec4(1u)),
        vec4<f32>((bits >> vec4(8u)) & vec4(1u)),
        vec4<f32>((bits >> vec4(12u)) & vec4(1u)),
    );
}

// (c * a + 127) / 255. A 255th is never within 1/510 of a half, so it need not be exact.
fn premultiply(color: Plane, alpha: Plane) -> Plane {
    return floored(product(color, alpha * (1.0 / 255.0)) + filled(0.5));
}

fn keep_or_set(plane: Plane, shift: u32) -> Plane {
    if ((KEEP >> shift) & 255u) != 0u {
        return plane;
    }
    return filled(f32((SET >> shift) & 255u));
}

fn prepare(block: Block) -> Texels {
    let r = unpack_plane(block.texels, 0u);
    let g = unpack_plane(block.texels, 8u);
    let b = unpack_plane(block.texels, 16u);
    let a = unpack_plane(block.texels, 24u);
    if PREMULTIPLY {
        return Texels(premultiply(r, a), premultiply(g, a), premultiply(b, a), a);
    }
    if RED_TO_ALPHA {
        return Texels(keep_or_set(r, 0u), keep_or_set(g, 8u), keep_or_set(b, 16u), r);
    }
    return Texels(r, g, b, a);
}

// How far each texel lies along an axis.
fn project(t: Texels, axis: vec3<f32>) -> Plane {
    return t.r * axis.r + t.g * axis.g + t.b * axis.b;
}
