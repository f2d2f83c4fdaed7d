//! Fuzzes the KTX2 reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| dxtc_fuzz::check(input, dxtc::Container::Ktx2));
