//! The same kernel for several samples at once.
//!
//! Row j of every Ω is one regression. A term takes the sum of the G and l of the samples that have it. Each sample then
//! draws which own links it is in, and its γ.

use super::{
    joining::{RowLinks, SampleRow},
    layout::{Layout, among},
    members::OwnLinks,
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
    own: &'a OwnLinks,
    parts: Vec<RowPart<'a>>,
    rows: &'a mut [Aligned],
}

impl Gram for JointGram<'_> {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        let joined = self.own.joined().find(|link| link.place(0, self.layout) == candidate);
        for (sample, (part, row)) in self.parts.iter_mut().zip(&mut *self.rows).enumerate() {
            let as_member = joined.filter(|link| link.members.contains(&sample)).map(|link| link.partner);
            match as_member.or(self.layout.within(sample, candidate)) {
                Some(own) => part.row(own, row),
                None => row.fill(0.0),
            }
        }
        self.layout.spread(self.rows, out);
        self.own.pool(1.0, self.layout, out);
    }
}

pub(crate) struct JointKernel {
    layout: Layout,
    precisions: Vec<LinkedPrecision>,
    regression: Regression,
    terms: Vec<(usize, f64)>,
    /// This is Gθ.
    fitted: Aligned,
    /// Each of these has a vector for each sample, over its own numbers.
    work: [Vec<Aligned>; 2],
    tallies: Tallies,
}

impl JointKernel {
    /// `states` are the samples' [apart](JointState::apart).
    pub fn new(states: &[State], threaded: bool) -> Result<Self> {
        let (variables, factors) = (states[0].loadings.variables(), states[0].loadings.factors());
        let layout = Layout { variables, factors, samples: states.len() };
        let columns = layout.columns();
        let optional = if states[0].prior.has_spike() { columns.end } else { columns.start };
        Ok(Self {
            layout,
            precisions: states
                .iter()
                .map(|own| LinkedPrecision::new(own, threaded))
                .collect::<Result<_>>()?,
            regression: Regression::new(columns.end, optional),
            terms: Vec::new(),
            fitted: Aligned::zeros(columns.end),
            work: [(); 2].map(|()| states.iter().map(|_| Aligned::zeros(variables + factors)).collect()),
            tallies: Tallies::new(layout),
        })
    }

    /// Updates every row of every Ω, which are `apart` as it begins.
    pub fn sweep(
        &mut self,
        state: &mut JointState,
        apart: &[State],
        completion: &[Completion],
    ) -> Result<()> {
        self.precisions.iter_mut().zip(apart).try_for_each(|(precision, own)| precision.begin_sweep(own))?;
        let units = Vec::from_iter((0..apart.len()).map(|at| state.units(at)));
        (0..self.layout.variables)
            .try_for_each(|variable| self.update(variable, state, completion, &units))?;
        state.loadings = self.precisions[0].columns.to_loadings();
        Ok(())
    }

    /// Gives the log-likelihood of one sample, whose Ω is `apart`.
    pub fn ln_likelihood(&self, sample: usize, apart: &State, completion: &Completion) -> f64 {
        self.precisions[sample].ln_likelihood(apart, completion)
    }

    /// Gives [sums of chances](crate::chain::Transition::chances): of any link in each sample, and then of any own link.
    pub fn chances(&mut self) -> &mut [Vec<f32>] {
        &mut self.tallies.chances
    }

