#![no_main]

libfuzzer_sys::fuzz_target!(|content: &[u8]| brepsmith_fuzz::exercise("fuzz.stp", content));

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    brepsmith_fuzz::records::mutate(data, size, max_size, seed)
});
