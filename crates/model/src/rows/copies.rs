//! Rows that are near copies of each other, though nobody declared them so: replicates, repeats and stacked imputations.
//!
//! Two rows are look-alikes if the cosine of their residuals is beyond what a row would meet once in ten tables. They are
//! picked for being alike, so chance adds to what they share, and among a few coarse columns it adds a great deal. Two
//! [made-up tables](super::copula) of independent rows take that out. A row with a look-alike in the first is too
//! ordinary to judge by. What the other rows share with the second is subtracted.

use std::f64::consts::PI;

use faer::Mat;
use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{copula::Copula, median, related::Relations, residuals::Residuals, spread};
use crate::{
    linalg::{multiply, vectorised},
    random::{LANES, normals},
};

/// An independent row has this many look-alikes, on average.
const BY_CHANCE: f64 = 0.1;

/// Among few columns many copies fall short of that. So once there are clearly some, a looser cosine, which this many
/// unrelated rows pass, measures what they share.
const LOOSELY_BY_CHANCE: f64 = 3.0;

/// Some rows, the probes, are set beside all others. They are as many as this many products pay for, and at least so many.
const PRODUCTS: usize = 2_000_000_000;
const FEWEST_PROBES: usize = 256;

/// So many rows are set beside each other to see how alike unrelated ones are.
const SAMPLE: usize = 200;

/// A thread takes so many probes at a time, and sets so many rows beside them.
const BLOCK: usize = 128;
const TILE: usize = 256;

/// A made-up table is drawn so many rows at a time.
const MADE_UP: usize = 16_384;

/// Look-alikes count if they widen the noise by this share of its variance, and by this many standard errors.
const HARMFUL: f64 = 0.04;
const ERRORS: f64 = 4.0;

/// If less than this share of the rows can be judged by, the columns are too few or too coarse.
const LEAST_JUDGED: f64 = 0.2;

/// A row names at most so many of its look-alikes.
const MOST_NAMED: usize = 10;

/// In a table too long to set every row beside every other, each meets so many neighbours in each of so many orders.
const NEIGHBOURS: usize = 10;
const ORDERS: u64 = 2;

/// These are, for each row, up to ten others that are near copies of it. There may be no lists at all.
pub type LookAlikes = Vec<Vec<u32>>;

/// These are one probe's look-alikes.
#[derive(Clone, Default)]
struct Matches {
    /// This is the sum of their K with it.
    shared: f64,
    /// This is the same under the looser cosine.
    loosely_shared: f64,
    /// These are the first of them.
    rows: Vec<u32>,
}

/// A search for look-alikes has been made.
pub(super) struct Search<'a> {
    residuals: &'a Residuals,
    relations: Relations<'a>,
    probes: Vec<usize>,
    /// Rows are look-alikes if their cosine is larger than this in size.
    threshold: f32,
    loose_threshold: f32,
    found: Vec<Matches>,
}

impl<'a> Search<'a> {
    /// Looks among the rows that have none of the `relations`.
    pub fn new(residuals: &'a Residuals, relations: Relations<'a>) -> Self {
        let count = residuals.count();
        let probes = spread(count, FEWEST_PROBES.max(PRODUCTS / count / residuals.rows.nrows()));
        let mut found = vec![Matches::default(); probes.len()];
        let dimensions = dimensions(residuals);
        let [threshold, loose_threshold] =
            [BY_CHANCE, LOOSELY_BY_CHANCE].map(|rows| cosine_passed_by(rows / count as f64, dimensions));
        let search = Self { residuals, relations, probes, threshold, loose_threshold, found: Vec::new() };
        search.set_beside(residuals, 0, &mut found);
        Self { found, ..search }
    }

