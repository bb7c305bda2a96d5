//! Reading a row or a column of cells as numbers or as labels.

use std::collections::{BTreeMap, BTreeSet};

use pfgraph_text::{Message, Setting};

use super::{Lexicon, labelled, missing, number, written::Style};
use crate::{
    Rule,
    labels::Labels,
    listed, quoted,
    read::{
        Decimal,
        grid::{Cell, Grid},
    },
    remarks::Remarks,
    table::{Cells, Column},
};

/// Numbers among more than this many times as many words are labels too, as sample names like 1e5 are.
const WORDS_PER_NUMBER: usize = 4;

/// Unless the words are of no more kinds than this, such as "n.d.".
const FEW_KINDS: usize = 3;

/// As many as a scale has.
const KNOWN_WORDS: usize = 8;

/// What the rules did to the cells of some columns.
#[derive(Default)]
pub(crate) struct Deeds {
    /// Each with an example.
    styles: BTreeMap<Style, String>,
    codes: BTreeSet<String>,
    coded_cells: usize,
    labelled: Vec<String>,
    refusals: BTreeSet<String>,
}

impl Deeds {
    pub fn add(&mut self, other: Self) {
        for (style, cell) in other.styles {
            self.styles.entry(style).or_insert(cell);
        }
        self.codes.extend(other.codes);
        self.coded_cells += other.coded_cells;
        self.labelled.extend(other.labelled);
        self.refusals.extend(other.refusals);
    }

    pub fn report(self, remarks: &mut Remarks) {
        if self.coded_cells > 0 {
            let deed = format!("Read {} cell(s) as missing: {}.", self.coded_cells, listed(&self.codes));
            remarks.fired(Rule::MissingCodes, deed);
        }
        for (style, cell) in self.styles {
            remarks.fired(
                Rule::WrittenNumbers,
                format!("Read {}, as in {}.", style.description(), quoted(&cell)),
            );
        }
        if !self.labelled.is_empty() {
            let missing = if self.refusals.is_empty() {
                String::new()
            } else {
                format!(" Missing: {}.", listed(self.refusals))
            };
            let deed =
                format!("Read the number in each labelled answer of {}.{missing}", listed(self.labelled));
            remarks.fired(Rule::WrittenNumbers, deed);
        }
    }
}

/// A series of cells, part of the way through.
#[derive(Default)]
pub(crate) struct Series<'a> {
    values: Vec<f64>,
    words: usize,
    /// The first few different ones, which need no second look.
    known_words: Vec<&'a str>,
    /// Numbers other than zero that have no unit, and an example of each unit.
    plain: usize,
    units: BTreeMap<&'static str, &'a str>,
    deeds: Deeds,
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub lexicon: &'a Lexicon,
    pub decimal: Decimal,
}

impl<'a> Reader<'a> {
    fn plain(&self, cell: Cell) -> Option<f64> {
        cell.number.or_else(|| number::parse(cell.text, self.decimal))
    }

    /// Says whether the user declared the cell missing, which has this number.
    fn is_declared(&self, cell: Cell, number: Option<f64>) -> bool {
        !cell.text.is_empty() && self.lexicon.is_declared(cell.text, number)
    }

    /// The cell's number, unless it is a word or missing.
    pub fn number(&self, cell: Cell) -> Option<f64> {
        let number = self.plain(cell).or_else(|| self.lexicon.number_with(cell.text, self.decimal));
        number.filter(|_| !self.is_declared(cell, number))
    }

