//! Sorting a diary's rows, and leaving out the rows and the columns that have no place in it.

use std::cmp::Ordering;

use pfgraph_text::{Message, Setting};

use super::{
    Keys,
    grid::{Grid, MOST_STEPS},
};
use crate::{
    Error, Table,
    aside::Reason,
    design::{Occasions, RowDesign},
    labels::{key, levels},
    listed, order,
    prepare::work::Work,
    quoted,
    remarks::with_names,
    sign::Sign,
    vocabulary,
};

/// If more than this share of the rows with values repeat the key of another such row, the keys are wrong.
const MOST_REPEATED: f64 = 0.05;

/// A message names so many places.
const MOST_PLACES: usize = 8;

/// So many changes in one direction show that a variable only counts up.
const FEWEST_RISES: usize = 12;

impl Keys {
    /// Leaves the `work` with one row for each key, in their order. The `table` knows the word for a row.
    pub(in crate::prepare) fn arrange(&self, work: &mut Work, table: &Table) -> Result<(), Error> {
        let compare = |a: usize, b: usize| {
            self.series(a).cmp(&self.series(b)).then((self.times[a] + 0.0).total_cmp(&(self.times[b] + 0.0)))
        };
        let (keyed, unkeyed): (Vec<usize>, Vec<usize>) =
            order::positions(work.rows(), &compare).into_iter().partition(|&row| self.series(row).is_some());
        self.set_steady_aside(work, &keyed)?;
        self.tell_of_unkeyed(work, table, &unkeyed);
        let rows = self.without_repeats(work, table, &keyed)?;
        let design = self.design(work, &rows)?;
        self.suspect_counters(work, &rows);
        self.warn_of_design(work);
        work.take_rows(&rows);
        work.design = design;
        Ok(())
    }

    /// Warns of weights, which a diary cannot take, and of persons that nobody has named.
    fn warn_of_design(&self, work: &mut Work) {
        if let Some(name) = &work.design.weights_name {
            let cause =
                format!("A diary takes no weights, so {} is not used. All rows count alike.", quoted(name));
            work.remarks.withdraw("weight");
            work.remarks.warn(Message::new("weight", cause));
        }
        let is_open = |name: &String| self.unit.is_empty() && !vocabulary::names_occasions(name);
        if let Some(suspect) = work.design.suspects.iter().find(|own| own.is_certain && is_open(&own.name)) {
            let cause = format!(
                "{} seems to name each row's person, but all rows were taken as one series. Differences between persons then \
                 pass for temporal edges.",
                quoted(&suspect.name)
            );
            work.remarks.warn(
                Sign::RepeatedIdentifiers
                    .message(cause)
                    .advise("Use {}.", [with_names("unit", &suspect.name)]),
            );
        }
    }

    /// Gives a variable's changes from each of the sorted `rows` that has it to the next in the same series.
    fn changes(&self, values: &[f64], rows: &[usize]) -> Vec<f64> {
        let seen = Vec::from_iter(rows.iter().copied().filter(|&row| !values[row].is_nan()));
        let pairs = seen.windows(2).filter(|pair| self.series(pair[0]) == self.series(pair[1]));
        pairs.map(|pair| values[pair[1]] - values[pair[0]]).collect()
    }

    /// Sets aside the variables that describe a person or a day. Their lags would be exact.
    fn set_steady_aside(&self, work: &mut Work, rows: &[usize]) -> Result<(), Error> {
        let steady = work.positions_where(&|values| {
            let changes = self.changes(values, rows);
            !changes.is_empty() && changes.iter().all(|&change| change == 0.0)
        });
        if !steady.is_empty() {
            let names = listed(steady.iter().map(|&at| &work.variables[at].name));
            let series = if self.timing.day.is_empty() { "a person's series" } else { "a person's day" };
            let cause = format!("Set aside as never changing within {series}: {names}.");
            let remedy = "To allow for one, name it in {}.";
            work.remarks
                .warn(Message::new("set-aside", cause).advise(remedy, [Setting::named("adjust_for")]));
        }
        work.set_aside(Reason::Steady, &steady)
    }

