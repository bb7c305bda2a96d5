//! The linked model of several samples at once.
//!
//! Its networks are each sample's, and that of their differences. More than two samples also have a network of each one's own
//! links, from which any two can be contrasted.
//!
//! Its priors are these, for K groups.
//!
//! - An own link, of two groups: Present with one probability π ~ Beta(1, d), for every pair and both groups. Its
//!   odds are held at 0.2/d for the first 10 sweeps.
//! - Own links, of more: A pair has a Poisson number, with mean Kλ and λ ~ Exp(dK/2). Each has a set of members,
//!   who have it with one value, and no group is in two. So groups that share a change do not seem to differ from
//!   each other.
//! - Its members: The sets fall into classes: each group alone, all but each group, and the others of each size.
//!   The classes' shares are Dirichlet(1). With fixed shares, a group that lacks many edges would be given them.
//! - Its value: From the same 11 Gaussians, with weights of their own. A Gaussian and its mirror image have one
//!   weight, and the six are Dirichlet(1).
//! - Balance: The units of A are also multiplied by e^(−η/4), and those of B by e^(η/4), with η ~ N(0, 0.12²). The
//!   diagonals can undo that, so all that is shared is e^η times as strong in B. Each further group has an η
//!   against those before it, by Helmert's contrasts. Without η, a network that is weaker throughout shows half of
//!   its difference in strength. Under a wider prior, η would stand in for a change to a small graph's only strong
//!   edge.
//! - Units: As for one table, but from regressions on the same neighbours: those that forward selection gives in
//!   any group or in all together. By itself a smaller group would select fewer, and so have larger residuals and
//!   larger links.
//!
//! Row j of all the matrices is one regression, with (K + 1)(d − 1) + q candidates. A term takes the sum of the G and
//! l of the groups that have it. If K > 2, each group then draws which of the others' links it is in: by leaving a
//! shared link it makes that an own link of the rest, and back. Each draws its γ, and η takes a slice step after the
//! rows. Chains start with all groups at the mode for their pooled rows, and run until every graph and the
//! differences are stable.

mod chain;
mod joining;
mod kernel;
mod layout;
mod members;
mod start;
mod state;
mod tallies;

pub(crate) use self::{
    chain::{Joint, JointChain},
    state::{GroupState, JointState},
};
