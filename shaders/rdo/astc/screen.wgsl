// Finds a few earlier blocks that are worth trying, by the distance between their tones.
//
// The blocks before this one are taken in rows of 16, and each column sends its best one. It is a
// pass with one invocation for each column of each block.

#import io/tile
#import rdo/astc/scratch

#const COLUMNS: u32
// How many rows are searched.
#const WINDOW: u32

// The least key in one column.
fn screen(number: u32, column: u32) -> i32 {
    let tones = scratch[number].tones;
    let price = scratch[number].price;
    let rows = min((scratch[number].place + column) / COLUMNS, WINDOW);
    var least = NO_ENTRY;
    for (var row = 0u; row < rows; row++) {
        let earlier = number + column - COLUMNS * (row + 1u);
        if scratch[earlier].original == earlier {
            let other = scratch[earlier].tones;
            let means = (other & vec4(0xffff)) - (tones & vec4(0xffff));
            let spreads = (other >> vec4(16u)) - (tones >> vec4(16u));
            // Each doubling of the distance costs a bit.
            let tag = ((price * i32(firstLeadingBit(2u * row + 1u))) & ~ROW_BITS) | i32(row);
            least = min(least, ((dot(means, means) + dot(spreads, spreads)) & ~ROW_BITS) + tag);
        }
    }
    return least;
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    var key = NO_ENTRY;
    if scratch[id.x].original == id.x && scratch[id.x].is_void == 0u {
        key = screen(id.x, id.y);
    }
    scratch[id.x].keys[id.y] = key;
}