    /// Adds to what each probe has `found` its look-alikes among some `others`, which are the rows from `first` on.
    fn set_beside(&self, others: &Residuals, first: usize, found: &mut [Matches]) {
        let reciprocals: Vec<f32> =
            (0..others.count()).map(|row| reciprocal_length(others.row(row))).collect();
        let block = |(probes, found): (&[usize], &mut [Matches])| {
            let mut directions = Mat::zeros(others.rows.nrows(), probes.len());
            for (at, row) in probes.iter().map(|&probe| self.residuals.row(probe)).enumerate() {
                let scale = reciprocal_length(row);
                directions.col_as_slice_mut(at).iter_mut().zip(row).for_each(|(out, x)| *out = x * scale);
            }
            let mut tile = Mat::zeros(TILE, probes.len());
            for start in (0..others.count()).step_by(TILE) {
                let height = TILE.min(others.count() - start);
                multiply(
                    tile.subrows_mut(0, height),
                    others.rows.subcols(start, height).transpose(),
                    directions.as_ref(),
                );
                let reciprocals = &reciprocals[start..start + height];
                for (at, (&probe, found)) in probes.iter().zip(&mut *found).enumerate() {
                    each_beyond(tile.col_as_slice(at), reciprocals, self.loose_threshold, &mut |place| {
                        let row = first + start + place;
                        if self.relations.hold(probe, row) {
                            return;
                        }
                        let shared = others.shared(self.residuals.row(probe), others.row(start + place));
                        found.loosely_shared += shared;
                        if (tile[(place, at)] * reciprocals[place]).abs() > self.threshold {
                            found.shared += shared;
                            found.rows.extend((found.rows.len() < MOST_NAMED).then_some(row as u32));
                        }
                    });
                }
            }
        };
        parallel::for_each(self.probes.chunks(BLOCK).zip(found.chunks_mut(BLOCK)), block);
    }

    /// Gives what the rows share with their look-alikes beyond chance, over their `own` K. It is 0 unless that is clear.
    /// The `copula` is fitted only if it is needed.
    pub fn excess(&self, own: &[f64], copula: impl FnOnce() -> Copula<'a>) -> f64 {
        let of_all = |term: &dyn Fn(usize) -> f64| (0..self.probes.len()).map(term).sum::<f64>();
        let whole = of_all(&|at| own[self.probes[at]]);
        if of_all(&|at| self.found[at].shared)
            < (HARMFUL + BY_CHANCE * f64::from(self.threshold).powi(2)) * whole
        {
            return 0.0;
        }
        let copula = copula();
        let count = self.residuals.count();
        let mut rng = Generator::seed_from_u64(1);
        let [first, second] = [(); 2].map(|()| {
            let mut found = vec![Matches::default(); self.probes.len()];
            for start in (0..count).step_by(MADE_UP) {
                self.set_beside(&copula.draw(start..count.min(start + MADE_UP), &mut rng), start, &mut found);
            }
            found
        });
        let of_judged = |term: &dyn Fn(usize) -> f64| {
            of_all(&|at| if first[at].rows.is_empty() { term(at) } else { 0.0 })
        };
        let judged = of_judged(&|at| own[self.probes[at]]);
        let chance = of_judged(&|at| second[at].shared);
        let excess = of_judged(&|at| self.found[at].shared) - chance;
        // A pair of look-alikes counts from both ends. The copula is only a model, so the excess must also match its chance.
        let error = (3.0 * of_judged(&|at| second[at].shared.powi(2))).sqrt();
        let is_clear =
            excess > (HARMFUL * judged).max(ERRORS * error).max(chance) && judged > LEAST_JUDGED * whole;
        let loose_excess = of_judged(&|at| self.found[at].loosely_shared - second[at].loosely_shared);
        if is_clear { excess.max(loose_excess) / judged } else { 0.0 }
    }

    /// Names each row's look-alikes.
    pub fn look_alikes(self) -> LookAlikes {
        let count = self.residuals.count();
        let mut lists = vec![Vec::new(); count];
        let mut name = |row: usize, other: usize| {
            let list: &mut Vec<u32> = &mut lists[row];
            list.extend((list.len() < MOST_NAMED && !list.contains(&(other as u32))).then_some(other as u32));
        };
        for (&probe, found) in self.probes.iter().zip(&self.found) {
            found.rows.iter().for_each(|&other| name(probe, other as usize));
        }
        let orders = if self.probes.len() < count { 0..ORDERS } else { 0..0 };
        for [one, other] in parallel::map(orders, |seed| self.neighbours_alike(seed)).into_iter().flatten() {
            name(one as usize, other as usize);
            name(other as usize, one as usize);
        }
        lists.iter_mut().for_each(|list| list.sort_unstable());
        lists
    }

