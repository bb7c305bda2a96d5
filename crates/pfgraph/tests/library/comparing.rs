//! Groups, compared in memory and in a folder.

use std::sync::atomic::{AtomicUsize, Ordering};

use pfgraph::{
    Analysis, Comparison, Error, Existing, Input, MultiComparison, Observer, Results, Shard, Silent,
    data::{Grouping, Table},
};
use pfgraph_simstudy::{Dataset, Truth};

use crate::{analysis, short, table, table_of, values};

const SHARED: [(usize, usize, f64); 4] = [(0, 1, 0.45), (1, 2, 0.3), (2, 3, -0.3), (6, 7, 0.7)];

/// Each group has the shared edges and its `own`. The second is in other units, and has half the rows.
fn groups(
    own: [&[(usize, usize, f64)]; 2],
    rows: usize,
    seed: u64,
    change: impl Fn(usize, f64) -> f64,
) -> Table {
    let draw = |at: usize| {
        let truth = Truth::new("group", &[&SHARED[..], own[at]].concat()).unwrap();
        let values = Dataset::simulate(&truth, 8, rows / (at + 1), 2 * seed + at as u64).unwrap().values;
        let cell =
            |(cell, x): (usize, f64)| change(cell, x) * (1.0 + (at * (cell % 8)) as f64).powi(3) + at as f64;
        values.into_iter().enumerate().map(cell).collect::<Vec<_>>()
    };
    let labels = [vec!["control"; rows], vec!["patient"; rows / 2]].concat();
    table_of(&[draw(0), draw(1)].concat(), 8).with_labels("status", &labels).unwrap()
}

/// One edge goes, one comes, and one changes its sign.
fn changed(rows: usize, change: impl Fn(usize, f64) -> f64) -> Table {
    groups([&[(3, 4, 0.3), (4, 5, 0.2)], &[(0, 5, -0.35), (4, 5, -0.2)]], rows, 1, change)
}

fn compare(table: Table, analysis: &Analysis) -> Comparison {
    analysis.compare(table, &Grouping::by("status"), &Silent).unwrap()
}

