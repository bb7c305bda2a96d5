use approx::{assert_abs_diff_eq, assert_relative_eq};
use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_priors::Generator;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::{
    GraphState, UnitTable, Walk,
    candidates::Candidates,
    components::Components,
    regressions::{Regressions, Weighed},
    screen,
    sizes::{Sizes, Weights},
};
use crate::{Data, linalg::gram};

/// Each variable follows the one before.
fn chain(rows: usize, variables: usize, slope: f64) -> Data {
    let rng = Generator::seed_from_u64(5);
    let mut values: Vec<f64> = rng.sample_iter(StandardNormal).take(rows * variables).collect();
    (0..values.len()).filter(|at| at % variables > 0).for_each(|at| values[at] += slope * values[at - 1]);
    Data::new(&values, variables).unwrap()
}

fn all_pairs(variables: usize) -> Vec<[usize; 2]> {
    (0..variables).flat_map(|i| (0..i).map(move |k| [i, k])).collect()
}

/// Gives the log Bayes factor that the top of this module gives, from inverses of parts of S.
fn ln_factor(data: &Data, edges: &[[usize; 2]], [one, other]: [usize; 2]) -> f64 {
    let scatter = gram(data.values.as_ref());
    let n = data.degrees_of_freedom() as f64;
    let end = |own: usize, far: usize| {
        let neighbours = edges.iter().filter(|edge| edge.contains(&own)).map(|edge| edge[0] + edge[1] - own);
        let members: Vec<usize> = [own, far].into_iter().chain(neighbours.filter(|&k| k != far)).collect();
        let block = Mat::from_fn(members.len(), members.len(), |a, b| scatter[(members[a], members[b])]);
        let inverse = Cholesky::new(block).unwrap().inverse();
        let r = -inverse[(1, 0)] / (inverse[(0, 0)] * inverse[(1, 1)]).sqrt();
        let z = r.signum() * (-(n + 1.0 - members.len() as f64) * (1.0 - r * r).ln()).sqrt();
        (z, [0, 1].map(|at| (inverse[(at, at)] * (1.0 - r * r)).sqrt().recip()))
    };
    let ((z1, first), (z2, second)) = (end(one, other), end(other, one));
    let (a, b) = ((first[1] / second[0]).max(1.0), (second[1] / first[0]).max(1.0));
    let u = a - 1.0 / a + 0.05;
    let v = b - 1.0 / b + 0.05;
    let trust = n * n / (n * n + 450.0 * 450.0);
    let pooled = (u * z1 + v * z2).powi(2) / (u * u + v * v + 2.0 * u * v / (a * b));
    let square = trust * pooled + (1.0 - trust) * 0.5 * (z1 * z1 + z2 * z2);
    // Under even weights the sign of z does not matter.
    let scale = (2.8 / n.sqrt()).clamp(0.05, 0.17) / 0.1;
    let narrow = [0.1, 0.17, 0.28, 0.47, 0.8]
        .into_iter()
        .flat_map(|mean: f64| [mean, -mean].map(|mean| (mean, (mean / 3.0).powi(2))));
    let density = |(mean, variance): (f64, f64)| {
        let spread = 1.0 + n * scale * scale * variance;
        (-0.5 * (square.sqrt() - n.sqrt() * scale * mean).powi(2) / spread).exp() / spread.sqrt()
    };
    0.5 * square + (narrow.chain([(0.0, 1.5)]).map(density).sum::<f64>() / 11.0).ln()
}

#[test]
fn the_odds_stay_right_through_many_rank_one_steps() {
    // The first has all its correlations at hand, and the second makes each product as it is needed.
    for data in [chain(300, 8, 0.9), chain(40, 41, 0.9)] {
        let table = UnitTable::starting(&data);
        let pairs = all_pairs(8);
        let mut rng = Generator::seed_from_u64(1);
        let mut regressions =
            Regressions::new(&table, Sizes::new(Weights::EVEN, table.count, 1.0), [].into_iter());
        let mut weighed = Weighed::default();
        let mut edges = Vec::new();
        for _ in 0..2000 {
            let pair = pairs[rng.random_range(0..pairs.len())];
            let found = regressions.weigh(pair, &mut weighed);
            let expected = ln_factor(&data, &edges, pair);
            assert_relative_eq!(f64::from(found), expected, epsilon = 2e-3, max_relative = 1e-3);
            let bounded = regressions.weigh_above(found - 1e-3, 1.0, pair, &mut weighed);
            assert_eq!(bounded, found, "the bound holds");
            regressions.toggle(&weighed);
            match edges.iter().position(|&edge| edge == pair) {
                Some(at) => drop(edges.remove(at)),
                None => edges.push(pair),
            }
        }
    }
}

