//! Whether a table contradicts pairs that are said to be absent.
//!
//! The sampler obeys such a pair. If it is an edge after all, other pairs take up its dependence and are false edges.

use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_parallel as parallel;

use crate::{
    Data, KnownPairs, Standing,
    pseudo::UnitTable,
    start::forward::{self, Limits},
};

/// The pairs that are tested are this over the table's cells, within these limits. They are the most correlated ones.
const TESTED: (f64, usize, usize) = (2e9, 100, 5000);

/// Gives the absent pairs that depend on each other directly by far more than chance, the clearest first.
///
/// It tests each given both variables' other neighbours, by forward selection. It tests none if the table has hidden causes
/// or offsets, since those make pairs look dependent.
pub fn contradicted(data: &Data, known: &KnownPairs) -> Vec<(usize, usize)> {
    let absent = Vec::from_iter(known.pairs_with(Standing::Absent));
    if absent.is_empty() || data.common_effects() > 0 {
        return Vec::new();
    }
    let table = UnitTable::starting(data);
    let mut ranked = parallel::map(absent, |(i, k)| (table.correlations(i, &[k])[0].abs(), (i, k)));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let cells = data.variables() * data.values.nrows().min(data.variables());
    ranked.truncate(((TESTED.0 / cells as f64) as usize).clamp(TESTED.1, TESTED.2));
    let count = data.degrees_of_freedom();
    let penalty = forward::usual_penalty(count, data.variables());
    let mut tested = parallel::map(ranked, |(_, pair)| (deviance(&table, count, pair).unwrap_or(0.0), pair));
    tested.retain(|test| test.0 > penalty);
    tested.sort_by(|a, b| b.0.total_cmp(&a.0));
    tested.into_iter().map(|test| test.1).collect()
}

/// Gives twice the log-likelihood that a pair's edge gains, beside the neighbours of both its variables.
fn deviance(table: &UnitTable, count: usize, (one, other): (usize, usize)) -> Option<f64> {
    let variables = table.variables();
    let all = Vec::from_iter(0..variables);
    let squares = vec![1.0; variables];
    let mut favours = squares.clone();
    [one, other].into_iter().for_each(|end| favours[end] = 0.0);
    // A lax penalty takes in weak neighbours, whose absence would pass for the pair's own dependence.
    let limits = Limits::new(count, (count as f64).ln().max(2.0 * (variables as f64).ln()));
    let mut members = vec![one, other];
    for end in [one, other] {
        let (chosen, _) = forward::select(limits, |k| table.correlations(k, &all), &squares, end, &favours);
        for neighbour in chosen {
            members.extend((!members.contains(&neighbour)).then_some(neighbour));
        }
    }
    let rows = Vec::from_iter(members.iter().map(|&member| table.correlations(member, &members)));
    let inverse = Cholesky::new(Mat::from_fn(rows.len(), rows.len(), |a, b| rows[a][b]))?.inverse();
    let square = inverse[(1, 0)].powi(2) / (inverse[(0, 0)] * inverse[(1, 1)]);
    Some(-(count.saturating_sub(members.len()) as f64) * (-square).ln_1p())
}

#[test]
fn only_a_direct_dependence_contradicts_absence() {
    use rand::{RngExt, SeedableRng};
    // Each variable follows the one before, so all are correlated and only neighbours are edges.
    let rng = pfgraph_priors::Generator::seed_from_u64(1);
    let mut values: Vec<f64> = rng.sample_iter(rand_distr::StandardNormal).take(8 * 2000).collect();
    (0..values.len()).filter(|at| at % 8 > 0).for_each(|at| values[at] += 0.9 * values[at - 1]);
    let known = KnownPairs::new(&[], &[], &[(0, 2), (3, 4), (1, 7), (4, 6)]).unwrap();
    assert_eq!(contradicted(&Data::new(&values, 8).unwrap(), &known), [(4, 3)]);
}
