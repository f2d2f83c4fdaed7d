// The read-only tables, which src/gpu/kernel/tables.rs lays out.

@group(0) @binding(0) var<storage, read> tables: array<u32>;

// Unpacks a word into four signed bytes, lowest first.
fn signed_bytes(word: u32) -> vec4<i32> {
    return (vec4(bitcast<i32>(word)) << vec4(24u, 16u, 8u, 0u)) >> vec4(24u);
}
