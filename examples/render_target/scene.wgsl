// Something to render: a sun over rolling hills, which fades out toward the corners.

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) uv: vec2<f32>,
}

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
    let uv = 2.0 * vec2(f32(index & 1u), f32(index >> 1u));
    return Corner(vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}

@fragment
fn pixel(in: Corner) -> @location(0) vec4<f32> {
    var color = mix(vec3(0.02, 0.08, 0.4), vec3(1.0, 0.35, 0.1), in.uv.y * in.uv.y * 2.0);
    let sun = 1.0 - smoothstep(0.115, 0.125, distance(in.uv, vec2(0.58, 0.48)));
    color = mix(color, vec3(1.0, 0.85, 0.4), sun);
    for (var hill = 1.0; hill < 4.0; hill += 1.0) {
        let crest = 0.47 + 0.09 * hill + 0.035 * sin(in.uv.x * (13.0 - 2.5 * hill) + 2.0 * hill);
        color = mix(color, vec3(0.16, 0.06, 0.2) / (hill * hill), smoothstep(crest, crest + 0.005, in.uv.y));
    }
    return vec4(color, 1.0 - smoothstep(0.42, 0.5, distance(in.uv, vec2(0.5))));
}
