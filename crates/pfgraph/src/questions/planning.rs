//! How many rows are needed: tables are drawn from known graphs, and fitted.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use pfgraph_data::{Ordinal, ReadOptions, Recipe, Table, staged::Frozen};
use pfgraph_model::{Progress, priors::Generator};
use pfgraph_text::{Message, Setting};
use rand::{RngExt, SeedableRng};

use super::{
    drawing::Drawer,
    gaussian::{MOST_DENSE, Precision},
    law::{self, Law},
    outlook::{Outlook, Trial, yields},
    true_graph::TrueGraph,
};
use crate::{
    Analysis, Error, Hidden, Input, Method, Network, Observer, Result, Rows, Selection, Task,
    folder::files::SUMMARY, refuse,
};

/// A simulated table is worth at least so many rows.
const FEWEST_ROWS: usize = 10;

const MOST_REPLICATIONS: usize = 10_000;

/// This asks what tables of some sizes would find. Start from [`new`](Self::new), and change fields.
///
/// ```no_run
/// use pfgraph::{Planning, Results, Silent};
///
/// let outlook = Results::open("pilot")?.plan(&Planning::new([200, 500, 1000]), &Silent)?;
/// outlook.summary().iter().for_each(|line| println!("{line}"));
/// # Ok::<(), pfgraph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Planning {
    /// These are the numbers of rows to try.
    pub samples: Vec<usize>,
    /// So many tables of each size are fitted. Default: 10.
    pub replications: usize,
    /// Every table is drawn from this graph. Default: each from another draw of the fit's posterior.
    pub truth: Option<TrueGraph>,
    /// Their edges are selected at this false discovery rate. Default: the fit's.
    pub fdr: Option<f64>,
    /// This seeds the tables and their fits. Default: 1.
    pub seed: u64,
}

impl Planning {
    /// Plans for these numbers of rows.
    pub fn new(samples: impl IntoIterator<Item = usize>) -> Self {
        Self { samples: samples.into_iter().collect(), replications: 10, truth: None, fdr: None, seed: 1 }
    }

    /// Carries it out without a fit. The tables are Gaussian rows from its `truth`, and get the default analysis.
    ///
    /// # Errors
    /// It fails if there is no truth, or as [`Results::plan`](crate::Results::plan) does.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outlook> {
        plan(None, self, observer)
    }
}

/// This is a true Ω, with the size of each partial correlation that is not zero.
#[derive(Clone)]
struct Truth {
    precision: Precision,
    sizes: Vec<((usize, usize), f64)>,
}

/// This is the kind of table to draw, and how to fit it.
struct Study {
    names: Vec<String>,
    frozen: Frozen,
    columns: Vec<Vec<usize>>,
    effects: Vec<Vec<f64>>,
    /// These variables are the parts of a composition.
    parts: HashSet<usize>,
    analysis: Analysis,
    /// A partial correlation no larger than this is no edge.
    epsilon: f64,
    /// The mean and the covariates use up so many rows, and each of the others is worth this much.
    used_rows: usize,
    worth: f64,
}

impl Study {
    fn of_graph(graph: &TrueGraph) -> Result<Self> {
        let last = graph.edges().iter().map(|edge| edge.0.max(edge.1)).max().unwrap_or(0);
        if last >= MOST_DENSE {
            return Err(Message::new(
                "memory",
                format!("a plan takes graphs of up to {MOST_DENSE} variables"),
            )
            .into());
        }
        let name = |j: usize| graph.names.get(j).cloned().unwrap_or_else(|| format!("V{}", j + 1));
        let analysis = Analysis::default();
        Ok(Self {
            names: (0..=last).map(name).collect(),
            frozen: Frozen::of_means(&vec![0.0; last + 1], &Recipe::default()),
            columns: (0..=last).map(|j| vec![j]).collect(),
            effects: Vec::new(),
            parts: HashSet::new(),
            epsilon: analysis.options().settings.effective_epsilon(),
            analysis,
            used_rows: 1,
            worth: 1.0,
        })
    }

