//! Numbers as people write them: "12.5%", "$1,200", "(3.91)", "3.91-", "１２".

use std::borrow::Cow;

const CURRENCY_SIGNS: &str = "$€£¥¢₹₩₽₺₪₫₱₦₴฿";
const CURRENCIES: [&str; 30] = [
    "US$", "CA$", "AU$", "NZ$", "HK$", "A$", "C$", "R$", "S$", "USD", "EUR", "GBP", "JPY", "CHF", "CAD",
    "AUD", "CNY", "INR", "SEK", "NOK", "DKK", "PLN", "BRL", "Rs.", "kr.", "kr", "zł", "Kč", "円", "元",
];

/// A way of writing, as it is called in a note.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Style {
    Percent,
    Currency,
    Brackets,
    TrailingMinus,
    OtherDigits,
}

impl Style {
    pub fn description(self) -> &'static str {
        match self {
            Self::Percent => "percentages as the number before the sign",
            Self::Currency => "amounts without their currency",
            Self::Brackets => "numbers in brackets as negative",
            Self::TrailingMinus => "numbers with a minus after them as negative",
            Self::OtherDigits => "full-width or Arabic digits as ordinary ones",
        }
    }
}

/// A cell, taken apart.
pub(super) struct Written<'a> {
    /// What should be a plain number.
    pub digits: Cow<'a, str>,
    /// How it is made negative, if it is. A leading minus is no style.
    negative: Option<Option<Style>>,
    /// The percent sign or the currency, or nothing.
    pub unit: &'static str,
    other_digits: bool,
}

impl Written<'_> {
    pub fn sign(&self) -> f64 {
        if self.negative.is_some() { -1.0 } else { 1.0 }
    }

    pub fn styles(&self) -> impl Iterator<Item = Style> {
        let unit = (!self.unit.is_empty()).then_some(if self.unit == "%" {
            Style::Percent
        } else {
            Style::Currency
        });
        [unit, self.negative.flatten(), self.other_digits.then_some(Style::OtherDigits)].into_iter().flatten()
    }
}

/// `None` if the cell has none of the styles.
pub(super) fn take_apart(cell: &str) -> Option<Written<'_>> {
    // Most words.
    if cell.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b' ') {
        return None;
    }
    if cell.is_ascii() || cell.chars().all(|c| ordinary(c) == c) {
        return peel(cell).filter(|written| written.styles().next().is_some());
    }
    let cell: String = cell.chars().map(ordinary).collect();
    let Written { digits, negative, unit, .. } = peel(&cell)?;
    Some(Written { digits: digits.into_owned().into(), negative, unit, other_digits: true })
}

/// The ASCII form of a full-width or Arabic character.
pub(super) fn ordinary(c: char) -> char {
    let from = |zero: char, ascii: u8| char::from(ascii + (c as u32 - zero as u32) as u8);
    match c {
        '！'..='～' => from('！', b'!'),
        '٠'..='٩' => from('٠', b'0'),
        '۰'..='۹' => from('۰', b'0'),
        '٫' => '.',
        '٪' => '%',
        '￥' => '¥',
        '￡' => '£',
        other => other,
    }
}

/// Takes off one sign and one unit, in whichever order they are nested.
fn peel(mut cell: &str) -> Option<Written<'_>> {
    let minus = ['-', '−', '–'];
    // An accountant's zero.
    if let Some((_, unit)) =
        without_unit(cell).filter(|(rest, unit)| *unit != "%" && rest.trim().strip_prefix(minus) == Some(""))
    {
        return Some(Written { digits: "0".into(), negative: None, unit, other_digits: false });
    }
    let (mut negative, mut unit) = (None, "");
    loop {
        cell = cell.trim();
        let bracketed = cell.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        let signed = (bracketed.map(|rest| (rest, Some(Style::Brackets))))
            .or(cell.strip_prefix(minus).map(|rest| (rest, None)))
            .or(cell.strip_suffix(minus).map(|rest| (rest, Some(Style::TrailingMinus))));
        if let Some((rest, style)) = signed.filter(|_| negative.is_none()) {
            (cell, negative) = (rest, Some(style));
        } else if let Some((rest, found)) = unit.is_empty().then(|| without_unit(cell)).flatten() {
            (cell, unit) = (rest, found);
        } else if let Some(rest) = cell.strip_prefix('+').filter(|_| negative.is_none()) {
            cell = rest;
        } else {
            let is_bare = cell.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
            return is_bare.then_some(Written { digits: cell.into(), negative, unit, other_digits: false });
        }
    }
}

fn without_unit(cell: &str) -> Option<(&str, &'static str)> {
    let is_digit = |byte: Option<u8>| byte.is_none_or(|byte| byte.is_ascii_digit());
    if is_digit(cell.bytes().next()) && is_digit(cell.bytes().next_back()) {
        return None;
    }
    // Such as the name "x12", of which a header may have very many.
    if is_digit(cell.bytes().next_back())
        && cell.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    {
        return None;
    }
    let signs = CURRENCY_SIGNS.split_inclusive(|_| true);
    ["%"].into_iter().chain(CURRENCIES).chain(signs).find_map(|unit| {
        // "EUR1" and "kr2" are names.
        let apart = |rest: &&str| {
            !unit.ends_with(|c: char| c.is_ascii_alphabetic()) || rest.starts_with(char::is_whitespace)
        };
        Some((cell.strip_suffix(unit).or_else(|| cell.strip_prefix(unit).filter(apart))?, unit))
    })
}
