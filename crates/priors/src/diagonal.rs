//! Priors on the diagonal Δ, and the updates that kernels make through them.

use pfgraph_distributions::{Concentration, Urn};
use rand::distr::Distribution;
use serde::{Deserialize, Serialize};

use crate::{
    Generator, ParameterError,
    categorical::{choose, choose_offer},
    gamma, slice_step,
};

/// The base measure of the Dirichlet process is cut off below this. Ga(0.1, 0.1) puts 8% of its
/// mass under 1e-10, where I + ΛᵀΔ⁻¹Λ cannot be factored, while on standardised data ω_jj is about
/// 1 or more and cannot tell such values apart.
const FLOOR: f64 = 1e-4;

/// Fresh clusters offered to each variable (m in algorithm 8 of Neal 2000).
const FRESH_CLUSTERS: usize = 3;

/// The cut-off must leave this share of the base measure, since draws from it are by rejection.
const LEAST_KEPT: f64 = 0.01;

/// A prior on the residual precisions δ₁, …, δ_d.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Parameters", into = "Parameters")]
pub struct DiagonalPrior(Parameters);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Parameters {
    shape: f64,
    rate: f64,
    /// The shape and rate of the concentration's prior, for a Dirichlet process.
    concentration: Option<(f64, f64)>,
}

impl TryFrom<Parameters> for DiagonalPrior {
    type Error = ParameterError;

    fn try_from(parameters: Parameters) -> Result<Self, ParameterError> {
        let shape = ParameterError::positive("the diagonal's shape", parameters.shape)?;
        let rate = ParameterError::positive("the diagonal's rate", parameters.rate)?;
        if let Some(prior) = parameters.concentration {
            Concentration::new(prior.0, prior.1)?;
            let kept = 1.0 - special::Gamma::inc_gamma(rate * FLOOR, shape);
            ParameterError::positive("the base measure's mass above 1e-4, less 1%,", kept - LEAST_KEPT)?;
        }
        Ok(Self(parameters))
    }
}

impl From<DiagonalPrior> for Parameters {
    fn from(prior: DiagonalPrior) -> Self {
        prior.0
    }
}

impl DiagonalPrior {
    /// Independent exponentials with rate 2: the default under a spike.
    pub const EXPONENTIAL: Self = Self(Parameters { shape: 1.0, rate: 2.0, concentration: None });

    /// The paper's: a Dirichlet process over Ga(0.1, 0.1), with concentration Ga(0.1, 0.1).
    pub const PAPER: Self = Self(Parameters { shape: 0.1, rate: 0.1, concentration: Some((0.1, 0.1)) });

    /// Independent Ga(`shape`, `rate`).
    ///
    /// # Errors
    /// Unless both parameters are positive and finite.
    pub fn independent(shape: f64, rate: f64) -> Result<Self, ParameterError> {
        Parameters { shape, rate, concentration: None }.try_into()
    }

    /// A Dirichlet process over Ga(`shape`, `rate`) cut off below 1e-4, whose concentration has a
    /// gamma prior with the given shape and rate.
    ///
    /// # Errors
    /// Unless all four parameters are positive and finite, and over 1% of the base measure lies above
    /// the cut.
    pub fn dirichlet_process(
        shape: f64,
        rate: f64,
        concentration: (f64, f64),
    ) -> Result<Self, ParameterError> {
        Parameters { shape, rate, concentration: Some(concentration) }.try_into()
    }

    /// Whether variables can share a value.
    pub fn is_clustered(&self) -> bool {
        self.0.concentration.is_some()
    }

    /// The log of the ratio of (base) densities at `new` and at `old`; −∞ if `new` is out of range.
    #[inline]
    pub fn ln_ratio(&self, new: f64, old: f64) -> f64 {
        if new > self.floor() {
            let power = if self.0.shape == 1.0 { 0.0 } else { (self.0.shape - 1.0) * (new / old).ln() };
            power - self.0.rate * (new - old)
        } else {
            f64::NEG_INFINITY
        }
    }

    /// The state in which every δ is `value`, or the nearest value the prior allows.
    pub fn start(&self, variables: usize, value: f64) -> Diagonal {
        let value = value.max(2.0 * FLOOR);
        let (labels, clusters) = if self.is_clustered() {
            (vec![0; variables], vec![Cluster { size: variables, value }])
        } else {
            ((0..variables).collect(), vec![Cluster { size: 1, value }; variables])
        };
        Diagonal { prior: *self, labels, clusters, concentration: 1.0 }
    }

