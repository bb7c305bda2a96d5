//! What a run finds of the latent table: the hidden causes, and the variances that are left beside them.
//!
//! Turning the causes among themselves changes nothing in the model, so each draw is turned to match the
//! others before it is added to them.

use faer::{Mat, MatRef};
use pfgraph_linalg::eigen;
use serde::{Deserialize, Serialize};

use super::Window;
use crate::{
    Completion, Data,
    linalg::{add_scaled, dot, gram, product},
};

/// These are posterior means of the hidden causes, the one that explains most first.
///
/// Only the space that the causes span is identified, so one of these may blend several real ones. Each has
/// the sign that makes its loadings add up to more than zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Causes {
    /// For each cause, this has its value in each row. Before the data are seen it is standard normal.
    pub scores: Vec<Vec<f64>>,
    /// For each cause, this has its correlation with each variable, given the covariates.
    pub loadings: Vec<Vec<f64>>,
}

impl Causes {
    /// Gives, for each cause, the share of a variable's variance that it explains, on average.
    pub fn shares(&self) -> Vec<f64> {
        self.loadings.iter().map(|loadings| dot(loadings, loadings) / loadings.len() as f64).collect()
    }
}

/// These are sums over some neighbouring draws of one chain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sums {
    /// The first draw is of this sweep.
    first: usize,
    draws: usize,
    /// These are the sums of each S_jj/n.
    variances: Vec<f64>,
    /// These are the sums of Wᵀ and then F, one under the other, column by column.
    effects: Vec<f64>,
    /// These are the sums of each person's lags. A network that has them has none of the others.
    lags: Vec<f64>,
}

/// Restates a draw's scores and loadings so that the scores have unit variance over so many rows, and no correlation. The data fix only
/// their product, and unless the rows far outnumber the variables the loadings are drawn too large and the scores too small.
fn standardised((scores, loadings): (MatRef<f64>, MatRef<f64>), count: usize) -> (Mat<f64>, Mat<f64>) {
    let hidden = scores.ncols();
    let decomposition = (hidden > 0).then(|| eigen(gram(scores).as_ref())).flatten();
    let Some((sizes, axes)) = decomposition.filter(|both| both.0[0] > 0.0) else {
        return (scores.to_owned(), loadings.to_owned());
    };
    let scaled = |power: f64| {
        Mat::from_fn(hidden, hidden, |k, h| axes[(k, h)] * (sizes[h] / count as f64).powf(power))
    };
    (product(scores, scaled(-0.5).as_ref()), product(scaled(0.5).transpose(), loadings))
}

impl Sums {
    /// Gives the sums of one draw.
    pub fn new(completion: &Completion, sweep: usize) -> Self {
        let data = completion.data;
        let statistic = completion.statistic();
        let (scores, loadings) = standardised(completion.common().causes(), completion.count());
        let mut effects = Vec::with_capacity(data.hidden * (loadings.ncols() + scores.nrows()));
        for h in 0..data.hidden {
            let start = effects.len();
            effects.extend(loadings.row(h).iter());
            // What a cause adds to every part of a block alike belongs to its offset.
            for offset in &data.offsets {
                let parts = || effects[start..].iter().zip(offset).filter(|part| *part.1 > 0.0);
                let level = parts().map(|(w, u)| w / u).sum::<f64>() / parts().count() as f64;
                add_scaled(&mut effects[start..], -level, offset);
            }
            effects.extend((0..scores.nrows()).map(|row| scores[(row, h)] / data.root(row)));
        }
        let variances =
            (0..data.variables()).map(|j| statistic.square(j) / completion.count() as f64).collect();
        Self { first: sweep, draws: 1, variances, effects, lags: Vec::new() }
    }

    /// Gives the same for causes that are principal components, with orthonormal `scores`. They leave the `variances`.
    pub fn of_components(data: &Data, scores: &Mat<f64>, loadings: &Mat<f64>, variances: &[f64]) -> Self {
        let length = (data.degrees_of_freedom() as f64).sqrt();
        let mut effects = Vec::new();
        for h in 0..data.hidden {
            effects.extend(loadings.row(h).iter().map(|loading| loading / length));
            effects.extend((0..data.values.nrows()).map(|row| length * scores[(row, h)] / data.root(row)));
        }
        Self { first: 0, draws: 1, variances: variances.to_vec(), effects, lags: Vec::new() }
    }

