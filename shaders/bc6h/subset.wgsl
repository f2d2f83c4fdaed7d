// The texels that share a line: all of a block's, or those on one side of a partition.

#import bc6h/load
#import plane

struct Subset {
    // A bit for each of its texels.
    mask: u32,
    count: f32,
    // The sum of its texels in each channel.
    sums: vec3<f32>,
    // The last index of the palette.
    last: f32,
}

// `mask` has a bit for each of the subset's texels, and `subsets` is how many the block has.
fn make_subset(texels: Texels, mask: u32, subsets: u32) -> Subset {
    var subset = Subset(mask, f32(countOneBits(mask)), vec3(0.0), select(7.0, 15.0, subsets == 1u));
    subset.sums = vec3(total(only(subset, texels.r)), total(only(subset, texels.g)), total(only(subset, texels.b)));
    return subset;
}

// Shader only.

// The values of the subset's texels, and 0 for the others.
fn only(subset: Subset, p: Plane) -> Plane {
    let mask = vec4(subset.mask);
    return Plane(
        select(vec4(0.0), p[0], (mask & vec4(0x1u, 0x2u, 0x4u, 0x8u)) != vec4(0u)),
        select(vec4(0.0), p[1], (mask & vec4(0x10u, 0x20u, 0x40u, 0x80u)) != vec4(0u)),
        select(vec4(0.0), p[2], (mask & vec4(0x100u, 0x200u, 0x400u, 0x800u)) != vec4(0u)),
        select(vec4(0.0), p[3], (mask & vec4(0x1000u, 0x2000u, 0x4000u, 0x8000u)) != vec4(0u)),
    );
}
