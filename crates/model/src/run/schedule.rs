//! When a run looks at its graph, which sweeps it keeps, and where it can be interrupted.
//!
//! All of it follows from the settings, the shape of the table and any pilot, never from the clock.
//!
//! `docs/method.md` says when a run stops.
//!
//! The latent step counts towards the cost of a sweep, and a table with ordinal values or a composition's counts or
//! zeros has three times the budget. Without links the first length is 150 to 4,000 sweeps and the chains grow by
//! half. Persistence, the 0.96 and the test for a dense graph do not apply. Under the `pseudo` kernel the first
//! length is 60 to 2,000 sweeps, and the chains grow by half. Its budget is about three minutes of two cores, from
//! 8,000 sweeps down to 120, by the cost of a sweep on the pilot's graph.
//!
//! The first quarter of each chain is burn-in; with links, a run that stops by itself discards at most 100 sweeps or
//! an eighth, whichever is more. The rest is thinned to at most 500 draws a chain (1,000 without links), or fewer for
//! large d, so that those of a sparse graph take about 256 MB at most.

use crate::{
    Data, Kernel, Settings,
    draws::Window,
    settings::{MOST_SWEEPS, MOST_THINNING},
};

/// This is what differs between the models. Links mix in fewer sweeps, so their run looks sooner and more often.
struct Pace {
    first_look: Allowance,
    /// Each later look is further by this fraction's reciprocal, rounded up to a multiple of `unit`.
    growth: usize,
    unit: usize,
    /// This is the budget of a large problem, which gets more work than a small one but fewer sweeps.
    large_budget: Allowance,
    /// This says when a run may stop at the lower of the two agreements.
    mature: Allowance,
    /// The priors warm up in so many sweeps.
    warm_up: usize,
    /// Draws kept per chain, unless the user sets the thinning.
    draws: usize,
}

/// This is as many sweeps as this many microseconds pay for, but no fewer and no more than these.
#[derive(Clone, Copy)]
struct Allowance(f64, usize, usize);

/// Fewer draws serve, because the links' probabilities are tallied over every sweep.
const WITH_LINKS: Pace = Pace {
    first_look: Allowance(0.4e6, 40, 2000),
    growth: 4,
    unit: 20,
    large_budget: Allowance(120e6, 80, 2400),
    mature: Allowance(2e6, 500, 100_000),
    warm_up: 10,
    draws: 500,
};

/// A look costs as much as many of these sweeps, so there are fewer.
const PSEUDO: Pace = Pace {
    first_look: Allowance(0.4e6, 60, 2000),
    growth: 2,
    large_budget: Allowance(90e6, 120, 8000),
    mature: Allowance(2e6, 60, 100_000),
    ..WITH_LINKS
};

const WITHOUT_LINKS: Pace = Pace {
    first_look: Allowance(0.6e6, 150, 4000),
    growth: 2,
    unit: 50,
    large_budget: Allowance(120e6, 80, 1200),
    mature: Allowance(0.0, 0, 0),
    warm_up: 20,
    draws: 1000,
};

/// A diary's sweep has more to draw, which makes it dearer and slower to mix.
const DIARY: Pace =
    Pace { first_look: Allowance(0.4e6, 160, 2000), large_budget: Allowance(24e6, 600, 6000), ..WITH_LINKS };

impl Pace {
    fn of(settings: &Settings) -> Self {
        match settings.kernel {
            Kernel::Pseudo => PSEUDO,
            _ if settings.has_links() => WITH_LINKS,
            _ => WITHOUT_LINKS,
        }
    }
}

/// This is the budget of a small problem, which can afford many sweeps.
const SMALL_BUDGET: Allowance = Allowance(9e6, 0, 100_000);

/// Ordinal cells or counts and the graph hold each other in place, so their budget is this many times as large.
const LATENT_BUDGET: usize = 3;

/// This says when a run may give up on a dense graph.
const PATIENCE: Allowance = Allowance(6e6, 60, 600);

/// This is the distance between the points at which a run can be saved.
const SEGMENT: Allowance = Allowance(0.5e6, 25, 500);

/// A chain with links has long forgotten its start after so many sweeps, if its run can end as stable.
const AMPLE_BURN_IN: usize = 100;

/// Draws kept per chain, however large they are.
const FEWEST_DRAWS: usize = 50;

