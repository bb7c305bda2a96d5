//! A test that a kernel and a prior sample the posterior that they claim to.
//!
//! Parameters drawn from the prior are a posterior draw for data drawn from them (Geweke 2004; Talts
//! et al. 2018). An exact kernel started there therefore keeps the distribution of every statistic,
//! and the truth is exchangeable with the draws that follow.
//!
//! ```
//! use pfgraph_model::{Settings, calibrate::{Design, calibrate}};
//!
//! let mut design = Design::default();
//! design.replications = 300;
//! assert!(calibrate(&Settings::default(), &design)?.passed());
//! # Ok::<(), pfgraph_model::Error>(())
//! ```
//!
//! With links the prior is cut off to positive definite Ω, so truths are drawn whole and rejected until one is. That
//! suits a few dozen variables under a spike, and about ten under a continuous prior without the gate. Those truths
//! have few links, so the tests also check the row regression against a posterior worked out by listing every model,
//! and the groups against theirs, and the moves that go by bounds against their laws among 96 candidates. Half of the
//! truths that can have them get arbitrary rates, and a test compares learned ones with none. The units are 1 here;
//! in a fit they come from the data before sampling.
//!
//! [`Design`] can also hide the table behind missing cells, intervals, counts, offsets and hidden causes, to test the
//! latent step. Means and offsets have flat priors, so one row of each group and one part of each block are observed
//! exactly, and every cut is measured from those.

mod design;
mod diary;
mod statistics;
mod table;
mod truth;

use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use self::{
    statistics::{Statistics, joint_statistics, statistics},
    table::simulate,
    truth::{draw_joint_truth, draw_truth},
};
use crate::{
    Data, Error, Result, Settings, State, chain::Chain, engine::one_sample, ensure,
    linked::joint::JointChain, temporal::DiaryChain,
};

pub use self::design::Design;

/// A check fails beyond this |z|, which chance alone reaches about once in 16,000 times.
const LIMIT: f64 = 4.0;

/// With more further samples than this, the prior would hardly ever leave every Ω positive definite.
const MOST_FURTHER: usize = 18;

/// A statistic that changes by less than this share has not moved.
const ROUNDING: f64 = 1e-9;

/// This is what became of one statistic. Each z is standard normal for an exact kernel, however slowly it mixes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// This is the statistic.
    pub name: &'static str,
    /// This is its mean change from the truth to the last draw.
    pub drift: f64,
    /// This is the drift over its standard error.
    pub drift_z: f64,
    /// This is the z of a shift in the truth's mean rank among the draws.
    pub rank_z: f64,
    /// This is the z of a change in spread: of the distance from the median, on the scale of ranks.
    pub spread_z: f64,
}

impl Check {
    /// Gives the largest of the three |z|.
    pub fn worst(&self) -> f64 {
        let sizes = [self.drift_z, self.rank_z, self.spread_z].map(f64::abs);
        sizes.into_iter().max_by(f64::total_cmp).unwrap_or(0.0)
    }
}

/// This is the result of [`calibrate`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The log-likelihood comes first, then statistics of Ω and its parts, and then the priors' hyperparameters.
    pub checks: Vec<Check>,
    /// So many replications were left out because Ω or the chain broke down numerically. A heavy-tailed prior
    /// can draw an Ω that floating point cannot factor.
    pub skipped: usize,
    /// So many replications were used.
    pub used: usize,
}

impl Calibration {
    /// Says whether every |z| is under 4, with at most 1% of the replications skipped.
    pub fn passed(&self) -> bool {
        100 * self.skipped <= self.used && self.checks.iter().all(|check| check.worst() < LIMIT)
    }
}

impl std::fmt::Display for Calibration {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(f, "{:<28}{:>10}{:>9}{:>9}{:>10}", "statistic", "drift", "drift z", "rank z", "spread z")?;
        for Check { name, drift, drift_z, rank_z, spread_z } in &self.checks {
            writeln!(f, "{name:<28}{drift:>10.3}{drift_z:>9.1}{rank_z:>9.1}{spread_z:>10.1}")?;
        }
        let verdict = if self.passed() { "passed" } else { "FAILED" };
        write!(f, "{verdict} ({} replications, {} skipped)", self.used, self.skipped)
    }
}

/// A path has the statistics of the truth, and then those of each draw.
type Path = Vec<Statistics>;

/// Draws a table from a truth.
type DrawTable = fn(&mut State, &Design) -> Result<Data>;

