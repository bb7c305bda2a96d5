//! Plain numbers, with either decimal mark.

use crate::read::Decimal;

/// A number with this decimal mark, and perhaps its thousands set apart. Infinities count; NaN does not.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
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
    let sign = |c: char| "$€£¥<>≤≥~()%*='\" ".contains(c);
    let bare = cell.trim_start_matches(['-', '+']).trim_matches(sign);
    let measure = bare.trim_end_matches(|c: char| c.is_alphabetic() || "°/".contains(c));
    parse_either(bare).is_some()
        || (measure.contains(['.', ',', ' '])
            && bare.len() - measure.len() <= 6
            && parse_either(measure.trim_end()).is_some())
}
