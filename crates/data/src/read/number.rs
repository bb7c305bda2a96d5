//! What one cell says.

use super::Decimal;

const MISSING: [&str; 17] = [
    "", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "#n/a", "<na>", "\\n", ".",
    "-", "--", "?",
];

pub(super) fn is_missing(cell: &str, extra: &[String]) -> bool {
    let usual =
        || matches!(cell, "–" | "—") || MISSING.iter().any(|spelling| cell.eq_ignore_ascii_case(spelling));
    let same = |spelling: &String| {
        spelling == cell
            || spelling
                .parse::<f64>()
                .is_ok_and(|code| parse(cell, Decimal::Point).or(parse(cell, Decimal::Comma)) == Some(code))
    };
    (!cell.ends_with(|c: char| c.is_ascii_digit()) && usual()) || extra.iter().any(same)
}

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

/// Whether the cell is a number under either mark.
pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

/// Whether the cell is a different number under each mark, as "1,234" is.
pub(super) fn is_ambiguous(cell: &str) -> bool {
    parse(cell, Decimal::Comma)
        .is_some_and(|comma| parse(cell, Decimal::Point).is_some_and(|point| point != comma))
}

/// Whether the cell is a number with something attached: "12%", "$3.50", "<0.1", "(4.2)", "5.1 kg".
pub(super) fn is_decorated_number(cell: &str) -> bool {
    let sign = |c: char| "$€£¥<>≤≥~()%*='\" ".contains(c);
    let bare = cell.trim_start_matches(['-', '+']).trim_matches(sign);
    let measure = bare.trim_end_matches(|c: char| c.is_alphabetic() || "°/".contains(c));
    is_number(bare)
        || (measure.contains(['.', ',', ' '])
            && bare.len() - measure.len() <= 6
            && is_number(measure.trim_end()))
}

/// The mark that the cells show, or the first cell that could have either.
pub(super) fn decimal_mark<'a>(
    cells: impl Iterator<Item = &'a str>,
    semicolons: bool,
) -> Result<Decimal, &'a str> {
    // Enough to outvote a typo.
    const DECISIVE: usize = 1000;
    let (mut points, mut commas, mut doubtful) = (0, 0, None);
    for cell in cells.filter(|cell| cell.contains(['.', ','])) {
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            (Some(_), Some(_)) if semicolons || cell.contains(',') => doubtful = doubtful.or(Some(cell)),
            _ => {}
        }
        if points + commas == DECISIVE {
            break;
        }
    }
    match doubtful {
        Some(cell) if points + commas == 0 => Err(cell),
        _ => Ok(if commas > points { Decimal::Comma } else { Decimal::Point }),
    }
}
