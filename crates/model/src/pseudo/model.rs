//! The `pseudo` kernel as the driver takes it.

use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{GraphState, Pilot, Search, UnitTable, pilot::changes_table};
use crate::{
    Observer, Result,
    draws::Sums,
    run::{Harvest, Model, Problem, Segment, Streams, decode, encode},
};

/// Its chains share the pilot's candidates, and the table that follows from the pilot.
#[derive(Debug)]
pub(crate) struct Pseudo {
    search: Search,
    pilot: Pilot,
    table: Option<UnitTable>,
}

impl Pseudo {
    pub fn new(Problem { samples, settings, .. }: &Problem) -> Self {
        let data = samples[0];
        let search = Search::new(settings, data.values.nrows() + data.unheld_rows(), data.variables());
        Self {
            search,
            pilot: Pilot::new(data, search, &settings.beliefs(), Generator::seed_from_u64(settings.seed)),
            table: None,
        }
    }
}

impl Model for Pseudo {
    type State = GraphState;

    fn start(&self, problem: &Problem, streams: Streams) -> Result<Vec<GraphState>> {
        Ok(streams
            .into_iter()
            .map(|rng| GraphState::empty(problem.variables(), &problem.settings.beliefs(), rng))
            .collect())
    }

    /// Makes a round of the pilot, if one is due.
    fn prepare(&mut self, problem: &Problem, observer: &dyn Observer) -> Result<bool> {
        let data = problem.samples[0];
        let table = match &self.table {
            Some(table) => table,
            None => self.table.insert(self.pilot.table(data)?),
        };
        if self.pilot.is_done(self.search) {
            return Ok(false);
        }
        self.pilot = self.pilot.advanced(data, table, self.search, &|| observer.cancelled())?;
        self.table.take_if(|_| changes_table(data));
        Ok(true)
    }

    fn sweep_cost(&self) -> Option<f64> {
        Some(self.pilot.sweep_cost).filter(|_| self.pilot.is_done(self.search))
    }

    fn advance(&self, graph: &GraphState, segment: &Segment, harvest: &mut Harvest) -> Result<GraphState> {
        let table = self.table.as_ref().expect("the driver prepares first");
        let mut walk = self.pilot.walk(table, graph);
        let kept = &mut harvest.networks[0];
        if table.scores.ncols() > 0 && kept.sums.is_empty() {
            kept.sums.push(Sums::of_components(
                segment.problem.samples[0],
                &table.scores,
                &table.loadings,
                &table.variances,
            ));
        }
        segment.each(|sweep, tallied| {
            if sweep == 1 {
                walk.grow();
            }
            walk.sweep(sweep <= segment.window.warm_up);
            if segment.window.keeps(sweep) {
                kept.draws.push(walk.draw(sweep)?);
            }
            kept.tallies.extend(tallied.map(|after| walk.tally(after, sweep)));
            Ok(())
        })?;
        harvest.moves = walk.moves;
        Ok(walk.graph)
    }

    fn factors(_: &GraphState) -> usize {
        0
    }

    fn save(&self, graphs: &[GraphState]) -> Option<Vec<u8>> {
        encode(&(&self.pilot, graphs))
    }

    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<Vec<GraphState>> {
        let graphs: Vec<GraphState>;
        (self.pilot, graphs) = decode(saved)?;
        self.pilot.fits(problem.samples[0], &problem.settings.beliefs(), &graphs).then_some(graphs)
    }
}
