//! Codes for missing that nobody declared, such as −99, or 9 on a scale of 1 to 7.
//!
//! A tail that thins out does not jump a gap and pile up again. The evidence against it is measured as
//! minus the logarithm of its chance, and added over the columns.

use std::collections::BTreeMap;

use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};

use super::{Recipe, Transform};
use crate::{Error, Table, labels::key, listed, order, sign::Sign, table::Cells};

/// The distinct values that are kept at each end of a column: a scale of 0 to 10, and three codes.
const KEPT: usize = 14;
const MOST_CODES: usize = 3;
const WIDEST_SCALE: f64 = 10.0;

/// The evidence that is needed from all columns, or from one alone where others have the value as usual.
const ENOUGH: f64 = 7.5;
const ENOUGH_ALONE: f64 = 14.0;

/// A value that looks like a code must lie this share of the range of the rest away. Any other must lie the
/// whole range away, and come this often.
const CODE_GAP: f64 = 0.25;
const REPEATS: usize = 3;

/// A value that lies so many ranges away is a code if another column has it too, and at so many more on its own.
const REMOTE: f64 = 1e4;
const REMOTE_ALONE: f64 = 1e8;

/// Beside a value so many ranges away, the rest of the column is lost in rounding.
const SWAMPING: f64 = 1e10;

/// Instruments write the ends of their whole numbers where they have no value.
const MACHINE_CODES: [f64; 6] = [32767.0, -32768.0, 65535.0, 2147483647.0, -2147483648.0, 4294967295.0];

/// Distinct values from one end of a column inwards, with their counts.
type End = Vec<(f64, usize)>;

/// Values beyond a gap at one end of a column.
struct Outpost {
    values: End,
    /// The nearest value of the rest, how far that is, and whether the rest is a scale of whole numbers.
    edge: f64,
    gap: f64,
    on_scale: bool,
    /// The rest spans this.
    range: f64,
    evidence: f64,
}

/// Gives the warning, or the same as an error if the code would leave nothing of its column.
pub(super) fn suspect(table: &Table, recipe: &Recipe) -> Result<Option<Message>, Error> {
    let used = table.columns.iter().filter(|column| {
        (column.describes.is_none() || recipe.adjust_for.contains(&column.name))
            && ![&recipe.center_by, &recipe.unit, &recipe.sampling_units]
                .iter()
                .any(|names| names.contains(&column.name))
    });
    let columns: Vec<(&String, &[f64])> = used
        .filter_map(|column| {
            if let Cells::Numbers(values) = &column.cells { Some((&column.name, &values[..])) } else { None }
        })
        .collect();
    let ends = parallel::map(&columns, |column| [end(column.1, -1.0), end(column.1, 1.0)]);
    let mut found = BTreeMap::<u64, Vec<(usize, usize, &Outpost)>>::new();
    let outposts = parallel::map(&ends, |[low, high]| [outpost(low, high), outpost(high, low)]);
    for (at, both) in outposts.iter().enumerate() {
        for outpost in both.iter().flatten() {
            outpost
                .values
                .iter()
                .for_each(|&(value, count)| found.entry(key(value)).or_default().push((at, count, outpost)));
        }
    }
    found.retain(|&value, places| is_code(f64::from_bits(value), places, &ends));
    let codes: Vec<String> = found
        .keys()
        .map(|&value| f64::from_bits(value))
        .map(|code| if code.abs() < 1e15 { code.to_string() } else { format!("{code:e}") })
        .collect();
    let count: usize = found.values().flatten().map(|place| place.1).sum();
    let mut places: Vec<usize> = found.values().flatten().map(|place| place.0).collect();
    order::sort(&mut places);
    places.dedup();
    let cause = format!(
        "{count} cell(s) hold {}, far outside the rest of {}. That may be a code for missing.",
        codes.join(" or "),
        listed(places.iter().map(|&at| columns[at].0))
    );
    let remedy = [Setting::word("missing", &codes.join(","))];
    let message = Sign::MissingCode.message(cause).advise("If it is, use {}.", remedy);
    let is_tamed = recipe.takes_logarithms()
        || recipe.wants(Transform::RankNormal)
        || recipe.names_ordinal()
        || recipe.is_compositional();
    if !is_tamed && found.values().flatten().any(|place| place.2.gap > SWAMPING * place.2.range) {
        return Err(message.into());
    }
    Ok((count > 0).then_some(message))
}

/// `places` are the columns that have the value in an outpost.
fn is_code(value: f64, places: &[(usize, usize, &Outpost)], ends: &[[End; 2]]) -> bool {
    let strong = || places.iter().filter(|place| place.2.evidence >= ENOUGH_ALONE);
    if strong().count() > 1 || strong().any(|place| place.2.gap > 2.0 || !place.2.on_scale) {
        return true;
    }
    let Outpost { edge, on_scale, .. } = *places[0].2;
    let side = usize::from(value > edge);
    let others = || ends.iter().map(|both| &both[side]).filter(|end| end.len() > 1 && end[0].0 != value);
    // Questions that have no code, and stop at the same step, show where the scale ends.
    let is_in_gap = |end: &End| end.len() < KEPT && (end[0].0 - edge) * (value - end[0].0) > 0.0;
    let stop_there = others().filter(|end| end.len() < KEPT && end[0].0 == edge);
    let shown = if on_scale && !others().any(is_in_gap) {
        stop_there.map(|end| expected_next(end)).sum()
    } else {
        0.0
    };
    if shown + places.iter().map(|place| place.2.evidence).sum::<f64>() < ENOUGH {
        return false;
    }
    // Columns that reach the value, or on a scale the step before it, without a gap.
    let reach = f64::from(on_scale);
    let reaches = |[low, high]: &&[End; 2]| {
        low.first()
            .zip(high.first())
            .is_some_and(|(low, high)| (low.0 - reach..=high.0 + reach).contains(&value))
    };
    places.len() > 2 * (ends.iter().filter(reaches).count() - places.len())
}

