// The tables of ETC1 and of EAC, which src/format/etc.rs has.

#import astc/bytes
#import tables

#const COLOR_STEPS: u32
#const ALPHA_STEPS: u32

// The small and the large step of brightness.
fn color_steps(table: u32) -> vec2<i32> {
    return vec2<i32>(word_bytes(tables[COLOR_STEPS + table]).xy);
}

// The four upward steps.
fn alpha_steps(table: u32) -> vec4<i32> {
    return vec4<i32>(word_bytes(tables[ALPHA_STEPS + table]));
}