    /// Gives the same of the persons' lags in a diary.
    pub fn of_lags(lags: Vec<f64>, sweep: usize) -> Self {
        Self { first: sweep, draws: 1, variances: Vec::new(), effects: Vec::new(), lags }
    }

    /// Gives the means of the persons' lags, if the sums have any.
    pub fn mean_lags<'a>(mut all: impl Iterator<Item = &'a Self>) -> Option<Vec<f32>> {
        let mut total = all.next().filter(|sums| !sums.lags.is_empty())?.clone();
        all.for_each(|sums| total.absorb(sums, 0));
        Some(total.lags.iter().map(|sum| (sum / total.draws as f64) as f32).collect())
    }

    /// Says whether they can be of a network that has this sample, or none.
    pub fn fits(&self, data: Option<&Data>) -> bool {
        let lengths =
            |data: &Data| [data.variables(), data.hidden * (data.variables() + data.values.nrows())];
        [self.variances.len(), self.effects.len()] == data.map_or([0; 2], lengths)
    }

    fn matrix(&self, hidden: usize) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.effects, self.effects.len() / hidden, hidden)
    }

    /// Adds `other`, under the rotation that brings its loadings closest to these.
    fn absorb(&mut self, other: &Self, hidden: usize) {
        self.draws += other.draws;
        add_scaled(&mut self.variances, 1.0, &other.variances);
        add_scaled(&mut self.lags, 1.0, &other.lags);
        if hidden == 0 {
            return;
        }
        let [own, others] = [&*self, other].map(|sums| sums.matrix(hidden).subrows(0, sums.variances.len()));
        let overlap = product(others.transpose(), own);
        let rotation =
            eigen(gram(overlap.as_ref()).as_ref()).map_or(Mat::identity(hidden, hidden), |(sizes, axes)| {
                let floor = (1e-14 * sizes[hidden - 1]).max(f64::MIN_POSITIVE);
                let scaled = Mat::from_fn(hidden, hidden, |k, h| axes[(k, h)] / sizes[h].max(floor).sqrt());
                product(overlap.as_ref(), product(scaled.as_ref(), axes.transpose()).as_ref())
            });
        let turned = product(other.matrix(hidden), rotation.as_ref());
        for (h, column) in self.effects.chunks_mut(turned.nrows()).enumerate() {
            add_scaled(column, 1.0, turned.col_as_slice(h));
        }
    }

    /// Adds these to a chain's list, which has one item for each stretch after the burn-in. A longer burn-in
    /// drops whole items.
    pub fn join(self, list: &mut Vec<Self>, window: Window, hidden: usize) {
        list.push(self);
        list.retain(|sums| sums.first > window.burn_in);
        list.dedup_by(|later, earlier| {
            let together = later.first / window.stretch == earlier.first / window.stretch;
            if together {
                earlier.absorb(later, hidden);
            }
            together
        });
    }

    /// Gives the means of all the sums: each variable's variance beside the common effects, and the causes if any.
    pub fn means<'a>(
        mut all: impl Iterator<Item = &'a Self>,
        hidden: usize,
    ) -> Option<(Vec<f64>, Option<Causes>)> {
        let mut total = all.next()?.clone();
        all.for_each(|sums| total.absorb(sums, hidden));
        total.variances.iter_mut().chain(&mut total.effects).for_each(|sum| *sum /= total.draws as f64);
        let causes = (hidden > 0).then(|| total.causes(hidden));
        Some((total.variances, causes))
    }

    /// Gives the causes, once the sums have become means.
    fn causes(&self, hidden: usize) -> Causes {
        let (loadings, scores) = self.matrix(hidden).split_at_row(self.variances.len());
        let deviation = |j: usize| (self.variances[j] + loadings.row(j).squared_norm_l2()).sqrt();
        let correlations = Mat::from_fn(loadings.nrows(), hidden, |j, h| loadings[(j, h)] / deviation(j));
        let axes =
            eigen(gram(correlations.as_ref()).as_ref()).map_or(Mat::identity(hidden, hidden), |both| both.1);
        let [loadings, scores] = [correlations.as_ref(), scores].map(|matrix| product(matrix, axes.as_ref()));
        let columns = |matrix: &Mat<f64>| {
            let signed = |h: usize| {
                let sign = loadings.col(h).sum().signum();
                matrix.col(h).iter().map(|x| sign * x).collect()
            };
            (0..hidden).rev().map(signed).collect()
        };
        Causes { scores: columns(&scores), loadings: columns(&loadings) }
    }
}
