// Fills the sink with a value that no other submission uses. Whatever still has it afterwards was
// never written.

#import io/tile

@group(0) @binding(2) var<storage, read_write> io_poisoned: array<vec4<u32>>;

// Each workgroup fills 16 runs of 64 elements. `origin` holds the value.
@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) invocation: u32) {
    let first = group.x * 1024u + invocation;
    for (var at = first; at < min(first + 1024u, block_count()); at += 64u) {
        io_poisoned[at] = io_tile.origin.xyxy;
    }
}
