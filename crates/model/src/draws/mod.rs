//! The stored draws, and summaries of them.
//!
//! Draws are kept as factors and links. Summaries over all pairs expand one draw at a time, for a band of rows
//! at a time, so d × d × draws numbers never exist together. Draws that have only links get no d × d summary at all.

mod causes;
mod contrast;
mod draw;
mod estimate;
mod groups;
mod links;
mod nodes;
mod nominal;
mod pairs;
mod part;
mod precision;
mod predictability;
mod single;
mod stability;
mod stored;
mod tally;
mod window;

use std::{ops::Range, sync::Arc};

use draw::{Scratch, TILE};
use pairs::{PairCache, Pairs};
use pfgraph_parallel as parallel;

use crate::{
    Error, Indicators, KnownPairs, Result, Standing, Symmetric, beliefs::Beliefs, linalg::vectorised,
};

pub use causes::Causes;
pub(crate) use causes::Sums;
pub use contrast::{Contrast, Spreads, Strengths, require_one_run};
pub(crate) use draw::Draw;
pub use estimate::Estimate;
pub use groups::GroupDraws;
pub use nodes::NodeSummary;
pub(crate) use stability::DENSE_DEGREE;
pub use stability::{Select, Stability};
pub(crate) use stored::StoredDraws;
pub(crate) use tally::Tally;
pub(crate) use window::Window;

/// Draws of Ω from one or more chains of equal length.
#[derive(Clone, Debug, PartialEq)]
pub struct Posterior {
    /// These are the standard deviations that the data were divided by.
    scales: Vec<f64>,
    chains: Vec<Vec<Draw>>,
    /// Each chain has its own, in order. There are none in a model without links.
    tallies: Vec<Vec<Tally>>,
    pairs: PairCache,
    /// If some variables are nominal, the draws follow from these.
    columns: Option<Arc<Columns>>,
    /// They were drawn under these, which are not stored with them.
    pub(crate) beliefs: Beliefs,
}

/// These are the draws over the columns, from which a posterior over the variables follows.
#[derive(Debug, PartialEq)]
struct Columns {
    posterior: Posterior,
    indicators: Indicators,
}

/// These are posterior means.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Means {
    /// This is the mean of Ω, in the units of the data as they were given.
    pub precision: Symmetric,
    /// This is the mean of −ω_ij/√(ω_ii ω_jj), with 1 on the diagonal.
    pub partial_correlations: Symmetric,
}

impl Posterior {
    pub(crate) fn empty(scales: Vec<f64>, chains: usize) -> Self {
        let (chains, tallies) = (vec![Vec::new(); chains], vec![Vec::new(); chains]);
        Self {
            scales,
            chains,
            tallies,
            pairs: PairCache::default(),
            columns: None,
            beliefs: Beliefs::default(),
        }
    }

    /// Adds to a chain, and lets go of what `window` no longer keeps.
    ///
    /// It copies, so that one thread allocates all that lasts. An allocator keeps a heap for each thread,
    /// and as chains change threads each heap would grow towards the size of the whole.
    pub(crate) fn extend(&mut self, chain: usize, draws: &[Draw], tallies: &[Tally], window: Window) {
        self.pairs = PairCache::default();
        let before = self.chains[chain].len();
        self.chains[chain].retain(|draw| window.keeps(draw.sweep));
        // Thinning leaves a gap beside each draw, which a slightly larger one cannot use. A copy joins them up.
        if 3 * self.chains[chain].len() < 2 * before {
            self.chains[chain] = self.chains[chain].to_vec();
        }
        self.chains[chain].extend_from_slice(draws);
        let kept = &mut self.tallies[chain];
        kept.extend_from_slice(tallies);
        kept.retain(|tally| tally.after >= window.burn_in);
        kept.dedup_by(|later, earlier| {
            let together = later.after / window.stretch == earlier.after / window.stretch;
            if together {
                earlier.absorb(later);
            }
            together
        });
    }

