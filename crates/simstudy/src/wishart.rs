//! Random graphs, and precision matrices drawn on them.

use faer::Mat;
use pfgraph_linalg::{Cholesky, product};
use pfgraph_model::{Symmetric, priors::Generator};
use rand::RngExt;
use rand_distr::StandardNormal;

/// The completion ends when a pass changes nothing by more than this share, or after this many.
const TOLERANCE: f64 = 1e-11;
const MOST_PASSES: usize = 100_000;

/// Each variable's neighbours.
pub(crate) type Graph = Vec<Vec<usize>>;

fn join(graph: &mut Graph, i: usize, j: usize) {
    graph[i].push(j);
    graph[j].push(i);
}

/// Joins each pair i < j with the probability that `chance` gives it.
pub(crate) fn independent(
    variables: usize,
    chance: impl Fn(usize, usize) -> f64,
    rng: &mut Generator,
) -> Graph {
    let mut graph = vec![Vec::new(); variables];
    for j in 0..variables {
        (0..j).filter(|&i| rng.random::<f64>() < chance(i, j)).for_each(|i| join(&mut graph, i, j));
    }
    graph
}

/// Each new variable joins two earlier ones, chosen in proportion to degree + 1.
pub(crate) fn preferential(variables: usize, rng: &mut Generator) -> Graph {
    // A variable stands in the urn once, and once more for each of its edges.
    let (mut graph, mut urn): (Graph, _) = (vec![Vec::new(); variables], Vec::new());
    for j in 0..variables {
        while graph[j].len() < j.min(2) {
            let i = urn[rng.random_range(0..urn.len())];
            if !graph[j].contains(&i) {
                join(&mut graph, i, j);
            }
        }
        urn.extend(graph[j].iter().flat_map(|&i| [i, j]).chain([j]));
    }
    graph
}

/// Draws W ~ Wishart(d + 2, I), and gives the matrix with this graph whose inverse agrees with W⁻¹ on
/// the edges and the diagonal (Lenkoski 2013).
pub(crate) fn precision(graph: &Graph, rng: &mut Generator) -> Symmetric {
    let rows: Mat<f64> = Mat::from_fn(graph.len() + 2, graph.len(), |_, _| rng.sample(StandardNormal));
    complete(graph, &inverse(&product(rows.transpose(), rows.as_ref())))
}

const DEFINITE: &str = "a Wishart matrix and its completions are positive definite";

fn inverse(matrix: &Mat<f64>) -> Mat<f64> {
    Cholesky::new(matrix.clone()).expect(DEFINITE).inverse()
}

/// Makes each variable independent of the rest given its neighbours, in turn, until nothing changes.
fn complete(graph: &Graph, target: &Mat<f64>) -> Symmetric {
    let mut covariance = target.clone();
    for _ in 0..MOST_PASSES {
        let before = covariance.clone();
        for (j, near) in graph.iter().enumerate() {
            let columns = Mat::from_fn(graph.len(), near.len(), |i, a| covariance[(i, near[a])]);
            let among = Mat::from_fn(near.len(), near.len(), |a, b| columns[(near[a], b)]);
            let wanted = Mat::from_fn(near.len(), 1, |a, _| target[(near[a], j)]);
            let slopes = Cholesky::new(among).expect(DEFINITE).solve(wanted);
            let implied = product(columns.as_ref(), slopes.as_ref());
            for i in (0..graph.len()).filter(|&i| i != j) {
                (covariance[(i, j)], covariance[(j, i)]) = (implied[(i, 0)], implied[(i, 0)]);
            }
        }
        if (before - &covariance).norm_max() < TOLERANCE * target.norm_max() {
            break;
        }
    }
    let full = inverse(&covariance);
    Symmetric::from_fn(graph.len(), |i, j| if i == j || graph[i].contains(&j) { full[(i, j)] } else { 0.0 })
}

#[test]
fn the_completed_matrix_has_the_graph_and_its_inverse_the_target() {
    let mut rng = <Generator as rand::SeedableRng>::seed_from_u64(1);
    let graph = preferential(30, &mut rng);
    assert_eq!(graph.concat().len(), 2 * (1 + 2 * 28));
    let target = Mat::from_fn(30, 30, |i, j| 0.9f64.powi(i.abs_diff(j) as i32));
    let precision = complete(&graph, &target);
    let covariance = inverse(&Mat::from_fn(30, 30, |i, j| precision.get(i, j)));
    for (j, near) in graph.iter().enumerate() {
        near.iter().chain([&j]).for_each(|&i| assert!((covariance[(i, j)] - target[(i, j)]).abs() < 1e-7));
        assert_eq!((0..30).filter(|&i| precision.get(i, j) != 0.0).count(), near.len() + 1);
    }
}
