//! The chains of the joint model.

use super::{GroupState, JointState, kernel::JointKernel, start};
use crate::{
    Completion, Data, Error, Result, State,
    chain::{check_prior, restore_prior},
    draws::{Draw, Tally},
    run::{Harvest, Model, Problem, Segment, Streams, Units, decode, encode},
};

/// This is a state in motion. As in a [`Chain`](crate::chain::Chain), whatever it caches is rebuilt from the state.
pub(crate) struct JointChain<'a> {
    pub state: JointState,
    /// This has each sample's Ω in that state.
    pub apart: Vec<State>,
    pub completion: Vec<Completion<'a>>,
    kernel: JointKernel,
}

impl<'a> JointChain<'a> {
    pub fn new(state: JointState, data: &[&'a Data], threaded: bool) -> Result<Self> {
        let completion =
            data.iter().zip(&state.samples).map(|(data, own)| Completion::new(data, &own.unknowns)).collect();
        let apart = state.apart();
        Ok(Self { kernel: JointKernel::new(&apart, threaded)?, state, apart, completion })
    }

    pub fn sweep(&mut self, warming_up: bool) -> Result<()> {
        check_prior(self.state.prior.as_ref())?;
        let each = self.completion.iter_mut().zip(&self.apart);
        for (completion, own) in each.filter(|(completion, _)| !completion.is_complete()) {
            completion.draw(&own.operator(), &mut self.state.rng)?;
        }
        self.kernel.sweep(&mut self.state, &self.apart, &self.completion)?;
        let JointState { loadings, shared, shared_prior, own_prior, samples, prior, rng, .. } =
            &mut self.state;
        if warming_up {
            prior.warm_up(loadings, rng);
        } else {
            prior.update(loadings, rng);
            own_prior.update(
                &Vec::from_iter(samples.iter().map(|sample| &sample.links)),
                shared_prior.beliefs.slab_scale,
                rng,
            );
        }
        shared_prior.update(shared, warming_up, rng);
        self.apart = self.state.apart();
        self.update_balance();
        Ok(())
    }

    fn update_balance(&mut self) {
        let sums = (0..self.apart.len()).map(|at| {
            let State { loadings, diagonal, links, .. } = &self.apart[at];
            let scatter = self.completion[at].scatter();
            let trace = links.iter().map(|links| links.trace(loadings, diagonal, scatter));
            (self.completion[at].count() * diagonal.variables(), trace.sum())
        });
        self.state.balance.update(sums.collect(), &mut self.state.rng);
        for (at, links) in self.apart.iter_mut().flat_map(|own| &mut own.links).enumerate() {
            links.units = self.state.units(at);
        }
    }

    /// Gives the log-likelihood of each sample's latent table, without the constant.
    pub fn ln_likelihoods(&self) -> Result<Vec<f64>> {
        let value = |at: usize| self.kernel.ln_likelihood(at, &self.apart[at], &self.completion[at]);
        let values = Vec::from_iter((0..self.apart.len()).map(value));
        if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(Error::Numerical) }
    }

    /// Gives a draw of each network. A difference is the second sample's ρ less the first's, or among more the largest less
    /// the least.
    pub fn draws(&self, sweep: usize) -> Result<Vec<Draw>> {
        let ln_likelihoods = self.ln_likelihoods()?;
        let samples = self.apart.iter().zip(&ln_likelihoods);
        let mut draws = Vec::from_iter(samples.map(|(own, &value)| Draw::new(own, sweep, value)));
        let of_links = |links: Vec<(usize, usize, f64)>| {
            let ones = vec![1.0; self.state.shared.variables()];
            Draw::of_links(sweep, ln_likelihoods.iter().sum(), ones, links.into_iter())
        };
        let difference = |(i, k)| {
            let rhos = Vec::from_iter(draws.iter().map(|draw| draw.partial_correlation(i, k)));
            let ends = || [f32::min, f32::max].map(|end| rhos.iter().copied().fold(rhos[0], end));
            let [from, to] = rhos[..].try_into().unwrap_or_else(|_| ends());
            (i, k, f64::from(from - to))
        };
        let pairs = self.state.pairs_apart();
        draws.push(of_links(pairs.iter().copied().map(difference).collect()));
        for GroupState { links, .. } in self.state.samples.iter().filter(|_| self.apart.len() > 2) {
            draws.push(of_links(pairs.iter().filter_map(|&(i, k)| Some((i, k, links.get(i, k)?))).collect()));
        }
        Ok(draws)
    }
}

/// This is the model as the driver takes it.
#[derive(Debug)]
pub(crate) struct Joint;

impl Model for Joint {
    type State = JointState;

    fn networks(&self, problem: &Problem) -> Vec<Units> {
        let samples = problem.samples.len();
        let own_links = vec![Units::Auxiliary(problem.variables()); if samples > 2 { samples } else { 0 }];
        (0..samples).map(Units::OfSample).chain([Units::Own(problem.variables())]).chain(own_links).collect()
    }

    fn start(&self, problem: &Problem, streams: Streams) -> Result<Vec<JointState>> {
        start::states(&problem.samples, &problem.settings, streams)
    }

    fn advance(&self, state: &JointState, segment: &Segment, harvest: &mut Harvest) -> Result<JointState> {
        let mut chain = JointChain::new(state.clone(), &segment.problem.samples, segment.threaded)?;
        segment.each(|sweep, tallied| {
            chain.sweep(sweep <= segment.window.warm_up)?;
            if segment.window.keeps(sweep) {
                for (at, draw) in chain.draws(sweep)?.into_iter().enumerate() {
                    match chain.completion.get(at) {
                        Some(completion) => harvest.networks[at].keep(draw, completion, segment.window),
                        None => harvest.networks[at].draws.push(draw),
                    }
                }
            }
            for (kept, chances) in harvest.networks.iter_mut().zip(chain.kernel.chances()) {
                kept.tallies.extend(tallied.map(|after| Tally::take(after, sweep, chances, |pair| pair)));
            }
            Ok(())
        })?;
        for (sample, completion) in chain.state.samples.iter_mut().zip(&chain.completion) {
            sample.unknowns = completion.unknowns();
        }
        harvest.moves = std::mem::take(&mut chain.state.moves);
        Ok(chain.state)
    }

    fn factors(state: &JointState) -> usize {
        state.loadings.factors()
    }

    fn save(&self, states: &[JointState]) -> Option<Vec<u8>> {
        encode(&states.iter().map(|state| Some((state, state.prior.save()?))).collect::<Option<Vec<_>>>()?)
    }

    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<Vec<JointState>> {
        let fits = |(sample, data): (&GroupState, &&Data)| {
            sample.diagonal.variables() == data.variables() && sample.unknowns.fit(data)
        };
        let restore = |(state, prior): (JointState, Vec<f64>)| {
            let prior = restore_prior(problem, &state.loadings, &prior)?;
            let believes = state.shared_prior.beliefs == problem.settings.beliefs();
            (believes
                && state.samples.len() == problem.samples.len()
                && state.samples.iter().zip(&problem.samples).all(fits))
            .then_some(JointState { prior, ..state })
        };
        decode::<Vec<_>>(saved)?.into_iter().map(restore).collect()
    }
}