    /// Takes the chains of another, if they are alike in size and kind.
    pub(crate) fn append(&mut self, other: Self) -> bool {
        let shape = |own: &Self| (own.variables(), own.chains[0].len(), own.has_links(), own.is_pseudo());
        let alike = shape(self) == shape(&other);
        if alike {
            self.pairs = PairCache::default();
            self.chains.extend(other.chains);
            self.tallies.extend(other.tallies);
        }
        alike
    }

    /// Restates the draws for data that had these variances and not 1, as a latent table has. Ω in the units of the
    /// data stays as it is.
    pub(crate) fn standardise(&mut self, variances: &[f64]) {
        self.scales.iter_mut().zip(variances).for_each(|(scale, variance)| *scale *= variance.sqrt());
        for draw in self.chains.iter_mut().flatten() {
            draw.diagonal.iter_mut().zip(variances).for_each(|(omega, &variance)| *omega *= variance as f32);
        }
    }

    /// Says whether each chain has this many draws that `window` keeps.
    pub(crate) fn has(&self, draws: usize, window: Window) -> bool {
        self.chains.iter().all(|chain| chain.iter().filter(|draw| window.keeps(draw.sweep)).count() == draws)
    }

    fn has_links(&self) -> bool {
        self.chains.iter().flatten().next().is_some_and(|draw| draw.links.is_in_model())
    }

    /// Says whether its draws are those of the [`pseudo`](crate::Kernel::Pseudo) kernel. Its summaries then
    /// [list](Symmetric::listed) only the pairs that are an edge in some draw.
    pub fn is_pseudo(&self) -> bool {
        self.chains.iter().flatten().next().is_some_and(Draw::has_only_links)
    }

    fn pairs(&self) -> &Pairs {
        parallel::once(&self.pairs.0, || match self.is_pseudo() {
            true => Pairs::linked(self.variables(), &self.all_draws()),
            false => Pairs::All(self.variables()),
        })
    }

    /// Gives the number of variables, d.
    pub fn variables(&self) -> usize {
        self.scales.len()
    }

    /// Gives the pairs that were [known](crate::Settings::known) when it was drawn.
    pub fn known(&self) -> &KnownPairs {
        &self.beliefs.known
    }

    /// Gives the [prior probability of an edge](crate::Settings::edge_prior), if it was fixed.
    pub fn edge_prior(&self) -> Option<f64> {
        self.beliefs.edge_prior
    }

    /// Tells it those two again. Its form in serde has only the draws.
    ///
    /// # Errors
    /// It fails if a pair names a variable that there is not.
    pub fn drawn_under(mut self, known: KnownPairs, edge_prior: Option<f64>) -> Result<Self> {
        known.check_width(self.variables())?;
        self.beliefs = Beliefs { known, edge_prior, ..self.beliefs };
        Ok(self)
    }

    /// Gives each pair that is known to be present this one of the `values`, which are one for each of the pairs.
    fn set_present<T: Copy>(&self, values: &mut [T], value: T) {
        let mut find = self.pairs().finder();
        let positions = self.known().pairs_with(Standing::Present).map(|(i, k)| Symmetric::position(i, k));
        positions.filter_map(&mut find).for_each(|at| values[at] = value);
    }

    /// Gives the number of chains.
    pub fn chains(&self) -> usize {
        self.chains.len()
    }

    /// Gives the number of draws, over all chains.
    pub fn draws(&self) -> usize {
        self.chains.iter().map(Vec::len).sum()
    }

    /// Gives the memory that the draws take.
    pub(crate) fn bytes(&self) -> usize {
        let draws = self.chains.iter().flatten().map(Draw::bytes);
        draws.chain(self.tallies.iter().flatten().map(Tally::bytes)).sum()
    }

    fn all_draws(&self) -> Vec<&Draw> {
        self.chains.iter().flatten().collect()
    }

    /// Gives each chain's log-likelihoods of the standardised data, without the constant.
    pub fn log_likelihood_trace(&self) -> Vec<Vec<f64>> {
        self.chains.iter().map(|chain| chain.iter().map(|draw| draw.ln_likelihood).collect()).collect()
    }

