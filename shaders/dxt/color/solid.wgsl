// Encodes one solid colour with the single-colour lookup tables, which src/format/dxt/solid.rs
// computes.

#import tables

// Whether the format has the three-colour mode, which only DXT1 does.
#const PUNCH_THROUGH: bool

// Where the second and the third table start. The first, for thirds, starts at 0.
const MIDPOINTS_TABLE = 256u;
const GAIN_TABLE = 512u;

// Looks up the endpoints `c0 | c1 << 16` for the four-colour mode, or for the `three`-colour mode.
// They may be in either order.
fn solid_endpoints(rgb: vec3<u32>, three: bool) -> u32 {
    let at = rgb + select(0u, MIDPOINTS_TABLE, three);
    return (tables[at.r] & 0xf800f800u) | (tables[at.g] & 0x07e007e0u) | (tables[at.b] & 0x001f001fu);
}

// Encodes a whole sub-block.
fn solid_sub_block(rgb: vec3<u32>) -> vec2<u32> {
    var three = false;
    if PUNCH_THROUGH {
        let at = rgb + GAIN_TABLE;
        three = signed_bytes(tables[at.r]).r + signed_bytes(tables[at.g]).g + signed_bytes(tables[at.b]).b > 0;
    }
    let ends = solid_endpoints(rgb, three);
    let c0 = ends & 0xffffu;
    let c1 = ends >> 16u;
    let swap = (c0 < c1) != three;
    let indices = select(select(0xaaaaaaaau, 0xffffffffu, swap && !three), 0u, c0 == c1);
    return vec2(select(ends, c1 | (c0 << 16u), swap), indices);
}
