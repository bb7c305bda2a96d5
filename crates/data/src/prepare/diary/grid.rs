//! How many steps of the model lie between two times.

use pfgraph_text::{Message, Setting};

use super::dates::DAY;
use crate::{
    quoted,
    remarks::Remarks,
    spread::{are_alike, quantile, sorted},
};

/// Times lie on a grid if this share of the gaps are one step of it, …
const SINGLE_STEPS: f64 = 0.1;

/// … and this share are whole numbers of steps.
const WHOLE_STEPS: f64 = 0.9;

/// Gaps are very uneven if the longer ones are this many times the shorter, by their quartiles.
const UNEVEN: f64 = 3.0;

/// No gap counts as more steps than this.
pub(super) const MOST_STEPS: f64 = 1e6;

/// One step of the model takes this long.
pub(super) struct Grid {
    step: f64,
    /// The times lie on its multiples.
    is_exact: bool,
    /// These are the quartiles of the gaps.
    usual: [f64; 2],
}

impl Grid {
    /// Finds it from the gaps between neighbouring rows, of which there must be some.
    pub fn of(gaps: impl Iterator<Item = f64>) -> Self {
        let gaps = sorted(gaps);
        let share = |count: usize| count as f64 / gaps.len() as f64;
        let is_multiple = |gap: f64, step: f64| are_alike(gap, step * (gap / step).round());
        let is_step =
            |&step: &f64| share(gaps.iter().filter(|&&gap| is_multiple(gap, step)).count()) >= WHOLE_STEPS;
        let common = gaps.chunk_by(|&a, &b| are_alike(a, b)).find(|same| share(same.len()) >= SINGLE_STEPS);
        let exact = common.map(|same| same[0]).filter(is_step);
        let usual = [0.25, 0.75].map(|share| quantile(&gaps, share));
        Self { step: exact.unwrap_or(quantile(&gaps, 0.5)), is_exact: exact.is_some(), usual }
    }

    /// Gives the steps in a gap, which are at least one.
    pub fn steps(&self, gap: f64) -> i64 {
        ((gap / self.step).round().clamp(1.0, MOST_STEPS) as i64).max(1)
    }

    /// Says what a step of the column with this `name` is, and warns if the gaps are very uneven. The times may be seconds.
    pub fn tell(&self, name: &str, are_moments: bool, remarks: &mut Remarks) {
        let name = quoted(name);
        let [step, short, long] =
            [self.step, self.usual[0], self.usual[1]].map(|gap| duration(gap, are_moments));
        if !self.is_exact {
            remarks.note(format!(
                "A step of {name} is its median gap, {step}. Each gap was rounded to a whole number of steps, and at least one."
            ));
        } else if are_moments || self.step != 1.0 {
            remarks.note(format!("A step of {name} is {step}."));
        }
        if self.usual[1] > UNEVEN * self.usual[0] {
            let cause = format!(
                "The gaps in {name} are very uneven: a quarter are at most {short}, and a quarter at least {long}. The model \
                 takes equal steps of {step}, so its lags mix effects over different lengths of time, and can be false."
            );
            let remedy =
                "If the long gaps are nights or other breaks, name the stretches between them with {}.";
            remarks.warn(Message::new("uneven-gaps", cause).advise(remedy, [Setting::named("day")]));
        }
    }
}

/// Writes a gap to three digits, with its unit if it is in seconds.
fn duration(gap: f64, is_in_seconds: bool) -> String {
    let rounded = |x: f64| format!("{x:.2e}").parse().unwrap_or(x);
    let units = [(DAY, "day"), (3600.0, "hour"), (60.0, "minute")];
    let (size, unit) = units.into_iter().find(|unit| gap >= unit.0).unwrap_or((1.0, "second"));
    match rounded(gap / size) {
        _ if !is_in_seconds => rounded(gap).to_string(),
        1.0 => format!("1 {unit}"),
        count => format!("{count} {unit}s"),
    }
}

#[test]
fn the_step_is_the_grid_of_the_times_or_else_their_median_gap() {
    let steps = |gaps: &[f64]| {
        let grid = Grid::of(gaps.iter().copied());
        Vec::from_iter(gaps.iter().map(|&gap| grid.steps(gap)))
    };
    assert_eq!(steps(&[1.0, 2.0, 2.0, 3.0, 2.0]), [1, 2, 2, 3, 2]);
    assert_eq!(steps(&[30.0, 30.0, 60.0]), [1, 1, 2]);
    assert_eq!(steps(&[31.0, 28.0, 31.0, 30.0, 61.0]), [1, 1, 1, 1, 2]);
    assert_eq!(steps(&[20.0, 95.0, 110.0, 123.0, 250.0]), [1, 1, 1, 1, 2]);
}
