//! Looks at several bytes at once, with the vector instructions that every processor of its kind
//! has.

use wide::u8x32;

pub(super) const BLOCK: usize = 32;

/// A bit for each byte of the block that is one of `wanted`.
#[inline(always)]
pub(super) fn mask_of<const N: usize>(block: &[u8; BLOCK], wanted: [u8; N]) -> u32 {
    let block = u8x32::new(*block);
    wanted
        .into_iter()
        .fold(u8x32::splat(0), |found, byte| {
            found | block.simd_eq(u8x32::splat(byte))
        })
        .to_bitmask()
}

/// A bit for each byte of the block that is from `low` to `high`.
#[inline(always)]
fn within(block: &[u8; BLOCK], low: u8, high: u8) -> u32 {
    let block = u8x32::new(*block);
    let clamped = block.max(u8x32::splat(low)).min(u8x32::splat(high));
    clamped.simd_eq(block).to_bitmask()
}

/// How many capital letters and digits the block starts with.
#[inline(always)]
pub(super) fn leading_capitals(block: &[u8; BLOCK]) -> usize {
    (within(block, b'A', b'Z') | within(block, b'0', b'9')).trailing_ones() as usize
}

const EACH: u64 = 0x0101_0101_0101_0101;

/// The value of the first `count` of eight bytes, which are digits.
#[inline(always)]
fn value_of(bytes: &[u8; 8], count: usize) -> u64 {
    let values = u64::from_le_bytes(*bytes) ^ (EACH * u64::from(b'0'));
    // Neighbours are folded into numbers of two, four and eight digits.
    let digits = values.checked_shl(64 - 8 * count as u32).unwrap_or(0);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The value of the digits that eight bytes start with, and how many there are.
#[inline(always)]
pub(super) fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    let values = u64::from_le_bytes(*bytes) ^ (EACH * u64::from(b'0'));
    let others = (values.wrapping_add(EACH * (128 - 10)) | values) & (EACH * 128);
    let count = others.trailing_zeros() as usize / 8;
    (value_of(bytes, count), count)
}

/// The value and the length of the number that the block starts with, if it has a point, no
/// exponent, and few enough digits for one division to round it rightly (Clinger 1990), and a `,`
/// or `)` follows at once.
#[inline(always)]
pub(super) fn leading_decimal(block: &[u8; BLOCK]) -> Option<(f64, usize)> {
    const POWERS: [u64; 17] = {
        let (mut powers, mut i) = ([1; 17], 1);
        while i < powers.len() {
            powers[i] = 10 * powers[i - 1];
            i += 1;
        }
        powers
    };
    // Its end is found first, so that the next number need not wait for its value.
    let sign = usize::from(block[0] == b'-');
    let marks = !within(block, b'0', b'9') & !(sign as u32);
    let point = marks.trailing_zeros() as usize;
    let end = (marks & marks.wrapping_sub(1)).trailing_zeros() as usize;
    let (count, places) = (point - sign, end.checked_sub(point + 1)?);
    if !((1..=8).contains(&count) && places < POWERS.len())
        || *block.get(point)? != b'.'
        || !matches!(block.get(end)?, b',' | b')')
    {
        return None;
    }
    let further = places.saturating_sub(8);
    let whole = value_of(block.get(sign..)?.first_chunk()?, count);
    let high = value_of(block.get(point + 1..)?.first_chunk()?, places - further);
    let low = value_of(block.get(point + 9..)?.first_chunk()?, further);
    let scaled = whole.checked_mul(POWERS[places])?;
    let all = scaled.checked_add(high * POWERS[further] + low)?;
    let size = all as i64 as f64 / POWERS[places] as i64 as f64;
    let value = f64::from_bits(size.to_bits() | (sign as u64) << 63);
    (all <= 1 << f64::MANTISSA_DIGITS).then_some((value, end))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_decimal_is_read_to_the_bit_or_left_alone(
            (whole, fraction) in (any::<u64>(), any::<u64>()),
            (count, places) in (0..11usize, 0..19usize),
            sign in prop::sample::select(&["", "-", "+"][..]),
            tail in prop::sample::select(&["", "", "", "E-3", "."][..]),
        ) {
            let [whole, fraction] = [whole, fraction].map(|own| format!("{own:021}"));
            let number = format!("{sign}{}.{}{tail}", &whole[21 - count..], &fraction[21 - places..]);
            let text = format!("{number},{}", "1".repeat(BLOCK));
            match leading_decimal(text.as_bytes().first_chunk().unwrap()) {
                Some((value, length)) => {
                    prop_assert_eq!((value.to_bits(), length), (number.parse::<f64>().unwrap().to_bits(), number.len()));
                }
                None => prop_assert!(!(1..=8).contains(&count) || count + places > 15 || sign == "+" || !tail.is_empty()),
            }
        }
    }

    #[test]
    fn capitals_end_at_any_other_byte() {
        for (count, stop) in (0..BLOCK).flat_map(|count| (0..=255u8).map(move |stop| (count, stop)))
        {
            let mut block = *b"AZ09IFCAXIS2PLACEMENT3DIFCFACEAZ";
            block[count] = stop;
            let wanted = if stop.is_ascii_uppercase() || stop.is_ascii_digit() {
                BLOCK
            } else {
                count
            };
            assert_eq!(leading_capitals(&block), wanted, "{block:?}");
        }
    }

    #[test]
    fn digits_end_at_any_other_byte() {
        for (count, stop) in (0..=8).flat_map(|count| (0..=255u8).map(move |stop| (count, stop))) {
            let mut bytes = *b"90817263";
            let wanted = std::str::from_utf8(&bytes[..count])
                .unwrap()
                .parse()
                .unwrap_or(0);
            bytes[count..]
                .iter_mut()
                .take(1)
                .for_each(|byte| *byte = stop);
            assert!(
                stop.is_ascii_digit() || leading_digits(&bytes) == (wanted, count),
                "{bytes:?}"
            );
        }
    }
}
