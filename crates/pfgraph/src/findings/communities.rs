//! Groups of variables that are joined more to each other than to the rest, and how sure those are.
//!
//! The Leiden algorithm (Traag, Waltman and van Eck, 2019; the crate `leiden-rs`) maximises modularity among the
//! selected edges, from up to 20 starts. Above 5,000 variables it does without its refinement. An edge weighs
//! |ρ_ij| + sign(ρ_ij) Σ_k ρ_ik ρ_kj, and no less than |ρ_ij|/20. Reversing a variable changes no weight, and an edge that
//! only offsets its neighbours' holds little together. For the stability, 10 to 200 draws are divided likewise. Their
//! communities are matched one to one with the reported ones, by the largest overlap.

use std::{cmp::Reverse, collections::BTreeMap};

use leiden_rs::{GraphDataBuilder, Leiden, LeidenConfig};
use pfgraph_parallel as parallel;

use super::{Network, Node};

/// The selected graph is divided from several starts, and so many draws from one each. Either is as many as this number of
/// variables and edges pays for, within these bounds.
const WORK: usize = 400_000;
const STARTS: (usize, usize) = (1, 20);
const DRAWS: (usize, usize) = (10, 200);

/// The crate's step of refinement takes quadratic time. Above so many variables it is left out, which gives Louvain's algorithm.
const MOST_REFINED: usize = 5000;

/// An edge keeps at least this share of its size as its weight.
const LEAST_WEIGHT: f64 = 0.05;

/// The report lists so many communities, and so many variables of each.
const MOST_LISTED: usize = 24;
const MOST_NAMED: usize = 30;

/// The report gives a variable's stability beside its name if it is below this.
const DOUBTFUL: f64 = 0.9;

/// A variable without an edge is in none. They count from 0, largest first.
type Membership = Vec<Option<usize>>;

/// Gives each of the `edges` its weight: the size of its partial correlation, plus the products along the paths of two steps
/// between its ends that agree with its sign, less those that do not. To reverse a variable changes no weight, and an edge
/// that only offsets its neighbours' holds little together. An edge that `is_unsigned` has only its size.
fn weighted(
    variables: usize,
    edges: &[(usize, usize, f64)],
    is_unsigned: &dyn Fn(usize, usize) -> bool,
) -> Vec<(usize, usize, f64)> {
    let mut weights = Vec::with_capacity(edges.len());
    let mut neighbours = vec![Vec::new(); variables];
    for &(one, other, rho) in edges {
        if is_unsigned(one, other) {
            weights.push((one, other, rho.abs()));
        } else {
            neighbours[one].push((other, rho));
            neighbours[other].push((one, rho));
        }
    }
    let mut row = vec![0.0; variables];
    for (one, near) in neighbours.iter().enumerate() {
        near.iter().for_each(|&(other, rho)| row[other] = rho);
        // Going through the neighbours of the end that has fewer keeps a hub cheap.
        for &(other, rho) in near.iter().filter(|own| (neighbours[own.0].len(), own.0) < (near.len(), one)) {
            let paths: f64 = neighbours[other].iter().map(|&(between, step)| row[between] * step).sum();
            weights.push((one, other, (rho.abs() + rho.signum() * paths).max(LEAST_WEIGHT * rho.abs())));
        }
        near.iter().for_each(|&(other, _)| row[other] = 0.0);
    }
    weights
}

/// Divides a graph of weighted edges by the Leiden algorithm (Traag, Waltman and van Eck, 2019), and gives the modularity too.
fn divide(variables: usize, edges: &[(usize, usize, f64)], seed: u64) -> (Membership, f64) {
    let mut graph = GraphDataBuilder::new(variables);
    let mut is_joined = vec![false; variables];
    for &(one, other, size) in edges.iter().filter(|edge| edge.2 > 0.0) {
        if graph.add_edge(one, other, size).is_ok() {
            (is_joined[one], is_joined[other]) = (true, true);
        }
    }
    let leiden =
        Leiden::new(LeidenConfig::builder().seed(seed).skip_refinement(variables > MOST_REFINED).build());
    let Ok(found) = graph.build().and_then(|graph| leiden.run(&graph)) else {
        return (vec![None; variables], 0.0);
    };
    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    for variable in (0..variables).filter(|&variable| is_joined[variable]) {
        members.entry(found.partition.community_of(variable)).or_default().push(variable);
    }
    let mut members = Vec::from_iter(members.into_values());
    members.sort_by_key(|own| (Reverse(own.len()), own[0]));
    let mut membership = vec![None; variables];
    for (community, own) in members.iter().enumerate() {
        own.iter().for_each(|&variable| membership[variable] = Some(community));
    }
    (membership, found.quality)
}

/// Says which variables keep their community in a draw. Its communities are matched one to one with the `reported` ones,
/// those that share most variables first.
fn kept(reported: &Membership, drawn: &Membership) -> Vec<bool> {
    let pairs = || reported.iter().zip(drawn).map(|(one, other)| one.zip(*other));
    let mut overlaps = BTreeMap::new();
    pairs().flatten().for_each(|pair| *overlaps.entry(pair).or_insert(0) += 1);
    let mut overlaps = Vec::from_iter(overlaps);
    overlaps.sort_by_key(|overlap| Reverse(overlap.1));
    let mut partners = vec![None; reported.len()];
    let mut is_taken = vec![false; reported.len()];
    for ((one, other), _) in overlaps {
        if partners[one].is_none() && !is_taken[other] {
            (partners[one], is_taken[other]) = (Some(other), true);
        }
    }
    pairs().map(|pair| pair.is_some_and(|(one, other)| partners[one] == Some(other))).collect()
}