    /// Warns of variables that seem to be times themselves.
    fn suspect_counters(&self, work: &mut Work, rows: &[usize]) {
        let rising = work.positions_where(&|values| {
            let changes = self.changes(values, rows);
            changes.iter().all(|&x| x >= 0.0) && changes.iter().filter(|&&x| x > 0.0).count() >= FEWEST_RISES
        });
        let is_counter =
            |at: &usize| rising.contains(at) || vocabulary::names_occasions(&work.variables[*at].name);
        let names =
            Vec::from_iter((0..work.variables.len()).filter(is_counter).map(|at| &*work.variables[at].name));
        if !names.is_empty() {
            let cause = format!("Took as variables what seem to be times or counters: {}.", listed(&names));
            let settings =
                [Setting::named("time"), Setting::named("day"), with_names("exclude", &names.join(","))];
            let remedy = "If so, name them in {} or {}, or use {}.";
            work.remarks.warn(Message::new("counters", cause).advise(remedy, settings));
        }
    }

    /// Gives the words for the keys' columns, such as `"person", "day" and "beep"`, with this word before the last.
    fn columns(&self, joint: &str) -> String {
        let names = Vec::from_iter(self.unit.iter().chain(&self.timing.day).chain(&self.timing.time));
        match &names[..] {
            [rest @ .., last] if !rest.is_empty() => format!("{} {joint} {}", listed(rest), quoted(last)),
            _ => listed(names),
        }
    }

    fn tell_of_unkeyed(&self, work: &mut Work, table: &Table, rows: &[usize]) {
        let (empty, full): (Vec<usize>, Vec<usize>) = rows.iter().partition(|&&row| work.values_in(row) == 0);
        let lacking = format!("row(s) that lack {}", self.columns("or"));
        if !empty.is_empty() {
            work.remarks.note(format!("Skipped {} {lacking}, and have no value.", empty.len()));
        }
        if !full.is_empty() {
            let cause = format!("Left out {} {lacking}, on {}.", full.len(), places(work, table, &full));
            work.remarks.warn(Message::new("no-time", cause).advise("To use them, fill that in.", []));
        }
    }

