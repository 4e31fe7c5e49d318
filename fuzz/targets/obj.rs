#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| brepsmith_fuzz::exercise("fuzz.obj", content));