    /// Gives the look-alikes that come close together when the rows are sorted by the sides of random planes that they lie on.
    fn neighbours_alike(&self, seed: u64) -> Vec<[u32; 2]> {
        let Residuals { rows, .. } = self.residuals;
        let planes = normals(32, rows.nrows(), &mut Generator::seed_from_u64(seed));
        let planes = Mat::from_fn(32, rows.nrows(), |plane, j| planes[(plane, j)] as f32);
        let mut sides = Mat::zeros(32, TILE);
        let mut order: Vec<u64> = Vec::with_capacity(rows.ncols());
        for start in (0..rows.ncols()).step_by(TILE) {
            let width = TILE.min(rows.ncols() - start);
            multiply(sides.subcols_mut(0, width), planes.as_ref(), rows.subcols(start, width));
            let code = |at: usize| {
                sides.col_as_slice(at).iter().fold(0, |code, &side| code << 1 | u64::from(side > 0.0))
            };
            order.extend((0..width).map(|at| code(at) << 32 | (start + at) as u64));
        }
        order.sort_unstable();
        let mut pairs = Vec::new();
        for (at, &code) in order.iter().enumerate() {
            let row = code as u32 as usize;
            let scale = reciprocal_length(self.residuals.row(row));
            for other in order[at + 1..].iter().take(NEIGHBOURS).map(|&code| code as u32 as usize) {
                let values = self.residuals.row(other);
                let cosine = dot(self.residuals.row(row), values) * scale * reciprocal_length(values);
                if cosine > self.threshold && !self.relations.hold(row, other) {
                    pairs.push([row as u32, other as u32]);
                }
            }
        }
        pairs
    }
}

/// Calls `found` with the place of each of the `products` that passes the `threshold` in size, once it is multiplied by its
/// place's factor.
fn each_beyond(products: &[f32], factors: &[f32], threshold: f32, found: &mut dyn FnMut(usize)) {
    let is_beyond = |(product, factor): (&f32, &f32)| (product * factor).abs() > threshold;
    if vectorised!(|| products.iter().zip(factors).fold(false, |any, cell| any | is_beyond(cell))) {
        for (start, factors) in (0..).step_by(LANES).zip(factors.chunks(LANES)) {
            let run = products[start..].iter().zip(factors);
            (start..).zip(run).filter(|own| is_beyond(own.1)).for_each(|own| found(own.0));
        }
    }
}

fn dot(one: &[f32], other: &[f32]) -> f32 {
    let mut lanes = [0.0; 8];
    for (x, y) in one.as_chunks::<8>().0.iter().zip(other.as_chunks::<8>().0) {
        (0..8).for_each(|lane| lanes[lane] += x[lane] * y[lane]);
    }
    lanes.iter().sum()
}

fn reciprocal_length(row: &[f32]) -> f32 {
    Some(dot(row, row).sqrt().recip()).filter(|x| x.is_finite()).unwrap_or(0.0)
}

/// Gives the number of dimensions in which random directions would have cosines of the same median size as the rows'.
fn dimensions(residuals: &Residuals) -> f64 {
    let sample: Vec<&[f32]> =
        spread(residuals.count(), SAMPLE).into_iter().map(|row| residuals.row(row)).collect();
    let scales: Vec<f32> = sample.iter().map(|row| reciprocal_length(row)).collect();
    let pairs = (0..sample.len()).flat_map(|s| (0..s).map(move |t| (s, t)));
    let sizes = pairs.map(|(s, t)| f64::from(dot(sample[s], sample[t]) * scales[s] * scales[t]).abs());
    1.3 + (0.6745 / median(sizes.filter(|&size| size > 0.0).collect())).powi(2)
}

/// Gives the cosine that this `share` of random directions pass in size. In p `dimensions`, the share that pass t is about
/// (1 − t²)^((p − 1)/2) / (t·√(πp/2)).
fn cosine_passed_by(share: f64, dimensions: f64) -> f32 {
    let tail = |t: f64| (1.0 - t * t).powf(0.5 * (dimensions - 1.0)) / (t * (0.5 * PI * dimensions).sqrt());
    let [mut low, mut high] = [0.0, 1.0];
    for _ in 0..30 {
        let middle = 0.5 * (low + high);
        *(if tail(middle) < share { &mut high } else { &mut low }) = middle;
    }
    // Exact copies must pass it in single precision.
    high.min(0.99999) as f32
}
