//! The chains of a run, under any kernel: how they start, advance by a segment, and are saved.

use std::{borrow::Cow, ops::Range};

use pfgraph_priors::{Diagonal, Generator, Loadings, ShrinkagePrior};
use rand::SeedableRng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Data, Error, Kernel, Settings,
    causes::Sums,
    chain::Chain,
    course::{Segment, streams},
    observed::Completion,
    links::LinkState,
    moves::Moves,
    posterior::{Draw, Tally},
    pseudo::{GraphState, Pilot, Search, UnitTable, Walk},
    schedule::Window,
    start,
    state::State,
};

#[derive(Debug)]
pub(crate) enum Chains {
    /// Of Ω.
    Precisions(Vec<State>),
    /// Of the `pseudo` kernel. The table follows from the pilot.
    Graphs { search: Search, pilot: Box<Pilot>, table: Option<Box<UnitTable>>, graphs: Vec<GraphState> },
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Saved<'a> {
    Precisions(Vec<SavedState>),
    Graphs(Box<Cow<'a, Pilot>>, Vec<GraphState>),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct SavedState {
    loadings: Loadings,
    diagonal: Diagonal,
    links: Option<LinkState>,
    prior: Vec<f64>,
    unknowns: Vec<f64>,
    rng: Generator,
}

/// What one chain made in a segment.
#[derive(Default)]
pub(crate) struct Made {
    pub draws: Vec<Draw>,
    pub tallies: Vec<Tally>,
    /// These replace the chain's earlier ones.
    pub sums: Vec<Sums>,
    pub moves: Moves,
}

impl Made {
    /// Keeps a draw, and what it has of the latent table.
    pub fn keep(&mut self, draw: Draw, (data, completion): (&Data, &Completion), window: Window) {
        if data.is_latent() {
            Sums::new(data, completion, draw.sweep).join(&mut self.sums, window, data.hidden);
        }
        self.draws.push(draw);
    }
}

impl Segment<'_> {
    fn of_precision(&self, mut chain: Chain, data: &Data, sums: &[Sums]) -> Result<(State, Made), Error> {
        let (mut made, window) = (Made { sums: sums.to_vec(), ..Made::default() }, self.window);
        self.each(|sweep, tallied| {
            chain.sweep(sweep <= window.warm_up)?;
            if window.keeps(sweep) {
                made.keep(
                    Draw::new(&chain.state, sweep, chain.ln_likelihood()?),
                    (data, &chain.completion),
                    window,
                );
            }
            if let Some((after, chances)) = tallied.zip(chain.chances()) {
                made.tallies.push(Tally::take(after, sweep, chances, |position| position));
            }
            Ok(())
        })?;
        let mut state = chain.into_state();
        made.moves = std::mem::take(&mut state.moves);
        Ok((state, made))
    }

    fn of_graph(&self, mut walk: Walk) -> Result<(GraphState, Made), Error> {
        let mut made = Made::default();
        self.each(|sweep, tallied| {
            if sweep == 1 {
                walk.grow();
            }
            walk.sweep(sweep <= self.window.warm_up);
            if self.window.keeps(sweep) {
                made.draws.push(walk.draw(sweep)?);
            }
            made.tallies.extend(tallied.map(|after| walk.tally(after, sweep)));
            Ok(())
        })?;
        made.moves = walk.moves;
        Ok((walk.into_graph(), made))
    }
}

/// The prior of the settings in a saved state, if that and the loadings fit them and the data.
pub(crate) fn restore_prior(
    settings: &Settings,
    data: &Data,
    loadings: &Loadings,
    saved: &[f64],
) -> Option<Box<dyn ShrinkagePrior>> {
    let mut prior = settings.prior.clone();
    prior.reset(data.variables(), loadings.factors());
    let fits = loadings.variables() == data.variables() && loadings.as_dense().is_none() == prior.has_spike();
    (fits && prior.restore(saved)).then_some(prior)
}

