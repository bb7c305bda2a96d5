//! The estimators under study.

use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Sample, Tuning};
use pfgraph_data::Transform;
use pfgraph_model::{
    Data, Kernel, Latent, Sampler, Settings, Silent, Symmetric,
    engine::{Design, Observations, Scrutiny, Worth},
};

use crate::{Dataset, Kind, kind::transformed};

/// Whatever a method fails with.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Gives a 95% interval for the partial correlation of each pair that it is asked about.
pub type Intervals = Box<dyn Fn(&[(usize, usize)]) -> Vec<(f64, f64)> + Send + Sync>;

/// An estimator. Implement it to study your own.
pub trait Method: Send + Sync {
    /// A name for tables and files. Stored results are found by it, so change it with the settings.
    fn name(&self) -> &str;

    /// `values` holds the observations one after another, each of `variables` numbers.
    ///
    /// # Errors
    /// Whatever keeps the method from an estimate. A study records it, and goes on.
    fn fit(&self, values: &[f64], variables: usize, seed: u64) -> Result<Estimate, Failure>;

    /// As [`fit`](Self::fit), for a table that is known to be of this kind. The default fits it
    /// [as any Gaussian method can](Kind::for_gaussian_methods).
    ///
    /// # Errors
    /// As there.
    fn fit_kind(&self, values: &[f64], variables: usize, seed: u64, kind: Kind) -> Result<Estimate, Failure> {
        self.fit(&kind.for_gaussian_methods(values, variables)?, variables, seed)
    }

    /// As [`fit_kind`](Self::fit_kind), for a method that can use the rows' weights and units. It must not look at the
    /// truth. The default ignores them.
    ///
    /// # Errors
    /// As there.
    fn fit_dataset(&self, dataset: &Dataset, seed: u64, kind: Kind) -> Result<Estimate, Failure> {
        self.fit_kind(&dataset.values, dataset.variables(), seed, kind)
    }
}

/// What a method makes of one table.
#[non_exhaustive]
pub struct Estimate {
    /// The estimated partial correlations.
    pub partial_correlations: Symmetric,
    /// The selected edges, as positions among the pairs.
    pub edges: Vec<usize>,
    /// How strongly each pair is believed in, for ranking. Default: the size of its estimate.
    pub scores: Option<Symmetric>,
    /// The estimated Ω, in the units of the data. Default: none.
    pub precision: Option<Symmetric>,
    /// Default: none.
    pub intervals: Option<Intervals>,
    /// Whether the method met its own test of convergence. Default: yes.
    pub converged: bool,
    /// Processor time that the study cannot see, such as another program's. Default: 0.
    pub outside_seconds: f64,
}

impl Estimate {
    /// An estimate with defaults for the other fields.
    pub fn new(partial_correlations: Symmetric, edges: Vec<usize>) -> Self {
        Self {
            partial_correlations,
            edges,
            scores: None,
            precision: None,
            intervals: None,
            converged: true,
            outside_seconds: 0.0,
        }
    }
}

/// The precision factor model, with edges selected at a false discovery rate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bayesian {
    /// The method's name.
    pub name: String,
    /// The model. Its seed is replaced by the replication's.
    pub settings: Settings,
    /// The target. Default: 0.10.
    pub fdr: f64,
    /// Whether to select by the paper's grid rule. Default: no.
    pub grid_rule: bool,
    /// Whether to take normal scores of a table of any [`Kind`], and not the option that suits it. Default: no.
    pub plain: bool,
    /// Whether to take the rows for independent Gaussian draws, and ignore their weights and units. Default: no.
    pub independent_rows: bool,
}

impl Bayesian {
    /// The model with these settings.
    pub fn new(name: &str, settings: Settings) -> Self {
        Self {
            name: name.into(),
            settings,
            fdr: 0.10,
            grid_rule: false,
            plain: false,
            independent_rows: false,
        }
    }

    /// The paper's method, named `paper`.
    pub fn paper() -> Self {
        Self { grid_rule: true, independent_rows: true, ..Self::new("paper", Settings::paper()) }
    }
}

impl Method for Bayesian {
    fn name(&self) -> &str {
        &self.name
    }

    fn fit(&self, values: &[f64], variables: usize, seed: u64) -> Result<Estimate, Failure> {
        self.sample(Observations::new(values, variables, &Latent::default()), seed)
    }

    fn fit_kind(&self, values: &[f64], variables: usize, seed: u64, kind: Kind) -> Result<Estimate, Failure> {
        self.fit_designed(values, variables, Design::default(), seed, kind)
    }

    fn fit_dataset(&self, dataset: &Dataset, seed: u64, kind: Kind) -> Result<Estimate, Failure> {
        let units = dataset.units.as_deref();
        let design = match kind {
            _ if self.independent_rows => Design::default(),
            Kind::SamplingUnits => Design { sampling_units: units, ..Design::default() },
            _ => Design { weights: dataset.weights.as_deref(), units, ..Design::default() },
        };
        self.fit_designed(&dataset.values, dataset.variables(), design, seed, kind)
    }
}

