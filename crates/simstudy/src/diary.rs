//! Diaries from three known graphs.

use faer::Mat;
use pfgraph_data::Table;
use pfgraph_linalg::{Cholesky, eigenvalues, product};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

use crate::Error;

/// A matrix of partial correlations is scaled down until its Ω has no eigenvalue below this.
const LEAST_EIGENVALUE: f64 = 0.05;

/// A lag matrix is scaled down until, after 64 steps, no more of any start is left than this.
const MOST_LEFT: f64 = 0.05;

/// So many steps pass unseen before each day.
const NIGHT: usize = 30;

/// This is an edge: the positions of its two variables, and its coefficient or its partial correlation.
pub type TrueEdge = (usize, usize, f64);

/// This says how large a diary is, and how its persons differ. Start from `default()`, and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiaryDesign {
    /// This is d. Default: 10.
    pub variables: usize,
    /// This is the number of persons. Default: 60.
    pub persons: usize,
    /// Each person has so many days. Default: 10.
    pub days: usize,
    /// Each day has so many beeps. Default: 6.
    pub beeps: usize,
    /// This is the standard deviation of the persons' lags about the shared ones. Own lags have twice that. Default: 0.05.
    pub spread: f64,
    /// This share of the beeps is skipped. Default: 0.15.
    pub skipped: f64,
    /// This share of the other cells is empty. Default: 0.
    pub missing: f64,
    /// Every item is cut into so many levels, at cuts of its own. Default: they are continuous.
    pub levels: Option<usize>,
    /// This is the standard deviation of the logarithm of a person's scale. Default: 0.
    pub volatility: f64,
    /// This is the standard deviation of each person's contemporaneous partial correlations, edges or not. Default: 0.
    pub contemporaneous_spread: f64,
}

impl Default for DiaryDesign {
    fn default() -> Self {
        Self {
            variables: 10,
            persons: 60,
            days: 10,
            beeps: 6,
            spread: 0.05,
            skipped: 0.15,
            missing: 0.0,
            levels: None,
            volatility: 0.0,
            contemporaneous_spread: 0.0,
        }
    }
}

/// This is a simulated diary, with its truth.
///
/// Each lag between two variables is there with probability 1.5/d, and has a size from 0.06 to 0.2. Own lags are from 0.2 to
/// 0.45. A contemporaneous pair is an edge with probability 2.5/d and a size from 0.12 to 0.35, and a pair between persons with
/// 2/d and from 0.25 to 0.45. Sizes are scaled down if they must be, and all signs but the own lags' are random.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diary {
    /// It was drawn to this design.
    pub design: DiaryDesign,
    /// These are the rows one after another, by person, day and beep. NaN is missing, and a skipped beep has nothing else.
    pub values: Vec<f64>,
    /// Each edge runs from a variable at one time to a variable at the next. Both are in standard deviations within persons.
    pub temporal: Vec<TrueEdge>,
    /// Each edge has the earlier variable first.
    pub contemporaneous: Vec<TrueEdge>,
    /// So has each of these.
    pub between: Vec<TrueEdge>,
}

fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}

/// Gives a number with a random sign and one of these `sizes` with this `probability`, and otherwise zero.
fn sparse(probability: f64, sizes: std::ops::Range<f64>, rng: &mut Generator) -> f64 {
    let sign = if rng.random() { 1.0 } else { -1.0 };
    let size = rng.random_range(sizes);
    if rng.random::<f64>() < probability { sign * size } else { 0.0 }
}

/// These are partial correlations below the diagonal, with zeros elsewhere.
struct Partials(Mat<f64>);

impl Partials {
    /// Takes each `entry`, and scales them down if they must be.
    fn new(variables: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let lower = Mat::from_fn(variables, variables, |i, j| if i > j { entry(i, j) } else { 0.0 });
        let largest = eigenvalues(lower.as_ref()).and_then(|all| all.last().copied()).unwrap_or(0.0).abs();
        Self(lower * ((1.0 - LEAST_EIGENVALUE) / largest).min(1.0))
    }

    fn edges(&self) -> Vec<TrueEdge> {
        let pairs = (0..self.0.nrows()).flat_map(|i| (0..i).map(move |j| (j, i, self.0[(i, j)])));
        pairs.filter(|edge| edge.2 != 0.0).collect()
    }

    /// Gives a matrix that turns standard normals into a row that has them, with unit variances.
    fn root(&self) -> Mat<f64> {
        let factor = |matrix| Cholesky::new(matrix).expect("the eigenvalues are positive");
        let covariance = factor(Mat::<f64>::identity(self.0.nrows(), self.0.nrows()) - &self.0).inverse();
        let root = factor(covariance.clone());
        Mat::from_fn(self.0.nrows(), self.0.nrows(), |i, j| root.lower()[(i, j)] / covariance[(i, i)].sqrt())
    }
}

/// Scales down a lag matrix until its series dies away.
fn stable(mut lags: Mat<f64>) -> Mat<f64> {
    let left = |lags: &Mat<f64>| {
        (0..6).fold(lags.clone(), |power, _| product(power.as_ref(), power.as_ref())).norm_l2()
    };
    while !(..=MOST_LEFT).contains(&left(&lags)) {
        lags *= 0.95;
    }
    lags
}

