//! Fuzzes the readers of PNG, JPEG, WebP, GIF and QOI.
#![no_main]

use std::sync::LazyLock;

use dxtc_fuzz::Target;

static TARGET: LazyLock<Target> = LazyLock::new(Target::pictures);

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET.check(input));