    /// Gives one of the sorted `rows` for each key: the fullest, or of those the one with the least values.
    fn without_repeats(&self, work: &mut Work, table: &Table, rows: &[usize]) -> Result<Vec<usize>, Error> {
        let by_values = |a: usize, b: usize| {
            let mut each =
                work.variables.iter().map(|own| own.values[a].abs().total_cmp(&own.values[b].abs()));
            each.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        let mut kept = Vec::new();
        let mut repeats = Vec::new();
        for same in rows.chunk_by(|&a, &b| self.series(a) == self.series(b) && self.times[a] == self.times[b])
        {
            let order = |a: &&usize, b: &&usize| {
                work.values_in(**b).cmp(&work.values_in(**a)).then(by_values(**a, **b))
            };
            let best = *same.iter().min_by(order).unwrap_or(&same[0]);
            kept.push(best);
            repeats.extend(same.iter().filter(|&&row| row != best).map(|&row| (row, best)));
        }
        let (empty, full): (Vec<_>, Vec<_>) =
            repeats.into_iter().partition(|pair| work.values_in(pair.0) == 0);
        let repeating = format!("row(s) that repeat the {} of another", self.columns("and"));
        let used = rows.iter().filter(|&&row| work.values_in(row) > 0).count();
        if let Some(&(row, other)) = full.first().filter(|_| full.len() as f64 > MOST_REPEATED * used as f64)
        {
            let [row, other] = [row, other].map(|row| table.named_place(work.places[row]));
            let cause = format!("there are {} {repeating}, as {row} does those of {other}", full.len());
            let remedy =
                "name each row's person with {}, and every column that its time starts again in with {}";
            return Err(Message::new("repeated-times", cause)
                .advise(remedy, ["unit", "day"].map(Setting::named))
                .into());
        }
        let [empty, full] = [empty, full].map(|pairs| Vec::from_iter(pairs.into_iter().map(|pair| pair.0)));
        if !empty.is_empty() {
            let places = places(work, table, &empty);
            work.remarks.note(format!("Skipped {} {repeating} and have no value, on {places}.", empty.len()));
        }
        if !full.is_empty() {
            let places = places(work, table, &full);
            let cause = format!("Left out {} {repeating} that is at least as full, on {places}.", full.len());
            let remedy = "To choose otherwise, correct their times, or delete the others.";
            work.remarks.warn(Message::new("repeated-times", cause).advise(remedy, []));
        }
        Ok(kept)
    }

    /// Gives the design of these sorted `rows`, and says what a step is.
    fn design(&self, work: &mut Work, rows: &[usize]) -> Result<RowDesign, Error> {
        let gap = |at: usize| {
            let [earlier, row] = [rows[at.checked_sub(1)?], rows[at]];
            let gap = if self.timing.time.is_some() { self.times[row] - self.times[earlier] } else { 1.0 };
            (self.series(earlier) == self.series(row)).then_some(gap)
        };
        if (0..rows.len()).all(|at| gap(at).is_none()) {
            let remedy = "with one row a day, give the day in {}, and leave out {}; and check {}";
            let message =
                Message::new("times", "no person has two times in one day, so no row follows another");
            return Err(message.advise(remedy, ["time", "day", "unit"].map(Setting::named)).into());
        }
        let grid = Grid::of((0..rows.len()).filter_map(gap));
        match &self.timing.time {
            Some(name) => grid.tell(name, self.are_moments, &mut work.remarks),
            None => work.remarks.tell(
                Message::new("note", "Took each row to come one step after the person's row above it.")
                    .advise(
                        "If they are in another order, or some are left out, use {}.",
                        [Setting::named("time")],
                    ),
            ),
        }
        let advance = |time: &mut i64, at: usize| {
            *time += gap(at).map_or(MOST_STEPS as i64, |gap| grid.steps(gap));
            Some(*time)
        };
        let times = Vec::from_iter((0..rows.len()).scan(0, advance));
        let persons = Vec::from_iter(rows.iter().filter_map(|&row| self.persons.groups[row]));
        let occasions = Occasions {
            labels: self.persons.labels.clone(),
            clock: self.clock(rows),
            slots: levels(rows.iter().map(|&row| key(self.times[row]))),
            time: self.timing.time.clone(),
            persons,
        };
        Ok(RowDesign {
            units: Some(levels(occasions.persons.iter())),
            times: Some(times),
            occasions: Some(occasions),
            ..RowDesign::default()
        })
    }

    /// Gives what a trend is linear in, for these sorted `rows`. If the times start again each day, the days are evenly spaced.
    fn clock(&self, rows: &[usize]) -> Vec<f64> {
        let mut times = Vec::from_iter(rows.iter().map(|&row| self.times[row]));
        let is_same_person = |at: usize| self.persons.groups[rows[at - 1]] == self.persons.groups[rows[at]];
        if self.timing.time.is_none() {
            return (0..rows.len()).map(|at| at as f64).collect();
        }
        if (1..rows.len()).any(|at| is_same_person(at) && times[at] <= times[at - 1]) {
            let [first, last] = [f64::min, f64::max].map(|end| times.iter().copied().fold(times[0], end));
            // The night is taken to last as long as the day.
            for (time, &row) in times.iter_mut().zip(rows) {
                *time =
                    f64::from(self.days.groups[row].unwrap_or(0)) + 0.5 * (*time - first) / (last - first);
            }
        }
        times
    }
}

/// Gives words such as "line 4, line 9 and 3 more".
fn places(work: &Work, table: &Table, rows: &[usize]) -> String {
    let mut places = Vec::from_iter(rows.iter().map(|&row| work.places[row]));
    order::sort(&mut places);
    let named =
        Vec::from_iter(places.iter().take(MOST_PLACES).map(|&place| table.named_place(place))).join(", ");
    match places.len().saturating_sub(MOST_PLACES) {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}
