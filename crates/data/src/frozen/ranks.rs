//! The map from a variable's values to the normal scores of their ranks.

use serde::{Deserialize, Serialize};

/// Among n values, the knots' scores are this far apart over the fourth root of n. A knot at every value would make the
/// map's slope, and with it the density of new rows, mostly noise.
const SPACING: f64 = 1.5;

/// The slope at an end is taken over so many of the last stretches.
const END_STRETCHES: usize = 2;

/// The map is straight between its knots. Beyond them the score grows as the logarithm of the distance, so that it never
/// stops rising and the tails stay heavy.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ranks {
    /// Each is a value and its score. Both rise.
    knots: Vec<[f64; 2]>,
}

const VALUE: usize = 0;
const SCORE: usize = 1;

impl Ranks {
    /// Makes the map from each `distinct` one of so many values and its score, in order.
    pub fn new(distinct: &[[f64; 2]], count: usize) -> Self {
        let spacing = SPACING * (count as f64).powf(-0.25);
        let Some((&last, rest)) = distinct.split_last().filter(|both| !both.1.is_empty()) else {
            return Self { knots: vec![[0.0; 2], [1.0; 2]] };
        };
        let mut knots = vec![rest[0]];
        for &knot in rest {
            if knot[SCORE] - knots[knots.len() - 1][SCORE] >= spacing
                && last[SCORE] - knot[SCORE] >= 0.5 * spacing
            {
                knots.push(knot);
            }
        }
        knots.push(last);
        Self { knots }
    }

    pub fn is_valid(&self) -> bool {
        self.knots.len() >= 2
    }

    /// Gives the knot that a point on one `side` of the map is measured from, the slope there, and whether the point lies
    /// beyond the knots.
    fn locate(&self, side: usize, point: f64) -> ([f64; 2], f64, bool) {
        let knots = &self.knots;
        let last = knots.len() - 1;
        let (near, far, is_beyond) = match knots.partition_point(|knot| knot[side] <= point) {
            0 => (0, END_STRETCHES.min(last), true),
            above if above > last => (last, last.saturating_sub(END_STRETCHES), true),
            above => (above - 1, above, false),
        };
        let rise = |side: usize| knots[far][side] - knots[near][side];
        (knots[near], rise(SCORE) / rise(VALUE), is_beyond)
    }

    /// Gives a value's score, and the map's slope there.
    pub fn score(&self, value: f64) -> (f64, f64) {
        let (knot, slope, is_beyond) = self.locate(VALUE, value);
        let straight = slope * (value - knot[VALUE]);
        match is_beyond {
            true => (knot[SCORE] + straight.abs().ln_1p().copysign(straight), slope / (1.0 + straight.abs())),
            false => (knot[SCORE] + straight, slope),
        }
    }

    /// Gives the value that has a score. It is not negative if no fitted value was.
    pub fn value(&self, score: f64) -> f64 {
        let (knot, slope, is_beyond) = self.locate(SCORE, score);
        let rise = score - knot[SCORE];
        let value = knot[VALUE] + if is_beyond { rise.abs().exp_m1().copysign(rise) } else { rise } / slope;
        if value < 0.0 && self.knots[0][VALUE] >= 0.0 { 0.0 } else { value }
    }
}

#[test]
fn the_map_rises_everywhere_has_its_slope_and_can_be_undone() {
    let distinct = Vec::from_iter((-25..=25).map(|tenths| f64::from(tenths) / 10.0).map(|z| [z.sinh(), z]));
    let ranks = Ranks::new(&distinct, 100);
    for value in [-1e4, -7.0, -2.0, 0.1, 3.3, 6.5, 50.0] {
        let (score, slope) = ranks.score(value);
        approx::assert_relative_eq!(ranks.value(score), value, max_relative = 1e-9);
        approx::assert_relative_eq!((ranks.score(value + 1e-6).0 - score) / 1e-6, slope, max_relative = 1e-3);
        assert!(value.abs() > 6.0 || (score - f64::asinh(value)).abs() < 0.04);
    }
}