    fn of_fit(law: &Law) -> Result<Self> {
        let record = &law.fit.record;
        law::require_untimed(record)?;
        let frozen = law::frozen(record)?;
        let named = |test: &dyn Fn(usize) -> bool| {
            Vec::from_iter((0..record.names.len()).filter(|&j| test(j)).map(|j| record.names[j].clone()))
        };
        let mut analysis = record.analysis(SUMMARY.as_ref())?;
        (analysis.reading, analysis.group_samples, analysis.annotation) =
            (ReadOptions::default(), Vec::new(), None);
        analysis.preparation = Recipe::default();
        let recipe = &mut analysis.preparation;
        recipe.ordinal = Some(
            Some(named(&|j| frozen.is_ordinal(j)))
                .filter(|own| !own.is_empty())
                .map_or(Ordinal::None, Ordinal::Columns),
        );
        recipe.nominal = named(&|j| frozen.is_nominal(j));
        let mut parts = Vec::new();
        if let Some(latent) = record.latent.as_ref().filter(|own| own.compositional) {
            parts = if latent.blocks.is_empty() {
                named(&|j| !frozen.is_ordinal(j))
            } else {
                latent.blocks.concat()
            };
            let range = |block: &Vec<String>| Some(format!("{}:{}", block.first()?, block.last()?));
            recipe.parts = if latent.blocks.len() > 1 {
                latent.blocks.iter().filter_map(range).collect()
            } else {
                parts.clone()
            };
        }
        let used_rows = 1 + frozen.regressors();
        Ok(Self {
            names: record.names.clone(),
            frozen: frozen.bare(),
            columns: law.columns.clone(),
            effects: law.effects.clone(),
            parts: (0..record.names.len()).filter(|&j| parts.contains(&record.names[j])).collect(),
            analysis,
            epsilon: law.fit.graph().map_or(0.0, |graph| graph.epsilon),
            used_rows,
            worth: (record.count() as f64 / record.data.rows.saturating_sub(used_rows).max(1) as f64)
                .min(1.0),
        })
    }

    /// Has the analysis take its tables for what they are, and select at any other `fdr`.
    fn settled(mut self, fdr: Option<f64>) -> Result<Self> {
        let analysis = &mut self.analysis;
        analysis.preparation.keep = self.names.clone();
        if analysis.method == Method::Pf {
            analysis.model.rows = Some(Rows::Independent);
            analysis.model.hidden = Some(Hidden::Count(self.effects.len()));
        }
        let Selection { fdr: now, epsilon } = std::mem::take(&mut analysis.reselection);
        analysis.selection = Selection {
            fdr: fdr.or(now).or(analysis.selection.fdr),
            epsilon: epsilon.or(analysis.selection.epsilon),
        };
        analysis.check().map(|()| self)
    }

    /// Gives the number of independent rows that a table of so many `samples` is worth.
    fn rows(&self, samples: usize) -> Result<usize> {
        match 1 + (samples.saturating_sub(self.used_rows) as f64 * self.worth).round().min(1e18) as usize {
            rows @ FEWEST_ROWS.. => Ok(rows),
            _ => {
                let cause = format!(
                    "{samples} rows of this kind are worth fewer than {FEWEST_ROWS}, which is too few to fit"
                );
                refuse(cause, "give more in {}", &[Setting::named("samples")])
            }
        }
    }

    /// Gives a `graph` among its variables, which keep the standard deviations of any `fit`.
    fn given(&self, graph: &TrueGraph, fit: Option<&Network>) -> Result<Truth> {
        let size = self.names.len();
        if (0..size).any(|j| self.frozen.is_nominal(j)) {
            return refuse(
                "a given graph cannot say what the levels of nominal variables do",
                "leave out {}",
                &[Setting::named("truth")],
            );
        }
        let place = |end: usize| match (fit, graph.names.get(end)) {
            (Some(fit), Some(name)) => fit.variable(name),
            (Some(_), None) if end >= size => Err(Message::new(
                "truth",
                format!("the graph has a variable {}, and the fit only {size}", end as u128 + 1),
            )
            .into()),
            _ => Ok(end),
        };
        let edges = graph
            .edges()
            .iter()
            .map(|&(one, other, rho)| Ok((place(one)?, place(other)?, rho)))
            .collect::<Result<Vec<_>>>()?;
        let with_diagonal = |diagonal: Vec<f64>| {
            let mut precision = Precision::of_diagonal(diagonal);
            edges.iter().for_each(|&(i, k, rho)| precision.correlate(i, k, rho));
            precision
        };
        let Some((factor, 1.0)) = with_diagonal(vec![1.0; size]).factor(&Vec::from_iter(0..size), &|_| 0.0)
        else {
            return Err(Message::new(
                "truth",
                "no table can have the graph's partial correlations: they are too large together",
            )
            .into());
        };
        let covariance = factor.inverse();
        let scale = |j: usize| fit.and_then(Network::posterior).map_or(1.0, |own| own.scales()[j]);
        Ok(Truth {
            precision: with_diagonal((0..size).map(|j| covariance[(j, j)] / scale(j).powi(2)).collect()),
            sizes: edges.iter().map(|&(i, k, rho)| ((i.min(k), i.max(k)), rho.abs())).collect(),
        })
    }