/// Gives each pair's probability under the chain that flips the pairs of four variables in turn, from its transition
/// matrix.
fn stationary(data: &Data, rates: [f64; 6]) -> Vec<f64> {
    let pairs = all_pairs(4);
    let odds = |graph: usize, at: usize| {
        let edges: Vec<_> = (0..6).filter(|bit| graph >> bit & 1 == 1).map(|bit| pairs[bit]).collect();
        ln_factor(data, &edges, pairs[at]).exp() / 4.0
    };
    let odds: Vec<Vec<f64>> = (0..64).map(|graph| (0..6).map(|at| odds(graph, at)).collect()).collect();
    let mut law = vec![1.0 / 64.0; 64];
    for at in (0..6).cycle().take(6 * 3000) {
        for without in (0..64).filter(|graph| graph >> at & 1 == 0) {
            let with = without | 1 << at;
            let odds = odds[without][at];
            let flow = law[without] * odds.min(rates[at]) - law[with] * (rates[at] / odds).min(1.0);
            (law[without], law[with]) = (law[without] - flow, law[with] + flow);
        }
    }
    (0..6).map(|at| (0..64).filter(|graph| graph >> at & 1 == 1).map(|graph| law[graph]).sum()).collect()
}

#[test]
fn the_draws_and_the_tallies_have_the_chain_s_law_whatever_the_rates() {
    const SWEEPS: usize = 200_000;
    let data = chain(50, 4, 0.35);
    let table = UnitTable::starting(&data);
    let expected = stationary(&data, [1.0; 6]);
    assert!(expected.iter().filter(|&&p| (0.2..0.8).contains(&p)).count() >= 2, "{expected:?}");
    for rates in [[1.0; 6], [0.3, 0.02, 0.1, 1.0, 0.05, 0.5]] {
        let ends = all_pairs(4).into_iter().map(|pair| pair.map(|end| end as u32));
        let candidates: Candidates = ends.zip(rates).collect();
        let mut walk = Walk::new(
            &table,
            &candidates,
            GraphState::empty(4, &candidates.beliefs, Generator::seed_from_u64(2)),
        );
        let (mut counts, mut tallies) = ([0.0; 6], [0.0; 6]);
        for _ in 0..SWEEPS {
            walk.sweep(true);
            walk.graph.edges.iter().for_each(|&at| counts[at] += 1.0);
            (0..6).for_each(|at| tallies[at] += 0.5 * f64::from(std::mem::take(&mut walk.chances[at])));
        }
        for at in 0..6 {
            assert_abs_diff_eq!(counts[at] / SWEEPS as f64, expected[at], epsilon = 0.012);
            assert_abs_diff_eq!(tallies[at] / SWEEPS as f64, expected[at], epsilon = 0.012);
        }
    }
}

#[test]
fn screening_finds_the_largest_products_across_tiles() {
    // These make an odd number of tiles each way, and an even one.
    for variables in [700, 900, 1300] {
        let table = UnitTable::starting(&chain(20, variables, 0.5));
        let columns = table.columns();
        let all = Vec::from_iter(0..variables);
        let found = screen::nearest(columns, &all, columns, 9, &|| false).unwrap();
        for variable in (0..variables).step_by(37) {
            let size = |other: &u32| {
                let products =
                    table.column(variable).iter().zip(table.column(*other as usize)).map(|(x, y)| x * y);
                products.sum::<f32>().abs()
            };
            let mut others: Vec<u32> =
                (0..variables as u32).filter(|&other| other as usize != variable).collect();
            others.sort_by(|a, b| size(b).total_cmp(&size(a)));
            assert_eq!(found[variable], others[..9]);
        }
        assert_eq!(screen::nearest_among(columns, 9, &|| false).unwrap(), found);
        assert!(screen::nearest(columns, &all, columns, 9, &|| true).is_err());
        assert!(screen::nearest_among(columns, 9, &|| true).is_err());
    }
}

#[test]
fn the_randomised_components_are_those_of_the_whole_decomposition() {
    let data = chain(60, 1100, 0.999);
    let found = Components::of(UnitTable::starting(&data).columns(), 4).unwrap();
    let (sizes, axes) = pfgraph_linalg::eigen(gram(data.values.transpose()).as_ref()).unwrap();
    for h in 0..4 {
        assert_relative_eq!(found.sizes[h], sizes[59 - h] / 59.0, max_relative = 1e-4);
        let overlap: f64 = (0..60).map(|row| found.scores[(row, h)] * axes[(row, 59 - h)]).sum();
        assert_abs_diff_eq!(overlap.abs(), 1.0, epsilon = 1e-4);
    }
}

#[test]
fn the_sizes_that_are_learned_favour_those_of_the_edges() {
    let even = Sizes::new(Weights::EVEN, 100, 1.0);
    let mut rng = Generator::seed_from_u64(1);
    let learned = Sizes::new(even.draw_weights(&[-3.0; 500], &mut rng), 100, 1.0);
    assert!(learned.ln_factor(-3.0) > even.ln_factor(-3.0) + 1.0);
    assert!(learned.ln_factor(3.0) < even.ln_factor(3.0) - 2.0);
}
