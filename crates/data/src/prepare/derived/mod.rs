//! Columns that a few others determine to within their rounding: weighted sums, products, ratios, and other units.
//!
//! Correlations on a sample of the rows [propose](search) the others, and every row that has them all [decides](fit).

mod fit;
mod scaled;
mod search;

use pfgraph_formats::Watch;
use pfgraph_parallel as parallel;

pub(super) use self::scaled::Scale;
use self::{scaled::Scaled, search::Correlations};
use crate::{Error, order, vocabulary::mentions};

/// The search takes quadratic time, so wider tables are not tried.
const WIDEST: usize = 2000;

/// A relation whose column has gone for another's sake is looked for again, at most so many times.
const ROUNDS: usize = 8;

/// These words mark the column of a relation that was worked out from the others.
const DERIVED_WORDS: &str =
    "ratio index total tot sum mean average avg score diff difference change delta net per bmi";

const STEP: &str = "Looking for derived columns";

/// This is a variable that may be in a relation.
pub(super) struct Candidate<'a> {
    /// The caller knows it by this.
    pub position: usize,
    pub name: &'a str,
    pub values: &'a [f64],
    pub is_kept: bool,
}

/// The `others` determine the `column`.
pub(super) struct Derived {
    pub column: usize,
    pub others: Vec<usize>,
    pub scale: Scale,
    /// Not even rounding stands between them.
    pub is_exact: bool,
    /// Each of the others does far more than rounding does, which is not so along a smooth curve.
    pub is_clear: bool,
}

/// Finds relations until the columns that are left have none.
pub(super) fn find(candidates: &[Candidate], watch: &Watch) -> Result<Vec<Derived>, Error> {
    let mut found = Vec::new();
    if candidates.len() > WIDEST {
        return Ok(found);
    }
    for scale in [Scale::Linear, Scale::Logarithmic] {
        let is_left = |own: &&Candidate| found.iter().all(|derived: &Derived| derived.column != own.position);
        let left: Vec<&Candidate> = candidates.iter().filter(is_left).collect();
        let (usable, columns): (Vec<&Candidate>, Vec<Scaled>) =
            parallel::map(left, |own| Some((own, Scaled::new(own.values, scale)?)))
                .into_iter()
                .flatten()
                .unzip();
        found.extend(on_scale(&usable, &columns, scale, watch)?);
    }
    order::sort_by_key(&mut found, |derived| derived.column);
    Ok(found)
}

fn on_scale(
    candidates: &[&Candidate],
    columns: &[Scaled],
    scale: Scale,
    watch: &Watch,
) -> Result<Vec<Derived>, Error> {
    watch.report(STEP, None)?;
    let correlations = Correlations::of(columns);
    let mut is_open = vec![true; columns.len()];
    let mut targets: Vec<usize> = (0..columns.len()).collect();
    let mut found = Vec::new();
    for _ in 0..ROUNDS {
        let relation_of = |&target: &usize| {
            watch.report(STEP, None).ok()?;
            let others = correlations
                .pursue(target, &is_open, |others| fit::seems_to_hold(columns, target, others))?;
            fit::prove(columns, target, others)
        };
        let mut proofs: Vec<_> = parallel::map(&targets, relation_of).into_iter().flatten().collect();
        watch.report(STEP, None)?;
        order::sort_by_key(&mut proofs, |proof| proof.members.len());
        targets = proofs.iter().map(|proof| proof.members[0]).collect();
        for fit::Proof { mut members, is_exact, is_clear } in proofs {
            if members.iter().all(|&member| is_open[member]) {
                let rank =
                    |&at: &usize| (!candidates[at].is_kept, mentions(candidates[at].name, DERIVED_WORDS), at);
                order::sort_by_key(&mut members, rank);
                let column = members.pop().expect("a relation has members");
                is_open[column] = false;
                order::sort(&mut members);
                let others = members.into_iter().map(|at| candidates[at].position).collect();
                found.push(Derived {
                    column: candidates[column].position,
                    others,
                    scale,
                    is_exact,
                    is_clear,
                });
            }
        }
        targets.retain(|&target| is_open[target]);
    }
    Ok(found)
}