/// How many values a tail would have, at the least, on the step beyond these.
fn expected_next(end: &[(f64, usize)]) -> f64 {
    let [last, before] = [end[0].1 as f64, end[1].1 as f64];
    ((last - last.sqrt()).powi(2) / (before + before.sqrt())).min(last)
}

/// The high end if `side` is 1, and the low end if it is −1.
fn end(values: &[f64], side: f64) -> End {
    let mut end = End::with_capacity(KEPT + 1);
    let mut bound = f64::NEG_INFINITY;
    for &value in values.iter().filter(|value| value.is_finite()) {
        if side * value < bound {
            continue;
        }
        let at = end.iter().take_while(|kept| side * kept.0 > side * value).count();
        match end.get_mut(at) {
            Some(kept) if kept.0 == value => kept.1 += 1,
            _ => {
                end.insert(at, (value, 1));
                end.truncate(KEPT);
                bound = end.get(KEPT - 1).map_or(bound, |last| side * last.0);
            }
        }
    }
    end
}

/// Such as −1, 9, 77, −99, 998 or −99.99.
fn looks_like_code(value: f64) -> bool {
    if MACHINE_CODES.contains(&value) {
        return true;
    }
    if value.abs() < 9.0 {
        return value.fract() == 0.0 && (value >= 7.0 || value <= -1.0);
    }
    let digits: Vec<u8> = value.abs().to_string().bytes().filter(|&digit| digit != b'.').collect();
    match digits[..] {
        [_] => true,
        [first, .., last] if digits[..digits.len() - 1].iter().all(|&digit| digit == first) => {
            (first == b'9' && last >= b'5' && value.fract() == 0.0) || (first >= b'6' && last == first)
        }
        _ => false,
    }
}

/// The most values at the `near` end that stand apart from the rest.
fn outpost(near: &End, far: &End) -> Option<Outpost> {
    (1..=MOST_CODES.min(near.len().saturating_sub(2))).rev().find_map(|size| {
        let (values, rest) = near.split_at(size);
        // The far end may have codes of its own.
        let is_far_code = |&last: &usize| {
            let gap = (far[last].0 - far[last + 1].0).abs();
            let range = (far[last + 1].0 - rest[0].0).abs();
            far[..=last].iter().all(|value| looks_like_code(value.0)) && gap > (range / 2.0).max(1.0)
        };
        let far_codes = (0..MOST_CODES.min(rest.len() - 2)).rfind(is_far_code).map_or(0, |last| last + 1);
        let other = far[far_codes].0;
        let rest = &rest[..rest.len() - if near.len() < KEPT { far_codes } else { 0 }];
        let edge = rest[0].0;
        let count = values.iter().map(|value| value.1).sum::<usize>();
        let gap = (values[size - 1].0 - edge).abs();
        let range = (edge - other).abs();
        let are_codes = values.iter().all(|value| looks_like_code(value.0));
        let on_scale = range <= WIDEST_SCALE
            && near.len() < KEPT
            && rest.iter().chain(values).all(|value| value.0.fract() == 0.0);
        // Doses and dilutions rise by a factor.
        let goes_on = (values[0].0 * rest[1].0 / (edge * edge) - 1.0).abs() < 0.05;
        let stands_alone = !goes_on
            && size == 1
            && gap > range
            && count >= REPEATS
            && rest.len() > if on_scale { 2 } else { 4 };
        let evidence = if range > 0.0 && gap > REMOTE_ALONE * range {
            Some(ENOUGH_ALONE)
        } else if on_scale {
            let is_widest = rest.windows(2).all(|pair| (pair[0].0 - pair[1].0).abs() < gap);
            // −3 to 3 without a middle.
            let mirrors = values[0].0 == -other;
            (gap >= 2.0 && is_widest && !mirrors && (are_codes || stands_alone))
                .then(|| expected_next(rest) + count as f64 * gap.ln())
        } else {
            let steps = (rest.len() - 1).min(4);
            let spacing = (edge - rest[steps].0).abs() / steps as f64;
            let only_negative = values[0].0 < 0.0 && edge >= 0.0 && other > edge;
            let is_apart = (gap > CODE_GAP * range || only_negative) && gap > spacing && rest.len() > 4;
            let remote = (gap > REMOTE * range && rest.len() > 4).then_some(ENOUGH / 2.0);
            ((are_codes && is_apart) || stands_alone)
                .then(|| count as f64 * (gap / spacing).ln_1p())
                .or(remote)
        };
        Some(Outpost { values: values.to_vec(), edge, gap, on_scale, range, evidence: evidence? })
    })
}