/// Tests the prior, diagonal, links, kernel, number of factors and known pairs in `settings`, from its seed.
///
/// # Errors
/// It fails if the settings or the design are out of range. With links, also if the prior almost never gives a
/// positive definite Ω of this size, as a diffuse one with many factors may not.
pub fn calibrate(settings: &Settings, design: &Design) -> Result<Calibration> {
    calibrate_on(settings, design, simulate)
}

fn calibrate_on(settings: &Settings, design: &Design, simulate: DrawTable) -> Result<Calibration> {
    settings.check()?;
    if design.second.is_some() {
        settings.check_joint()?;
    }
    if let Some(persons) = design.persons {
        settings.check_diary()?;
        let is_plain = design.second.is_none() && !design.counts && !design.offsets && design.hidden == 0;
        let fits = is_plain && persons * design.observations >= 8;
        ensure!(fits, Settings, "the calibration's design does not suit a diary: {design:?}");
    }
    let fewest = design.observations.min(design.second.unwrap_or(usize::MAX));
    let sizes = [design.variables / 2, fewest / 2, design.replications / 2, design.draws, design.thin];
    let fits = !sizes.contains(&0)
        && (0.0..1.0).contains(&design.missing)
        && design.hidden < design.variables
        && design.further <= MOST_FURTHER;
    ensure!(fits, Settings, "the calibration's design is too small or out of range: {design:?}");
    settings.known.check_width(design.variables)?;
    let indicators = (design.nominal <= design.variables / 2).then(|| design.indicators()).flatten();
    if design.nominal > 0 {
        let Some(indicators) = indicators.as_ref().filter(|_| design.second.or(design.persons).is_none())
        else {
            return Err(Error::Settings(format!(
                "the calibration's design does not suit nominal variables: {design:?}"
            )));
        };
        settings.check_nominal(indicators)?;
    }
    let settings = &settings.over_columns(indicators.as_ref());
    let mut seeds = Generator::seed_from_u64(settings.seed);
    let streams: Vec<_> = (0..design.replications).map(|_| Generator::from_rng(&mut seeds)).collect();
    let attempt = |rng| match replicate(settings, design, rng, simulate) {
        Err(Error::Numerical) => None,
        other => Some(other),
    };
    let paths: Vec<Path> = parallel::map(streams, attempt).into_iter().flatten().collect::<Result<_, _>>()?;
    let names = &paths.first().ok_or(Error::Numerical)?[0];
    let checks = names.iter().enumerate().map(|(k, &(name, _))| {
        let value = |statistics: &Statistics| statistics.get(k).map_or(f64::NAN, |statistic| statistic.1);
        check(name, &paths.iter().map(|path| path.iter().map(value).collect()).collect::<Vec<_>>())
    });
    let used = paths.len();
    Ok(Calibration { checks: checks.collect(), skipped: design.replications - used, used })
}

fn replicate(settings: &Settings, design: &Design, rng: Generator, simulate: DrawTable) -> Result<Path> {
    if let Some(persons) = design.persons {
        let (state, diary) = diary::simulate(settings, design, persons, rng)?;
        let look = |chain: &DiaryChain| diary::watched(chain, design);
        return follow(DiaryChain::new(state, &diary, false)?, DiaryChain::sweep, look, design);
    }
    if design.second.is_none() {
        let no_prior = || Error::Settings("the pseudo kernel has no prior on Ω to draw from".into());
        let model = one_sample(settings).ok_or_else(no_prior)?;
        let mut state = draw_truth(settings, design, rng)?;
        let data = simulate(&mut state, design)?;
        let look =
            |chain: &Chain| Ok(statistics(&chain.state, &chain.completion, chain.ln_likelihood()?, design));
        return follow(Chain::new(model, state, &data, false)?, Chain::sweep, look, design);
    }
    let mut state = draw_joint_truth(settings, design, rng)?;
    let table = |(at, observations): (usize, usize)| {
        let mut own = state.apart().swap_remove(at);
        let data = simulate(&mut own, &Design { observations, ..*design });
        (state.samples[at].unknowns, state.rng) = (own.unknowns, own.rng);
        data
    };
    let data = design.sample_sizes().into_iter().enumerate().map(table).collect::<Result<Vec<_>>>()?;
    let look = |chain: &JointChain| joint_statistics(chain, design);
    follow(JointChain::new(state, &Vec::from_iter(&data), false)?, JointChain::sweep, look, design)
}

fn follow<C>(
    mut chain: C,
    sweep: fn(&mut C, bool) -> Result<()>,
    look: impl Fn(&C) -> Result<Statistics>,
    design: &Design,
) -> Result<Vec<Statistics>> {
    let mut path = vec![look(&chain)?];
    for _ in 0..design.draws {
        (0..design.thin).try_for_each(|_| sweep(&mut chain, false))?;
        path.push(look(&chain)?);
    }
    Ok(path)
}

