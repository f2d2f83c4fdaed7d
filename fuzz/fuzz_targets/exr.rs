//! Fuzzes the OpenEXR reader.
#![no_main]

use std::sync::LazyLock;

use dxtc_fuzz::Target;

static TARGET: LazyLock<Target> = LazyLock::new(|| Target::images(&[b"v/1\x01"]));

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET.check(input));