fn sorted(pairs: impl Iterator<Item = (usize, usize)>) -> Vec<(usize, usize)> {
    pairs.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

fn differing(comparison: &Comparison) -> Vec<(usize, usize)> {
    sorted(comparison.differences().iter().map(|pair| (pair.from, pair.to)))
}

#[test]
fn differences_and_strengths_reach_their_true_values() {
    let comparison = compare(changed(100_000, |_, x| x), &analysis(r#"{"model": {"iterations": 400}}"#));
    assert_eq!(comparison.labels(), &["control", "patient"]);
    assert_eq!(differing(&comparison), [(0, 5), (3, 4), (4, 5)]);
    let near = |found: &[f64], known: f64| {
        assert!(found.iter().all(|x| (x - known).abs() < 0.03), "{found:?}, not {known}")
    };
    for (pair, [a, b]) in [((0, 5), [0.0, -0.35]), ((3, 4), [0.3, 0.0]), ((4, 5), [0.2, -0.2])] {
        let found = comparison.differences().iter().find(|own| (own.from, own.to) == pair).unwrap();
        near(&[found.partial_correlations[0] - a, found.partial_correlations[1] - b], 0.0);
        near(&[found.difference, found.interval.0, found.interval.1], b - a);
    }
    let strengths = comparison.strengths();
    for (found, known) in strengths.differences.iter().zip([0.35, 0.0, 0.0, -0.3, -0.3, 0.35, 0.0, 0.0]) {
        near(&[found.mean, found.lower, found.upper], known);
    }
    near(
        &[strengths.total_difference.mean, strengths.totals[0].mean - 2.2, strengths.totals[1].mean - 2.25],
        0.05,
    );
    for (group, own) in comparison.groups().iter().zip([(3, 4), (0, 5)]) {
        let expected = SHARED.iter().map(|edge| (edge.0, edge.1)).chain([own, (4, 5)]);
        assert_eq!(sorted(group.edges().iter().map(|edge| (edge.from, edge.to))), sorted(expected));
    }
    // Each Ω is in its own group's units.
    let [first, second] = comparison.groups().each_ref().map(|group| group.matrices().0.get(1, 1));
    near(&[first, 64.0 * second], 1.0);
}

#[test]
fn equal_graphs_seldom_differ_in_a_pair_or_in_strength() {
    let (mut differences, mut excluded) = (0, 0);
    for seed in 1..=30 {
        let comparison = compare(groups([&[(3, 4, 0.1), (4, 5, 0.12)]; 2], 200, seed, |_, x| x), &short());
        let total = comparison.strengths().total_difference;
        differences += comparison.differences().len();
        excluded += usize::from(total.lower > 0.0 || total.upper < 0.0);
    }
    assert!(differences <= 2 && excluded <= 3, "{differences}, {excluded}");
}

#[test]
fn ordinal_and_missing_values_and_hidden_causes_are_taken() {
    let answers =
        |cell: usize, x: f64| if cell.is_multiple_of(11) { f64::NAN } else { x.round().clamp(-2.0, 2.0) };
    let comparison = compare(changed(1600, answers), &analysis(r#"{"model": {"iterations": 200}}"#));
    assert_eq!(differing(&comparison), [(0, 5), (3, 4), (4, 5)]);
    assert!(
        comparison.methods().contains("8 variables as ordinal")
            && comparison.methods().contains("Missing values (1746)")
    );

    let folder = tempfile::tempdir().unwrap();
    let hidden = compare(changed(100, |_, x| x), &analysis(r#"{"model": {"iterations": 40, "hidden": 1}}"#));
    hidden.save(&folder).unwrap();
    let opened = Comparison::open(&folder).unwrap();
    assert_eq!(opened.groups()[1].scored_rows(), (100..150).collect::<Vec<_>>());
    assert!(opened.groups()[1].causes().is_some_and(|causes| Some(causes) == hidden.groups()[1].causes()));
}

/// Cancels after so many sweeps.
struct Impatient(AtomicUsize);

impl Observer for Impatient {
    fn cancelled(&self) -> bool {
        self.0.try_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
    }
}

#[test]
fn a_comparison_resumes_is_selected_again_and_replaces_nothing_unasked() {
    let (folder, analysis) = (tempfile::tempdir().unwrap(), analysis(r#"{"model": {"iterations": 1200}}"#));
    let (data, grouping) = (|| changed(600, |_, x| x), Grouping::by("status"));
    let run = |grouping: &Grouping, existing, observer: &dyn Observer| {
        analysis.compare_in(data(), grouping, &folder, existing, observer)
    };
    let cut = run(&grouping, Existing::Refuse, &Impatient(2500.into()));
    assert!(matches!(cut, Err(Error::Interrupted { resumable: true })));
    assert!(matches!(Comparison::open(&folder), Err(Error::Unfinished(_))));
    let kind = |error: Error| error.message().kind;
    assert_eq!(
        kind(run(&grouping.clone().of("patient", "control"), Existing::Resume, &Silent).unwrap_err()),
        "changed"
    );
    assert_eq!(kind(analysis.run_in(data(), &folder, Existing::Resume, &Silent).unwrap_err()), "changed");
    // Too few sweeps are allowed for a run from the start.
    let (resumed, whole) =
        (run(&grouping, Existing::Resume, &Impatient(3000.into())).unwrap(), compare(data(), &analysis));
    for other in [
        resumed,
        Comparison::open(&folder).unwrap(),
        run(&grouping, Existing::Resume, &Impatient(0.into())).unwrap(),
    ] {
        assert_eq!(
            (other.differences(), other.report().unwrap()),
            (whole.differences(), whole.report().unwrap())
        );
    }

    let mut selection = pfgraph::Selection::default();
    selection.epsilon = Some(0.36);
    let strict = whole.select_with(selection).unwrap();
    assert!(strict.differences().len() < whole.differences().len());
    strict.save(&folder).unwrap();
    assert_eq!(Comparison::open(&folder).unwrap().differences(), strict.differences());
    assert_eq!(kind(Results::open(&folder).unwrap_err()), "comparison");
    assert_eq!(kind(Comparison::open(&folder).unwrap().groups()[0].save(&folder).unwrap_err()), "exists");
    short().run(table(), &Silent).unwrap().save_over(&folder).unwrap();
    assert!(
        !["differences.csv", "edges_a.csv", "figures/networks.svg"]
            .iter()
            .any(|file| folder.path().join(file).exists())
    );
    assert_eq!(
        (kind(Comparison::open(&folder).unwrap_err()), kind(whole.save(&folder).unwrap_err())),
        ("comparison".into(), "exists".into())
    );
}

#[test]
fn a_network_that_is_weaker_throughout_shows_most_of_its_difference_in_strength() {
    let draw = |scale: f64, seed: u64| {
        let edges: Vec<_> = (1..30).map(|j| (j - 1, j, 0.3 * scale)).collect();
        Dataset::simulate(&Truth::new("chain", &edges).unwrap(), 30, 500, seed).unwrap().values
    };
    let (labels, known) = ([["a"; 500], ["b"; 500]].concat(), -0.2 * 0.3 * 29.0);
    let share = |seed: u64| {
        let table = table_of(&[draw(1.0, 2 * seed), draw(0.8, 2 * seed + 1)].concat(), 30);
        let total =
            compare(table.with_labels("status", &labels).unwrap(), &short()).strengths().total_difference;
        assert!(total.upper < 0.0, "{total:?}");
        total.mean / known
    };
    // The prior takes about a tenth off it. Without the balance between the groups, half would be lost.
    let mean = (1..=10).map(share).sum::<f64>() / 10.0;
    assert!((0.75..1.1).contains(&mean), "{mean}");
}

#[test]
fn a_table_for_each_group_runs_in_shards() {
    let input = || Input::groups([("few", table_of(&values(100, 6), 6)), ("many", table())]);
    let grouping = Grouping::by("");
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for (folder, number) in folders.iter().zip(1..) {
        let shard = Shard::new(number, 2).unwrap();
        short().compare_shard(input(), &grouping, shard, folder, Existing::Refuse, &Silent).unwrap();
    }
    let merged = Comparison::merge(&folders).unwrap();
    let whole = short().compare(input(), &grouping, &Silent).unwrap();
    assert_eq!(merged.labels(), &["few", "many"]);
    assert_eq!(merged.report().unwrap(), whole.report().unwrap());
    assert_eq!(Results::merge(&folders).unwrap_err().message().kind, "comparison");
}

#[test]
fn three_groups_have_a_type_of_their_own_and_resume_to_the_same_draws() {
    let sites = || {
        changed(1200, |_, x| x)
            .with_labels("site", &[["a", "b"].repeat(600), vec!["c"; 600]].concat())
            .unwrap()
    };
    let grouping = Grouping::by("site");
    let analysis = analysis(r#"{"model": {"iterations": 1200}}"#);
    let refusal = analysis.compare(sites(), &grouping, &Silent).unwrap_err().to_string();
    assert!(refusal.contains("has 3 groups"), "{refusal}");
    let folder = tempfile::tempdir().unwrap();
    let run = |existing, observer: &dyn Observer| {
        analysis.compare_many_in(sites(), &grouping, &folder, existing, observer)
    };
    assert!(matches!(
        run(Existing::Refuse, &Impatient(2500.into())),
        Err(Error::Interrupted { resumable: true })
    ));
    let resumed = run(Existing::Resume, &Silent).unwrap();
    assert_eq!(
        resumed.differences(),
        analysis.compare_many(sites(), &grouping, &Silent).unwrap().differences()
    );
    let apart = resumed.differences().iter().filter(|pair| pair.apart == [2]);
    assert_eq!(sorted(apart.map(|pair| (pair.from, pair.to))), [(0, 5), (3, 4), (4, 5)]);
    assert!(resumed.equality().probability < 0.01 && resumed.total_strengths().len() == 3);
    assert!(!Comparison::is_in(&folder) && Comparison::open(&folder).is_err());
    let opened = MultiComparison::open(&folder).unwrap();
    assert_eq!(opened.labels(), ["a", "b", "c"]);
    assert!(opened.contrast("a", "b").unwrap().differences().is_empty());
    assert_eq!(
        opened.contrast("c", "a").unwrap().differences(),
        resumed.contrast("c", "a").unwrap().differences()
    );
}

#[test]
fn a_group_that_lacks_the_edges_of_four_others_is_not_given_them() {
    let chain = Vec::from_iter((0..9).map(|j| (j, j + 1, 0.3)));
    let draw = |group: u64| {
        let edges = Vec::from_iter(chain.iter().copied().filter(|edge| group < 4 || edge.0 % 2 == 0));
        Dataset::simulate(&Truth::new("group", &edges).unwrap(), 10, 400, group).unwrap().values
    };
    let labels = ["a", "b", "c", "d", "e"].map(|label| [label; 400]).concat();
    let table = table_of(&Vec::from_iter((0..5).flat_map(draw)), 10).with_labels("site", &labels).unwrap();
    // A pair that must be present is no likelier to differ.
    let analysis = analysis(
        r#"{"model": {"iterations": 200, "known": [{"from": "x0", "to": "x1", "status": "present"}]}, "selection": {"fdr": 0.02}}"#,
    );
    let found = analysis.compare_many(table, &Grouping::by("site"), &Silent).unwrap();
    let edges = found.groups()[4].edges();
    assert_eq!(
        sorted(edges.iter().map(|edge| (edge.from, edge.to))),
        [(0, 1), (2, 3), (4, 5), (6, 7), (8, 9)]
    );
    let apart = found.differences().iter().filter(|pair| pair.apart == [4]);
    assert_eq!(sorted(apart.map(|pair| (pair.from, pair.to))), [(1, 2), (3, 4), (5, 6), (7, 8)]);
    assert!(found.probabilities().get(0, 1) < 0.1);
}