impl Bayesian {
    /// It is told the kind, but has to count the hidden causes itself.
    fn fit_designed(
        &self,
        values: &[f64],
        variables: usize,
        design: Design,
        seed: u64,
        kind: Kind,
    ) -> Result<Estimate, Failure> {
        if self.plain {
            return self.fit(&transformed(values, variables, Transform::RankNormal)?, variables, seed);
        }
        let mut latent = Latent::default();
        let mut values = values.to_vec();
        match kind {
            _ if kind.is_prewhitened() || self.settings.kernel != Kernel::Exact => {
                values = kind.for_gaussian_methods(&values, variables)?;
            }
            Kind::Reads => latent.compositional = true,
            Kind::Hidden => {
                latent.hidden = self.data(Observations::new(&values, variables, &latent))?.count_hidden()?
            }
            _ if kind.is_ordinal() => latent.ordinal = (0..variables).collect(),
            _ => {}
        }
        self.sample(Observations { design, ..Observations::new(&values, variables, &latent) }, seed)
    }

    fn data(&self, observations: Observations) -> Result<Data, Failure> {
        let scrutiny = if self.independent_rows { Scrutiny::Weights } else { Scrutiny::Fit };
        Ok(Data::of(observations, Some(Worth::of(observations, scrutiny, &Silent)?.correction()))?)
    }

    fn sample(&self, observations: Observations, seed: u64) -> Result<Estimate, Failure> {
        let data = &self.data(observations)?;
        let mut settings = self.settings.clone();
        settings.seed = seed;
        let select = |p: &[f64]| {
            pfgraph_fdr::select(p, self.fdr).map(|selection| selection.selected).unwrap_or_default()
        };
        let (posterior, _) = Sampler::new(data, &settings)?.run(&select, &Silent)?;
        let mut epsilon = settings.effective_epsilon();
        if self.grid_rule {
            let grid = pfgraph_fdr::paper_grid();
            epsilon =
                grid[pfgraph_fdr::select_on_grid(posterior.edge_probabilities_on_grid(&grid), self.fdr)?.0];
        }
        let probabilities = posterior.edge_probabilities(epsilon);
        let rule = if self.grid_rule { pfgraph_fdr::select_certain } else { pfgraph_fdr::select };
        let select = |p: &[f64]| rule(p, self.fdr).map(|selection| selection.selected).unwrap_or_default();
        let (precision, partial_correlations) = posterior.matrices();
        Ok(Estimate {
            partial_correlations,
            edges: rule(probabilities.pairs(), self.fdr)?.selected,
            scores: Some(probabilities),
            precision: Some(precision),
            outside_seconds: 0.0,
            converged: posterior.stability(epsilon, &select).is_stable(),
            intervals: Some(Box::new(move |pairs| {
                posterior.estimates(pairs).iter().map(|e| (e.lower, e.upper)).collect()
            })),
        })
    }
}

/// One of the point estimators, with one tuning rule.
#[derive(Clone, Copy, Debug)]
pub struct Baseline {
    name: &'static str,
    estimator: Estimator,
}

#[derive(Clone, Copy, Debug)]
enum Estimator {
    Bagus,
    Glasso(Tuning),
    Neighbourhood(Tuning),
}

impl Baseline {
    /// `bagus`, `glasso` (by cross-validation), `glasso-ebic`, `glasso-stars`, `glasso-ric`, `mb` (by
    /// RIC) and `mb-stars`.
    pub const ALL: &[Self] = &[
        Self { name: "bagus", estimator: Estimator::Bagus },
        Self { name: "glasso", estimator: Estimator::Glasso(Tuning::CrossValidation) },
        Self { name: "glasso-ebic", estimator: Estimator::Glasso(Tuning::Ebic) },
        Self { name: "glasso-stars", estimator: Estimator::Glasso(Tuning::Stars) },
        Self { name: "glasso-ric", estimator: Estimator::Glasso(Tuning::Ric) },
        Self { name: "mb", estimator: Estimator::Neighbourhood(Tuning::Ric) },
        Self { name: "mb-stars", estimator: Estimator::Neighbourhood(Tuning::Stars) },
    ];

    /// The one of [`ALL`](Self::ALL) with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|baseline| baseline.name == name)
    }
}

impl Method for Baseline {
    fn name(&self) -> &str {
        self.name
    }

    fn fit(&self, values: &[f64], variables: usize, seed: u64) -> Result<Estimate, Failure> {
        let sample = Sample::new(values, variables)?;
        let fit = match self.estimator {
            Estimator::Bagus => Bagus::default().fit(&sample),
            Estimator::Glasso(tuning) => {
                let mut glasso = Glasso::default();
                (glasso.tuning, glasso.seed) = (tuning, seed);
                glasso.fit(&sample)
            }
            Estimator::Neighbourhood(tuning) => {
                let mut neighbourhood = Neighbourhood::default();
                (neighbourhood.tuning, neighbourhood.seed) = (tuning, seed);
                neighbourhood.fit(&sample)
            }
        }?;
        let edges = fit.edges.iter().map(|&(i, j)| Symmetric::position(i, j)).collect();
        Ok(Estimate {
            precision: Some(Symmetric::from_fn(variables, |i, j| fit.precision(i, j))),
            converged: fit.converged,
            ..Estimate::new(Symmetric::from_fn(variables, |i, j| fit.partial_correlation(i, j)), edges)
        })
    }
}