    /// Gives the standard deviation of the persons' lags about these, if it is of a diary's lags. Their draws have that in
    /// the place of the diagonal of Ω.
    #[doc(hidden)]
    pub fn spread_of_lags(&self) -> Estimate {
        Estimate::of(self.all_draws().iter().map(|draw| f64::from(draw.diagonal[0])).collect())
    }

    /// Passes the draws of each pair's partial correlation, chain by chain, through `summarise`.
    ///
    /// # Panics
    /// It panics if a pair names a variable that there is not. [`try_map_traces`](Self::try_map_traces) does not.
    pub fn map_traces<T: Send>(
        &self,
        pairs: &[(usize, usize)],
        summarise: impl Fn(Vec<Vec<f64>>) -> T + Sync,
    ) -> Vec<T> {
        // A batch of pairs shares each pass over the draws, which do not fit in the cache.
        let batch = |pairs: &[(usize, usize)]| {
            let mut traces = vec![vec![Vec::with_capacity(self.chains[0].len()); self.chains()]; pairs.len()];
            for (c, chain) in self.chains.iter().enumerate() {
                for draw in chain {
                    for (trace, &(i, j)) in traces.iter_mut().zip(pairs) {
                        trace[c].push(if i == j { 1.0 } else { f64::from(draw.partial_correlation(i, j)) });
                    }
                }
            }
            traces.into_iter().map(&summarise).collect::<Vec<T>>()
        };
        parallel::map(pairs.chunks(32), batch).into_iter().flatten().collect()
    }

    /// Gives the partial correlation of each given pair, with its interval.
    ///
    /// # Panics
    /// It panics if a pair names a variable that there is not. [`try_estimates`](Self::try_estimates) does not.
    pub fn estimates(&self, pairs: &[(usize, usize)]) -> Vec<Estimate> {
        self.map_traces(pairs, |trace| Estimate::of(trace.concat()))
    }

    /// Works as [`map_traces`](Self::map_traces) does, for pairs that may be out of range.
    ///
    /// # Errors
    /// It fails if a pair names a variable that there is not.
    pub fn try_map_traces<T: Send>(
        &self,
        pairs: &[(usize, usize)],
        summarise: impl Fn(Vec<Vec<f64>>) -> T + Sync,
    ) -> Result<Vec<T>> {
        match pairs.iter().map(|&(i, j)| i.max(j)).find(|&variable| variable >= self.variables()) {
            Some(variable) => Err(Error::NoSuchVariable { variable, variables: self.variables() }),
            None => Ok(self.map_traces(pairs, summarise)),
        }
    }

    /// Works as [`estimates`](Self::estimates) does, for pairs that may be out of range.
    ///
    /// # Errors
    /// It fails if a pair names a variable that there is not.
    pub fn try_estimates(&self, pairs: &[(usize, usize)]) -> Result<Vec<Estimate>> {
        self.try_map_traces(pairs, |trace| Estimate::of(trace.concat()))
    }

    /// Gives bands of rows that threads take in turn. Dense draws need bands that keep a tile's shape, and
    /// with it the rounding, fixed. Sparse draws sum in the same order in any band.
    fn bands(&self) -> Vec<Range<usize>> {
        let variables = self.variables();
        let height = if self.chains[0][0].is_sparse() || self.is_pseudo() {
            variables.div_ceil(2 * rayon::current_num_threads())
        } else {
            TILE
        };
        (0..variables).step_by(height).map(|first| first..variables.min(first + height)).collect()
    }