impl DiaryDesign {
    fn check(&self) -> Result<(), Error> {
        let shares = [self.skipped, self.missing];
        let spreads = [self.spread, self.volatility, self.contemporaneous_spread];
        let rules = [
            (self.variables >= 2 && self.beeps >= 2, "a diary needs at least 2 variables and 2 beeps a day"),
            (self.persons >= 1 && self.days >= 1, "a diary needs a person and a day"),
            (
                shares.iter().all(|share| (0.0..1.0).contains(share)),
                "the shares that are skipped and missing must be at least 0 and below 1",
            ),
            (spreads.iter().all(|spread| (0.0..=1.0).contains(spread)), "the spread must be from 0 to 1"),
            (
                self.levels.is_none_or(|levels| (2..=100).contains(&levels)),
                "an item must have from 2 to 100 levels",
            ),
        ];
        rules.iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(Error::Design(rule.1.into())))
    }

    /// Gives one person's rows less their means, one after another.
    fn draw_person(&self, lags: &Mat<f64>, partials: &Partials, rng: &mut Generator) -> Vec<f64> {
        let d = self.variables;
        let spread = |k: usize, j: usize| if k == j { 2.0 * self.spread } else { self.spread };
        let lags = stable(Mat::from_fn(d, d, |k, j| lags[(k, j)] + spread(k, j) * normal(rng)));
        let partials =
            Partials::new(d, |i, j| partials.0[(i, j)] + self.contemporaneous_spread * normal(rng));
        let root = partials.root() * (self.volatility * normal(rng)).exp();
        let mut row = Mat::zeros(d, 1);
        let mut values = Vec::new();
        for step in (0..self.days).flat_map(|_| 0..NIGHT + self.beeps) {
            let noise = Mat::from_fn(d, 1, |_, _| normal(rng));
            row = product(lags.as_ref(), row.as_ref()) + product(root.as_ref(), noise.as_ref());
            values.extend(row.col(0).iter().filter(|_| step >= NIGHT));
        }
        values
    }
}

impl Diary {
    /// These name the columns that [`key`](Self::key) gives.
    pub const KEYS: [&str; 3] = ["person", "day", "beep"];

    /// Draws the graphs, and then the diary.
    ///
    /// # Errors
    /// It fails if the design is out of range.
    pub fn simulate(design: &DiaryDesign, seed: u64) -> Result<Self, Error> {
        design.check()?;
        let d = design.variables;
        let rng = &mut Generator::seed_from_u64(seed);
        let lag =
            |k, j| if k == j { rng.random_range(0.2..0.45) } else { sparse(1.5 / d as f64, 0.06..0.2, rng) };
        let lags = stable(Mat::from_fn(d, d, lag));
        let within = Partials::new(d, |_, _| sparse(2.5 / d as f64, 0.12..0.35, rng));
        let between = Partials::new(d, |_, _| sparse(2.0 / d as f64, 0.25..0.45, rng));
        let noise = Mat::from_fn(d, design.persons, |_, _| normal(rng));
        let means = product(between.root().as_ref(), noise.as_ref());
        let mut values = Vec::new();
        let mut squares = vec![0.0; d];
        for mean in means.col_iter() {
            for (at, deviation) in design.draw_person(&lags, &within, rng).into_iter().enumerate() {
                squares[at % d] += deviation * deviation;
                values.push(mean[at % d] + deviation);
            }
        }
        for row in values.chunks_mut(d) {
            let is_skipped = rng.random_bool(design.skipped);
            row.iter_mut()
                .filter(|_| rng.random_bool(design.missing) || is_skipped)
                .for_each(|x| *x = f64::NAN);
        }
        if let Some(levels) = design.levels {
            let spreads =
                Vec::from_iter(squares.iter().map(|sum| (1.0 + sum * d as f64 / values.len() as f64).sqrt()));
            let floors = Vec::from_iter((0..d).map(|_| rng.random_range(-2.0..-1.0)));
            for (at, value) in values.iter_mut().enumerate() {
                // The levels share out three and a half standard deviations, and those at the ends reach beyond.
                let place = (*value / spreads[at % d] - floors[at % d]) / 3.5 * levels as f64;
                *value = place.floor().clamp(0.0, levels as f64 - 1.0) + 1.0;
            }
        }
        let edge =
            |(from, to): (usize, usize)| (from, to, lags[(to, from)] * (squares[from] / squares[to]).sqrt());
        let temporal = (0..d * d).map(|at| edge((at / d, at % d))).filter(|edge| edge.2 != 0.0).collect();
        let between = if design.persons > 1 { between.edges() } else { Vec::new() };
        Ok(Self { design: *design, values, temporal, contemporaneous: within.edges(), between })
    }

    /// Gives the number of rows, skipped beeps included.
    pub fn rows(&self) -> usize {
        self.values.len() / self.design.variables
    }

    /// Gives a row's person, day and beep, each counted from 1.
    pub fn key(&self, row: usize) -> [usize; 3] {
        let DiaryDesign { days, beeps, .. } = self.design;
        [row / beeps / days + 1, row / beeps % days + 1, row % beeps + 1]
    }

    /// Gives it as a table, with its [keys](Self::KEYS) and then the variables V1, V2 and so on.
    pub fn table(&self) -> Table {
        let names = Self::KEYS
            .map(String::from)
            .into_iter()
            .chain((1..=self.design.variables).map(|j| format!("V{j}")));
        let rows = self.values.chunks(self.design.variables).enumerate();
        let cells = rows.flat_map(|(row, values)| {
            self.key(row).map(|key| key as f64).into_iter().chain(values.iter().copied())
        });
        Table::from_rows(names, &Vec::from_iter(cells)).expect("the names differ, and the rows are whole")
    }
}
