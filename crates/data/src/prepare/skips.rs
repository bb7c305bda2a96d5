//! Questions that were skipped after one answer to another, and filled with one value. That value is no answer, and it
//! joins all those questions to each other.

use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};

use super::{Recipe, choice, signs::ties::FEW_VALUES};
use crate::{
    Error, Table, frozen, listed, quoted,
    remarks::with_names,
    spread::{are_whole, sorted, spaced},
    table::{Cells, Column},
};

/// The search takes quadratic time, so wider tables are not tried unasked.
const WIDEST: usize = 1000;

/// So many rows show whether a column has few values.
const SAMPLE: usize = 500;

/// So many show how often a column departs from one value.
const SHARE_SAMPLE: usize = 1000;

/// A column that never departs from one value would, by chance, have done so this often: in a column that the user points
/// to, in each of several neighbours, and in a single one that comes straight after the question.
const ASKED: f64 = 5.0;
const AMONG_SEVERAL: f64 = 15.0;
const ALONE: f64 = 60.0;

/// Several are so many if they come straight after the question, and so many elsewhere.
const STRAIGHT_AFTER: usize = 2;
const FURTHER_ON: usize = 4;

/// After this `answer` to the column `gate`, which these `rows` have, each follower has one value.
struct Skip {
    gate: usize,
    answer: f64,
    rows: Vec<usize>,
    followers: Vec<Follower>,
}

struct Follower {
    column: usize,
    filling: f64,
    /// So many of those rows would have another value, if they were like the rest.
    expected: f64,
}

impl Skip {
    /// Tries the lowest and the highest answer of the `gate`. Later columns follow it if they have the `least` evidence, or
    /// lie in an unbroken run after it with one that has.
    fn after(columns: &[Column], gate: usize, least: f64) -> Option<Self> {
        let answers = columns[gate].cells.numbers()?;
        let ends = [f64::min, f64::max].map(|end| answers.iter().copied().fold(f64::NAN, end));
        let skip = |answer: f64| {
            let rows: Vec<usize> = (0..answers.len()).filter(|&row| answers[row] == answer).collect();
            if (rows.len() as f64) < least {
                return None;
            }
            let mut followers: Vec<Follower> =
                (gate + 1..columns.len()).filter_map(|at| Follower::new(columns, at, &rows)).collect();
            let filling = followers.iter().find(|own| own.expected >= least)?.filling;
            let run = followers.iter().zip(gate + 1..).take_while(|(own, at)| own.column == *at).count();
            followers
                .retain(|own| own.expected >= least || (own.column <= gate + run && own.filling == filling));
            Some(Self { gate, answer, rows, followers })
        };
        ends.into_iter().filter_map(skip).max_by(|a, b| a.evidence().total_cmp(&b.evidence()))
    }

    fn evidence(&self) -> f64 {
        self.followers.iter().map(|own| own.expected).sum()
    }

    fn is_evident(&self, columns: &[Column]) -> bool {
        let is_flag = |at: usize| {
            columns[at]
                .cells
                .numbers()
                .is_some_and(|all| all.iter().all(|&x| x == 0.0 || x == 1.0 || x.is_nan()))
        };
        // The 0/1 columns of one nominal variable exclude each other too.
        let are_levels = self.answer == 1.0
            && is_flag(self.gate)
            && self.followers.iter().all(|own| own.filling == 0.0 && is_flag(own.column));
        // A rare answer may well come only with a common one, but then the two need not be neighbours.
        let is_evident = |run: &[Follower]| {
            let needed = if run[0].column == self.gate + 1 { STRAIGHT_AFTER } else { FURTHER_ON };
            let telling = run.iter().filter(|own| own.expected >= AMONG_SEVERAL).count();
            telling >= needed || (run[0].column == self.gate + 1 && run[0].expected >= ALONE)
        };
        !are_levels && self.followers.chunk_by(|a, b| a.column + 1 == b.column).any(is_evident)
    }

    fn described(&self, columns: &[Column]) -> String {
        let followers = listed(self.followers.iter().map(|own| &columns[own.column].name));
        format!(
            "{followers} in the {} rows where {} is {}",
            self.rows.len(),
            quoted(&columns[self.gate].name),
            self.answer
        )
    }
}