/// Fewer draws are kept if together they would take more than this.
const DRAW_MEMORY: f64 = 256e6;

/// Each chain keeps at most so many tallies. A longer burn-in drops whole ones, so each must be a small part of the run.
const MOST_TALLIES: usize = 16;

/// This is the agreement at which a run stops early. It has room to spare over a stable graph's, because the
/// run looks several times and may be lucky once.
const SETTLED: f64 = 0.92;

/// This is the same for a run with links that is still short, or cheap to go on with.
const SETTLED_EARLY: f64 = 0.96;

#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    /// These are the lengths at which the run may end, in order. The last is the budget.
    pub stops: Vec<usize>,
    /// So many sweeps lie between the points at which chains are rebuilt from their states.
    pub segment: usize,
    /// From this length on, a run may stop at the lower of the two agreements.
    pub mature: usize,
    /// From this length on, a run may give up on a dense graph.
    pub patience: usize,
    warm_up: usize,
    burn_in: Option<usize>,
    /// Unless that is given, the burn-in is a quarter of the run until it has so many sweeps, and an eighth once that is more.
    ample_burn_in: usize,
    thin: Option<usize>,
    capacity: usize,
}

/// Gives what one stored draw takes if the graph is sparse. The thinning must not depend on the draws.
fn draw_bytes(settings: &Settings, variables: usize) -> f64 {
    if settings.kernel == Kernel::Pseudo {
        return 128.0 * variables as f64;
    }
    let loadings =
        if settings.has_spike() { 48.0 } else { 4.0 * (settings.most_factors(variables) as f64 + 1.0) };
    variables as f64 * (loadings + if settings.has_links() { 100.0 } else { 0.0 })
}

/// Gives about the work in one sweep, in units of roughly a microsecond.
pub(crate) fn sweep_cost(settings: &Settings, variables: usize) -> f64 {
    let (d, q) = (variables as f64, settings.most_factors(variables) as f64);
    if settings.kernel == Kernel::Pseudo {
        4.0 * d
    } else if settings.has_links() {
        let always_in = if settings.has_spike() { 0.0 } else { q };
        d * (10.0 + d / 15.0 + d * d / 14e3 + always_in * (0.5 + always_in * d / 4e3))
    } else if settings.has_spike() {
        d * (5.0 + d / 30.0 + d * d / 14e3)
    } else {
        d * q * (0.12 + q / 2e3 + d / 2e4)
    }
}

/// Gives the same for the latent step.
fn latent_cost(data: &Data) -> f64 {
    let (rows, d) = (data.values.nrows() as f64, data.variables() as f64);
    let drawn = 0.008 * data.cells.count() as f64 + data.cells.rows.len() as f64 * d * (0.002 + d / 3e4);
    drawn + data.common_effects() as f64 * rows * (0.02 + 0.001 * d)
}

impl Schedule {
    /// Gives the schedule for these samples. A sweep over several costs as much as one over each.
    pub fn of(settings: &Settings, tables: &[&Data]) -> Self {
        let variables = tables[0].variables();
        if settings.kernel == Kernel::Pseudo {
            return Self::new(settings, variables);
        }
        let latent: f64 = tables.iter().filter(|data| data.is_latent()).map(|data| latent_cost(data)).sum();
        let extra = latent + (tables.len() - 1) as f64 * sweep_cost(settings, variables);
        let times = if tables.iter().all(|data| data.cells.are_missing()) { 1 } else { LATENT_BUDGET };
        Self::paced(settings, Pace::of(settings), variables, extra, times)
    }

    /// Gives the schedule for a table of Gaussian rows.
    pub fn new(settings: &Settings, variables: usize) -> Self {
        Self::paced(settings, Pace::of(settings), variables, 0.0, 1)
    }

    /// Gives the same where a sweep has been found to have this `cost`. It is never taken as less than the shape suggests.
    pub fn at_cost(settings: &Settings, variables: usize, cost: f64) -> Self {
        Self::paced(
            settings,
            Pace::of(settings),
            variables,
            (cost - sweep_cost(settings, variables)).max(0.0),
            1,
        )
    }

    /// Gives the schedule for a diary, whose sweep has this `cost` in all.
    pub fn of_diary(settings: &Settings, variables: usize, cost: f64) -> Self {
        Self::paced(settings, DIARY, variables, cost - sweep_cost(settings, variables), 1)
    }

