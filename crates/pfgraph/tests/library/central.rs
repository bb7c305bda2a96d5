//! Each variable's measures, and each pair's class, against a known Ω.

use pfgraph::{
    Annotation, Measure, Results, Silent,
    fdr::{Bound, Verdict},
};
use pfgraph_simstudy::{Dataset, Truth};

use crate::{analysis, table_of};

/// A hub with a tail, a pair, and variable 5 by itself.
const EDGES: [(usize, usize, f64); 5] = [(0, 1, 0.4), (0, 2, -0.3), (0, 3, 0.25), (3, 4, -0.5), (6, 7, 0.6)];

/// The last variable has no category.
const CATEGORIES: [&str; 7] = ["p", "p", "q", "q", "p", "p", "q"];

fn fit(edges: &[(usize, usize, f64)], rows: usize, seed: u64, json: &str) -> Results {
    let truth = Truth::new("known", edges).unwrap();
    let mut values = Dataset::simulate(&truth, truth.variables(), rows, seed).unwrap().values;
    values.iter_mut().step_by(truth.variables()).for_each(|x| *x *= 1000.0);
    analysis(json).run(table_of(&values, truth.variables()), &Silent).unwrap()
}

/// Degree, strength, expected influence, predictability and bridge strength.
fn known(j: usize) -> [f64; 5] {
    // With a unit diagonal, a leaf k adds ρ² to its neighbour's explained share, and a longer branch ρ²/(1 − its own).
    let hub: f64 = 0.16 + 0.09;
    let (tail, towards_tail) = (0.0625 / 0.75, 0.0625 / (1.0 - hub));
    let explained = [
        hub + tail,
        0.16 / (0.91 - tail),
        0.09 / (0.84 - tail),
        0.25 + towards_tail,
        0.25 / (1.0 - towards_tail),
        0.0,
        0.36,
        0.36,
    ];
    let own = || EDGES.iter().filter(move |edge| edge.0 == j || edge.1 == j);
    let bridges = own().filter(|edge| edge.1 < 7 && CATEGORIES[edge.0] != CATEGORIES[edge.1]);
    let [strength, bridge] = [own().map(|edge| edge.2.abs()).sum(), bridges.map(|edge| edge.2.abs()).sum()];
    [own().count() as f64, strength, own().map(|edge| edge.2).sum(), explained[j], bridge]
}

fn measures(results: Results) -> Vec<[Option<Measure>; 5]> {
    assert!(results.nodes().iter().all(|node| node.bridge_strength.is_none()));
    let annotation =
        Annotation::new(CATEGORIES.iter().enumerate().map(|(j, category)| (format!("x{j}"), *category)));
    let results = results.annotate(&annotation, &Silent).unwrap();
    let each = results.nodes().iter();
    each.map(|node| {
        [
            Some(node.degree),
            Some(node.strength),
            Some(node.expected_influence),
            node.predictability,
            node.bridge_strength,
        ]
    })
    .collect()
}

#[test]
fn every_measure_reaches_its_true_value_under_every_kernel() {
    for json in [
        r#"{"model": {"iterations": 200}}"#,
        r#"{"model": {"iterations": 200, "kernel": "pseudo"}}"#,
        r#"{"model": {"iterations": 400, "links": "off"}}"#,
        r#"{"model": {"iterations": 400, "prior": "horseshoe"}}"#,
        r#"{"model": {"iterations": 200, "prior": "horseshoe", "links": "on"}}"#,
        r#"{"method": "mb", "penalty": {"lambda": 0.008}}"#,
    ] {
        let is_baseline = json.contains("mb");
        for (j, found) in measures(fit(&EDGES, 200_000, 1, json)).into_iter().enumerate() {
            for (at, (found, known)) in found.into_iter().zip(known(j)).enumerate() {
                assert_eq!(found.is_none(), (at, j) == (4, 7) || (at == 3 && is_baseline));
                let Some(Measure { value, interval, .. }) = found else { continue };
                let (lower, upper) = interval.unwrap_or((value, value));
                let reach = if is_baseline { 0.03 } else { 0.015 };
                assert!(
                    [value, lower, upper].iter().all(|x| (x - known).abs() < reach),
                    "{json}: {at} of {j}: {found:?}, not {known}"
                );
                assert_eq!(interval.is_none(), is_baseline);
            }
        }
    }
}

#[test]
fn the_intervals_cover_about_as_often_as_they_say() {
    for json in [r#"{"model": {"iterations": 160}}"#, r#"{"model": {"iterations": 160, "kernel": "pseudo"}}"#]
    {
        let mut covered = [0; 3];
        for seed in 1..=40 {
            // Variable 5 has true values at the end of their range.
            for (j, found) in
                measures(fit(&EDGES, 2000, seed, json)).into_iter().enumerate().filter(|own| own.0 != 5)
            {
                let holds = |at: usize| {
                    found[at].unwrap().interval.is_some_and(|ends| (ends.0..=ends.1).contains(&known(j)[at]))
                };
                (0..3).for_each(|at| covered[at] += usize::from(holds(at + 1)));
            }
        }
        assert!(covered.iter().all(|count| (250..=277).contains(count)), "{json}: {covered:?} of 280");
    }
}

#[test]
fn a_weak_edge_is_undecided_with_few_rows_and_only_many_show_absence() {
    let edges = [&EDGES[..], &[(1, 7, 0.1), (2, 5, -0.1)]].concat();
    let verdicts = |rows: usize, seed: u64| {
        let results = fit(&edges, rows, seed, r#"{"model": {"iterations": 400}}"#);
        let graph = results.graph().unwrap();
        [(1, 7), (2, 5), (4, 6), (6, 7)]
            .map(|(i, j)| graph.evidence.of(graph.probabilities.get(i, j)).verdict)
    };
    let few: Vec<Verdict> = (1..=10).flat_map(|seed| verdicts(50, seed).into_iter().take(2)).collect();
    assert!(few.iter().filter(|&&verdict| verdict == Verdict::Undecided).count() >= 17, "{few:?}");
    assert_eq!(verdicts(20_000, 1), [Verdict::Present, Verdict::Present, Verdict::Absent, Verdict::Present]);
}

#[test]
fn too_few_draws_call_no_pair_absent_and_name_a_run_that_does() {
    let absent =
        |results: &Results| results.graph().unwrap().count_pairs(|factor| factor.verdict == Verdict::Absent);
    let short = fit(&EDGES, 20_000, 1, r#"{"model": {"iterations": 20, "chains": 2}}"#);
    assert!(absent(&short) == 0 && short.graph().unwrap().evidence.of(0.0).bound == Some(Bound::AtMost));
    let summary = short.summary().concat();
    assert!(
        summary.contains("too short to call any pair absent")
            && summary.contains("`iterations = 100` with `thin = 1`"),
        "{summary}"
    );
    assert!(
        absent(&fit(&EDGES, 20_000, 1, r#"{"model": {"iterations": 100, "thin": 1, "chains": 2}}"#)) > 18
    );
}