impl Chains {
    /// Those of the run's chains that have these `numbers`.
    pub fn start(data: &Data, settings: &Settings, numbers: Range<usize>) -> Result<Self, Error> {
        let (first, streams) = (Generator::seed_from_u64(settings.seed), streams(settings.seed, numbers));
        if settings.kernel != Kernel::Pseudo {
            return start::states(data, settings, streams).map(Self::Precisions);
        }
        let search = Search::new(settings, data.values.nrows(), data.variables());
        let graphs = streams.into_iter().map(|rng| GraphState::empty(data.variables(), rng)).collect();
        Ok(Self::Graphs { search, pilot: Pilot::new(data, search, first).into(), table: None, graphs })
    }

    /// It is `None` if they do not fit the data and the settings.
    pub fn restore(data: &Data, settings: &Settings, saved: Saved) -> Option<Self> {
        let restore = |SavedState { loadings, diagonal, links, prior: numbers, unknowns, rng }| {
            let prior = restore_prior(settings, data, &loadings, &numbers)?;
            let fits = unknowns.len() == Completion::size(data)
                && diagonal.variables() == data.variables()
                && links.as_ref().is_none_or(|links| links.partners.variables() == data.variables())
                && links.is_some() == settings.has_links();
            let moves = Moves::default();
            fits.then_some(State { loadings, diagonal, links, prior, unknowns, rng, moves })
        };
        match (saved, settings.kernel == Kernel::Pseudo) {
            (Saved::Precisions(states), false) => {
                states.into_iter().map(restore).collect::<Option<_>>().map(Self::Precisions)
            }
            (Saved::Graphs(pilot, graphs), true) if pilot.fits(data, &graphs) => {
                let search = Search::new(settings, data.values.nrows(), data.variables());
                Some(Self::Graphs { search, pilot: pilot.into_owned().into(), table: None, graphs })
            }
            _ => None,
        }
    }

    /// It is `None` if the prior cannot save its state.
    pub fn save(&self) -> Option<Saved<'_>> {
        let save = |state: &State| {
            let State { loadings, diagonal, links, prior, unknowns, rng, .. } = state.clone();
            Some(SavedState { loadings, diagonal, links, prior: prior.save()?, unknowns, rng })
        };
        match self {
            Self::Precisions(states) => states.iter().map(save).collect::<Option<_>>().map(Saved::Precisions),
            Self::Graphs { pilot, graphs, .. } => {
                Some(Saved::Graphs(Cow::Borrowed(&**pilot).into(), graphs.clone()))
            }
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Precisions(states) => states.len(),
            Self::Graphs { graphs, .. } => graphs.len(),
        }
    }

    /// The columns of Λ.
    pub fn factors(&self) -> usize {
        if let Self::Precisions(states) = self { states[0].loadings.factors() } else { 0 }
    }

    /// Makes the segment, and returns what each chain made. If a round of the pilot is due, it makes that instead, and
    /// returns `None`. After an error the chains are as they were.
    pub fn advance(
        &mut self,
        (data, kernel): (&Data, Kernel),
        segment: &Segment,
        sums: &[Vec<Sums>],
    ) -> Result<Option<Vec<Made>>, Error> {
        let made;
        match self {
            Self::Precisions(states) => {
                let threaded = rayon::current_num_threads() > states.len();
                let advance = |(state, sums): (&State, &Vec<Sums>)| {
                    segment.of_precision(Chain::new(state.clone(), data, kernel, threaded)?, data, sums)
                };
                (*states, made) =
                    states.par_iter().zip(sums).with_max_len(1).map(advance).collect::<Result<_, _>>()?;
            }
            Self::Graphs { search, pilot, table: known, graphs } => {
                let table = &*known.get_or_insert_with(|| pilot.table(data).into());
                if !pilot.is_done(*search) {
                    **pilot = pilot.advanced((data, table), *search, &|| segment.observer.cancelled())?;
                    known.take_if(|_| data.cells.count() > 0);
                    return Ok(None);
                }
                let advance = |graph: &GraphState| segment.of_graph(pilot.walk(table, graph));
                (*graphs, made) = graphs.par_iter().with_max_len(1).map(advance).collect::<Result<_, _>>()?;
            }
        }
        Ok(Some(made))
    }
}
