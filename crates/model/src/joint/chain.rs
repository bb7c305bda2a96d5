//! One chain of the joint model.

use crate::{
    Data, Error,
    chain::{check_prior, operator},
    chains::Made,
    course::Segment,
    observed::Completion,
    kernel::JointKernel,
    posterior::{Draw, Tally},
    state::{JointState, Parameters, State},
};

/// A state in motion. As in a [`Chain`](crate::chain::Chain), whatever it caches is rebuilt from the state.
pub(crate) struct JointChain<'a> {
    pub state: JointState,
    /// Each sample's Ω in that state.
    pub apart: [State; 2],
    pub completion: [Completion<'a>; 2],
    data: [&'a Data; 2],
    kernel: JointKernel,
}

impl<'a> JointChain<'a> {
    pub fn new(state: JointState, data: [&'a Data; 2], threaded: bool) -> Result<Self, Error> {
        let completion = [0, 1].map(|at| Completion::new(data[at], &state.parameters.samples[at].unknowns));
        let apart = state.apart();
        Ok(Self { kernel: JointKernel::new(&apart, threaded)?, state, apart, completion, data })
    }

    pub fn sweep(&mut self, warming_up: bool) -> Result<(), Error> {
        check_prior(self.state.prior.as_ref())?;
        for (completion, own) in self.completion.iter_mut().zip(&self.apart).filter(|both| !both.0.is_complete())
        {
            completion.draw(&operator(own), &mut self.state.parameters.rng)?;
        }
        self.kernel.sweep(&mut self.state, &self.apart, &self.completion)?;
        let Parameters { loadings, shared, shared_prior, own_prior, samples, rng, .. } =
            &mut self.state.parameters;
        if warming_up {
            self.state.prior.warm_up(loadings, rng);
        } else {
            self.state.prior.update(loadings, rng);
            own_prior.update(samples.each_ref().map(|sample| &sample.links), rng);
        }
        shared_prior.update(shared, warming_up, rng);
        self.apart = self.state.apart();
        self.update_balance();
        Ok(())
    }

    fn update_balance(&mut self) {
        let sums = [0, 1].map(|at| {
            let (State { loadings, diagonal, links, .. }, completion) = (&self.apart[at], &self.completion[at]);
            let trace =
                links.iter().map(|links| links.trace(loadings, |j| diagonal.get(j), completion.scatter()));
            (completion.count() * diagonal.variables(), trace.sum())
        });
        let parameters = &mut self.state.parameters;
        parameters.balance.update(sums, &mut parameters.rng);
        for (at, links) in self.apart.iter_mut().flat_map(|own| &mut own.links).enumerate() {
            links.units = parameters.units(at);
        }
    }

    /// Of each sample's latent table, without the constant.
    pub fn ln_likelihoods(&self) -> Result<[f64; 2], Error> {
        let values = [0, 1].map(|at| self.kernel.ln_likelihood(at, &self.apart[at], &self.completion[at]));
        if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(Error::Numerical) }
    }

    /// Each sample's draw, and that of the differences.
    pub fn draws(&self, sweep: usize) -> Result<[Draw; 3], Error> {
        let ln_likelihoods = self.ln_likelihoods()?;
        let [first, second] = [0, 1].map(|at| Draw::new(&self.apart[at], sweep, ln_likelihoods[at]));
        let link =
            |(i, k)| (i, k, f64::from(first.partial_correlation(i, k) - second.partial_correlation(i, k)));
        let (links, ones) = (self.state.pairs_apart().into_iter().map(link), vec![1.0; first.diagonal.len()]);
        let differences = Draw::of_links(sweep, ln_likelihoods.iter().sum(), ones, links);
        Ok([first, second, differences])
    }

    /// Makes a segment, and adds to what it has `made` for each sample and for the differences.
    pub fn advance(mut self, segment: &Segment, made: &mut [Made; 3]) -> Result<JointState, Error> {
        let window = segment.window;
        segment.each(|sweep, tallied| {
            self.sweep(sweep <= window.warm_up)?;
            if window.keeps(sweep) {
                let [first, second, differences] = self.draws(sweep)?;
                for (at, draw) in [first, second].into_iter().enumerate() {
                    made[at].keep(draw, (self.data[at], &self.completion[at]), window);
                }
                made[2].draws.push(differences);
            }
            for (made, chances) in made.iter_mut().zip(self.kernel.chances()) {
                made.tallies
                    .extend(tallied.map(|after| Tally::take(after, sweep, chances, |position| position)));
            }
            Ok(())
        })?;
        for (sample, completion) in self.state.parameters.samples.iter_mut().zip(&self.completion) {
            sample.unknowns = completion.unknowns();
        }
        Ok(self.state)
    }
}
