//! Finding the candidates and their rates, values for the missing cells, and the hidden causes.
//!
//! Two pilot chains run in rounds. After each, every variable's residual is set beside all the columns, and the pairs with
//! the largest products are weighed. In alternate rounds those columns are the others' residuals, which show an edge
//! between two variables that share their neighbours. The chains that follow all have the pilot's last candidates, so
//! what they sample does not change as they run.
//!
//! A short list of each variable's best pairs would not do. Among many correlated variables an edge has hundreds of
//! rivals, each improbable, and without them it looks far more certain than it is. So the list is long, and most of it
//! is seldom tried.

use faer::{Mat, MatRef};
use pfgraph_priors::Generator;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::{
    GraphState, UnitTable, Walk,
    candidates::Candidates,
    components::Components,
    regressions::Regressions,
    renewal::{Against, RankedPair, best, left_out, nominees},
    table::{gaps, padded},
};
use crate::{Data, Error, Result, Settings, Standing, beliefs::Beliefs, random::normal};

/// A variable puts forward about this over n pairs in a round, within these limits. The fewer the rows, the more rivals
/// an edge has.
const NOMINEES: (f64, usize, usize) = (12_000.0, 24, 192);

/// There is room for this many rounds' nominees.
const ROOM: usize = 2;

/// The rounds are as many as this many multiplications pay for, within these limits.
const ROUNDS: (f64, usize, usize) = (1e11, 6, 10);

/// If a round takes more multiplications than this, there are only so many. The later ones find few edges.
const VAST: (f64, usize) = (1e12, 4);

/// If a round takes more multiplications than this, a residual is set only beside the columns that are near it in the graph. An edge
/// that the residuals do not show is between such variables.
const MOST_PRODUCTS: f64 = 1e11;

/// A visit takes so many microseconds, beside its correlations, and this much more for each entry of its ends' inverses.
const VISIT_COST: (f64, f64) = (0.3, 0.002);

/// The sweeps in a round are this over d, within these limits.
const SWEEPS: (f64, usize, usize) = (1e5, 6, 24);

/// The prior odds are held for so many rounds.
const WARM_UP: usize = 3;

/// A rate is this many times the pair's probability in the pilot, …
const EAGERNESS: f32 = 3.0;

/// … plus its merit as a nominee, plus this.
const LEAST_RATE: f32 = 0.002;

/// A value for a missing cell is within this many standard deviations of the mean.
const FARTHEST: f64 = 6.0;

/// This is the size of the search, which follows from the settings and the shape of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// These are the pairs that a variable puts forward in a round. Without a limit, every pair is tried in every sweep.
    nominees: Option<usize>,
    rounds: usize,
    sweeps: usize,
    /// Every second round sets the residuals beside these.
    columns: Against,
}

impl Search {
    pub fn new(settings: &Settings, rows: usize, variables: usize) -> Self {
        let share = |(total, least, most): (f64, usize, usize), each: f64| {
            ((total / each) as usize).clamp(least, most)
        };
        let nominees = settings.candidates.unwrap_or(share(NOMINEES, rows as f64));
        let round =
            (variables as f64 + 200.0 * nominees.min(variables) as f64) * variables as f64 * rows as f64;
        Self {
            nominees: Some(nominees).filter(|&nominees| nominees < variables.saturating_sub(1)),
            sweeps: share(SWEEPS, variables as f64),
            rounds: if round > VAST.0 { VAST.1 } else { share(ROUNDS, round) },
            columns: if round > MOST_PRODUCTS { Against::NearbyColumns } else { Against::Columns },
        }
    }

    /// Gives the most candidates among this many variables.
    pub fn candidates(&self, variables: usize) -> f64 {
        let d = variables as f64;
        d * self.nominees.map_or(d, |nominees| (ROOM * nominees) as f64).min(0.5 * d)
    }
}

/// Says whether each round leaves another table.
pub(super) fn changes_table(data: &Data) -> bool {
    data.cells.count() > 0 || data.hidden > 0
}

