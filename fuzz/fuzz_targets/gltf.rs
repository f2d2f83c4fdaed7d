//! Fuzzes the reader of glTF models.
#![no_main]

use std::sync::LazyLock;

use dxtc_fuzz::Target;

static TARGET: LazyLock<Target> = LazyLock::new(Target::models);

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET.check(input));
