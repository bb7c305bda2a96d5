//! The `pseudo` kernel: graphs sampled from the square root of a product of regressions, one for each variable on
//! its neighbours. It is approximate, and its memory grows with d alone.
//!
//! A [pilot] finds the pairs that are worth visiting. The chains then [walk] among graphs of those pairs.
//!
//! **An edge's odds.** At one end, let r be the pair's partial correlation given that variable's k other neighbours,
//! and z = ±√(−(n − k − 1)·log(1 − r²)). Given the rest of the graph,
//!
//! ```text
//! odds = prior odds · Σ_c w_c N(±√Q; √n·m_c, 1 + n·v_c) / N(√Q; 0, 1),
//! Q = (1 − t)·(z₁² + z₂²)/2 + t·(uz₁ + vz₂)²/(u² + v² + 2uv/ab).
//! ```
//!
//! The first term of Q is the root's. It wastes power where the two ends see different things, and the second pools
//! them by how much each sees: a is the second variable's standard deviation given the first's neighbours over that
//! given its own, b the reverse, and both are at least 1. Then u = a − 1/a + 0.05, and v likewise. Pooling trusts the
//! neighbourhoods, and with few rows it gives false edges and loses cliques, so t = n²/(n² + 450²). A variable has at
//! most n/2 neighbours.
//!
//! √Q has the sign of z₁ + z₂. The N(m_c, v_c) are the links' 11 components, scaled so that the least mean is 2.8/√n,
//! between 0.05 and 0.17. Their weights w start even, and after 10 sweeps are drawn given the edges, under a
//! Dirichlet(1) prior.
//!
//! The prior odds start at 1/d, and after 10 sweeps are drawn given the number of edges, under a Beta(1, d/2) prior.
//! They are capped at max(1, n/(18 log(1 + d/n)))/d, since with few rows weak edges would raise them without end.
//! These conditionals are not exactly those of one joint law. The tests compare the chain with its own stationary
//! law, worked out for four variables.
//!
//! **Candidates.** Two pilot chains run for 6 to 10 rounds, or 4 if nd² is above 10¹². After each, a blocked matrix
//! product sets every variable's residual beside all the columns, or in alternate rounds all the residuals. Above nd²
//! = 10¹¹ the columns are only those a few edges away. Each variable puts forward its 12,000/n best pairs (24 to
//! 192), and there is room for twice as many. A pair's *rate* q is three times its probability in the pilot, plus a
//! little for its rank and odds as a nominee, plus 0.002. The chains then all have these candidates. A table of no
//! more variables than that number tries every pair.
//!
//! **A sweep** proposes to drop each edge, and to add each other candidate with probability q. It divides the odds by
//! q, so the rates change only how fast the chain mixes. A short list that is always tried would not do. Among many
//! correlated variables an edge has hundreds of improbable rivals, and without them it looks too certain: with a
//! dozen candidates each, riboflavin gave twice the edges that it gives unscreened. The edges that the other pairs
//! would have are estimated from a sample, and count towards the prior odds. Each chain grows its first graph in its
//! own order, strongest edges first.
//!
//! **Values.** In each draw an edge's partial correlation is the mean of its two regressions' estimates, weighted by
//! their precisions, with Gaussian noise of that mean's variance on Fisher's scale. ω_jj is the reciprocal of the
//! residual variance. Products are in single precision, and each variance is raised by 3e-6 so that none is an exact
//! combination of others.
//!
//! **Hidden causes** are regressed out as covariates, and cost a degree of freedom each. They start as the table's
//! principal components, by a randomised singular value decomposition (Halko, Martinsson and Tropp 2011). Those blend
//! with any large component of the graph itself. So after each round they are the components of the regressions'
//! residuals, with the causes put back.
//!
//! **Missing cells** are drawn from their variable's regression after each round of the pilot, and then keep their
//! last value. A pair's Q is multiplied by the two variables' observed shares, and its interval is widened to match.

mod candidates;
mod components;
mod count;
mod model;
mod neighbourhood;
mod pilot;
mod regressions;
mod renewal;
mod screen;
mod signal;
mod sizes;
mod table;
#[cfg(test)]
mod tests;
mod value;
mod walk;

pub(crate) use self::{count::count as count_components, model::Pseudo, pilot::Search, table::UnitTable};
use self::{pilot::Pilot, walk::GraphState, walk::Walk};
