// The nearest that a colour half can come to one flat colour. src/block/solid.rs makes the tables.

const HALVES_TABLE = 256u;
const GAIN_TABLE = 512u;

// The endpoints `c0 | c1 << 16`, in either order, for four colours or for `three`.
fn solid_ends(rgb: vec3<u32>, three: bool) -> u32 {
    let at = rgb + select(0u, HALVES_TABLE, three);
    return (tables[at.r] & 0xf800f800u) | (tables[at.g] & 0x07e007e0u) | (tables[at.b] & 0x001f001fu);
}

fn solid_half(rgb: vec3<u32>) -> vec2<u32> {
    var three = false;
    if MAY_CLEAR {
        let at = rgb + GAIN_TABLE;
        three = signed_bytes(tables[at.r]).r + signed_bytes(tables[at.g]).g + signed_bytes(tables[at.b]).b > 0;
    }
    let ends = solid_ends(rgb, three);
    let c0 = ends & 0xffffu;
    let c1 = ends >> 16u;
    let swap = (c0 < c1) != three;
    let codes = select(select(0xaaaaaaaau, 0xffffffffu, swap && !three), 0u, c0 == c1);
    return vec2(select(ends, c1 | (c0 << 16u), swap), codes);
}
