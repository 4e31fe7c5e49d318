//! Changes to the records of IFC and STEP files.

use std::ops::Range;

const EDGE_CASES: [&str; 12] = [
    "0", "1", "2", "-1.", "0.5", "1.E-7", "1.E-200", "1.E9", "$", ".T.", ".F.", "()",
];

/// Where each reference, number, flag and null is.
fn values(text: &[u8]) -> Vec<Range<usize>> {
    let mut start = 0;
    let words = text.split(|byte| b"(),".contains(byte)).map(|word| {
        start += word.len() + 1;
        start - word.len() - 1..start - 1
    });
    words
        .filter(|word| {
            matches!(
                text[word.clone()],
                [b'#' | b'$' | b'.' | b'-' | b'0'..=b'9', ..]
            )
        })
        .collect()
}

/// Most changes of bytes only break the syntax. Replacing a whole value keeps it, and so reaches
/// the geometry.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let values = values(&data[..size]);
    if seed.is_multiple_of(3) || values.is_empty() {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    }
    let pick =
        |salt: u64, count: usize| (u64::from(seed).wrapping_mul(salt) >> 32) as usize % count;
    let old = values[pick(0x9e37_79b9_7f4a_7c15, values.len())].clone();
    let alike: Vec<_> = values
        .iter()
        .filter(|other| (data[other.start] == b'#') == (data[old.start] == b'#'))
        .collect();
    let new = match seed % 3 {
        1 if data[old.start] != b'#' => {
            EDGE_CASES[pick(0xbf58_476d_1ce4_e5b9, EDGE_CASES.len())].as_bytes()
        }
        _ => &data[alike[pick(0x94d0_49bb_1331_11eb, alike.len())].clone()],
    };
    let changed = [&data[..old.start], new, &data[old.end..size]].concat();
    let size = changed.len().min(max_size);
    data[..size].copy_from_slice(&changed[..size]);
    size
}
