//! Plain numbers, with either decimal mark.

use crate::{read::Decimal, vocabulary::has_digit};

/// A number with this decimal mark, and perhaps its thousands set apart. Infinities count; NaN does not.
#[inline]
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    parse_short(cell.as_bytes(), if decimal == Decimal::Point { b'.' } else { b',' })
        .or_else(|| parse_any(cell, decimal))
}

/// Most cells: a few digits, perhaps with a minus and a mark. Both the digits and the power of ten are
/// exact as floats, so their quotient is correctly rounded (Clinger 1990).
#[inline]
fn parse_short(cell: &[u8], mark: u8) -> Option<f64> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let is_negative = *cell.first()? == b'-';
    let unsigned = &cell[usize::from(is_negative)..];
    if unsigned.len() > POWERS.len() || !unsigned.last()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut decimals) = (0, 0);
    for (at, &byte) in unsigned.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            _ if byte == mark && decimals == 0 => decimals = unsigned.len() - at - 1,
            _ => return None,
        }
    }
    Some(f64::from_bits((digits as f64 / POWERS[decimals]).to_bits() | u64::from(is_negative) << 63))
}

fn parse_any(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if (decimal == Decimal::Point || !cell.contains('.'))
        && let Ok(value) = cell.parse::<f64>()
    {
        return Some(value).filter(|value| !value.is_nan());
    }
    let unsigned = cell.strip_prefix(['-', '−', '–', '+']).unwrap_or(cell);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (whole, fraction) =
        unsigned.split_once(mark).map_or((unsigned, None), |(whole, fraction)| (whole, Some(fraction)));
    let mut digits =
        String::from(if unsigned.len() < cell.len() && !cell.starts_with('+') { "-" } else { "" });
    let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.len() > 1
        && !((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(is_group))
    {
        return None;
    }
    digits.extend(groups);
    if let Some(fraction) = fraction {
        if fraction.is_empty() {
            return None;
        }
        digits.extend([".", fraction]);
    }
    digits.replace('−', "-").parse().ok()
}

/// Under either mark.
pub(super) fn parse_either(cell: &str) -> Option<f64> {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma))
}

/// Whether the cell is a number with something attached: "<0.1", "4.2*", "5.1 kg".
pub(crate) fn is_decorated(cell: &str) -> bool {
    if !has_digit(cell) {
        return false;
    }
    let sign = |c: char| "$€£¥<>≤≥~()%*='\" ".contains(c);
    let bare = cell.trim_start_matches(['-', '+']).trim_matches(sign);
    let measure = bare.trim_end_matches(|c: char| c.is_alphabetic() || "°/".contains(c));
    parse_either(bare).is_some()
        || (measure.contains(['.', ',', ' '])
            && bare.len() - measure.len() <= 6
            && parse_either(measure.trim_end()).is_some())
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: 5000, ..Default::default()
    })]
    #[test]
    fn the_short_way_gives_the_same_bits(cell in "-?[0-9]{0,9}[.,]{0,2}[0-9]{0,9}", comma: bool) {
        let decimal = if comma { Decimal::Comma } else { Decimal::Point };
        proptest::prop_assert_eq!(parse(&cell, decimal).map(f64::to_bits), parse_any(&cell, decimal).map(f64::to_bits));
    }
}