    /// Draws a table of so many `rows` and fits it. It says too whether the fit converged.
    fn trial(&self, truth: &Truth, rows: usize, seed: u64, observer: &dyn Observer) -> Result<(Trial, bool)> {
        let mut rng = Generator::seed_from_u64(seed);
        let drawer = Drawer::new(&self.frozen, &self.columns, &self.effects, rows, &mut rng)?;
        let (factor, damping) = drawer.factor(&truth.precision)?;
        let columns =
            drawer.values(&Vec::from_iter((0..rows).map(|row| drawer.draw(&factor, row, &mut rng))));
        let mut cell = |row: usize, j: usize| match columns[j][row] {
            _ if rng.random::<f64>() < self.frozen.missing(j) => f64::NAN,
            logarithm if self.parts.contains(&j) => logarithm.exp(),
            value => value,
        };
        let values =
            Vec::from_iter((0..rows * columns.len()).map(|at| cell(at / columns.len(), at % columns.len())));
        let name = format!("a simulated table of {rows} rows");
        let table = Table::from_rows(&self.names, &values).map_err(|cause| Error::of_table(&name, cause))?;
        let analysis = Analysis { seed, ..self.analysis.clone() };
        let findings = Task::of(&analysis).run(Input::from(table).named(&name), observer)?;
        let fit = &findings.networks[0];

        let places: HashMap<&String, usize> = self.names.iter().zip(0..).collect();
        let pair =
            |from: usize, to: usize| Some((*places.get(&fit.names()[from])?, *places.get(&fit.names()[to])?));
        let selected = Vec::from_iter(
            fit.edges()
                .iter()
                .filter_map(|own| Some((pair(own.from, own.to)?, own.partial_correlation.abs()))),
        );
        let edges = Vec::from_iter(
            truth.sizes.iter().map(|&(pair, size)| (pair, damping * size)).filter(|own| own.1 > self.epsilon),
        );
        let [is_selected, is_true] =
            [&selected, &edges].map(|own| HashSet::<_>::from_iter(own.iter().map(|edge| edge.0)));
        let trial = Trial {
            edges: edges.iter().map(|(pair, size)| (*size, is_selected.contains(pair))).collect(),
            selected: selected.iter().map(|(pair, size)| (*size, !is_true.contains(pair))).collect(),
        };
        Ok((trial, fit.converged()))
    }
}

/// Gives the graph of one of a fit's draws.
fn drawn(law: &Law, at: usize) -> Truth {
    let mut sizes = Vec::new();
    match law.fit.posterior() {
        Some(posterior) => posterior.visit_draw(at, &mut |i, k, rho| sizes.push(((k, i), rho.abs()))),
        None => sizes
            .extend(law.fit.edges().iter().map(|own| ((own.from, own.to), own.partial_correlation.abs()))),
    }
    Truth { precision: law.draw(at), sizes }
}

/// This tells an observer how far all the fits are, and nothing else of them.
struct Tracker<'a> {
    observer: &'a dyn Observer,
    fits: usize,
    /// So many are done, in thousandths. It never falls, though a run can turn out longer than it seemed.
    done: AtomicUsize,
    finished: AtomicUsize,
}

impl Tracker<'_> {
    fn reach(&self, thousandths: usize) {
        let done = self.done.fetch_max(thousandths, Relaxed).max(thousandths);
        self.observer.working("Fitting simulated tables", Some(done as f64 / (1000 * self.fits) as f64));
    }
}