    /// A series with room for this many cells.
    pub fn start(&self, cells: usize) -> Series<'a> {
        Series { values: Vec::with_capacity(cells), ..Series::default() }
    }

    #[inline]
    pub fn push(&self, series: &mut Series<'a>, cell: Cell<'a>) {
        let value = match self.plain(cell) {
            Some(number) if self.is_declared(cell, Some(number)) => f64::NAN,
            Some(number) => {
                series.plain += usize::from(number != 0.0);
                number
            }
            None => self.other(series, cell.text),
        };
        series.values.push(value);
    }

    /// The value of a cell that is no plain number.
    fn other(&self, series: &mut Series<'a>, cell: &'a str) -> f64 {
        if series.known_words.contains(&cell) {
            series.words += 1;
            return f64::NAN;
        }
        if missing::is_usual(cell) || self.lexicon.is_declared(cell, None) {
            return f64::NAN;
        }
        if self.lexicon.is_code(cell) {
            series.deeds.coded_cells += 1;
            series.deeds.codes.insert(cell.into());
            return f64::NAN;
        }
        let written = self.lexicon.written(cell);
        let Some((size, written)) =
            written.and_then(|parts| Some((number::parse(&parts.digits, self.decimal)?, parts)))
        else {
            // A code may be written with the other mark.
            if !self.lexicon.is_missing(cell) {
                series.words += 1;
                series.known_words.extend((series.known_words.len() < KNOWN_WORDS).then_some(cell));
            }
            return f64::NAN;
        };
        if self.lexicon.is_declared(cell, Some(written.sign() * size)) {
            return f64::NAN;
        }
        for style in written.styles() {
            series.deeds.styles.entry(style).or_insert_with(|| cell.into());
        }
        match written.unit {
            "" => series.plain += usize::from(size != 0.0),
            unit => _ = series.units.entry(unit).or_insert(cell),
        }
        written.sign() * size
    }

    /// The column that a series makes. `cells` are those that were pushed.
    pub fn finish(
        &self,
        series: Series,
        cells: impl Iterator<Item = &'a str>,
        name: &str,
        place: usize,
    ) -> (Column, Deeds) {
        let Series { values, words, known_words, plain, units, deeds } = series;
        if words == 0 {
            let doubt = mixed_units(name, &units, plain).map(Box::new);
            return (Column { doubt, ..Column::new(name, Cells::Numbers(values), place) }, deeds);
        }
        let numbers = values.iter().filter(|x| !x.is_nan()).count();
        // Among words, "none" is a word too.
        let is_missing = |cell: &str, value: f64| {
            let is_word =
                numbers == 0 && cell.eq_ignore_ascii_case("none") && !self.lexicon.is_declared(cell, None);
            value.is_nan() && !known_words.contains(&cell) && self.lexicon.is_missing(cell) && !is_word
        };
        let labels = Labels::new(
            cells.zip(&values).map(|(cell, &value)| if is_missing(cell, value) { "" } else { cell }),
        );
        if let Some(mut found) =
            labelled::numbers(&labels).filter(|_| self.lexicon.allow(Rule::WrittenNumbers))
        {
            let refused =
                labels.levels().zip(&found).filter(|(level, number)| number.is_nan() && !level.is_empty());
            let refusals = refused.map(|(level, _)| level.into()).collect();
            found
                .iter_mut()
                .filter(|number| self.lexicon.is_declared_number(**number))
                .for_each(|x| *x = f64::NAN);
            let column = Column {
                words: labels.words(&found),
                ..Column::new(name, Cells::Numbers(labels.numbered(&found)), place)
            };
            return (column, Deeds { labelled: vec![name.into()], refusals, ..deeds });
        }
        let faulty = Cells::Faulty(Box::new((labels, values)));
        let is_faulty = are_meant_as_numbers(numbers, faulty.faults().map(|fault| fault.1));
        match faulty {
            Cells::Faulty(both) if !is_faulty => {
                (Column::new(name, Cells::Labels(both.0), place), Deeds::default())
            }
            faulty => (Column::new(name, faulty, place), deeds),
        }
    }

    /// Reads the cells of a grid at these rows and columns as one series.
    pub fn column(
        &self,
        grid: &'a Grid,
        positions: impl Iterator<Item = (usize, usize)> + Clone,
        name: &str,
        place: usize,
    ) -> (Column, Deeds) {
        let mut series = self.start(positions.size_hint().0);
        positions.clone().for_each(|(row, column)| self.push(&mut series, grid.get(row, column)));
        self.finish(series, positions.map(|(row, column)| grid.cell(row, column)), name, place)
    }
}

/// Whether a series with so many numbers, and these words, should have held only numbers.
pub(crate) fn are_meant_as_numbers<'a>(numbers: usize, words: impl Iterator<Item = &'a str>) -> bool {
    let (mut count, mut decorated, mut kinds) = (0, 0, Vec::new());
    for word in words {
        count += 1;
        decorated += usize::from(number::is_decorated(word));
        if kinds.len() <= FEW_KINDS && !kinds.contains(&word) {
            kinds.push(word);
        }
    }
    (numbers > 0 && (WORDS_PER_NUMBER * numbers >= count || kinds.len() <= FEW_KINDS))
        || 2 * decorated > count
}

/// 12% beside 0.12, or dollars beside euros. Accountants leave the currency off most rows.
fn mixed_units(name: &str, units: &BTreeMap<&str, &str>, plain: usize) -> Option<Message> {
    let beside = match units.len() {
        1 if plain > 0 && units.contains_key("%") => " beside numbers without a unit",
        0 | 1 => return None,
        _ => "",
    };
    let cause = format!(
        "{} mixes units: it has {}{beside}. Each was read as it stands.",
        quoted(name),
        listed(units.values())
    );
    Some(
        Message::new("mixed-units", cause)
            .advise("Bring them to one unit, or use {}.", [Setting::named("exclude")]),
    )
}