impl Network {
    fn repeats(&self, (least, most): (usize, usize)) -> usize {
        (WORK / (self.names().len() + self.edge_count())).clamp(least, most)
    }

    fn weighted(&self, edges: &[(usize, usize, f64)]) -> Vec<(usize, usize, f64)> {
        weighted(self.names().len(), edges, &|one, other| self.record.is_unsigned(one, other))
    }

    /// Gives the communities of the selected edges.
    pub fn communities(&self) -> &Membership {
        parallel::once(&self.communities, || {
            let edges = self.weighted(&Vec::from_iter(
                self.edges().iter().map(|own| (own.from, own.to, own.partial_correlation)),
            ));
            let starts = parallel::map(0..self.repeats(STARTS) as u64, |seed| {
                divide(self.names().len(), &edges, seed)
            });
            starts.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
        })
    }

    /// Gives, for each variable that has a community, the share of the draws in which it keeps that.
    pub(super) fn community_stabilities(&self) -> Vec<Option<f64>> {
        let reported = self.communities();
        let Some((posterior, graph)) = self.posterior().zip(self.graph()).filter(|_| self.edge_count() > 0)
        else {
            return vec![None; reported.len()];
        };
        let of_draw = |at: usize| {
            let mut edges = Vec::new();
            posterior.visit_draw(at, &mut |i, k, rho| {
                edges.extend((rho.abs() > graph.epsilon).then_some((i, k, rho)))
            });
            kept(reported, &divide(reported.len(), &self.weighted(&edges), at as u64).0)
        };
        let draws = parallel::map(posterior.spaced_draws(self.repeats(DRAWS)), of_draw);
        let share = |j: usize| draws.iter().filter(|draw| draw[j]).count() as f64 / draws.len() as f64;
        (0..reported.len()).map(|j| reported[j].map(|_| share(j))).collect()
    }
}

/// Gives the report's table, with a header. It is empty if there is no community.
pub(super) fn table(names: &[String], nodes: &[Node]) -> Vec<Vec<String>> {
    let row = |community: usize| {
        let own =
            Vec::from_iter(names.iter().zip(nodes).filter(|member| member.1.community == Some(community)));
        let shown = |(name, node): &(&String, &Node)| match node.community_stability {
            Some(share) if share < DOUBTFUL => format!("{name} ({share:.2})"),
            _ => name.to_string(),
        };
        let more = if own.len() > MOST_NAMED { ", …" } else { "" };
        let total: Option<f64> = own.iter().map(|member| member.1.community_stability).sum();
        (!own.is_empty()).then(|| {
            vec![
                (community + 1).to_string(),
                own.len().to_string(),
                total.map_or(String::new(), |total| format!("{:.2}", total / own.len() as f64)),
                Vec::from_iter(own.iter().take(MOST_NAMED).map(shown)).join(", ") + more,
            ]
        })
    };
    let rows = Vec::from_iter((0..MOST_LISTED).map_while(row));
    let header =
        ["Community", "Size", "Mean stability", &format!("Variables, with any stability below {DOUBTFUL}")]
            .map(String::from);
    (!rows.is_empty()).then_some(header.into()).into_iter().chain(rows).collect()
}

#[test]
fn two_triangles_are_two_communities_and_a_merger_keeps_only_one() {
    let edges = [(0, 1), (1, 2), (0, 2), (4, 5), (5, 6), (4, 6), (6, 7), (2, 4)].map(|(i, k)| (i, k, 0.3));
    let (found, modularity) = divide(8, &edges, 1);
    assert_eq!(found, [Some(1), Some(1), Some(1), None, Some(0), Some(0), Some(0), Some(0)]);
    assert!((modularity - (7.0 / 8.0 - (49.0 + 81.0) / 256.0)).abs() < 1e-9, "{modularity}");
    assert_eq!(kept(&found, &vec![Some(0); 8]), [false, false, false, false, true, true, true, true]);
    assert_eq!(divide(2, &[], 1).0, [None, None]);
}

#[test]
fn a_triangle_adds_to_its_edges_if_its_signs_agree_however_its_variables_are_turned() {
    let weights = |[a, b, c]: [f64; 3]| {
        let all = weighted(3, &[(0, 1, a), (1, 2, b), (0, 2, c)], &|_, _| false);
        Vec::from_iter(all.iter().map(|edge| (1e4 * edge.2).round()))
    };
    assert_eq!(weights([0.5, 0.4, 0.1]), [5400.0, 4500.0, 3000.0]);
    assert_eq!(weights([-0.5, -0.4, 0.1]), [5400.0, 4500.0, 3000.0]);
    assert_eq!(weights([0.5, 0.4, -0.1]), [4600.0, 3500.0, 50.0]);
}