    /// A state drawn from the prior.
    pub fn draw(&self, variables: usize, rng: &mut Generator) -> Diagonal {
        let mut state = self.start(variables, 1.0);
        if let Some(prior) = self.concentration() {
            state.concentration = prior.sample(rng);
            state.labels = state.urn().sample(rng);
            state.clusters = vec![Cluster { size: 0, value: 1.0 }; variables];
            state.labels.iter().for_each(|&label| state.clusters[label].size += 1);
            state.clusters.retain(|cluster| cluster.size > 0);
        }
        state.clusters.iter_mut().for_each(|cluster| cluster.value = self.draw_value(rng));
        state
    }

    #[inline]
    fn floor(&self) -> f64 {
        if self.is_clustered() { FLOOR } else { 0.0 }
    }

    fn concentration(&self) -> Option<Concentration> {
        self.0.concentration.and_then(|(shape, rate)| Concentration::new(shape, rate).ok())
    }

    fn draw_value(&self, rng: &mut Generator) -> f64 {
        loop {
            let value = gamma(self.0.shape, self.0.rate, rng);
            if value > self.floor() {
                return value;
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Cluster {
    size: usize,
    value: f64,
}

/// The values of Δ under a [`DiagonalPrior`]. Under an independent prior each variable is a cluster
/// of its own.
///
/// # Panics
/// Methods that take a variable, or a number for each, panic beyond the last of the
/// [`variables`](Self::variables). [`check_size`](Self::check_size) gives that as an error first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Diagonal {
    prior: DiagonalPrior,
    labels: Vec<usize>,
    /// Clusters that have emptied stay, with size 0, until their slot is reused.
    clusters: Vec<Cluster>,
    concentration: f64,
}

/// The fields of a [`Diagonal`], as they were read.
#[derive(Deserialize)]
#[serde(rename = "Diagonal")]
struct Unchecked {
    prior: DiagonalPrior,
    labels: Vec<usize>,
    clusters: Vec<Cluster>,
    concentration: f64,
}

impl TryFrom<Unchecked> for Diagonal {
    type Error = &'static str;

    fn try_from(
        Unchecked { prior, labels, clusters, concentration }: Unchecked,
    ) -> Result<Self, Self::Error> {
        let mut sizes = vec![0; clusters.len()];
        let labelled = labels.iter().all(|&label| sizes.get_mut(label).map(|size| *size += 1).is_some());
        let valid = labelled
            && clusters.iter().map(|cluster| cluster.size).eq(sizes)
            && concentration > 0.0
            && concentration.is_finite();
        valid
            .then_some(Self { prior, labels, clusters, concentration })
            .ok_or("the stored diagonal is inconsistent")
    }
}

impl Diagonal {
    /// The number of variables, d.
    pub fn variables(&self) -> usize {
        self.labels.len()
    }

    /// Whether it has a δ for each of this many variables.
    ///
    /// # Errors
    /// If it was made for another number.
    pub fn check_size(&self, variables: usize) -> Result<(), ParameterError> {
        ParameterError::same_size("the number of variables", variables, self.variables()).map(drop)
    }

    /// The prior these values follow.
    pub fn prior(&self) -> DiagonalPrior {
        self.prior
    }

    /// δ of one variable.
    #[inline]
    pub fn get(&self, variable: usize) -> f64 {
        self.clusters[self.labels[variable]].value
    }

    /// Sets δ for a variable and the rest of its cluster.
    #[inline]
    pub fn set(&mut self, variable: usize, value: f64) {
        self.clusters[self.labels[variable]].value = value;
    }

    /// δ of every variable.
    pub fn values(&self) -> Vec<f64> {
        (0..self.labels.len()).map(|variable| self.get(variable)).collect()
    }

    /// The variables of each cluster.
    pub fn clusters(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.clusters.len()];
        self.labels.iter().enumerate().for_each(|(variable, &label)| members[label].push(variable));
        members.retain(|cluster| !cluster.is_empty());
        members
    }

    /// The concentration of a Dirichlet process; `None` under an independent prior.
    pub fn concentration(&self) -> Option<f64> {
        self.prior.is_clustered().then_some(self.concentration)
    }

    /// Updates one variable's δ under the given log-likelihood: by a slice step if the prior is
    /// independent, and otherwise by choosing its cluster (algorithm 8 of Neal 2000).
    pub fn update_one(&mut self, variable: usize, ln_likelihood: impl Fn(f64) -> f64, rng: &mut Generator) {
        let old = self.get(variable);
        if !self.prior.is_clustered() {
            let ln_density = |t: f64| t + self.prior.ln_ratio(t.exp(), old) + ln_likelihood(t.exp());
            let value = slice_step(old.ln(), 4.0, ln_density, rng).exp();
            return self.set(variable, value);
        }
        let label = self.labels[variable];
        self.clusters[label].size -= 1;
        let alone = self.clusters[label].size == 0;
        let fresh: [f64; FRESH_CLUSTERS] =
            std::array::from_fn(|i| if alone && i == 0 { old } else { self.prior.draw_value(rng) });
        let share = self.concentration / FRESH_CLUSTERS as f64;
        let options =
            self.clusters.iter().map(|c| (c.size as f64, c.value)).chain(fresh.map(|value| (share, value)));
        let mut weights: Vec<f64> = options.map(|(mass, value)| mass.ln() + ln_likelihood(value)).collect();
        let choice = choose(&mut weights, rng);
        let fresh_value = choice.checked_sub(self.clusters.len()).map(|i| fresh[i]);
        self.join(variable, choice, fresh_value.unwrap_or(old));
    }

    /// Updates all of Δ given that variable j has `count` observations from N(0, 1/δ_j) whose squares
    /// add up to `sums_of_squares[j]`. Labels are drawn with the cluster values integrated out.
    pub fn update_conjugate(&mut self, count: usize, sums_of_squares: &[f64], rng: &mut Generator) {
        let Parameters { shape, rate, .. } = self.prior.0;
        let half = 0.5 * count as f64;
        let mut totals = vec![0.0; self.clusters.len()];
        self.labels.iter().zip(sums_of_squares).for_each(|(&label, sum)| totals[label] += 0.5 * sum);
        if self.prior.is_clustered() {
            // A cluster offers a newcomer with half-sum s the weight exp(constant − power · log(rate + s)).
            let offer = |mass: f64, size: usize, total: f64| {
                let ln_gamma = |x: f64| special::Gamma::ln_gamma(x).0;
                let (shape, rate) = (shape + half * size as f64, rate + total.max(0.0));
                [mass.ln() + shape * rate.ln() + ln_gamma(shape + half) - ln_gamma(shape), shape + half, rate]
            };
            let offer_of = |cluster: &Cluster, total| offer(cluster.size as f64, cluster.size, total);
            let fresh = offer(self.concentration, 0, 0.0);
            let mut offers: Vec<_> =
                self.clusters.iter().zip(&totals).map(|(c, &total)| offer_of(c, total)).collect();
            let mut weights = Vec::new();
            for (variable, sum) in sums_of_squares.iter().map(|sum| 0.5 * sum).enumerate() {
                let old = self.labels[variable];
                let with_variable = (offers[old], totals[old]);
                self.clusters[old].size -= 1;
                totals[old] -= sum;
                offers[old] = offer_of(&self.clusters[old], totals[old]);
                // The first offer past the clusters is a new one's. Offers of no weight fill the last vector.
                offers.push(fresh);
                offers.resize(offers.len().next_multiple_of(8), [f64::NEG_INFINITY, 0.0, 1.0]);
                let new = self.join(variable, choose_offer(&offers, sum, &mut weights, rng), 1.0);
                totals.resize(self.clusters.len(), 0.0);
                offers.truncate(self.clusters.len());
                if new == old {
                    (offers[old], totals[old]) = with_variable;
                } else {
                    totals[new] += sum;
                    offers[new] = offer_of(&self.clusters[new], totals[new]);
                }
            }
        }
        let floor = self.prior.floor();
        for (cluster, total) in self.clusters.iter_mut().zip(totals).filter(|(cluster, _)| cluster.size > 0) {
            cluster.value = gamma(shape + half * cluster.size as f64, rate + total, rng).max(floor);
        }
    }

    /// Updates the concentration given the clusters. Does nothing under an independent prior.
    pub fn update_concentration(&mut self, rng: &mut Generator) {
        if let Some(prior) = self.prior.concentration() {
            let occupied = self.clusters.iter().filter(|cluster| cluster.size > 0).count();
            self.concentration = prior.update(self.urn(), occupied, rng);
        }
    }

    fn urn(&self) -> Urn {
        Urn::new(self.concentration, self.labels.len()).expect("concentrations are drawn positive and finite")
    }

    /// Puts a variable that has left its cluster into cluster `choice`, or, if there is no such
    /// cluster, into a new one with `fresh_value`. Returns its label.
    fn join(&mut self, variable: usize, choice: usize, fresh_value: f64) -> usize {
        let mut label = choice;
        if choice >= self.clusters.len() {
            label = self.clusters.iter().position(|cluster| cluster.size == 0).unwrap_or(self.clusters.len());
            let empty = Cluster { size: 0, value: fresh_value };
            self.clusters.resize(self.clusters.len().max(label + 1), empty);
            self.clusters[label] = empty;
        }
        self.clusters[label].size += 1;
        self.labels[variable] = label;
        label
    }
}
