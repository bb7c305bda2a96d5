//! One Markov chain: the order of the updates in a sweep.

use pfgraph_priors::ShrinkagePrior;

use crate::{
    Data, Error, Kernel,
    observed::{Completion, Operator},
    kernel::{self, Transition},
    state::State,
};

/// A prior of the caller's own may give any number.
pub(crate) fn check_prior(prior: &dyn ShrinkagePrior) -> Result<(), Error> {
    let variance = prior.variance(0, 0);
    if variance > 0.0 && variance.is_finite() { Ok(()) } else { Err(Error::Numerical) }
}

/// Ω, as the latent step takes it.
pub(crate) fn operator(state: &State) -> Operator {
    Operator::new(&state.loadings, &state.diagonal, state.links.as_ref())
}

/// A state in motion. Whatever it caches is rebuilt from the state, so a chain that is stopped and
/// started at the same sweeps always takes the same path.
pub(crate) struct Chain<'a> {
    pub state: State,
    pub completion: Completion<'a>,
    kernel: Box<dyn Transition>,
}

impl<'a> Chain<'a> {
    pub fn new(state: State, data: &'a Data, kernel: Kernel, threaded: bool) -> Result<Self, Error> {
        Ok(Self {
            completion: Completion::new(data, &state.unknowns),
            kernel: kernel::build(kernel, &state, threaded)?,
            state,
        })
    }

    pub fn sweep(&mut self, warming_up: bool) -> Result<(), Error> {
        let state = &mut self.state;
        check_prior(state.prior.as_ref())?;
        if !self.completion.is_complete() {
            self.completion.draw(&operator(state), &mut state.rng)?;
        }
        self.kernel.sweep(state, &self.completion)?;
        state.diagonal.update_concentration(&mut state.rng);
        if warming_up {
            state.prior.warm_up(&state.loadings, &mut state.rng);
        } else {
            state.prior.update(&state.loadings, &mut state.rng);
        }
        if let Some(links) = &mut state.links {
            links.prior.update(&links.partners, warming_up, &mut state.rng);
        }
        Ok(())
    }

    /// See [`Transition::chances`].
    pub fn chances(&mut self) -> Option<&mut [f32]> {
        self.kernel.chances()
    }

    /// Of the latent table, without the constant.
    pub fn ln_likelihood(&self) -> Result<f64, Error> {
        let value = self.kernel.ln_likelihood(&self.state, &self.completion)?;
        if value.is_finite() { Ok(value) } else { Err(Error::Numerical) }
    }

    pub fn into_state(self) -> State {
        State { unknowns: self.completion.unknowns(), ..self.state }
    }
}
