//! The same kernel for two samples at once.
//!
//! Row j of both Ω is one regression. A term that the samples share takes the sum of their G and l, and a link of one
//! sample's own takes that sample's alone. Each sample then draws its own γ.

use super::{
    layout::{Layout, among},
    state::JointState,
    tallies::Tallies,
};
use crate::{
    Completion, Move, Result, State,
    linalg::Aligned,
    linked::{
        part::RowPart,
        precision::LinkedPrecision,
        row::{LoadingPriors, count_flips, set_link_priors},
    },
    regression::{Gram, Regression, Slab},
};

/// This is G, for one row.
struct JointGram<'a> {
    layout: Layout,
    parts: [RowPart<'a>; 2],
    rows: &'a mut [Aligned; 2],
}

impl Gram for JointGram<'_> {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        for (sample, (part, row)) in self.parts.iter_mut().zip(&mut *self.rows).enumerate() {
            match self.layout.within(sample, candidate) {
                Some(own) => part.row(own, row),
                None => row.fill(0.0),
            }
        }
        self.layout.spread(self.rows, out);
    }
}

pub(crate) struct JointKernel {
    layout: Layout,
    precisions: [LinkedPrecision; 2],
    regression: Regression,
    terms: Vec<(usize, f64)>,
    /// This is Gθ.
    fitted: Aligned,
    /// For each sample, this has two vectors over its own numbers.
    work: [[Aligned; 2]; 2],
    tallies: Tallies,
}

impl JointKernel {
    /// `states` are the samples' [apart](JointState::apart).
    pub fn new(states: &[State; 2], threaded: bool) -> Result<Self> {
        let (variables, factors) = (states[0].loadings.variables(), states[0].loadings.factors());
        let layout = Layout { variables, factors };
        let columns = layout.columns();
        let optional = if states[0].prior.has_spike() { columns.end } else { columns.start };
        let precision = |at: usize| LinkedPrecision::new(&states[at], threaded);
        Ok(Self {
            layout,
            precisions: [precision(0)?, precision(1)?],
            regression: Regression::new(columns.end, optional),
            terms: Vec::new(),
            fitted: Aligned::zeros(columns.end),
            work: [[(); 2]; 2].map(|pair| pair.map(|()| Aligned::zeros(variables + factors))),
            tallies: Tallies::new(variables),
        })
    }

    /// Updates every row of both Ω, which are `apart` as it begins.
    pub fn sweep(
        &mut self,
        state: &mut JointState,
        apart: &[State; 2],
        completion: &[Completion; 2],
    ) -> Result<()> {
        self.precisions.iter_mut().zip(apart).try_for_each(|(precision, own)| precision.begin_sweep(own))?;
        let units = [0, 1].map(|at| state.units(at));
        (0..self.layout.variables)
            .try_for_each(|variable| self.update(variable, state, completion, &units))?;
        state.loadings = self.precisions[0].columns.to_loadings();
        Ok(())
    }

    /// Gives the log-likelihood of one sample, whose Ω is `apart`.
    pub fn ln_likelihood(&self, sample: usize, apart: &State, completion: &Completion) -> f64 {
        self.precisions[sample].ln_likelihood(apart, completion)
    }

    /// Gives three [sums of chances](crate::chain::Transition::chances): of any link in the first sample, of
    /// any in the second, and of one that either has alone.
    pub fn chances(&mut self) -> &mut [Vec<f32>; 3] {
        &mut self.tallies.chances
    }

    fn update(
        &mut self,
        variable: usize,
        state: &mut JointState,
        completion: &[Completion; 2],
        units: &[Vec<f64>; 2],
    ) -> Result<()> {
        let JointState { shared, shared_prior, own_prior, samples, prior, rng, moves, .. } = state;
        let Self { layout, precisions, regression, terms, fitted, work: [rows, linear], tallies } = self;
        let [first, second] = precisions;
        let mut parts = [(0, first), (1, second)]
            .map(|(at, precision)| RowPart::new(variable, precision, &completion[at], &units[at]));
        for (at, part) in parts.iter_mut().enumerate() {
            let partners = shared.of(variable).iter().chain(samples[at].links.of(variable));
            part.take_out(partners.map(|link| link.0), fitted, terms, [&mut rows[at], &mut linear[at]])?;
        }
        regression.begin(|[squares, scores]| (layout.spread(rows, squares), layout.spread(linear, scores)));
        set_link_priors(regression, variable, shared_prior);
        let (ln_odds, mixture) = own_prior.conditional(shared_prior.beliefs.slab_scale);
        let known = &shared_prior.beliefs.known;
        regression.set_third_priors(layout.both_own(), ln_odds, mixture);
        for barred in known.absent_from(variable).chain([variable]) {
            for at in 0..2 {
                regression.set_prior(layout.own(at).start + barred, f64::NEG_INFINITY, Slab::Mixed(0));
            }
        }
        let loadings = LoadingPriors { prior: prior.as_ref(), known, present: terms };
        loadings.set(regression, &parts[0], layout.columns());

        let mut design = JointGram { layout: *layout, parts, rows };
        let own = |at: usize| (layout.own(at), samples[at].links.of(variable));
        let present = [(layout.shared(), shared.of(variable)), own(0), own(1), (layout.columns(), terms)];
        for (candidates, values) in present {
            for &(at, value) in values {
                regression.enter(candidates.start + at, value, &mut design, rng);
            }
        }
        if let Some(moved) = regression.relocate(&mut design, rng) {
            moves.note(Move::Relocate, moved);
        }
        tallies.begin(*layout, regression);
        regression.flip(&mut design, rng, |candidate, chance| tallies.reports.push((candidate, chance)));
        tallies.add(*layout, variable, regression);
        regression.draw(terms, fitted, rng)?;
        count_flips(regression, layout.shared(), 1, [Move::AddLink, Move::DropLink], moves);
        count_flips(regression, layout.both_own(), 2, [Move::AddOwnLink, Move::DropOwnLink], moves);
        if prior.has_spike() {
            count_flips(regression, layout.columns(), 0, [Move::AddLoading, Move::DropLoading], moves);
        }

        for (at, (part, sample)) in design.parts.iter_mut().zip(samples).enumerate() {
            // A sample's own links see its G alone, so their part of Gθ is that sample's.
            let (links, columns) = linear[at].split_at_mut(layout.variables);
            links.copy_from_slice(&fitted[layout.own(at)]);
            part.precision.columns.project(links, columns);
            let own =
                terms.iter().filter_map(|&(candidate, value)| Some((layout.within(at, candidate)?, value)));
            sample.diagonal.set(variable, part.put_back(&own.collect::<Vec<_>>(), &mut linear[at], rng)?);
            sample.links.replace(variable, among(layout.own(at), terms));
        }
        shared.replace(variable, among(layout.shared(), terms));
        Ok(())
    }
}