    /// Folds `draws` into one `T` per pair. `add` gets a run of pairs (k, i), (k + 1, i), … with
    /// their partial correlations in a draw, and returns a count. The counts are totalled by draw.
    fn fold<T: Clone + Default + Send>(
        &self,
        draws: &[&Draw],
        add: impl Fn(&mut [T], &[f32], &Draw, [usize; 2]) -> u32 + Sync,
    ) -> (Vec<T>, Vec<u32>) {
        let pairs = self.pairs();
        let mut totals = vec![T::default(); pairs.count()];
        let bands = pairs.in_bands(&mut totals, self.bands());
        let fold_band = |(rows, totals): (Range<usize>, &mut [T])| {
            let mut scratch = Scratch::default();
            let mut counts = vec![0; draws.len()];
            let offset = pairs.among(rows.start);
            vectorised!(|| {
                for (draw, count) in draws.iter().zip(&mut counts) {
                    draw.visit(
                        rows.clone(),
                        &mut scratch,
                        #[inline(always)]
                        |i, k, run| {
                            let totals = &mut totals[pairs.index(i, k) - offset..][..run.len()];
                            *count += add(totals, run, draw, [i, k]);
                        },
                    );
                }
            });
            counts
        };
        let sum = |a: Vec<u32>, b: Vec<u32>| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let counts = parallel::map(bands, fold_band).into_iter().fold(vec![0; draws.len()], sum);
        (totals, counts)
    }

    fn shares(&self, counts: Vec<f32>) -> Symmetric {
        let draws = self.draws() as f64;
        let mut shares: Vec<f64> = counts.into_iter().map(|count| f64::from(count) / draws).collect();
        self.set_present(&mut shares, 1.0);
        self.pairs().matrix(vec![1.0; self.variables()], shares)
    }

    /// Gives Pr(|ρ| > ε) for every pair, with 1 on the diagonal and at each pair that is known to be present.
    pub fn edge_probabilities(&self, epsilon: f64) -> Symmetric {
        self.shares(self.count_edges(&self.whole(), epsilon).0)
    }

    /// Gives the [`edge_probabilities`](Self::edge_probabilities) for each ε in turn, with one pass over the
    /// draws for every 16 of them.
    pub fn edge_probabilities_on_grid(&self, grid: &[f64]) -> impl Iterator<Item = Symmetric> {
        grid.chunks(16).flat_map(move |grid| {
            let limits: [f32; 16] =
                std::array::from_fn(|g| grid.get(g).map_or(f32::INFINITY, |&epsilon| epsilon as f32));
            let least = limits.into_iter().fold(f32::INFINITY, f32::min);
            let (counts, _) = self.fold(
                &self.all_draws(),
                #[inline(always)]
                |counts: &mut [[u32; 16]], run, _, _| {
                    for (counts, rho) in counts.iter_mut().zip(run).filter(|(_, rho)| rho.abs() > least) {
                        (0..16).for_each(|g| counts[g] += u32::from(rho.abs() > limits[g]));
                    }
                    0
                },
            );
            (0..grid.len()).map(move |g| {
                self.shares(self.sharpen(&self.whole(), counts.iter().map(|counts| counts[g]), grid[g]))
            })
        })
    }

    /// Gives the means of Ω and of the partial correlations.
    pub fn means(&self) -> Means {
        let draws = self.all_draws();
        let count = self.draws() as f64;
        let (sums, _) = self.fold(
            &draws,
            #[inline(always)]
            |sums: &mut [[f64; 2]], run, draw, [i, k]| {
                for ((sum, rho), other) in sums.iter_mut().zip(run).zip(&draw.diagonal[k..]) {
                    sum[0] += f64::from(*rho);
                    sum[1] -= f64::from(rho * (draw.diagonal[i] * other).sqrt());
                }
                0
            },
        );
        let sum = |i: usize| draws.iter().map(|draw| f64::from(draw.diagonal[i])).sum();
        let diagonal = (0..self.variables()).map(sum).collect();
        let totals = self.pairs().matrix(diagonal, sums.iter().map(|sum| sum[1]).collect());
        let partial_correlations = sums.iter().map(|sum| sum[0] / count).collect();
        Means {
            precision: self
                .without_nominal(totals.map(|k, i, sum| sum / count / self.scales[i] / self.scales[k])),
            partial_correlations: self.pairs().matrix(vec![1.0; self.variables()], partial_correlations),
        }
    }
}