impl Observer for Tracker<'_> {
    fn progress(&self, Progress { done, next_stop, .. }: Progress) {
        self.reach(1000 * self.finished.load(Relaxed) + (900 * done / next_stop.max(1)).min(900));
    }

    fn cancelled(&self) -> bool {
        self.observer.cancelled()
    }
}

/// Carries out a plan, for tables of the kind that a `fit` had.
pub(crate) fn plan(fit: Option<&Network>, planning: &Planning, observer: &dyn Observer) -> Result<Outlook> {
    let &Planning { ref samples, replications, ref truth, fdr, seed } = planning;
    let samples = Vec::from_iter(BTreeSet::from_iter(samples.iter().copied()));
    if samples.is_empty() {
        return refuse(
            "a plan needs numbers of rows to try",
            "give them in {}",
            &[Setting::named("samples")],
        );
    }
    if !(1..=MOST_REPLICATIONS).contains(&replications) {
        let cause =
            format!("a plan takes from 1 to {MOST_REPLICATIONS} tables of each size, and not {replications}");
        return refuse(cause, "correct {}", &[Setting::named("replications")]);
    }
    let law = fit.map(Law::new).transpose()?;
    let study = match (&law, truth) {
        (Some(law), _) => Study::of_fit(law)?,
        (None, Some(graph)) => Study::of_graph(graph)?,
        (None, None) => {
            return refuse(
                "a plan needs a fit or a graph",
                "give a fit, or a graph in {}",
                &[Setting::named("truth")],
            );
        }
    };
    let study = study.settled(fdr)?;
    let sizes = samples.iter().map(|&samples| study.rows(samples)).collect::<Result<Vec<_>>>()?;
    let given = truth.as_ref().map(|graph| study.given(graph, fit)).transpose()?;
    let draws = law.as_ref().map_or(Vec::new(), |law| law.draws(replications));

    let fits = replications * samples.len();
    let tracker = Tracker { observer, fits, done: 0.into(), finished: 0.into() };
    let mut rng = Generator::seed_from_u64(seed);
    let mut trials = Vec::from_iter(samples.iter().map(|_| Vec::new()));
    let mut unstable = 0;
    for replication in 0..replications {
        let from_fit = || law.as_ref().map(|law| drawn(law, draws[replication % draws.len()]));
        let Some(truth) = given.clone().or_else(from_fit) else { break };
        let seed = rng.random::<u32>().into();
        for (&rows, trials) in sizes.iter().zip(&mut trials) {
            let (trial, converged) = study.trial(&truth, rows, seed, &tracker)?;
            trials.push(trial);
            unstable += usize::from(!converged);
            tracker.reach(1000 * (tracker.finished.fetch_add(1, Relaxed) + 1));
        }
    }

    let outlook = Outlook {
        yields: samples
            .iter()
            .zip(&trials)
            .flat_map(|(&samples, own)| yields(samples, own, study.epsilon))
            .collect(),
        replications,
        fdr: (study.analysis.method == Method::Pf).then(|| study.analysis.options().fdr),
        is_from_pilot: truth.is_none(),
        warnings: warnings(&study, fit.filter(|_| truth.is_none()), unstable, fits),
    };
    outlook.warnings.iter().for_each(|warning| observer.warning(warning));
    Ok(outlook)
}

/// The graphs were drawn from any `source`, and so many of the `fits` were `unstable`.
fn warnings(study: &Study, source: Option<&Network>, unstable: usize, fits: usize) -> Vec<Message> {
    let counts = "The simulated shares are exact, and counted ones are not. With few reads, fewer edges will be found.";
    let baseline = "A baseline has no posterior, so its estimate was taken for the truth. That lacks the edges which it missed.";
    let unsure = "The fit did not converge, so the graphs that were drawn from it may not be typical.";
    let too_short = format!(
        "{unstable} of the {fits} simulated fits did not converge, so longer runs may find other shares."
    );
    let all = [
        (!study.parts.is_empty(), "plan", counts),
        (source.is_some_and(|fit| fit.posterior().is_none()), "plan", baseline),
        (source.is_some_and(|fit| !fit.converged()), "unstable", unsure),
        (2 * unstable > fits, "unstable", &too_short),
    ];
    all.into_iter().filter(|own| own.0).map(|(_, kind, cause)| Message::new(kind, cause)).collect()
}