impl Follower {
    /// Gives none unless the column is a variable with one value in these `rows`, and with others elsewhere.
    fn new(columns: &[Column], column: usize, rows: &[usize]) -> Option<Self> {
        let values = columns[column].cells.numbers().filter(|_| columns[column].is_variable())?;
        let there = || rows.iter().map(|&row| values[row]).filter(|x| !x.is_nan());
        let filling = there().next().filter(|&first| there().all(|x| x == first))?;
        let present = || spaced(values.len(), SHARE_SAMPLE).map(|row| values[row]).filter(|x| !x.is_nan());
        let share = present().filter(|&x| x != filling).count() as f64 / present().count() as f64;
        (share > 0.0).then(|| Self { column, filling, expected: share * there().count() as f64 })
    }
}

/// Makes the filled values missing, after each question that the recipe names. It gives the names that no column follows.
pub(super) fn empty<'a>(table: &mut Table, recipe: &'a Recipe) -> Result<Vec<&'a String>, Error> {
    let gates = choice::columns(table, "skipped_after", &recipe.skipped_after)?;
    let mut unfollowed = Vec::new();
    let mut skips = Vec::new();
    for (item, gates) in recipe.skipped_after.iter().zip(gates) {
        let found: Vec<Skip> =
            gates.into_iter().filter_map(|gate| Skip::after(&table.columns, gate, ASKED)).collect();
        unfollowed.extend(found.is_empty().then_some(item));
        skips.extend(found);
    }
    for skip in skips {
        table
            .remarks
            .note(format!("Took as skipped, and so as missing: {}.", skip.described(&table.columns)));
        let name = |at: usize| table.columns[at].name.clone();
        let followers = skip.followers.iter().map(|own| name(own.column)).collect();
        table.intake.skips.push(frozen::Skip { gate: name(skip.gate), answer: skip.answer, followers });
        for follower in &skip.followers {
            if let Cells::Numbers(values) | Cells::Answers(values) = &mut table.columns[follower.column].cells
            {
                skip.rows.iter().for_each(|&row| values[row] = f64::NAN);
            }
        }
    }
    Ok(unfollowed)
}

/// Makes the error for a question that no column follows.
pub(super) fn unfollowed(item: &str) -> Error {
    let cause = format!(
        "no later column has one value throughout the rows with the lowest or the highest answer to {}",
        quoted(item)
    );
    Message::new("inapplicable", cause).advise("correct {}", [Setting::named("skipped_after")]).into()
}

/// Warns of skips that the recipe does not name.
pub(super) fn suspect(table: &Table, recipe: &Recipe) -> Option<Message> {
    let columns = &table.columns;
    if columns.len() > WIDEST || recipe.is_compositional() || recipe.takes_logarithms() {
        return None;
    }
    let is_question = |values: &[f64]| {
        let mut sample = sorted(spaced(values.len(), SAMPLE).map(|row| values[row]));
        sample.dedup();
        sample.len() <= FEW_VALUES && are_whole(&sample)
    };
    let gates = parallel::positions(columns.len(), &|at| columns[at].measured().is_some_and(is_question));
    let evident = |gate| Skip::after(columns, gate, AMONG_SEVERAL).filter(|skip| skip.is_evident(columns));
    let mut skips: Vec<Skip> = parallel::map(gates, evident).into_iter().flatten().collect();
    // A copy of a column follows it too, and the screening names that.
    skips.retain(|skip| skip.followers.iter().any(|own| !is_fixed_by(columns, own.column, skip.gate)));
    let gates: Vec<&str> = skips.iter().map(|skip| &*columns[skip.gate].name).collect();
    let likewise = if gates.len() > 1 {
        format!(" Others likewise follow {}.", listed(&gates[1..]))
    } else {
        String::new()
    };
    let cause = format!(
        "There is only one value each of {}.{likewise} If those questions were skipped there, that value is no answer, and \
         it creates false edges among them.",
        skips.first()?.described(columns)
    );
    let remedy = [with_names("skipped_after", &gates.join(","))];
    Some(Message::new("skipped", cause).advise("If so, make it missing with {}.", remedy))
}

/// Says whether each value of the `gate` goes with one value of the `column`.
fn is_fixed_by(columns: &[Column], column: usize, gate: usize) -> bool {
    let [values, answers] = [column, gate].map(|at| columns[at].cells.numbers().unwrap_or_default());
    let mut seen = std::collections::HashMap::new();
    let mut pairs = values.iter().zip(answers).filter(|(value, answer)| !(*value + *answer).is_nan());
    pairs.all(|(value, answer)| *seen.entry(answer.to_bits()).or_insert(value) == value)
}