    /// Gives the schedule with `extra` work in each sweep, and a budget that is `times` the usual one.
    fn paced(settings: &Settings, pace: Pace, variables: usize, extra: f64, times: usize) -> Self {
        let cost = sweep_cost(settings, variables) + extra;
        let sweeps_for = |Allowance(work, least, most)| ((work / cost) as usize).clamp(least, most);
        let Pace { first_look, growth, unit, large_budget, mature, warm_up, draws } = pace;
        // The memory is also estimated for settings that have not been checked.
        let [iterations, budget, burn_in] = [settings.iterations, settings.budget, settings.burn_in]
            .map(|sweeps| sweeps.map(|sweeps| sweeps.min(MOST_SWEEPS)));
        let thin = settings.thin.map(|thin| thin.clamp(1, MOST_THINNING));
        let least = burn_in.unwrap_or(0).saturating_mul(2) + 16 * thin.unwrap_or(1);
        let first = sweeps_for(first_look).next_multiple_of(unit).max(least);
        let usual = times * sweeps_for(SMALL_BUDGET).max(sweeps_for(large_budget));
        let budget = iterations.or(budget).unwrap_or(usual.next_multiple_of(10).max(least));
        let later = |length: &usize| Some((length + length / growth).next_multiple_of(unit));
        let looks = std::iter::successors(iterations.is_none().then_some(first), later);
        let stops = looks.take_while(|&length| length + length / 8 < budget).chain([budget]).collect();
        let affordable = (DRAW_MEMORY / settings.chains as f64 / draw_bytes(settings, variables)) as usize;
        Self {
            stops,
            segment: sweeps_for(SEGMENT).next_multiple_of(SEGMENT.1),
            mature: sweeps_for(mature),
            patience: sweeps_for(PATIENCE),
            warm_up,
            burn_in,
            ample_burn_in: if iterations.is_none() && settings.has_links() {
                AMPLE_BURN_IN
            } else {
                usize::MAX
            },
            thin,
            capacity: affordable.clamp(FEWEST_DRAWS, draws),
        }
    }

    pub fn budget(&self) -> usize {
        self.stops[self.stops.len() - 1]
    }

    /// Gives the first length beyond this one at which the run may end.
    pub fn next_stop(&self, done: usize) -> usize {
        self.stops.iter().copied().find(|&length| length > done).unwrap_or(self.budget())
    }

    /// Gives the agreement of the chains at which a run of this length may stop.
    pub fn agreement(&self, length: usize) -> f64 {
        if length < self.mature { SETTLED_EARLY } else { SETTLED }
    }

    /// Thinning doubles as the run grows, so a longer run keeps a subset of a shorter one's draws.
    pub fn window(&self, length: usize) -> Window {
        let burn_in = self.burn_in.unwrap_or((length / 4).min(self.ample_burn_in).max(length / 8));
        let spacing = |most: usize| length.saturating_sub(burn_in).div_ceil(most).next_power_of_two();
        let thin = self.thin.unwrap_or_else(|| spacing(self.capacity));
        Window { burn_in, warm_up: self.warm_up.min(burn_in), stretch: spacing(MOST_TALLIES), thin }
    }

    /// Gives the most draws that a chain holds in a run of up to this length.
    pub fn most_draws(&self, longest: usize) -> usize {
        let kept =
            |&length: &usize| length.saturating_sub(self.window(length).burn_in) / self.window(length).thin;
        self.stops.iter().filter(|&&length| length <= longest).map(kept).max().unwrap_or(0)
    }

    /// Works as [`most_draws`](Self::most_draws) does, with a segment's new ones, which are held twice for a moment.
    pub fn draws_in_memory(&self, longest: usize) -> usize {
        let held = self.most_draws(longest);
        let thin = self.window(longest.min(self.budget())).thin;
        held + held.min(self.segment / thin)
    }

    /// Gives the tallies that a chain holds at the end of a run of up to this length, and the sweeps in each.
    pub fn tallies(&self, longest: usize) -> (usize, usize) {
        let length = longest.min(self.budget());
        let Window { burn_in, stretch, .. } = self.window(length);
        (length.saturating_sub(burn_in).div_ceil(stretch) + 1, stretch)
    }
}