/// Each path holds one statistic's true value, and then its draws.
fn check(name: &'static str, paths: &[Vec<f64>]) -> Check {
    let mut pooled: Vec<f64> = paths.iter().flat_map(|path| [path[0], path[path.len() - 1]]).collect();
    pooled.sort_by(f64::total_cmp);
    let distance = |x: f64| {
        (pooled.partition_point(|&y| y < x) + pooled.partition_point(|&y| y <= x)).abs_diff(pooled.len())
            as f64
    };
    let total = |term: &dyn Fn(&[f64]) -> f64| {
        let terms = paths.iter().map(|path| term(path));
        let (sum, squares) = terms.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
        (sum / paths.len() as f64, if squares == 0.0 { 0.0 } else { sum / squares.sqrt() })
    };
    let (drift, drift_z) = total(&|path| path[path.len() - 1] - path[0]);
    // Rounding alone must not count as a move, or a statistic that stands still would have a rank.
    let sign = |new: f64, old: f64| {
        if (new - old).abs() > ROUNDING * old.abs() { (new - old).signum() } else { 0.0 }
    };
    let (_, rank_z) = total(&|path| path[1..].iter().map(|&draw| sign(draw, path[0])).sum());
    let (_, spread_z) = total(&|path| distance(path[path.len() - 1]) - distance(path[0]));
    Check { name, drift, drift_z, rank_z, spread_z }
}

#[test]
fn a_kernel_with_links_that_miscounts_the_rows_by_one_is_caught() {
    let forgetting_the_mean: DrawTable = |state, design| {
        let Data { values, basis, .. } = simulate(state, design)?;
        Ok(Data::raw(values, basis.dense.subcols(0, 0).to_owned(), Vec::new(), Vec::new(), 0))
    };
    let result = calibrate_on(&Settings::default(), &Design::default(), forgetting_the_mean).unwrap();
    assert!(!result.passed() && result.checks[1].drift_z > 8.0, "\n{result}");
}

#[test]
fn a_latent_step_with_the_wrong_bounds_is_caught() {
    let with_bounds_too_close: DrawTable = |state, design| {
        let mut data = simulate(state, design)?;
        let bounds = data.cells.columns.iter_mut().flat_map(|column| &mut column.marks);
        bounds.flatten().for_each(|bound| *bound *= 0.7);
        Ok(data)
    };
    let design = Design { intervals: true, offsets: true, hidden: 1, ..Design::default() };
    let result = calibrate_on(&Settings::default(), &design, with_bounds_too_close).unwrap();
    assert!(!result.passed() && result.skipped == 0, "\n{result}");
}

#[test]
fn a_joint_kernel_that_miscounts_the_second_sample_by_one_is_caught() {
    let forgetting_one_mean: DrawTable = |state, design| {
        let Data { values, basis, .. } = simulate(state, design)?;
        let kept = usize::from(Some(design.observations) != design.second);
        Ok(Data::raw(values, basis.dense.subcols(0, kept).to_owned(), Vec::new(), Vec::new(), 0))
    };
    let design = Design { variables: 4, observations: 20, second: Some(8), ..Design::default() };
    let result = calibrate_on(&Settings::default(), &design, forgetting_one_mean).unwrap();
    let drift = |name: &str| result.checks.iter().find(|check| check.name == name).unwrap().drift_z;
    assert!(drift("second: mean log omega_jj") > 8.0, "\n{result}");
    assert!(drift("mean log omega_jj").abs() < LIMIT, "\n{result}");
}

#[test]
fn a_diary_whose_days_are_joined_up_is_caught() {
    let design = Design { variables: 3, observations: 12, persons: Some(3), ..Design::default() };
    let path = |seed: u64| {
        let rng = Generator::seed_from_u64(seed);
        let (state, mut diary) = diary::simulate(&Settings::default(), &design, 3, rng).ok()?;
        (0..36).for_each(|row| diary.layout.follows[row] = row % 12 > 0);
        let look = |chain: &DiaryChain| diary::watched(chain, &design);
        let path =
            follow(DiaryChain::new(state, &diary, false).ok()?, DiaryChain::sweep, look, &design).ok()?;
        Some(Vec::from_iter(path.iter().map(|statistics| statistics[0].1)))
    };
    let check = check("log-likelihood", &Vec::from_iter((0..600).filter_map(path)));
    assert!(check.worst() > 2.0 * LIMIT, "{check:?}");
}
