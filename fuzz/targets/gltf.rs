#![no_main]

// The folder does not exist, so a buffer's URI finds no file.
libfuzzer_sys::fuzz_target!(|content: &[u8]| brepsmith_fuzz::exercise("nowhere/a.gltf", content));