    fn update(
        &mut self,
        variable: usize,
        state: &mut JointState,
        completion: &[Completion],
        units: &[Vec<f64>],
    ) -> Result<()> {
        let JointState { shared, shared_prior, own_prior, samples, prior, rng, moves, .. } = state;
        let Self { layout, precisions, regression, terms, fitted, work: [rows, linear], tallies } = self;
        let layout = *layout;
        let part =
            |(at, precision): (usize, _)| RowPart::new(variable, precision, &completion[at], &units[at]);
        let mut parts: Vec<RowPart> = precisions.iter_mut().enumerate().map(part).collect();
        for (at, part) in parts.iter_mut().enumerate() {
            let partners = shared.of(variable).iter().chain(samples[at].links.of(variable));
            part.look_ahead(partners.clone().map(|link| link.0));
            part.take_out(partners.count() > 0, fitted, terms, [&mut rows[at], &mut linear[at]])?;
        }
        let own = OwnLinks::of_row(variable, samples);
        regression.begin(|[squares, scores]| {
            for (each, all) in [(&*rows, squares), (&*linear, scores)] {
                layout.spread(each, all);
                own.pool(1.0, layout, all);
            }
        });
        set_link_priors(regression, variable, shared_prior);
        let slab_scale = shared_prior.beliefs.slab_scale;
        let known = &shared_prior.beliefs.known;
        let alone = Vec::from_iter((0..layout.samples).map(|sample| own_prior.ln_odds([sample])));
        regression.set_third_priors(layout.all_own(), &alone, own_prior.mixture(slab_scale));
        for barred in known.absent_from(variable).chain([variable]) {
            for at in 0..layout.samples {
                regression.set_prior(layout.own(at).start + barred, f64::NEG_INFINITY, Slab::Mixed(0));
            }
        }
        own.hold(layout, regression);
        let loadings = LoadingPriors { prior: prior.as_ref(), known, present: terms };
        loadings.set(regression, &parts[0], layout.columns());

        let mut design = JointGram { layout, own: &own, parts, rows };
        let loadings = terms.iter().map(|&(column, value)| (layout.columns().start + column, value));
        for (candidate, value) in shared.of(variable).iter().copied().chain(own.terms(layout)).chain(loadings)
        {
            regression.enter(candidate, value, &mut design, rng);
        }
        if let Some(moved) = regression.relocate(&mut design, rng) {
            moves.note(Move::Relocate, moved);
        }
        tallies.begin(layout, regression, &own);
        regression.flip(&mut design, rng, |candidate, chance| tallies.reports.push((candidate, chance)));
        tallies.add(layout, variable, regression, &own);
        regression.draw(terms, fitted, rng)?;
        count_flips(regression, layout.shared(), 1, [Move::AddLink, Move::DropLink], moves);
        count_flips(
            regression,
            layout.all_own(),
            layout.samples,
            [Move::AddOwnLink, Move::DropOwnLink],
            moves,
        );
        if prior.has_spike() {
            count_flips(regression, layout.columns(), 0, [Move::AddLoading, Move::DropLoading], moves);
        }

        // The place of a sample's own link then sees its G alone, so that part of Gθ is the sample's.
        own.pool(-1.0, layout, fitted);
        let mut row_links = RowLinks {
            variable,
            samples: layout.samples,
            shared: among(layout.shared(), terms).collect(),
            own: own.redrawn(layout, terms),
            shared_prior,
            own_prior,
        };
        let mut sample_terms = Vec::new();
        for (sample, (part, work)) in design.parts.iter_mut().zip(design.rows).enumerate() {
            let (links, columns) = linear[sample].split_at_mut(layout.variables);
            links.copy_from_slice(&fitted[layout.own(sample)]);
            sample_terms.clear();
            // Two samples have no link to join, and the regression has drawn all that they have.
            if layout.samples > 2 {
                row_links.draw_memberships(SampleRow { sample, part, fitted: links, work }, rng);
                sample_terms.extend(row_links.shared.iter().copied().chain(row_links.own.of(sample)));
            }
            let others =
                terms.iter().filter(|term| layout.samples == 2 || layout.columns().contains(&term.0));
            sample_terms.extend(others.filter_map(|&(at, value)| Some((layout.within(sample, at)?, value))));
            part.precision.columns.project(links, columns);
            samples[sample].diagonal.set(variable, part.put_back(&sample_terms, &mut linear[sample], rng)?);
        }
        (0..layout.samples).for_each(|at| samples[at].links.replace(variable, row_links.own.of(at)));
        shared.replace(variable, row_links.shared.into_iter());
        Ok(())
    }
}
