// Principal component analysis: the direction in which a line's texels vary most.

#import lines/line
#import plane
#import short_float
#import texels

struct Moments {
    count: f32,
    sums: vec4<f32>,
    // The scatter matrix, times the count. No entry is beyond 2^22.
    scatter: mat4x4<f32>,
}

fn find_moments(t: Texels, mask: Plane) -> Moments {
    let count = total(mask);
    let own = Texels(product(t.r, mask), product(t.g, mask), product(t.b, mask), product(t.a, mask));
    let sums = vec4(total(own.r), total(own.g), total(own.b), total(own.a));
    let r = inner_each(t, own.r) * count - sums * sums.r;
    let g = vec3(inner(t.g, own.g), inner(t.b, own.g), inner(t.a, own.g)) * count - sums.gba * sums.g;
    let b = vec2(inner(t.b, own.b), inner(t.a, own.b)) * count - sums.ba * sums.b;
    let a = inner(t.a, own.a) * count - sums.a * sums.a;
    return Moments(count, sums, mat4x4(r, vec4(r.y, g), vec4(r.z, g.y, b), vec4(r.w, g.z, b.y, a)));
}

// Power iteration, from the matrix's column with the largest weighted diagonal entry. The result
// includes the channel weights, its magnitudes sum to less than 64, and its last is not negative.
fn principal_axis(line: Line, moments: Moments) -> vec4<f32> {
    if line.first == 3u {
        return vec4(0.0, 0.0, 0.0, 32.0);
    }
    let weights = vec4<f32>(line.weights);
    // With entries below 2^7, no sum below reaches 2^24.
    let matrix = truncated(moments.scatter * normalizer(largest(diagonal(moments.scatter)), 7u));
    let widths = diagonal(matrix) * weights - vec4(f32(line.first), 0.0, 0.0, 0.0);
    let widest = largest(widths);
    var column = select(matrix[3], matrix[2], widths.z == widest);
    column = select(select(column, matrix[1], widths.y == widest), matrix[0], widths.x == widest);
    let axis = (matrix * (column * weights)) * weights;
    let gain = normalizer(largest(abs(axis)), 4u);
    return trunc(axis * select(gain, -gain, axis.w < 0.0));
}

// Shader only.

fn diagonal(m: mat4x4<f32>) -> vec4<f32> {
    return vec4(m[0].x, m[1].y, m[2].z, m[3].w);
}

fn largest(v: vec4<f32>) -> f32 {
    return max(max(v.x, v.y), max(v.z, v.w));
}

fn truncated(m: mat4x4<f32>) -> mat4x4<f32> {
    return mat4x4(trunc(m[0]), trunc(m[1]), trunc(m[2]), trunc(m[3]));
}
