//! Spellings of a missing value.

use super::scale::simplified;

const USUAL: [&str; 19] = [
    "", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "#n/a", "<na>", "\\n", ".",
    "-", "--", "?", "–", "—",
];

/// Of SPSS, SAS, R, pandas, Windows' C library, the World Bank and Eurostat.
const PACKAGES: [&str; 13] = [
    "$sysmis",
    "sysmis",
    "._",
    "na_real_",
    "na_integer_",
    "nat",
    "1.#qnan",
    "-1.#ind",
    "-nan(ind)",
    "nan(ind)",
    "..",
    "...",
    ":",
];

/// Spreadsheet errors, in several languages, that do not end in a mark.
const ERRORS: [&str; 9] =
    ["#N/A", "#N/A N/A", "#NA", "#NV", "#N/D", "#N/B", "#N/V", "#GETTING_DATA", "#DATA!"];

/// What a respondent says in place of an answer.
const REFUSALS: [&str; 32] = [
    "dont know",
    "do not know",
    "i dont know",
    "dk",
    "refused",
    "refusal",
    "declined",
    "no answer",
    "not answered",
    "no response",
    "prefer not to say",
    "prefer not to answer",
    "not applicable",
    "does not apply",
    "skipped",
    "missing",
    "n a",
    "cant say",
    "cannot say",
    "cant choose",
    "no opinion",
    "refused to answer",
    "declined to answer",
    "decline to answer",
    "rather not say",
    "not asked",
    "weiß nicht",
    "weiss nicht",
    "keine angabe",
    "ne sait pas",
    "no sabe",
    "no contesta",
];

/// A quick test that rules out numbers, and names like "s12".
pub(super) fn may_be_spelling(cell: &str) -> bool {
    !cell.as_bytes().last().is_some_and(u8::is_ascii_digit) || cell.starts_with("Err:")
}

pub(super) fn is_usual(cell: &str) -> bool {
    USUAL.iter().any(|spelling| cell.eq_ignore_ascii_case(spelling))
}

/// Whether the cell is a statistics package's code or a spreadsheet's error.
pub(super) fn is_code(cell: &str) -> bool {
    // Stata's .a to .z, and SAS's .A to .Z.
    matches!(cell.as_bytes(), [b'.', letter] if letter.is_ascii_alphabetic())
        || PACKAGES.iter().any(|spelling| cell.eq_ignore_ascii_case(spelling))
        || is_error(cell)
}

/// Such as `#DIV/0!`, `#NAME?`, `#¡VALOR!`, or LibreOffice's `Err:502`.
pub(super) fn is_error(cell: &str) -> bool {
    let name = cell.strip_prefix('#').and_then(|name| name.strip_suffix(['!', '?']));
    name.is_some_and(|name| name.len() > 1 && name.chars().all(|c| c.is_uppercase() || "/0_¡¿.".contains(c)))
        || ERRORS.contains(&cell)
        || cell.strip_prefix("Err:").is_some_and(|number| number.parse::<u16>().is_ok())
}

/// Says whether the cell is one refusal, or several as in "Don't know / refused".
pub(crate) fn is_refusal(cell: &str) -> bool {
    let is_one = |words: &str| REFUSALS.contains(&&*simplified(words));
    is_one(cell) || (cell.contains('/') && cell.split('/').all(is_one))
}
