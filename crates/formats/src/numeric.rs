//! Numbers as machines store them.

/// These are the powers of ten that a double holds exactly.
pub(crate) const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];

/// Adding this to a smaller number rounds it to a whole one.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// Gives the decimal with the fewest digits that a number in single precision stands for: 0.1, and not 0.10000000149.
/// That is what a text file of the same table would hold.
pub fn shortest_decimal(single: f32) -> f64 {
    let exact = f64::from(single);
    let size = exact.abs();
    if size == 0.0 || !size.is_finite() || (size < 16_777_216.0 && single == (single as i32) as f32) {
        return exact;
    }
    if (1e-12..1e5).contains(&size) {
        // This is the place of the first digit, or one less. 1233/4096 is the decimal logarithm of 2.
        let first = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
        let powers = &POWERS[(4 - first) as usize..][..5];
        // Those that leave it surely too far from a whole number are counted without a branch, and passed over.
        let reach = 0.500_001 * f64::from(single.abs().next_up() - single.abs());
        let is_too_far =
            |power: &&f64| (size * **power - (size * **power + ROUNDER - ROUNDER)).abs() > reach * **power;
        for power in &powers[powers.iter().filter(is_too_far).count()..] {
            // Both the digits and the power are exact, so their quotient is correctly rounded.
            let decimal = ((size * power + 0.5) as u64) as f64 / power;
            if decimal as f32 == single.abs() {
                return decimal.copysign(exact);
            }
        }
    }
    // Sizes that the exact powers do not reach are rare.
    format!("{single:e}").parse().unwrap_or(exact)
}

/// Gives the number in half precision that has these bits.
pub(crate) fn half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// Gives the whole number of up to 8 bytes.
#[inline]
pub(crate) fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    match (bytes, is_big_endian) {
        (&[a, b, c, d, e, f, g, h], false) => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
        (&[a, b, c, d], false) => u32::from_le_bytes([a, b, c, d]).into(),
        (_, false) => bytes.iter().rev().fold(0, append),
        (_, true) => bytes.iter().fold(0, append),
    }
}

/// Gives the whole number of 1 to 8 bytes in two's complement.
#[inline]
pub(crate) fn signed(bytes: &[u8], is_big_endian: bool) -> i64 {
    let spare = 64 - 8 * bytes.len();
    (unsigned(bytes, is_big_endian) as i64) << spare >> spare
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 50_000, ..Default::default() })]
        #[test]
        fn a_single_becomes_the_decimal_that_it_is_written_as(bits: u32, digits in -999_999_999..999_999_999i32, places in 0..20usize, cut in 0..9u32) {
            let rounded = (f64::from(digits / 10i32.pow(cut)) / POWERS[places]) as f32;
            for single in [f32::from_bits(bits), rounded].into_iter().filter(|x| !x.is_nan()) {
                prop_assert_eq!(shortest_decimal(single), single.to_string().parse::<f64>().unwrap());
            }
        }
    }

    #[test]
    fn halves_have_their_known_values() {
        assert_eq!(
            [0x3c00, 0xc100, 0x7bff, 0x0001, 0xfc00].map(half),
            [1.0, -2.5, 65504.0, 2f64.powi(-24), f64::NEG_INFINITY]
        );
        assert!(half(0x7e00).is_nan());
    }
}