fn may_be_edge(beliefs: &Beliefs, [i, k]: [u32; 2]) -> bool {
    beliefs.known.standing(i as usize, k as usize) != Some(Standing::Absent)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pilot {
    rounds_made: usize,
    candidates: Candidates,
    /// For each candidate, this has a mean over the rounds of what its rate should be, in which later rounds count for
    /// more.
    merits: Vec<f32>,
    graphs: [GraphState; 2],
    /// These are the shifts of the missing cells, as a [`UnitTable`] takes them.
    shifts: Vec<Vec<f64>>,
    /// These are the scores of the hidden causes, one after another, once a round has given them.
    scores: Vec<f64>,
    /// A sweep among its candidates takes about so many microseconds. It is 0 before they are screened.
    pub sweep_cost: f64,
}

impl Pilot {
    pub fn new(data: &Data, search: Search, beliefs: &Beliefs, mut rng: Generator) -> Self {
        let listed = if search.nominees.is_none() { data.variables() as u32 } else { 0 };
        let pairs =
            (0..listed).flat_map(|i| (0..i).map(move |k| [i, k])).filter(|&ends| may_be_edge(beliefs, ends));
        let candidates = pairs.map(|ends| (ends, 1.0)).collect::<Candidates>().believing(beliefs);
        Self {
            rounds_made: if search.nominees.is_none() && !changes_table(data) { search.rounds } else { 0 },
            merits: vec![0.0; candidates.count()],
            candidates,
            graphs: [(); 2]
                .map(|()| GraphState::empty(data.variables(), beliefs, Generator::from_rng(&mut rng))),
            shifts: (0..data.variables()).map(|variable| vec![0.0; gaps(data, variable).len()]).collect(),
            scores: Vec::new(),
            sweep_cost: 0.0,
        }
    }

    pub fn is_done(&self, search: Search) -> bool {
        self.rounds_made >= search.rounds
    }

    /// Says whether it can be a pilot of this table, and these the graphs of its chains.
    pub fn fits(&self, data: &Data, beliefs: &Beliefs, graphs: &[GraphState]) -> bool {
        self.candidates.are_valid(data.variables())
            && self.candidates.beliefs == *beliefs
            && [0, data.hidden * padded(data.values.nrows())].contains(&self.scores.len())
            && self.merits.len() == self.candidates.count()
            && self.shifts.iter().map(Vec::len).eq((0..data.variables()).map(|j| gaps(data, j).len()))
            && graphs.iter().chain(&self.graphs).all(|graph| graph.fits(self.candidates.count()))
    }

    /// Gives its table. Until the first round, the hidden causes are the table's own principal components.
    pub fn table(&self, data: &Data) -> Result<UnitTable> {
        let scores = match self.scores.len().checked_div(data.hidden) {
            None => Mat::new(),
            Some(0) => Components::of(UnitTable::starting(data).columns(), data.hidden)?.scores,
            Some(rows) => MatRef::from_column_major_slice(&self.scores, rows, data.hidden).to_owned(),
        };
        Ok(UnitTable::beside(data, &self.shifts, &scores))
    }

    /// Gives a chain among its candidates.
    pub fn walk<'a>(&'a self, table: &'a UnitTable, graph: &GraphState) -> Walk<'a> {
        Walk::new(table, &self.candidates, graph.clone())
    }

    /// Gives the pilot after one more round. The `table` is its own.
    pub fn advanced(
        &self,
        data: &Data,
        table: &UnitTable,
        search: Search,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Self> {
        let run = |graph: &GraphState| {
            let mut walk = self.walk(table, graph);
            if graph.edges.is_empty() {
                walk.grow();
            }
            for _ in 0..search.sweeps {
                if cancelled() {
                    return Err(Error::Cancelled);
                }
                walk.sweep(self.rounds_made < WARM_UP);
            }
            Ok(walk)
        };
        let (first, second) = rayon::join(|| run(&self.graphs[0]), || run(&self.graphs[1]));
        let Walk { regressions, graph: mut leader, chances, .. } = first?;
        let second = second?;
        let rounds_made = self.rounds_made + 1;
        let shifts = self.refilled(data, &regressions, &mut leader.rng);
        let mut scores = Vec::new();
        if data.hidden > 0 {
            let causes = Components::of_residuals(table, &regressions.each, data.hidden)?.scores;
            (0..data.hidden).for_each(|cause| scores.extend(causes.col_as_slice(cause)));
        }
        // They take turns to lead, two rounds each, so that each does so with both kinds of column.
        let plain = rounds_made.is_multiple_of(2);
        let ln_odds = leader.ln_odds;
        let mut graphs = if plain { [second.graph, leader] } else { [leader, second.graph] };
        let Some(count) = search.nominees else {
            return Ok(Self { rounds_made, graphs, shifts, scores, ..self.clone() });
        };

        let weight = 2.0 / (1 + rounds_made) as f32;
        let earlier = (0..self.candidates.count()).map(|at| {
            let probability = (chances[at] + second.chances[at]) / (4 * search.sweeps) as f32;
            let merit = (1.0 - weight) * self.merits[at] + weight * EAGERNESS * probability;
            RankedPair { ends: self.candidates.ends[at], merit, is_kept: false }
        });
        let mut entries: Vec<RankedPair> = earlier.collect();
        graphs.iter().flat_map(|graph| &graph.edges).for_each(|&at| entries[at].is_kept = true);
        let against = if plain { search.columns } else { Against::Residuals };
        let nominees = nominees(&regressions, ln_odds, count, against, cancelled)?;
        let discounted = |entry: RankedPair| RankedPair { merit: weight * entry.merit, ..entry };
        entries.extend(nominees.into_iter().flatten().map(discounted));
        let beliefs = &self.candidates.beliefs;
        let known = |((i, k), _)| RankedPair { ends: [i as u32, k as u32], merit: 0.0, is_kept: true };
        entries.extend(beliefs.known.pairs().map(known));
        entries.retain(|entry| may_be_edge(beliefs, entry.ends));
        let entries = best(entries, search.candidates(data.variables()) as usize);
        for at in graphs.iter_mut().flat_map(|graph| &mut graph.edges) {
            *at = entries.partition_point(|entry| entry.ends < self.candidates.ends[*at]);
        }
        let rates = entries.iter().map(|entry| (entry.ends, entry.merit + LEAST_RATE));
        let mut candidates = rates.collect::<Candidates>().believing(beliefs);
        candidates.left_out = left_out(&regressions, &candidates, &mut graphs[0].rng);
        let merits = entries.iter().map(|entry| entry.merit).collect();
        let sweep_cost = sweep_cost(table, &candidates, &graphs[0].edges);
        Ok(Self { rounds_made, candidates, merits, graphs, shifts, scores, sweep_cost })
    }

    /// Gives the shifts after each missing cell has been drawn from its variable's regression, one variable at a time.
    fn refilled(&self, data: &Data, regressions: &Regressions, rng: &mut Generator) -> Vec<Vec<f64>> {
        let table = regressions.table;
        let mut shifts = self.shifts.clone();
        if data.cells.count() == 0 {
            return shifts;
        }
        let mut values = table.columns().to_owned();
        let unit = 1.0 / (table.count as f64).sqrt();
        let root =
            |row: usize| data.weighting.as_ref().map_or(1.0, |weighting| weighting.gaussian_roots[row]);
        for (variable, own) in regressions.each.iter().enumerate() {
            let deviation = unit * own.residual_variance(table.count).sqrt();
            for (row, shift) in gaps(data, variable).zip(&mut shifts[variable]) {
                let fitted: f64 =
                    own.terms().map(|(other, slope)| slope * f64::from(values[(row, other)])).sum();
                let value = fitted + root(row) * deviation * normal(rng);
                let value = value.clamp(-FARTHEST * unit * root(row), FARTHEST * unit * root(row));
                let before = std::mem::replace(&mut values[(row, variable)], value as f32);
                *shift += (value - f64::from(before)) * table.lengths[variable];
            }
        }
        shifts
    }
}

/// Gives about the microseconds that a sweep takes from a graph with these `edges`. They grow with the square of a variable's neighbours.
fn sweep_cost(table: &UnitTable, candidates: &Candidates, edges: &[usize]) -> f64 {
    let mut degrees = vec![0.0; table.variables()];
    edges.iter().flat_map(|&at| candidates.variables(at)).for_each(|end| degrees[end] += 1.0);
    let of_candidate = |at: usize| {
        let [one, other] = candidates.variables(at).map(|end| degrees[end]);
        let visit = VISIT_COST.0 + VISIT_COST.1 * (one * one + other * other);
        let products = if edges.binary_search(&at).is_ok() { 0.0 } else { 1.0 + one + other };
        f64::from(candidates.rate(at)) * (visit + products * table.correlation_cost())
    };
    (0..candidates.count()).map(of_candidate).sum()
}
