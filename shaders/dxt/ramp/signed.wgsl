// Lets the ramp encoder serve the signed BC4 and BC5, by a step before it and a step after it.
//
// The encoder sees a signed level from -127 to 127 as that level plus 128. It keeps only 0 and 255
// exact, so -1 is shown to it as 0, which is -128 and stands for -1 too.

#import plane

// Whether the ramps are signed. If not, neither step changes anything.
#const SIGNED: bool
// A ramp whose values span this range or less is stored without loss by the first fit.
#const LOSSLESS_RANGE: f32

// Maps the bytes 0 to 255 to levels. Both 127 and 128 stand for 0. In a block that is narrow enough
// for the first fit, -1 stays 1, so that the fit is still lossless.
fn to_levels(bytes: Plane) -> Plane {
    if !SIGNED {
        return bytes;
    }
    let lowest = select(1.0, 0.0, greatest(bytes) > LOSSLESS_RANGE);
    let levels = where_above(bytes, 127.0, bytes, bytes + filled(1.0));
    return where_above(bytes, 0.0, levels, filled(lowest));
}

// Makes the endpoints signed bytes. Their order stays, and -128 is written as -127.
fn sign_endpoints(bits: vec2<u32>) -> vec2<u32> {
    if !SIGNED {
        return bits;
    }
    let ends = max(bits.x & 0xffu, 1u) | max(bits.x & 0xff00u, 0x100u);
    return vec2((bits.x & 0xffff0000u) | (ends ^ 0x8080u), bits.y);
}
